"""What was odd in the input, or was done to it on reading."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from ringshell.analysis.shape_cautions import shape_cautions
from ringshell.model.case import Case
from ringshell.model.geometry.hull import Hull
from ringshell.model.geometry.meridian import Wall
from ringshell.model.load import BareDepth
from ringshell.model.materials.curves import proof_stress, tested_curve
from ringshell.model.materials.laminate import Laminate
from ringshell.model.materials.library import find, near_miss
from ringshell.model.materials.material import FRACTURE, MODULI, Material
from ringshell.model.materials.ply import Ply
from ringshell.model.materials.readings import cleaned
from ringshell.model.plates import thicknesses
from ringshell.model.quantities import ATMOSPHERE, SYSTEMS
from ringshell.model.structure import RingSet, Segment, Stringers
from ringshell.results.warnings import Caution

_TINY = 1 / 200  # of a rough strength. A slip of units is a factor of 1000, or 145 from psi to MPa
_TINY_BELOW_A_TENTH_OF_AN_ATMOSPHERE = 1 / 20  # where an absolute pressure inside is the likely meaning
_PLASTICS = 1e10  # Pa: a softer material is no metal, glass or ceramic


def input_cautions(case: Case) -> list[Caution]:
    """For every analysis."""
    found = [*_of_load(case), *_of_loss(case), *_of_ranges(case), *shape_cautions(case), *_of_layers(case.hull)]
    for material in case.hull.isotropic_materials:
        found += material_cautions(material, case.units)
    if case.material and not any(map(partial(_takes_default, case), case.plated.values())):
        found.append(Caution("unused-material", "Every part has a material of its own, so [material] counts for none."))
    return list(dict.fromkeys(found))


def _takes_default(case: Case, part: Segment | RingSet | Stringers) -> bool:
    layers = part.stack if isinstance(part, Segment) else ()
    own = [layer.material or part.material for layer in layers] or [part.material]
    return any(material in (None, case.material) for material in own)


def _of_layers(hull: Hull) -> Iterator[Caution]:
    walls = [(wall, made) for wall in hull.walls if isinstance(made := wall.material, Laminate) and not made.is_plain]
    if not walls:
        return
    yield Caution(
        "layered-wall",
        "Layers are taken as perfectly bonded. Delamination, fatigue, ply waviness and the stress of curing are not "
        "modelled, and no test of a composite hull is among our evidence.",
    )
    barrel = [wall for wall, _ in walls if not wall.is_head]
    ringed = any(w.curve.at(0.0).x <= ring.x <= w.curve.at(1.0).x for w in barrel for ring in hull.rings)
    if ringed or (barrel and hull.stringer):
        words = "Rings and stringers are taken as bonded to the layered wall. That bond is not checked, and may peel."
        yield Caution("bonded-stiffeners", words)
    for wall, laminate in walls:
        if wall.curve.at([0.0, 1.0]).r.min() == 0 and any(isinstance(made, Ply) for made in laminate.materials):
            yield Caution(
                "fibres-at-pole",
                "Each ply keeps its angle and thickness right up to a pole, which no real winding does. The stress "
                "there may grow without limit as the mesh is refined: a real dome needs a boss, and a test.",
            )


def _of_load(case: Case) -> Iterator[Caution]:
    load, pressure, unit = case.load, case.pressure, SYSTEMS[case.units]["stress"]
    if pressure < 0:
        yield Caution("internal-pressure", "The pressure is internal. For a vacuum vessel, write vacuum = true.")
    if isinstance(load.depth, BareDepth):
        length = SYSTEMS[case.units]["depth"]
        usual, metres = ("ft", 0.3048) if length.name == "in" else ("m", 1.0)
        words = (
            f"depth = {load.depth:g} has no unit, so it is in {length.name}: only {load.depth * length.si / metres:.4g}"
        )
        yield Caution("bare-depth", f'{words} {usual}. Write "{load.depth:g} {usual}" if you meant that.')
    faint = 0 < abs(pressure) * unit.si <= ATMOSPHERE / 10
    if 0 < _utilisation(case) < (_TINY_BELOW_A_TENTH_OF_AN_ATMOSPHERE if faint else _TINY):
        depth = f", a depth of {load.depth * SYSTEMS[case.units]['depth'].si:.3g} m" if load.depth else ""
        size = f" ({abs(pressure):.3g} {unit.name}{depth})" if pressure else ""
        vacuum = " For a vacuum, write vacuum = true." if faint and not depth else ""
        yield Caution("tiny-load", f"The load is tiny for this hull{size}: check its unit.{vacuum}")
    inside = load.inside_pressure_in(case.units)
    if inside and not math.isclose(pressure, -inside):
        words = f"The net pressure is {pressure:.4g} {unit.name}, with {inside:.4g} {unit.name} (gauge) inside."
        yield Caution("net-pressure", words + " If that is lost, the hull carries more." * (inside > 0))


def _utilisation(case: Case) -> float:
    """The load over the strength of the weakest wall, to within a factor of a few."""
    hull, load = case.hull, case.load
    force = abs(load.axial_force)

    def of(wall: Wall) -> float:
        material, t = _like_one(wall.material), min(wall.start_thickness, wall.end_thickness)
        r = wall.largest_radius
        strength = material.yield_strength or material.compressive_strength or math.inf
        crushing = min(strength, 0.6 * material.youngs_modulus * t / r)
        if wall.shape == "flat":
            holds = crushing * (t / r) ** 2
        else:
            holds = min(crushing * t / r, math.inf if wall.is_head else _lobar(hull, material, r, t))
        stress = (force + 2 * abs(load.bending_moment) / r) / (2 * math.pi * r * t)
        return abs(case.pressure) / holds + stress / crushing

    return max(map(of, hull.walls))


def _like_one(material: Material | Laminate) -> Material:
    """A laminate as a material that is about as stiff as it is in its softer direction."""
    if isinstance(material, Material):
        return material
    if material.is_plain and isinstance(first := material.layers[0].material, Material):
        return first
    modulus = float(material.plane_moments(0).diagonal()[:2].min())
    return Material(youngs_modulus=modulus, poisson_ratio=0.0, yield_strength=modulus / 300)


def _lobar(hull: Hull, material: Material, r: float, t: float) -> float:
    """The buckling pressure of the longest bay, by the usual short-tube and long-tube formulas."""
    bay = max(b - a for a, b in pairwise(hull.frames))
    return material.youngs_modulus * max(0.92 * r / bay * (t / r) ** 2.5, (t / r) ** 3 / 4)


def _of_loss(case: Case) -> Iterator[Caution]:
    if not (loss := case.loss):
        return
    unit = SYSTEMS[case.units]["length"].name
    taken = [f"{loss.of_walls:g} {unit} for corrosion"] if loss.of_walls else []
    taken += [f"{100 * loss.fraction:g}% for tolerance"] if loss.fraction else []
    taken += [f"{loss.length:g} {unit} for tolerance"] if loss.length else []
    drawn, left = (min(wall.start_thickness for wall in hull.every_wall) for hull in (case.nominal_hull, case.hull))
    words = f"Metal was taken off for strength, not for mass: {' and '.join(taken) or 'none'} from each wall, "
    words += f"which leaves {left:.4g} of the thinnest one's {drawn:g} {unit}."
    if case.rings or case.stringers:
        same = loss.of_stiffeners == loss.of_walls
        words += " Each web and flange loses the same" + (
            "." if same else f", but {loss.of_stiffeners:g} {unit} for corrosion."
        )
    if any(not thicknesses(rings) for rings in case.rings):
        words += " Rings given by their properties lose nothing: give those of the thinned section."
    yield Caution("metal-removed", words)


def _of_ranges(case: Case) -> Iterator[Caution]:
    for key, part in case.plated.items():
        layers = part.stack if isinstance(part, Segment) else ()
        for index, layer in enumerate(layers):
            if isinstance(material := layer.material or part.material or case.material, Material):
                yield from range_cautions(material, f"{key}.layers[{index}]", [layer.plies[0][0]], case.units)
        if not layers and isinstance(material := part.material or case.material, Material):
            yield from range_cautions(material, key, list(thicknesses(part).values()), case.units)


def range_cautions(material: Material, key: str, plates: list[float], units: str) -> list[Caution]:
    """Where a plate is thicker than any for which the material's strength is specified."""
    ranges, system = material.yield_by_thickness, SYSTEMS[units]
    if not ranges or max(plates, default=0) <= ranges[-1][0] * (1 + 1e-9):
        return []
    words = (
        f"{key} is {max(plates):g} {system['length'].name} thick, and the strength of {_called(material)} is known "
        f"only up to {ranges[-1][0]:.4g}. It may be below the {material.in_thickness().yield_strength:.4g} "
        f"{system['stress'].name} that was used: give its yield_strength."
    )
    return [Caution("past-thickness", words)]


