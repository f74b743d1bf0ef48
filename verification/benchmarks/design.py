"""Sweeps on all cores, and sizing. The sized hull is imperfect, so collapse steers the search. Its webs are compact."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np

import ringshell
from verification.records import Measurement
from verification.timing import medians

TITLE = "Design"
CASES = Path(__file__).parents[1] / "cases"


def run() -> Iterator[Measurement]:
    case = ringshell.vary(ringshell.load_case(CASES / "auv-housing.toml"), {"material.density": 2700})
    with tempfile.TemporaryDirectory() as folder:

        def sweep(rows: int, **options: object) -> None:
            ringshell.sweep(
                case, {"segment[0].thickness": np.linspace(3, 6, rows)}, Path(folder) / "out.csv", **options
            )

        one, two = medians(partial(sweep, 100, workers=1), partial(sweep, 100, workers=2), repeats=3)
        detail = f"{one:.1f} s over {two:.1f} s"
        yield Measurement("Sweep of 100 hulls on one core, over two", one / two, "times", at_least=1.7, detail=detail)
        peaks = []
        for rows in (1000, 10000):
            tracemalloc.start()
            grid = {
                "segment[0].thickness": np.linspace(3, 6, rows // 100),
                "segment[0].radius": np.linspace(100, 200, 100),
            }
            ringshell.sweep(ringshell.vary(case, {"rings": None}), grid, Path(folder) / "out.csv", "mass", plot="none")
            peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
            tracemalloc.stop()
        detail = f"{peaks[1]:.2f} MB over {peaks[0]:.2f} MB allocated, without the plot"
        yield Measurement(
            "Memory for 10,000 rows, over 1,000", peaks[1] / peaks[0], "times", at_most=1.5, detail=detail
        )

    bounds = {"segment[0].thickness": (8, 30), "rings[0].spacing": (300, 900), "rings[0].web_height": (50, 200)}
    bounds |= {"rings[0].web_thickness": (12, 20), "rings[0].flange_width": (30, 120)}
    table = {
        "safety_factor": 1.5,
        "free": [{"key": key, "min": low, "max": high} for key, (low, high) in bounds.items()],
    }
    case = ringshell.vary(ringshell.load_case(CASES / "collapse-tee.toml"), {"material.density": 7850, "size": table})
    start = perf_counter()
    result = ringshell.size(case)
    detail = f"{result.mass:.0f} kg, governed by {result.governs}"
    yield Measurement("Sizing a T-ring hull in five variables", perf_counter() - start, "s", at_most=30, detail=detail)
