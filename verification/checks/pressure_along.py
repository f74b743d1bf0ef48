"""A steel tube of radius 1000 mm and wall 10 mm, under a pressure that varies along it."""

import math
from collections.abc import Iterator

import numpy as np

import ringshell
from verification.records import Comparison

TITLE = "Pressure that varies along the axis"
R, T, E, NU = 1000.0, 10.0, 210_000.0, 0.3
BETA = (3 * (1 - NU**2)) ** 0.25 / math.sqrt(R * T)
RISING = {2000: (6, 1.951), 6000: (4, 0.6337)}  # by length: n, and the peak at buckling
SMALL = 1e-3  # a pressure with no beam-column effect


def tube(length: float, along: list, start: str = "simple", end: str = "simple", **load) -> ringshell.Case:
    return ringshell.make_case(
        units="mm-MPa",
        material={"youngs_modulus": E, "poisson_ratio": NU},
        segment=[{"shape": "cylinder", "radius": R, "thickness": T, "length": length}],
        ends={"start": start, "end": end},
        load={"pressure_along": along, "kind": "lateral", "surface": "middle", **load},
    )


def _bending(case: ringshell.Case, method: str) -> tuple[np.ndarray, np.ndarray]:
    stations = ringshell.stress(case, method).stations
    return stations.x, np.abs(stations.axial_outer - stations.axial_inner) / 2


def _stresses(method: str, percent: float) -> Iterator[Comparison]:
    depth, source = 2000.0, "Beam on an elastic foundation"
    tank = tube(depth, [[0, -SMALL], [depth, 0]], "clamped", "free")
    base = 6 / T**2 * SMALL / (2 * BETA**2) * (1 - 1 / (BETA * depth))
    yield Comparison(f"Tank, bending at its base ({method})", _bending(tank, method)[1][0], base, 3 * percent, source)
    step = tube(depth, [[0, -SMALL], [1037, -SMALL], [1037.001, SMALL], [depth, SMALL]])
    x, bending = _bending(step, method)
    beside = 6 / T**2 * 2 * SMALL / (4 * BETA**2) * math.exp(-math.pi / 4) * math.sin(math.pi / 4)
    peak = bending[np.abs(x - 1037) < 300].max()
    yield Comparison(f"Step from inside to outside, bending ({method})", peak, beside, percent, source)

    head = {"shape": "hemisphere", "thickness": T}
    closed = {"segment": [head, *tank.segment, head], "ends": {}, "load.kind": "hydrostatic"}
    closed["load.pressure_along"] = [[-R, 0], [depth + R, SMALL]]
    midbay = ringshell.stress(ringshell.vary(tank, closed), method).midbay
    thrust = SMALL * (depth + R + 2 * R / 3) / (depth + 2 * R)  # the mean over the deeper head's projected area
    found = -(midbay.axial_outer + midbay.axial_inner) / 2
    yield Comparison(f"Closed column, axial stress ({method})", found, thrust * R / (2 * T), 0.2, "Equilibrium")


def run() -> Iterator[Comparison]:
    source = "The program panels 0.14.0"
    for length, (n, peak) in RISING.items():
        case = tube(length, [[0, 0], [length, 1]])
        shell = ringshell.buckle(case, critical_only=True).critical
        yield Comparison(f"Rising from nothing, L = {length} (n = {shell.waves})", shell.pressure, peak, 0.5, source)
        solid = ringshell.buckle(case, [n], "solid").critical
        yield Comparison("The same by the solid method", solid.pressure, peak, 0.5, source)
    yield Comparison("The same by collapse, elastic", ringshell.collapse(case).collapse.pressure, peak, 1, source)
    yield from _stresses("shell", 0.5)
    yield from _stresses("solid", 1)
