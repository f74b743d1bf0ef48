"""Linear buckling by Sanders-Koiter shell theory: the scan over n, and the lowest mode of each kind."""

import math
from collections.abc import Callable
from dataclasses import replace

from ringshell.methods.shell.buried import buried_general, buried_in_part
from ringshell.methods.shell.harmonics import Harmonics, Root
from ringshell.methods.shell.mesh import HOOP, RADIAL
from ringshell.methods.shell.model import ShellModel, need_inertias
from ringshell.methods.shell.shapes import ShapeReader
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError
from ringshell.results.buckling import SCAN_STOPPED, SOME_WAVES, Buckling, Mode, lowest_of_each_kind, yield_warnings
from ringshell.results.limit import ModeKind
from ringshell.results.warnings import Caution

_REFINEMENTS = (1, 2, 4, 8)
_LARGEST_ERROR = 0.01
_BURIED_RANGE = 3.0  # a buried mode is sought up to this many times the highest general or interframe load
_STRINGERS_PER_WAVE = 3


def buckle_shell(
    case: Case,
    waves: list[int] | None,
    pressure: str,
    critical_only: bool = False,
    build: Callable[[Case, int], ShellModel] = ShellModel,
) -> Buckling:
    """Refines the mesh until every reported load has an estimated error under 1%."""
    need_inertias(case)
    for refinement in _REFINEMENTS:
        result = _Scan(build(case, refinement), pressure).run(waves, critical_only)
        error = max((mode.error or 0.0 for mode in (*result.modes.values(), *result.spectrum)), default=0.0)
        if error <= _LARGEST_ERROR:
            return result
    raise ConvergenceError(f"the buckling load still changes by {error:.1%} on the finest mesh")


