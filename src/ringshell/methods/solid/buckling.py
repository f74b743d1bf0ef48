"""Linear buckling by 3D elasticity. The shell model only suggests where to look, and fills in buried modes."""

from dataclasses import replace

import numpy as np

from ringshell.methods.shell.buckling import buckle_shell
from ringshell.methods.shell.harmonics import LARGEST_STRAIN
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.solid.stress import MOVED
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError
from ringshell.model.geometry.hull import Hull
from ringshell.model.materials.mises import von_mises
from ringshell.results.buckling import SOME_WAVES, Buckling, Mode, lowest_of_each_kind, yield_warnings
from ringshell.results.limit import ModeKind
from ringshell.results.shapes import Shape
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import PROOF_MARGIN, lowest
from ringshell.walls.kinds import Walls

_LARGEST_ERROR = 0.02
_NEAR = 1.15  # harmonics within this factor of a minimum of the shell model are solved in full


class _Harmonics:
    def __init__(self, case: Case, pressure: str, degree: int) -> None:
        self.model = model = SolidModel(case, degree)
        stress = model.prestress(model.forces())
        self.geometric = model.geometric(stress, pressure == "follower")
        xx, rr, hoop, xr = stress.mean(axis=1).T
        membrane, materials = np.array([xx, hoop, xr, rr]), [model.mesh.blocks[i].material for i in model.block_of]
        self.yield_ratio = float(Walls(materials).failure_index(membrane[..., None]).max())
        self.ceiling = LARGEST_STRAIN / float((von_mises(*membrane) / [m.youngs_modulus for m in materials]).max())

    def mode(self, n: int, guess: float | None, below: float | None = None) -> Mode | None:
        model, pencil = self.model, self.model.pencil(self.geometric, n)
        found = None if below and pencil.is_stable(below) else lowest(pencil, guess)
        if found is None or found[0] > self.ceiling:
            return None
        load, motion = float(found[0]), model.allowed(n) @ found[1]
        shape = model.shape(motion / motion[np.abs(motion).argmax()], n)
        name, x = _name(model.case.hull, shape, n)
        pressure, past_yield = load * model.case.pressure, load * self.yield_ratio > 1
        return Mode(load_factor=load, pressure=pressure, waves=n, mode=name, x=x, past_yield=past_yield, shape=shape)


def _name(hull: Hull, shape: Shape, n: int) -> tuple[ModeKind, float]:
    """By the rules of the shell method, on the middle lines of the section."""
    peaks = []
    for wall, strip in zip(hull.walls, shape, strict=False):
        dx, dr = np.gradient(strip.x), np.gradient(strip.r)
        normal = np.abs(strip.motion[n][:, 1] * dx - strip.motion[n][:, 0] * dr) / np.hypot(dx, dr)
        peaks.append((float(normal.max()), wall.is_head, float(strip.x[normal.argmax()])))
    largest, in_head, x = max(peaks)
    if in_head or n == 0:
        return ModeKind.HEAD if in_head else ModeKind.AXISYMMETRIC, x
    webs = [strip for strip in shape if strip.part == "web"]
    if not webs:
        round_section = n == 1 and max(np.abs(strip.motion[n][:, 2]).max() for strip in shape) > largest / 2
        return ModeKind.GENERAL if round_section else ModeKind.INTERFRAME, x

    def work(strips: Shape, motion: int) -> float:
        lengths = [np.hypot(np.gradient(s.x), np.gradient(s.r)) * s.thickness / s.r.clip(s.thickness) for s in strips]
        return sum(length @ s.motion[n][:, motion] ** 2 for length, s in zip(lengths, strips, strict=True))

    swing, at = max((float(np.ptp(web.motion[n][:, 0])), float(web.x[0])) for web in webs)
    if swing > largest and work(shape[len(hull.walls) :], 0) > work(shape, 1):
        return ModeKind.TRIPPING, at
    return ModeKind.GENERAL if max(abs(web.motion[n][0, 1]) for web in webs) > largest / 2 else ModeKind.INTERFRAME, x


def buckle_solid(case: Case, waves: list[int] | None, pressure: str) -> Buckling:
    """Raises the degree of the elements until each reported mode differs by under 2% from that of one degree less."""
    harmonics = _Harmonics(case, pressure, 4)
    shell = buckle_shell(case, waves, pressure)
    guesses = {mode.waves: mode.load_factor for mode in shell.spectrum}
    wanted = waves or [
        mode.waves
        for mode in shell.spectrum
        if mode.waves <= 3 or mode.load_factor <= _NEAR * shell.modes.get(mode.mode, mode).load_factor
    ]
    coarse = _Harmonics(case, pressure, 3)
    for degree in (5, 6, None):
        spectrum = [mode for n in wanted if (mode := harmonics.mode(n, guesses.get(n)))]
        for n in [] if waves else sorted(set(range(max(guesses, default=2) + 1)) - set(wanted)):
            below = min((mode.load_factor for mode in spectrum), default=harmonics.ceiling) * (1 - PROOF_MARGIN)
            spectrum += filter(None, [harmonics.mode(n, below / 1.1, below)])
        modes = lowest_of_each_kind(spectrum)
        for name, mode in modes.items():
            other = coarse.mode(mode.waves, mode.load_factor)
            modes[name] = replace(mode, error=abs(other.load_factor / mode.load_factor - 1) if other else 1.0)
        if all((mode.error or 0.0) < _LARGEST_ERROR for mode in modes.values()):
            break
        if degree is None:
            raise ConvergenceError("the solid model's buckling load still changes by over 2% at elements of degree 6")
        coarse, harmonics = harmonics, _Harmonics(case, pressure, degree)
    critical = next(iter(modes.values()), None)
    borrowed = {
        name: replace(mode, found_by="shell") for name, mode in shell.modes.items() if name not in modes and critical
    }
    warnings = [*yield_warnings(modes | borrowed), *[MOVED] * harmonics.model.mesh.moved]
    if borrowed:
        warnings.append(
            Caution(
                "from-shell-model", f"Buried under other modes, so taken from the shell model: {', '.join(borrowed)}."
            )
        )
    if waves:
        warnings.append(SOME_WAVES)
    return Buckling(
        units=case.units,
        warnings=tuple(warnings),
        method="solid",
        pressure_model=pressure,
        prebuckling="linear",
        ends=case.hull.describe_ends(),
        critical=critical,
        modes=modes | borrowed,
        spectrum=tuple(sorted(spectrum, key=lambda mode: mode.waves)),
        proven=shell.proven,
    )
