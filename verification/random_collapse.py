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


def main(count: int = 200, first: int = 0) -> int:
    criteria, cautions, seconds, missing, seed = Counter[str](), Counter[str](), [], [], first - 1
    while len(seconds) < count:
        try:
            case = hull_as_built(seed := seed + 1)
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