class _Scan:
    def __init__(self, model: ShellModel, pressure: str) -> None:
        self.model, self.pressure, self.reader = model, pressure, ShapeReader(model)
        self.prestress = prestress = model.prestress(model.forces(on_face=False))
        self.follower = pressure == "follower"
        self.harmonics = Harmonics(model, prestress, self.follower)
        self.yield_ratio = model.yield_ratio(prestress)

    def run(self, waves: list[int] | None, critical_only: bool) -> Buckling:
        model, harmonics = self.model, self.harmonics
        if critical_only and waves is None:
            roots = [root] if (root := self._critical()) else []
        else:
            roots = self._all_waves() if waves is None else self._solve(waves)
        spectrum = [self._mode(root) for root in roots]
        found = list(zip(spectrum, roots, strict=True))
        if model.hull.stringer is not None:
            found += self._panel(waves)
        if found and waves is None and not critical_only:
            found += [(self._mode(root), root) for root in self._buried(spectrum)]
        modes: dict[str, Mode] = {}
        for mode, root in sorted(found, key=lambda pair: pair[0].load_factor):
            # A Ritz estimate is no eigenvalue, and never stands in for the proven lowest one.
            if mode.mode not in modes and (modes or root.found_by == "eigenvector"):
                vector = self.reader.without_drift(root.vector, root.n)
                modes[mode.mode] = replace(mode, shape=self.reader.shape(vector, mode.waves))
        critical = next(iter(modes.values()), None)
        if critical_only and critical:
            modes = {critical.mode: critical}
        reach = harmonics.last_wave(critical.load_factor if critical else harmonics.ceiling)
        return Buckling(
            units=model.case.units,
            warnings=tuple(self._warnings(modes, waves, reach)),
            method="shell",
            pressure_model=self.pressure,
            prebuckling="linear",
            ends=model.hull.describe_ends(),
            critical=critical,
            modes=modes,
            spectrum=tuple(spectrum),
            proven=reach <= limits.WAVES and (waves is None or set(waves) >= set(range(reach + 1))),
        )

    def _reach(self, load: float) -> int:
        return min(self.harmonics.last_wave(load), limits.WAVES)

    def _critical(self) -> Root | None:
        """A coarse pass finds a low load early, so that nearly every other harmonic costs one factorisation."""
        harmonics, best, seen, n = self.harmonics, None, set(), 2
        while n <= self._reach(best.load if best else harmonics.ceiling):
            best = harmonics.critical([n], best)
            seen.add(n)
            n = max(n + 1, round(1.5 * n))
        rest = set(range(self._reach(best.load if best else harmonics.ceiling) + 1)) - seen
        return harmonics.critical(sorted(rest, key=lambda n: abs(n - best.n) if best else n), best)

    def _next(self, n: int, roots: list[Root]) -> Root | None:
        guess = roots[-1].load if roots else None
        if guess and len(roots) > 1 and roots[-2].n == n - 2:
            guess *= min(max(guess / roots[-2].load, 0.7), 1.4)
        return self.harmonics.root(n, guess, None if roots else self.harmonics.ceiling)

    def _solve(self, waves: list[int]) -> list[Root]:
        roots: list[Root] = []
        for n in waves:
            if root := self._next(n, roots):
                roots.append(root)
        return roots

    def _all_waves(self) -> list[Root]:
        """Every n that could hold the critical mode, and on until the loads have risen past the interframe minimum."""
        roots: list[Root] = []
        least, local = self.harmonics.ceiling, None
        for n in range(limits.WAVES + 1):
            if n > self._reach(least):
                rising = len(roots) > 3 and roots[-1].load > roots[-2].load > roots[-3].load
                if not roots or n > self._reach(min(roots[-1].load, _BURIED_RANGE**2 * least)) or (local and rising):
                    break
            if root := self._next(n, roots):
                roots.append(root)
                least = min(least, root.load)
                local = n >= self._reach(least) and self._name(root) != ModeKind.GENERAL
        return roots

    def _name(self, root: Root) -> ModeKind:
        return self._describe(root)[0]

    def _describe(self, root: Root) -> tuple[ModeKind, float]:
        return self.reader.name(root.vector, root.n, self.prestress)

    def _mode(self, root: Root, harmonics: Harmonics | None = None) -> Mode:
        name, x = self._describe(root)
        return Mode(
            load_factor=float(root.load),
            pressure=float(root.load * self.model.case.pressure),
            waves=math.ceil(root.n),
            mode=name,
            x=x,
            error=(harmonics or self.harmonics).error(root) if root.found_by == "eigenvector" else None,
            found_by=root.found_by,
            past_yield=bool(root.load * self.yield_ratio > 1),
        )

    def _buried(self, spectrum: list[Mode]) -> list[Root]:
        least = {name: mode.load_factor for name, mode in lowest_of_each_kind(spectrum).items()}
        found: list[Root] = []
        previous = math.inf
        for mode in spectrum if self.model.hull.rings else ():
            if mode.waves < 2:
                continue
            load = mode.load_factor
            if mode.mode != ModeKind.GENERAL:
                if load >= least.get(ModeKind.GENERAL, math.inf):
                    break
                root = buried_general(self.harmonics, mode.waves, self._name)
                load = root.load if root else math.inf
                if root and load < least.get(ModeKind.GENERAL, math.inf):
                    least[ModeKind.GENERAL] = load
                    found.append(root)
            if load > previous and load > 1.3 * least[ModeKind.GENERAL]:
                break
            previous = load
        for kind in (ModeKind.INTERFRAME, ModeKind.HEAD, ModeKind.TRIPPING):
            if kind not in least and least:
                top = max(least.get(ModeKind.GENERAL, 0.0), least.get(ModeKind.INTERFRAME, 0.0)) or min(least.values())
                below = min(_BURIED_RANGE * top, self.harmonics.ceiling)
                if root := buried_in_part(self.harmonics, kind, below, self._name):
                    least[kind] = root.load
                    found.append(root)
        return found

    def _panel(self, waves: list[int] | None) -> list[tuple[Mode, Root]]:
        """The skin alone, simply supported on stringers and rings: its nodal lines need n = count k / 2."""
        model, mesh = self.model, self.model.mesh
        meridional, hoop = model.skin_forces(self.prestress) * mesh.on_barrel[:, None]
        prestress = replace(self.prestress, meridional=meridional, hoop=hoop, beams=0 * self.prestress.beams)
        held = mesh.node_unknowns[mesh.ring_nodes][:, [RADIAL, HOOP]].ravel()
        skin = Harmonics(model, prestress, self.follower, model.skin, held)
        best, n = None, 0.0
        step = model.hull.stringer_count / 2
        while (n := n + step) <= min(max(step, skin.last_wave(best.load if best else skin.ceiling)), limits.STRINGERS):
            if n >= 2 and (waves is None or math.ceil(n) in waves):
                best = skin.critical([n], best)
        return [(replace(self._mode(best, skin), mode=ModeKind.PANEL), best)] if best else []

    def _warnings(self, modes: dict[str, Mode], waves: list[int] | None, reach: int) -> list[Caution]:
        hull, found = self.model.hull, yield_warnings(modes)
        if names := [name for name, mode in modes.items() if mode.found_by == "ritz"]:
            found.append(
                Caution(
                    "ritz-estimate",
                    f"Buried under other modes, so found as Ritz estimates that may be high: {', '.join(names)}.",
                )
            )
        if waves is not None:
            found.append(SOME_WAVES)
        elif reach > limits.WAVES and modes:
            found.append(SCAN_STOPPED)
        for name in (ModeKind.GENERAL, ModeKind.INTERFRAME):
            if hull.stringer and name in modes and hull.stringer_count <= _STRINGERS_PER_WAVE * modes[name].waves:
                found.append(
                    Caution(
                        "few-stringers",
                        f"{hull.stringer_count} stringers are too few to smear for the {name} mode, with "
                        f"n = {modes[name].waves}: its load may be too high.",
                    )
                )
        if (
            self.follower
            and self.model.pressure.any()
            and any(held is not None and not {"radial", "axial"} & set(held) for held in (hull.start, hull.end))
        ):
            found.append(
                Caution(
                    "free-edge", "Pressure on a wall with a free edge is not conservative; its symmetric part is used."
                )
            )
        if any(given.area is not None and not given.torsion_constant for given in self.model.case.rings):
            found.append(
                Caution(
                    "rings-free-to-twist",
                    "Rings given by properties without a torsion_constant are taken as free to twist.",
                )
            )
        return found
