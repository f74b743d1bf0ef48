"""How each classical method is applied to a case. One that does not apply raises an InputError with the reason."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ringshell import formulas as f
from ringshell.analysis.api2u import orthotropic_load
from ringshell.formulas.bay import Real, caution, require
from ringshell.formulas.stresses import stress_ratios
from ringshell.formulas.yielding import CRITERIA
from ringshell.methods.basin.beam_column import beam_column
from ringshell.methods.basin.galletly_bart import buckle_galletly_bart
from ringshell.methods.basin.kendrick import buckle_kendrick
from ringshell.methods.basin.reynolds import buckle_reynolds
from ringshell.methods.basin.uniform_hull import Classical, classical
from ringshell.model.case import Case
from ringshell.model.geometry.meridian import Arc
from ringshell.model.materials.curves import Curve, curve_of
from ringshell.results.buckling import Buckling

_WAVES = np.arange(2, 400)


class Estimate(NamedTuple):
    load_factor: float
    waves: int | None = None


Work = Callable[[], Estimate]


class _Methods:
    def __init__(self, case: Case, own: Mapping[str, Estimate]) -> None:
        self.case, self.own = case, own
        self.view: Callable[[], Classical] = cache(partial(classical, case))

    def single(self, formula: Callable[[f.Bay], Real], waves: int | None = None) -> Work:
        return lambda: Estimate(formula(self.view().bay) / self.case.pressure, waves)

    def least(self, formula: Callable[[f.Bay, Real], Real], shallow: bool = False, waves: Real = _WAVES) -> Estimate:
        pressures = formula(self.view().bay, waves)
        require(np.isfinite(pressures).any(), "the bay buckles axisymmetrically first")
        n = int(waves[np.nanargmin(pressures)])
        caution(not shallow or n >= 5, "too few waves for this formula")
        return Estimate(np.nanmin(pressures) / self.case.pressure, n)

    def near(self, failure: str) -> list[int]:
        """A few waves each side of the numerical mode's, or else of the classical one's."""
        guess = self.own.get(failure) or (self.general(f.bryant) if failure == "general" else self.least(f.von_mises))
        reach = 1 + (guess.waves or 2) // 8
        return list(range(max((guess.waves or 2) - reach, 2), max(guess.waves or 2, 2) + reach + 1))

    def discretised(self, failure: str, solve: Callable[[Case, list[int]], Buckling]) -> Estimate:
        """Widens the range of waves until the least load lies inside it."""
        waves, found = self.near(failure), dict[int, float]()
        tried: set[int] = set()
        while waves:
            found |= {m.waves: m.load_factor for m in solve(self.case, waves).spectrum if m.mode == failure}
            require(found, f"its {failure} mode is buried under another")
            tried |= set(waves)
            best = min(found, key=found.__getitem__)
            waves = [n for n in (best - 1, best + 1) if n >= 2 and n not in tried]
        return Estimate(found[best], best)

    def frames(self) -> tuple[f.Bay, float, float, float]:
        """The bay at the mean spacing, the longest compartment, and the plated frame's inertia and centroid."""
        view, hull = self.view(), self.case.hull
        section = view.need_frames().section
        require(all(held is None or "radial" in held for held in (hull.start, hull.end)), "an end is not held round")
        caution(all(ring.section == section for ring in hull.rings), "light frames only")
        caution(len(hull.rings) >= 3, "too few frames to smear")
        spacing = np.median(np.diff([r.x for r in hull.rings])) if len(hull.rings) > 1 else hull.length / 2
        bay = replace(view.bay, spacing=spacing)
        length = np.diff(np.unique([0.0, *hull.supports, hull.length])).max()
        return bay, length, *f.frame_with_plating(bay, view.offset, section.inertia)

    def general(self, formula: Callable[..., Real]) -> Estimate:
        bay, length, inertia, _ = self.frames()
        return self.least(lambda _, n: formula(bay, length, inertia, n))

    def bryant_by_side(self) -> Estimate:
        ring, (bay, _, _, centroid) = self.view().need_frames(), self.frames()
        face = ring.radius(ring.section.height if ring.section.side == "outside" else 0.0)
        return self.general(partial(f.bryant, face_radius=face, centroid_radius=bay.radius + centroid))

    def series(self) -> Estimate:
        section, near = self.view().need_frames().section, self.near("interframe")
        frame = (self.view().offset, section.inertia, section.lateral_inertia, section.torsion_constant)
        return self.least(lambda bay, n: f.reynolds_series(bay, n, *frame), True, np.arange(2, 2 * near[-1]))

    def endless(self, bay: f.Bay) -> Real:
        require(
            bay.span > 4 * bay.radius * np.sqrt(bay.radius / bay.thickness), "the bay is too short to count as endless"
        )
        return f.bresse_bryan(bay)

    def framed(self, formula: Callable[[f.Bay], Real]) -> Work:
        def work(bay: f.Bay) -> Real:
            require(self.view().frame is not None, "the hull has no rings")
            return formula(bay)

        return self.single(work, 0)

    def curve(self) -> Curve:
        return curve_of(next(wall for wall in self.case.hull.walls if not wall.is_head).material)

    def strength(self) -> float:
        return float(self.curve().flow(0.002)[0])

    def inelastic(self, buckling: Callable[[f.Bay, Real, Real, Real], Real], waves: int | None = None) -> Work:
        return self.single(lambda bay: f.inelastic_pressure(bay, self.curve(), partial(buckling, bay)), waves)

    def inelastic_general(self) -> Estimate:
        bay, length, inertia, _ = self.frames()
        waves = np.arange(2, 13)

        def pressure(secant: Real, tangent: Real, _: Real) -> Real:
            return f.lunchick_general(bay, length, inertia, waves, secant, tangent).min()

        return Estimate(f.inelastic_pressure(bay, self.curve(), pressure) / self.case.pressure)

    def tilt_buckling(self) -> Estimate:
        ring, bay = self.view().need_frames(), self.view().bay
        web, flange, foot = (ring.section.plate(role) for role in ("web", "flange", "faying"))
        require(web is not None and ring.section.profile != "angle", "it needs a flat, T or H section")
        assert web is not None
        sizes = {"flange_width": flange.width, "flange_thickness": flange.height} if flange else {}
        tilted = f.TiltedRing(
            *(web.height, web.width, ring.radius(ring.section.height), bay.faying_width * bay.thickness),
            *(bay.youngs_modulus, bay.poisson_ratio),
            faying_area=foot.area if foot else 0.0,
            side=ring.section.side,
            **sizes,
        )
        return Estimate(f.wenk_kennard_buckling(tilted) / stress_ratios(bay, 0.0).frame_load / self.case.pressure, 0)

    def sphere(self) -> Estimate:
        crowns = [w for w in self.case.hull.walls if isinstance(w.curve, Arc) and w.curve.rc == 0]
        require(bool(crowns) and self.case.pressure > 0, "the hull has no dished head under external pressure")
        sizes = [(w.curve.b**2 / w.curve.a, w.start_thickness, w.material) for w in crowns if isinstance(w.curve, Arc)]
        return Estimate(
            min(f.zoelly(r, t, m.youngs_modulus, m.poisson_ratio) for r, t, m in sizes) / self.case.pressure
        )

    def orthotropic(self, general: bool) -> Estimate:
        require(self.case.stringers is not None, "the hull has no stringers")
        require(not general or self.case.rings, "the hull has no rings")
        return Estimate(*orthotropic_load(self.case, general))