def material_cautions(material: Material, units: str) -> list[Caution]:
    """What was done to a material's curve, and whether its modulus or its name looks like a slip."""
    found, modulus, unit = [], material.youngs_modulus, SYSTEMS[units]["stress"]
    if modulus * unit.si > MODULI[1]:
        words = f"A modulus of {modulus * unit.si / 1e9:g} GPa is stiffer than diamond: check its unit."
        found.append(Caution("odd-modulus", words))
    if material.name and not find(material.name) and (meant := near_miss(material.name)):
        words = f"{material.name!r} is only a label. If you meant the library's {meant!r}, spell it so: its safety "
        found.append(Caution("name-near-miss", f"{words}factor, its limits and its warnings were not applied."))
    if material.curve:
        steps = list(cleaned(material.curve, modulus).steps)
        proof, used = proof_stress(tested_curve(material.curve, modulus)), material.yield_strength or math.inf
        if used < 0.999 * proof:
            steps.append(f"it was scaled down from its own proof stress of {proof:.4g} to yield_strength")
        if steps := [f"it is {material.curve_source}"] * bool(material.curve_source) + steps:
            words = f"The curve of {_called(material)} was prepared for use: {'; '.join(steps)}. Its 0.2% proof stress "
            found.append(Caution("curve-cleaned", f"{words}is {min(used, proof):.4g} {unit.name}."))
    return found


