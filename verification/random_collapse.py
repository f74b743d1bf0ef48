"""Collapses seeded random hulls of every kind: ``python -m verification.random_collapse [count] [first seed]``.

Every hull must get an answer. It prints a line for each and a summary, and exits 1 if any got none.
"""

import sys
from collections import Counter
from statistics import median
from time import process_time

import numpy as np
from threadpoolctl import threadpool_limits

import ringshell
from verification.hulls import varied_hull

NUMERICAL = {"harmonics-unsettled", "mesh-unsettled", "short-waves"}


def hull_as_built(seed: int) -> ringshell.Case:
    """A varied hull, which may also be thick, brittle, dented, bored off centre, or have two shapes or a tolerance."""
    random = np.random.default_rng(seed)
    case = varied_hull(random)
    wall = next(segment for segment in case.segment if not segment.is_head)
    t, radius, span = wall.thickness, wall.radius, 6 * (wall.radius * wall.thickness) ** 0.5
    oval = {"shape": "overall", "waves": 2, "amplitude": 0.005 * radius}
    dent = {
        "shape": "dent",
        "at": wall.length / 2,
        "length": min(span, wall.length),
        "width": span,
        "amplitude": -t / 2,
    }
    glass = {"youngs_modulus": 64000, "poisson_ratio": 0.2, "tensile_strength": 50, "compressive_strength": 800}
    choices = [
        {"imperfection": [dent]},
        {"imperfection": [oval, {"shape": "eccentric", "amplitude": t / 8}]},
        {"imperfection": [oval, {"shape": "interframe", "waves": int(random.integers(5, 16)), "amplitude": t / 5}]},
        {"imperfection": [{"tolerance": 0.005}], "load": {"pressure": abs(case.pressure)}},
        {"material": glass},
        {f"segment[{i}].thickness": 4 * segment.thickness for i, segment in enumerate(case.segment)},
    ]
    choice = int(random.integers(2 * len(choices)))
    return ringshell.vary(case, choices[choice]) if choice < len(choices) else case


def hull_of_a_newer_kind(seed: int) -> ringshell.Case:
    """Wound, lined, a sandwich, double-walled, a barrel, a spheroid, or cold-rolled and welded."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    radius = float(random.uniform(100, 1000))
    t, length = radius / random.uniform(20, 100), radius * random.uniform(0.8, 2.5)
    angle, ply = random.uniform(15, 80), {"name": pick("T300/5208", "IM7/8552", "E-glass/LY556")}
    metal = {"youngs_modulus": 70000, "poisson_ratio": 0.33, "yield_strength": random.uniform(150, 500)}
    foam = {"youngs_modulus": random.uniform(80, 400), "poisson_ratio": 0.3, "shear_strength": 1.5}
    foam |= {"tensile_strength": 4, "compressive_strength": 4}

    def plies(share: float, *angles: float) -> list[dict]:
        return [{"thickness": share * t / len(angles), "angle": one, "material": ply} for one in angles]

    face = pick(plies(0.2, 90, 0), [{"thickness": 0.15 * t}])
    tube, ring = {"shape": "cylinder", "radius": radius, "length": length}, {"spacing": length / pick(2, 3)}
    ring |= {"side": pick("inside", "outside"), "web_height": 4 * t, "web_thickness": t}
    plain, rings = tube | {"thickness": t}, pick([], [ring])
    ends = {"start": pick("simple", "clamped"), "end": pick("simple", "clamped")}
    made = {"cold_rolled_plate": True, "cold_rolled_frames": True, "weld_shrinkage": 0.002, "weld_width": 4 * t}
    kinds = [
        {"segment": [tube | {"layers": plies(1, *pick((angle, -angle), (90, angle, -angle, 90), (angle,)))}]},
        {"segment": [tube | {"layers": [{"thickness": 0.3 * t}, *plies(0.7, 90, angle, -angle)]}]},
        {"segment": [tube | {"layers": [*face, {"thickness": 1.5 * t, "material": foam}, *face[::-1]]}]},
        {"segment": [plain], "rings": [ring | {"second_wall": 0.7 * t}]},
        {"segment": [plain | {"shape": "barrel", "bulge": length * random.uniform(-0.03, 0.1)}]},
        {"segment": [plain | {"shape": "spheroid", "length": 2 * length}], "rings": [], "ends": {}},
        {"segment": [plain], "rings": [ring], "fabrication": made},
    ]
    tables = {"rings": rings, "ends": ends} | kinds[seed % len(kinds)]
    if tables["ends"] and pick(True, False, False) and tables["segment"][0]["shape"] == "cylinder":
        wall = {key: value for key, value in tables["segment"][0].items() if key in ("layers", "thickness")}
        head = {"shape": "hemisphere"} | pick(wall, {"thickness": t})
        tables |= {"segment": [head, *tables["segment"]], "ends": {"end": ends["end"]}}
    size = {"amplitude": t * pick(0.05, 0.3)}
    shapes = [size | {"shape": "mode"}, size | {"shape": "oval", "waves": int(random.integers(2, 7))}]
    imperfection = pick([], [{"tolerance": 0.005}], *([shape] for shape in shapes), shapes[:1])
    load = {"pressure": 50 * (t / radius) ** 2}
    return ringshell.make_case(units="mm-MPa", material=metal, load=load, imperfection=imperfection, **tables)


def hull_of(seed: int) -> ringshell.Case:
    return hull_of_a_newer_kind(seed) if seed % 4 == 3 else hull_as_built(seed)


def main(count: int = 200, first: int = 0) -> int:
    criteria, cautions, seconds, missing, seed = Counter[str](), Counter[str](), [], [], first - 1
    while len(seconds) < count:
        try:
            case = hull_of(seed := seed + 1)
        except ringshell.InputError:  # its parts do not fit together
            continue
        start = process_time()
        try:
            result = ringshell.collapse(case)
        except (ringshell.InputError, ringshell.ConvergenceError) as error:
            missing.append(seed)
            words = f"NO ANSWER: {error}"
        else:
            criteria[result.criterion] += 1
            cautions.update(doubts := NUMERICAL & set(result.warning_codes))
            words = f"{result.collapse.load_factor:.5g}, {result.mechanism}, to n = {result.harmonics[-1]}"
            words = " ".join([words, *doubts])
        seconds.append(process_time() - start)
        print(f"{seed}: {seconds[-1]:.1f} s, {words}", flush=True)
    print(f"{count - len(missing)} of {count} hulls got an answer; seeds without: {missing}")
    print(f"Criteria: {dict(criteria)}. Numerical warnings: {dict(cautions)}")
    print(f"Processor time: median {median(seconds):.1f} s, longest {max(seconds):.0f} s")
    return int(bool(missing))


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main(*map(int, sys.argv[1:])))
