"""The speed and memory of collapse, against CalculiX on the same hull. CalculiX solves the default exported deck of
half a wave and half the length, with three bricks through the wall. ringshell solves the whole hull."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ringshell
from verification import calculix
from verification.records import Measurement
from verification.timing import medians

TITLE = "Collapse"
CASES = Path(__file__).parents[1] / "cases"


def half_length(case: ringshell.Case) -> ringshell.Case:
    """The hull cut at its middle, with its overall imperfection given as radii."""
    (shape,), length, radius = case.imperfection, case.hull.length, case.segment[0].radius
    radii = [
        (x, angle, radius + shape.amplitude * np.sin(np.pi * x / length) * np.cos(shape.waves * np.radians(angle)))
        for x in np.linspace(0, length / 2, 16)
        for angle in range(0, 360, 20)
    ]
    changes = {"segment[0].length": length / 2, "ends.end": "symmetry"}
    return ringshell.vary(case, changes | {"imperfection": [{"shape": "measured", "radii": radii}]})


def run() -> Iterator[Measurement]:
    oval, perfect = (ringshell.load_case(CASES / f"collapse-{name}.toml") for name in ("oval", "round"))
    (round_hull,) = medians(partial(ringshell.collapse, perfect))
    yield Measurement("Collapse of a perfect hull (collapse-round)", round_hull, "s", at_most=1.0)
    tracemalloc.start()
    ringshell.collapse(oval)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Measurement("Peak memory allocated for collapse-oval", peak / 1e6, "MB", at_most=1000)
    if not calculix.CCX:
        yield Measurement("CalculiX over ringshell.collapse", float("nan"), "times", detail=calculix.ABSENT)
        return
    with TemporaryDirectory() as folder:
        deck = Path(folder) / "hull.inp"
        written = ringshell.export(half_length(oval), deck, step="nonlinear", sector=3)
        theirs, ours = medians(partial(calculix.run_deck, deck), partial(ringshell.collapse, oval), repeats=3)
        found = calculix.last_converged(deck) * written.pressure
    detail = f"{theirs:.1f} s, ending at {found:.3f} MPa; against {ours:.2f} s"
    yield Measurement("CalculiX over ringshell.collapse, on collapse-oval", theirs / ours, "times", 20, detail=detail)
