"""A case as the classical methods see it: a uniform cylinder with equal bays under hydrostatic pressure."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ringshell.codes.layout import is_seated
from ringshell.formulas.bay import Bay, require
from ringshell.formulas.stresses import stress_ratios
from ringshell.loads.kinds import Loads
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.geometry.hull import Ring
from ringshell.model.geometry.parts import parts_of
from ringshell.model.materials.material import Material
from ringshell.model.materials.mises import von_mises
from ringshell.model.quantities import Array
from ringshell.model.structure import HELD
from ringshell.results.buckling import Buckling, Mode, lowest_of_each_kind
from ringshell.results.limit import ModeKind
from ringshell.results.shapes import Shape, Strip
from ringshell.results.warnings import Caution
from ringshell.walls.kinds import need_given_moduli


@dataclass(frozen=True)
class Classical:
    """``bay`` is the longest bay, with the commonest frame."""

    case: Case
    bay: Bay
    frame: Ring | None
    start: float  # of that bay
    material: Material  # the weakest of the wall's and the rings'

    @property
    def offset(self) -> float:
        return self.frame.centroid_radius - self.bay.radius if self.frame else 0.0

    def need_frames(self) -> Ring:
        require(self.frame is not None, "the hull has no rings")
        assert self.frame is not None
        require(self.frame.section.inertia is not None, "the rings have no inertia")
        return self.frame

    def need_simple_ends(self) -> None:
        ends = (self.case.hull.start, self.case.hull.end)
        require(
            all(held is None or set(held) == set(HELD["simple"]) for held in ends), "the ends are not simple supports"
        )


def classical(case: Case) -> Classical:
    """Raises an InputError with the reason if the case is not of this kind."""
    hull, load = case.hull, case.load
    barrel = [wall for wall in hull.walls if not wall.is_head]
    for reason in filter(None, (part.beyond_rules for part in parts_of(hull))):
        require(False, f"the classical methods cover plain cylinders only: {reason}")
    require(barrel and all(wall.shape == "cylinder" for wall in barrel), "the classical methods cover cylinders only")
    sizes = np.array([(wall.curve.at(u).r, wall.thickness(u)) for wall in barrel for u in (0.0, 1.0)])
    materials = dict.fromkeys([*(wall.isotropic for wall in barrel), *(ring.section.material for ring in hull.rings)])
    require(
        np.allclose(sizes, sizes[0], atol=0) and len({(m.youngs_modulus, m.poisson_ratio) for m in materials}) == 1,
        "the classical methods need one wall and one material",
    )
    need_given_moduli(materials, "the classical methods")
    require(hull.stringer is None, "the classical methods do not cover stringers")
    alone = case.pressure > 0 and load.kind == "hydrostatic" and not (load.axial_force or load.bending_moment)
    require(alone, "the classical methods need external hydrostatic pressure alone")
    require(Loads(case).is_plain, "the classical methods need a uniform pressure")
    require(
        all(held is None or held for held in (hull.start, hull.end)), "the classical methods do not cover a free end"
    )
    for x, segment in ((0.0, case.segment[0]), (hull.length, case.segment[-1])):
        require(not is_seated(segment) or x in hull.supports, "a seated head leaves the end of the tube free")
    marks = set(hull.frames)
    require(
        marks - {x for x, held in ((0.0, hull.start), (hull.length, hull.end)) if held and "radial" not in held}
        or hull.rings,
        "nothing keeps the cylinder round",
    )
    places = np.array(hull.frames)
    spans = np.diff(places)
    for index, held in ((0, hull.start), (-1, hull.end)):  # a plane of symmetry without a ring cuts a bay in half
        if (
            held
            and "radial" not in held
            and not any(abs(ring.x - places[index]) < 1e-6 * hull.length for ring in hull.rings)
        ):
            spans[index] *= 2
    longest = int(np.lexsort((np.abs(places[:-1] + places[1:] - hull.length), -np.round(spans / spans.max(), 6)))[0])
    (radius, thickness), material = sizes[0], min(materials, key=lambda m: m.yield_strength or np.inf)
    bay, frame = Bay(radius, thickness, spans[longest], material.youngs_modulus, material.poisson_ratio), None
    if hull.rings:
        commonest = Counter(ring.set for ring in hull.rings).most_common(1)[0][0]
        frame = next(ring for ring in hull.rings if ring.set == commonest)
        area, power = frame.section.area, 2 if frame.section.side == "outside" else 1
        effective = area * (radius / frame.centroid_radius) ** power
        bay = replace(bay, area=area, faying_width=frame.section.faying_width, effective_area=effective)
    return Classical(case, bay, frame, float(places[longest]), material)


def scan(solve: Callable[[int], Mode | None], waves: Iterable[int] | None, bay: Bay) -> list[Mode]:
    """The given waves; or from 2 until the loads rise beyond the n of a clamped bay's minimum."""
    if waves is not None:
        require(min(waves) >= 2, f"waves holds {min(waves)}, but this method needs n >= 2: leave out 0 and 1")
        return [mode for n in waves if (mode := solve(n))]
    past, found = 3.5 * np.sqrt(bay.radius / bay.span) * (bay.radius / bay.thickness) ** 0.25, list[Mode]()
    for n in count(2):
        found += filter(None, [solve(n)])
        rising = len(found) > 1 and found[-1].load_factor > found[-2].load_factor
        if n >= limits.WAVES or n > 3 * past + 3 or (n > past and rising):
            break
    require(found, "the bay buckles axisymmetrically before this method finds a mode")
    return found


def mode_of(
    view: Classical, n: int, pressure: float, name: ModeKind, x: Array, motion: Array, error: float | None
) -> Mode:
    """``motion`` has a row of axial, outward and hoop amplitudes for each x."""
    bay, strength = view.bay, view.material.yield_strength
    hoop = stress_ratios(bay, 0.0).midbay_hoop_membrane
    stress = pressure * bay.radius / bay.thickness * von_mises(0.5, hoop)
    peak = np.abs(motion[:, 1]).argmax()
    shape: Shape = (Strip("wall", x, 0 * x + bay.radius, 0 * x + bay.thickness, {n: motion / motion[peak, 1]}),)
    return Mode(
        load_factor=float(pressure / view.case.pressure),
        pressure=float(pressure),
        waves=n,
        mode=name,
        x=float(x[peak]),
        error=error,
        past_yield=bool(strength and stress > strength),
        shape=shape,
    )


def result_of(
    view: Classical, method: str, spectrum: list[Mode], *warnings: Caution, pressure: str, prebuckling: str
) -> Buckling:
    modes = lowest_of_each_kind(spectrum)
    notes = [
        *warnings,
        *[Caution("heads-as-supports", "The heads are taken as simple supports.")]
        * (None in (view.case.hull.start, view.case.hull.end)),
    ]
    return Buckling(
        units=view.case.units,
        warnings=tuple(notes),
        method=method,
        pressure_model=pressure,
        prebuckling=prebuckling,
        ends=view.case.hull.describe_ends(),
        critical=next(iter(modes.values()), None),
        modes=modes,
        spectrum=tuple(spectrum),
        proven=False,
    )