def methods(case: Case, own: Mapping[str, Estimate]) -> Iterator[tuple[str, str, Work]]:
    """Each failure, method and its work, the most telling of each failure first."""
    m = _Methods(case, own)
    yield "general", "Bryant", partial(m.general, f.bryant)
    yield "general", "Kendrick, converged", partial(m.discretised, "general", buckle_kendrick)
    yield (
        "general",
        "Kendrick, his trial functions",
        partial(m.discretised, "general", partial(buckle_kendrick, historical=True)),
    )
    yield "general", "Bryant, with the frames' side", m.bryant_by_side
    yield "general", "Flügge", partial(m.general, f.flugge)
    yield "general", "Bodner", partial(m.general, f.bodner)
    yield "general", "API 2U, 4.4-1", partial(m.orthotropic, True)
    yield "interframe", "von Mises", partial(m.least, f.von_mises)
    yield "interframe", "Windenburg-Trilling", m.single(f.windenburg_trilling)
    yield "interframe", "Reynolds, converged", partial(m.discretised, "interframe", buckle_reynolds)
    yield "interframe", "Reynolds, series", m.series
    yield "interframe", "Reynolds, short formula", m.single(f.reynolds_elastic)
    yield "interframe", "von Mises, simplified", partial(m.least, f.von_mises_simplified, True)
    yield "interframe", "von Sanden-Tölke", partial(m.least, f.von_sanden_tolke, True)
    yield "interframe", "Galletly-Bart, converged", partial(m.discretised, "interframe", buckle_galletly_bart)
    yield "interframe", "Galletly-Bart, clamped", partial(m.least, f.galletly_bart, True)
    yield "interframe", "Bresse-Bryan", m.single(m.endless, 2)
    yield "interframe", "API 2U, 4.4-1", partial(m.orthotropic, False)
    yield (
        "axisymmetric",
        "simply supported bay",
        m.single(lambda b: f.lunchick_axisymmetric(b, b.youngs_modulus, b.youngs_modulus, 2), 0),
    )
    yield "axisymmetric", "Salerno-Pulos", m.framed(f.salerno_pulos_buckling)
    yield "axisymmetric", "beam-column, differences", m.framed(lambda bay: beam_column(bay, 0.0).buckling_pressure)
    yield "tripping", "Wenk-Kennard, axisymmetric", m.tilt_buckling
    yield "head", "Zoelly, at the crown", m.sphere
    for name in reversed(CRITERIA):
        yield "yield", name, m.single(partial(lambda name, bay: f.yield_pressure(bay, m.strength(), name), name), 0)
    yield "yield", "thick wall", m.single(lambda bay: f.thick_wall_yield(bay, m.strength()), 0)
    yield "inelastic", "Lunchick, axisymmetric", m.inelastic(f.lunchick_axisymmetric, 0)
    yield (
        "inelastic",
        "Reynolds, lobar",
        m.inelastic(lambda bay, secant, tangent, _: f.reynolds_inelastic(bay, secant, tangent)),
    )
    yield "inelastic", "Lunchick, general", m.inelastic_general
    yield (
        "inelastic",
        "semi-empirical",
        m.single(lambda b: f.semi_empirical(b, f.von_mises(b, _WAVES).min(), m.strength())),
    )
