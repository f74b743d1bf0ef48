"""Turns a case's imperfections into stress-free displacements of the shell mesh, one for each harmonic."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled_shell import Departure
from ringshell.methods.nonlinear.load_path import Structure
from ringshell.methods.nonlinear.shapes.dents import cuts_needed, dent
from ringshell.methods.nonlinear.shapes.modes import Modes
from ringshell.methods.nonlinear.shapes.sites import HOOP, Motions, Sites
from ringshell.methods.nonlinear.shapes.waves import simple_wave
from ringshell.methods.nonlinear.survey import survey_of, too_coarse
from ringshell.methods.shell.fields import Samples
from ringshell.model.confinement import Extent, check_imperfections, extent_of, span_of, where
from ringshell.model.errors import InputError
from ringshell.model.geometry.parts import Part
from ringshell.model.imperfections import Imperfection
from ringshell.model.quantities import Array
from ringshell.model.readings import shape_readings
from ringshell.results.shapes import phase_of
from ringshell.results.warnings import Caution

_CLOSE = np.linspace(-1, 1, 33) * (1 - 1e-6)  # points of an element, kept off a pole
_ANGLES_PER_WAVE = 8
_FINEST = 8  # parts into which an element is cut for the sake of a dent
_BLURRED = Caution(
    "dent-unresolved", "A dent is too small for the finest mesh, which blurs it: its effect may be underestimated."
)
_OUTWARD = Caution(
    "dent-outward", "A dent with a positive amplitude bulges outward, which may do less harm: inward is negative."
)


def _fine_enough(structure: Structure) -> Structure:
    dents = [one for one in structure.case.imperfection if one.shape == "dent"]
    cuts = max((cuts_needed(one, Sites(structure.model.points)) for one in dents), default=1)
    refinement = min(cuts * structure.refinement, _FINEST)
    return (
        Structure.for_collapse(structure.case, refinement, structure.alone)
        if refinement > structure.refinement
        else structure
    )


class Departures:
    """The shapes do not depend on which part of the structure is active.

    ``structure`` is the one given, or the same on a finer mesh if a dent needs that.
    """

    def __init__(self, structure: Structure) -> None:
        check_imperfections(structure.case.imperfection, structure.model.hull)
        self.structure = structure = _fine_enough(structure)
        self.model, self.hull = structure.model, structure.model.hull
        self.sites = Sites(self.model.points)
        self.fine = Sites(Samples(self.model.mesh, _CLOSE, like=self.model.points))
        self._modes = Modes(structure, self.sites, self.fine)
        self._known: dict[Imperfection, tuple[Departure, str, list[Caution]]] = {}

    def of(self, imperfections: Iterable[Imperfection]) -> tuple[Departure, list[str], list[Caution]]:
        """The sum of the imperfections, each in words, and warnings."""
        total: dict[Wave, Array] = {}
        words, warnings = [], list[Caution]()
        for given in imperfections:
            if (known := self._known.get(given)) is None:
                motions, name, notes = self._one(given)
                parts = {wave: self._fitted(wave.n, motion) for wave, motion in motions.items()}
                known = self._known[given] = parts, name + where(given, self.hull), notes
            words.append(known[1])
            warnings += known[2]
            for wave, part in known[0].items():
                total[wave] = total.get(wave, 0.0) + part
        return {wave: part for wave, part in total.items() if part.any()}, words, warnings

    def motions(self, departure: Departure) -> Motions:
        """At the ``fine`` sites."""
        (u, v, w), at, found = self._fine_rows, self.fine.at, {}
        for wave, part in departure.items():
            along, hoop, normal = ((rows @ part[..., None])[..., 0] for rows in (u, v[0] + wave.n * v[1], w))
            found[wave] = np.array([at.cos * along - at.sin * normal, at.sin * along + at.cos * normal, hoop])
        return found

    def size(self, departure: Departure) -> dict[Wave, float]:
        """The largest motion of each harmonic, normal to the wall or along it in a ring."""
        return {wave: float(self.fine.size(motion).max()) for wave, motion in self.motions(departure).items()}

    def reach(self, departure: Departure, part: Part) -> float:
        """The largest departure normal to a part's wall. A head's is measured from its base."""
        fine, normals = self.fine, []
        inside = fine.within(Extent(part.start, part.end, part.segment)) & fine.on_wall
        for wave, motion in self.motions(departure).items():
            if part.segment is not None:
                motion = fine.less_rigid(wave.n, motion, *fine.rigid(wave.n, motion, part.segment))
            normals.append(fine.normal(motion)[inside])
        if not normals:
            return 0.0
        angles = np.linspace(0, 2 * np.pi, _ANGLES_PER_WAVE * max(wave.n for wave in departure) + 1)
        return float(np.abs(np.cos([phase_of(wave.signed, angles) for wave in departure]).T @ normals).max())

    def _one(self, given: Imperfection) -> tuple[Motions, str, list[Caution]]:
        if given.shape == "measured":
            return self._measured(given)
        if given.shape == "dent":
            return self._dent(given)
        if given.shape == "mode":
            n, unit = self._modes.unit(extent_of(given, self.hull), given.waves)
        else:
            n, unit = simple_wave(given, self.sites)
        amplitude = given.amplitude or 0.0
        return {Wave(n): amplitude * unit}, f"{given.shape}, n = {n}, amplitude {amplitude:.4g}", []

    def _dent(self, given: Imperfection) -> tuple[Motions, str, list[Caution]]:
        (units, drawn), amplitude = dent(given, self.sites), given.amplitude or 0.0
        words = f"{'bulge (outward)' if amplitude > 0 else 'dent'}, amplitude {amplitude:.4g}, "
        if given.at is None:
            words += f"{given.width:g} across at the pole"
        else:
            words += f"{given.length:g} long and {given.width:g} wide at x = {given.at:g}, θ = {given.angle or 0:g}°"
        notes = [] if drawn and cuts_needed(given, self.sites) == 1 else [_BLURRED]
        return {wave: amplitude * unit for wave, unit in units.items()}, words, notes + [_OUTWARD] * (amplitude > 0)

    def _measured(self, given: Imperfection) -> tuple[Motions, str, list[Caution]]:
        sites, hull, span = self.sites, self.hull, span_of(given, self.hull)
        readings = shape_readings(given, hull, span.start, span.end)
        assert readings is not None
        placed = [one for one in self.structure.case.imperfection if one.shape in ("measured", "dent")]
        survey = survey_of(readings, hull, span, len(placed) < 2)
        window = sites.window(span if given.is_confined else None)
        motions = {wave: sites.radially(wave.n, window * size) for wave, size in survey.profiles(sites.x).items()}
        try:
            waves = self._modes.unit(span, None)[0]
        except InputError:  # it cannot buckle
            waves = None
        return motions, f"measured, {survey.words}", [*survey.warnings, *too_coarse(survey, hull, span, waves)]

    @cached_property
    def _fine_rows(self) -> tuple[Array, Array, Array]:
        """u, v and w from an element's unknowns. Only v depends on n, and leads with its powers 0 and 1."""
        fields = self.fine.samples.operators()
        return fields.u[0].copy(), fields.v[:2].copy(), fields.w[0].copy()

    @cached_property
    def _fitting(self) -> tuple[Array, Array]:
        """The least-squares inverse for n = 0, and what it makes of the part of v that grows with n."""
        fields = self.model.points.operators()
        inverse = np.linalg.pinv(np.concatenate([fields.u[0], fields.v[0], fields.w[0]], axis=1))
        return inverse, inverse @ np.concatenate([0 * fields.u[0], fields.v[1], 0 * fields.w[0]], axis=1)

    def _fitted(self, n: int, motion: Array) -> Array:
        """Each element's own unknowns, by least squares."""
        inverse, per_wave = self._fitting
        target = np.concatenate([self.sites.along(motion), motion[HOOP], self.sites.normal(motion)], axis=1)
        unknowns = inverse @ target[..., None]
        return (unknowns - n * per_wave @ unknowns)[..., 0]
