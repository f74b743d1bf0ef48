"""The shell model's smeared stringers against the orthotropic equation 4.4-1 of API Bulletin 2U.

That equation has Donnell's strains, which err by about 2/n^2 (2% at the lowest n here), and a uniform prestress.
"""

import math
from collections.abc import Iterator

import numpy as np

import ringshell
from ringshell.codes.api2u.bays import bays
from ringshell.codes.api2u.orthotropic import buckling_load
from ringshell.methods.shell.model import ShellModel
from ringshell.solvers.eigen import lowest
from verification.records import Comparison

TITLE = "Smeared stringers"
SOURCE = "API Bulletin 2U, 4.4-1"
RADIUS = 300.0
LOADS = {  # a case's load, and the axial and hoop line loads that it gives
    "lateral pressure": ({"pressure": 1, "kind": "lateral"}, 0.0, RADIUS),
    "hydrostatic pressure": ({"pressure": 1}, RADIUS / 2, RADIUS),
    "axial force": ({"axial_force": 1}, 1 / (2 * math.pi * RADIUS), 0.0),
}


def run() -> Iterator[Comparison]:
    for side in ("inside", "outside"):
        for name, (load, axial, hoop) in LOADS.items():
            case = ringshell.make_case(
                units="in-ksi",
                material={"youngs_modulus": 29000, "poisson_ratio": 0.3, "yield_strength": 50},
                segment=[{"shape": "cylinder", "radius": RADIUS, "thickness": 0.75, "length": 300}],
                stringers={"count": 240, "side": side, "web_height": 3, "web_thickness": 0.4},
                ends={"start": "simple", "end": "simple"},
                load=load,
            )
            (cylinder,) = bays(case)[0]
            expected, model = buckling_load(cylinder, axial, hoop), ShellModel(case)
            ones = np.ones_like(model.points.thickness)
            geometric = model.geometric(-axial * ones, -hoop * ones, np.zeros(0), case.pressure)
            uniform = lowest(model.pencil(model.stiffness, geometric, expected.n), expected.N / 2)[0]
            label = f"{side}, {name}"
            yield Comparison(f"{label}, uniform prestress, n = {expected.n}", uniform, expected.N, 2, SOURCE)
            whole = ringshell.buckle(case, critical_only=True).critical.load_factor
            yield Comparison(f"{label}, computed prestress", whole, expected.N, 2, SOURCE)
