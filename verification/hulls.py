"""Random valid hulls of every kind, for checks and property tests."""

import numpy as np

import ringshell
from ringshell.model.geometry.mirror import turned as turned  # the same hull, end for end

HEADS = ("hemisphere", "ellipsoidal", "torispherical", "spherical-cap", "flat")


def random_hull(random: np.random.Generator, stringers: bool = False) -> ringshell.Case:
    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def head(radius: float) -> dict:
        shape = pick(*HEADS)
        sizes = {
            "torispherical": {"crown_radius": 2 * radius, "knuckle_radius": radius * between(0.12, 0.4)},
            "spherical-cap": {"height": radius * between(0.2, 0.9)},
        }
        return {"shape": shape, "thickness": t * (5 if shape == "flat" else between(0.7, 1.5)), **sizes.get(shape, {})}

    radius = between(50, 3000)
    t, end_radius = radius / between(25, 200), radius
    length = np.sqrt(radius * t) * between(5, 14)
    segments = [{"shape": "cylinder", "radius": radius, "thickness": t, "length": length}]
    if pick(True, False):
        end_radius = radius + length * random.uniform(-0.15, 0.15)
        cone = {"shape": "cone", "radius": radius, "end_radius": end_radius, "length": length / 2}
        segments.append({**cone, "thickness": t, "end_thickness": t * between(0.8, 1.3)})
    ends = {"start": pick("simple", "clamped", "symmetry", None), "end": pick("simple", "clamped", None)}
    segments = [head(radius)] * (ends["start"] is None) + segments + [head(end_radius)] * (ends["end"] is None)
    tables: dict = {}
    if profile := pick(None, "flat", "tee", "angle", "h"):
        ring = {"spacing": length / pick(2, 3), "side": pick("inside", "outside"), "profile": profile}
        ring |= {"web_height": t * between(2, 8), "web_thickness": t * between(0.4, 1.6)}
        if profile != "flat":
            ring |= {"flange_width": t * between(2, 4), "flange_thickness": t * between(0.5, 1)}
        tables["rings"] = [ring]
    if stringers:
        section = {"web_height": t * between(2, 6), "web_thickness": t * between(0.5, 1)}
        tables["stringers"] = {"count": int(between(5, 50)), "side": pick("inside", "outside"), **section}
    pressure = 50 * (t / radius) ** 2
    return ringshell.make_case(
        units="mm-MPa",
        material={"youngs_modulus": between(6e4, 2.1e5), "poisson_ratio": 0.3, "yield_strength": 400, "density": 7850},
        segment=segments,
        ends={key: value for key, value in ends.items() if value},
        load={"pressure": pressure, "axial_force": pressure * radius**2 * pick(0, 0, 5, -1)},
        **tables,
    )


def by_properties(case: ringshell.Case) -> ringshell.Case:
    """The same hull, with each ring given by its area and inertias."""
    kept = ("side", "area", "inertia", "lateral_inertia", "torsion_constant", "faying_width")
    rings = [
        {"at": [ring.x], "centroid_radius": ring.centroid_radius} | {key: getattr(ring.section, key) for key in kept}
        for ring in case.hull.rings
    ]
    return ringshell.vary(case, {"rings": rings})


def varied_hull(random: np.random.Generator) -> ringshell.Case:
    """A random hull that also varies its material law, imperfection, supports, loads and kind of ring."""

    def pick(*choices):
        return choices[random.integers(len(choices))]

    case = random_hull(random, stringers=pick(False, False, False, True))
    wall = next(segment for segment in case.segment if not segment.is_head)
    size = {"amplitude": wall.thickness * pick(-0.3, 0.02, 0.5)}
    case = pick(case, case, case, by_properties(case))
    moment = case.pressure * wall.radius**3
    load = pick({}, {}, {}, {"load.bending_moment": moment}, {"load.pressure": -case.pressure})
    names = ["bow", *["mode"] * ("load.pressure" not in load), *["tilt"] * any(one.web_height for one in case.rings)]
    shapes = [size | {"shape": shape} for shape in names]
    shapes += [size | {"shape": shape, "waves": int(random.integers(12))} for shape in ("overall", "interframe")]
    changes = {"imperfection": pick([], *([shape] for shape in shapes))}
    changes |= pick({}, {}, {"material.tangent_modulus": 1000}, {"material.ramberg_osgood_exponent": 15})
    changes |= pick({}, {}, {}, {"support": [{"at": 0.4 * wall.length}]}, {"material.yield_strength": 900})
    return ringshell.vary(case, changes | load)
