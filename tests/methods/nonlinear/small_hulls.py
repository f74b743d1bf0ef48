"""A short hull that collapses quickly."""

import ringshell

STEEL = {"youngs_modulus": 206000, "poisson_ratio": 0.3, "yield_strength": 400}
OVAL = {"shape": "overall", "waves": 6, "amplitude": 1.0}
RING = {"spacing": 100, "side": "inside", "web_height": 20, "web_thickness": 5}


def hull(*imperfections, **tables):
    given = {
        "material": STEEL,
        "segment": [{"shape": "cylinder", "radius": 300, "thickness": 4, "length": 200}],
        "rings": [RING],
        "ends": {"start": "simple", "end": "simple"},
        "load": {"pressure": 2},
    }
    return ringshell.make_case(units="mm-MPa", imperfection=list(imperfections), **given | tables)


def pressure(case):
    return ringshell.collapse(case).collapse.pressure
