"""The time to buckle a wall of ten plies at an angle, against a metal one of the same size."""

from collections.abc import Iterator
from functools import partial

import ringshell
from verification.checks.layered import cylinder
from verification.records import Measurement
from verification.timing import medians

TITLE = "Layered walls"


def run() -> Iterator[Measurement]:
    for name in ("Glass [±55]5, simple", "[∓51/∓45/∓37/∓19/0/0], simple"):
        wound = cylinder(name)
        plain = {"thickness": wound.segment[0].thickness, "layers": None, "material": "6061-T6"}
        metal = ringshell.vary(wound, {f"segment[0].{key}": value for key, value in plain.items()})
        top, bottom = medians(partial(ringshell.buckle, wound), partial(ringshell.buckle, metal))
        detail = f"{1e3 * top:.0f} ms over {1e3 * bottom:.0f} ms"
        yield Measurement(f"{name}, over metal", top / bottom, "times", at_most=5, detail=detail)
