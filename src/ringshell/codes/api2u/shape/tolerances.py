"""Section 10: how true the shell must be built for the capacities to hold."""

import math

from ringshell.codes.api2u import local, rings
from ringshell.codes.api2u.cylinder import Cylinder
from ringshell.codes.api2u.sheet import LENGTH, NONE, Sheet
from ringshell.model.api2u import Measured


def tolerances(c: Cylinder, measured: Measured, sheet: Sheet) -> None:
    """Every limit is listed, and judged where a value was measured."""
    note = sheet.part("tolerances")

    def limit(key: str, largest: float, clause: str) -> None:
        note.require(key.replace("_", " "), getattr(measured, key), "<=", largest, LENGTH, clause)

    limit("diameter_difference", 0.01 * 2 * c.R, "10.1-1")
    limit("meridian_deviation", 0.01 * note("L_x", min(4 * math.sqrt(c.R * c.t), c.L_r), LENGTH, "10.2"), "10.2")
    note.read("circle", measured.circle_deviation is not None)
    n = note("n, plate", local.lobes(c), NONE, "4.1-6")
    note("template arc", math.pi * c.R / n, LENGTH, "C10.3")
    limit("circle_deviation", c.t * (0.018 * c.D_t / n + 0.015 * n), "C10.3-1")
    limit("radius_deviation", 0.005 * c.R, "10.3")
    if c.N_s:
        limit("stringer_deviation", 0.002 * c.L_r, "10.4")
    if c.ring_section and c.N_s:
        limit("ring_deviation", 0.002 * c.b, "10.4")
    elif c.ring_section:
        n = note("n, ring", rings.pressure(c, c.F_y, 1, 0, Sheet(sheet.units)).waves, NONE, "4.2-5")
        limit("ring_deviation", 0.002 * math.pi * c.R / n, "10.4")
