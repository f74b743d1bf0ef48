"""The search for the worst shape within a tolerance."""

from functools import cache

from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import Progress, Structure
from ringshell.methods.nonlinear.refinement import rough_load
from ringshell.methods.shell.buckling import buckle_shell
from ringshell.model.errors import InputError
from ringshell.model.imperfections import Imperfection


def worst_shape(structure: Structure, report: Progress | None) -> Imperfection:
    """What stands for the case's tolerance. Walks downhill in n through each family, from the mode most like it."""
    departures, fixed = Departures(structure), [one for one in structure.case.imperfection if not one.tolerance]
    tolerance, *others = (one.tolerance for one in structure.case.imperfection if one.tolerance)
    if others:
        raise InputError("two imperfections give a tolerance: keep one")
    hull, modes = structure.model.hull, buckle_shell(structure.case, None, "follower").modes
    amplitude = tolerance * float(structure.model.mesh.places[structure.model.mesh.wall_nodes, 1].max())

    @cache
    def strength(trial: Imperfection) -> float:
        """A lost path counts at its last load, so that it is not passed over."""
        stage = f"trying {trial.shape}, n = {trial.waves or 0}"
        return rough_load(departures, departures.of([*fixed, trial])[0], not trial.waves, stage, report)[0]

    def shaped(shape: str, n: int | None, sign: int = 1) -> Imperfection:
        return Imperfection.model_validate({"shape": shape, "waves": n, "amplitude": sign * amplitude})

    trials = [shaped("mode", m.waves, sign) for m in modes.values() for sign in (1, -1) if sign > 0 or not m.waves]
    if hull.length:
        trials += [shaped("bow", None, sign) for sign in (1, -1)]
        for shape, kind in (("overall", "general"), ("interframe", "interframe"))[: 2 if hull.rings else 1]:
            like = modes.get(kind) or modes.get("interframe")
            n = max(like.waves if like else 2, 2)
            step = max(n // 8, 1)
            for direction in (step, -step):
                while n + direction >= 2 and strength(shaped(shape, n + direction)) < 0.998 * strength(
                    shaped(shape, n)
                ):
                    n += direction
            trials.append(shaped(shape, n))
    if not trials:
        raise InputError(f"imperfection.tolerance = {tolerance:g}, but this load has no buckling mode to shape it")
    return min(trials, key=strength)
