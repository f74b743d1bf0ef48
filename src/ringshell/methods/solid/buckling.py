"""Linear buckling by 3D elasticity. The shell model only suggests where to look, and fills in buried modes."""

from dataclasses import replace

from ringshell.methods.interface import Question
from ringshell.methods.shell.buckling import refined, unscanned
from ringshell.methods.shell.endless import with_longer_waves
from ringshell.methods.shell.harmonics import LARGEST_STRAIN, Harmonics, face_strain, prestressed
from ringshell.methods.shell.model import ShellModel
from ringshell.methods.shell.validity import free_edge
from ringshell.methods.solid.modes import SolidHarmonics, outline
from ringshell.methods.solid.stress import MOVED
from ringshell.methods.variants import LONGER_WAVES, both_symmetries, every_way, mode_warnings
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError
from ringshell.model.geometry.mirror import planes
from ringshell.results.buckling import Buckling, Mode, lowest_of_each_kind
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import PROOF_MARGIN

_DEGREES = (4, 5, 6)
_LARGEST_ERROR = 0.02
_NEAR = 1.15  # harmonics within this factor of a minimum of the shell model are solved in full
_ALWAYS = 3  # as are those up to this n
_SHEAR_FLEXIBILITY = 3.6  # E over the transverse shear stiffness 5 G / 6, at the largest Poisson's ratio


def buckle_solid(case: Case, waves: list[int] | None, pressure: str, count: int = 1) -> Buckling:
    """Of the whole hull, on both sides if it is bent."""
    asked = Question(waves, pressure, count=count)

    def solve(whole: Case) -> Buckling:
        shell = prestressed(ShellModel(whole), pressure)
        result = both_symmetries(whole, lambda antisymmetric: _refined(shell, asked, antisymmetric), count)
        if len(planes(whole)) < 2:
            return result
        result = with_longer_waves(result, shell, waves)  # which can find such waves, but not rule them out in a solid
        unsaid = LONGER_WAVES.code not in result.warning_codes
        return replace(result, proven=False, warnings=(*result.warnings, *[LONGER_WAVES] * unsaid))

    return every_way(case, solve, outline)


def _refined(shell: Harmonics, asked: Question, antisymmetric: bool) -> Buckling:
    """Raises the degree of the elements until each reported mode differs by under 2% from that of one degree less."""
    case = shell.model.case

    def of_degree(degree: int) -> SolidHarmonics:
        return SolidHarmonics(case, asked.pressure, degree, shell.ceiling, antisymmetric)

    coarse, guide = of_degree(_DEGREES[0] - 1), refined(case, replace(asked, count=1), antisymmetric)
    for degree in _DEGREES:
        harmonics = of_degree(degree)
        spectrum = _scan(harmonics, shell, guide, asked)
        modes = {name: _with_error(mode, spectrum, coarse) for name, mode in lowest_of_each_kind(spectrum).items()}
        unsettled = [mode.load_factor for mode in modes.values() if (mode.error or 0.0) >= _LARGEST_ERROR]
        if not unsettled:
            break
        coarse = harmonics
    doubts = free_edge(case, asked.pressure)
    if unsettled:  # where the strain is no longer small, the surface creases at a load that falls with every refinement
        if (limit := min(unsettled)) * face_strain(shell.model, shell.prestress) < LARGEST_STRAIN:
            raise ConvergenceError("the solid model's buckling load still changes by over 2% at elements of degree 6")
        spectrum = [mode for mode in spectrum if mode.load_factor < limit]
        modes = {name: mode for name, mode in modes.items() if mode.load_factor < limit}
        words = f"No mode is listed past load factor {limit:.4g}, where the strains are too large for them to converge."
        doubts += [] if modes else [Caution("strains-too-large", words)]
    critical = next(iter(modes.values()), None)
    load = critical.load_factor if critical else shell.ceiling
    for name, mode in guide.modes.items():
        if name not in modes and mode.load_factor > load:
            modes[name] = replace(mode, found_by="shell")
    doubts += unscanned(asked.waves, range(_last_wave(shell, load) + 1))
    return Buckling(
        units=case.units,
        warnings=(*mode_warnings(modes), *[MOVED] * harmonics.model.mesh.moved, *doubts),
        method="solid",
        pressure_model=asked.pressure,
        prebuckling="linear",
        ends=case.hull.describe_ends(),
        critical=critical,
        modes=modes,
        spectrum=tuple(spectrum),
        proven=not doubts,
    )


def _last_wave(shell: Harmonics, load: float) -> int:
    """The shell's bound on n, for a wall that also shears: it buckles at σ where a thin one would at σ / (1 - σ/κG)."""
    strain = LARGEST_STRAIN * min(load / shell.ceiling, 1.0)
    return shell.last_wave(load / (1 - _SHEAR_FLEXIBILITY * strain))


def _scan(harmonics: SolidHarmonics, shell: Harmonics, guide: Buckling, asked: Question) -> list[Mode]:
    """The harmonics near the shell model's minima, and any other that is lower than they are."""
    guesses = {mode.waves: mode.load_factor for mode in guide.spectrum}
    wanted = asked.waves or [
        mode.waves
        for mode in guide.spectrum
        if mode.waves <= _ALWAYS or mode.load_factor <= _NEAR * guide.modes.get(mode.mode, mode).load_factor
    ]
    spectrum = [mode for n in wanted for mode in harmonics.modes(n, asked.count, guesses.get(n))]
    for n in [] if asked.waves else range(limits.WAVES + 1):
        least = min((mode.load_factor for mode in spectrum), default=shell.ceiling)
        if n > _last_wave(shell, least):
            break
        if n not in wanted:
            spectrum += harmonics.modes(n, asked.count, least / 1.1, least * (1 - PROOF_MARGIN))
    return sorted(spectrum, key=lambda mode: mode.waves)


def _with_error(mode: Mode, spectrum: list[Mode], coarse: SolidHarmonics) -> Mode:
    loads = [other.load_factor for other in spectrum if other.waves == mode.waves]
    rank = loads.index(mode.load_factor)
    found = coarse.loads(mode.waves, rank + 1, loads[0])
    return replace(mode, error=abs(found[rank] / mode.load_factor - 1) if len(found) > rank else 1.0)