def rating_cautions(case: Case) -> list[Caution]:
    """For a rating: what its materials' figures leave out."""
    found = (caution for material in case.hull.isotropic_materials for caution in _of_rated(material, case.units))
    return list(dict.fromkeys(found))


def _of_rated(material: Material, units: str) -> Iterator[Caution]:
    name, entry = _called(material), find(material.name)
    library = entry.keys(units) if entry else {}
    kept = [
        key for key in ("yield_strength", *FRACTURE) if math.isclose(library.get(key, -1), getattr(material, key) or 0)
    ]
    if entry and entry.basis == "typical" and kept:
        remedy = 'name "6061-T6 min"' if entry is find("6061-T6") else f"give your own {' and '.join(kept)}"
        words = f"The strength of {name} is a typical value, not a guaranteed minimum: {remedy}."
        yield Caution("typical-strength", words)
    if entry and entry.note and (material.yield_by_thickness or kept[-1:] in (["yield_strength"], [FRACTURE[1]])):
        yield Caution("material-note", f"{name}: {entry.note}")
    if material.creeps:
        words = f"Under a lasting load or in warmth, {name} creeps, and may fail far below its short-term strength"
        larger = f"Its safety factor of {material.safety_factor:g} allows for that only roughly."
        yield Caution("creep", f"{words}. {larger if material.safety_factor else 'Give it a larger safety_factor.'}")
    elif material.youngs_modulus * SYSTEMS[units]["stress"].si < _PLASTICS:
        words = f"The modulus of {name} is that of a plastic, and plastics creep under a lasting load: if it is one, "
        yield Caution("creep", words + "give it creeps = true and a larger safety_factor.")
    if material.brittle and not material.creeps:
        words = f"A scratch or a hard seat can break {name} far below its strength, without warning: proof-test it."
        yield Caution("brittle", words)
    if entry and entry.welds_soften:
        words = f"The strength of {name} is that of unwelded metal. Beside a weld it is much lower."
        yield Caution("unwelded-strength", words)
    if entry and entry.yields_gradually and not (material.curve or material.ramberg_osgood_exponent):
        words = f"{name} softens well before its proof stress, which can lower collapse. That is not counted: "
        yield Caution("no-curve", words + "give a curve or ramberg_osgood_exponent.")


def _called(material: Material) -> str:
    return material.name or "the material"
