"""Layered cylinders by the default method, which is the solid one where the layers shear. The estimate that stands
in for the solid method, on a hull that it cannot model, is shown beside it. Long oval tubes collapse as the
ring's closed forms say, and a wound hull is among CalculiX's collapse cases."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

from scipy.optimize import brentq

import ringshell
from ringshell.methods.shell.layered.shear import shear_ratio_of, with_shear
from verification.records import Comparison

TITLE = "Layered walls"
RADIUS = 300.0
TABLE = tomllib.loads((Path(__file__).parents[1] / "cases" / "layered.toml").read_text("utf-8"))
_BOUND = "A lower bound"


def cylinder(name: str) -> ringshell.Case:
    row = TABLE["cylinders"][name]
    layers = [{"layup": text, "ply_thickness": t, "material": TABLE["materials"][of]} for text, t, of in row["layers"]]
    return ringshell.make_case(
        units="mm-MPa",
        segment=[{"shape": "cylinder", "radius": row["radius"], "length": row["length"], "layers": layers}],
        ends={"start": row["ends"], "end": row["ends"]},
        load={"pressure": 1},
    )


def _tube(layers: list[dict], waves: int, amplitude: float) -> ringshell.Case:
    return ringshell.make_case(
        units="mm-MPa",
        segment=[{"shape": "cylinder", "radius": RADIUS, "length": 20, "layers": layers}],
        ends={"start": "symmetry", "end": "symmetry"},
        load={"pressure": 1, "kind": "lateral"},
        imperfection=[{"shape": "oval", "waves": waves, "amplitude": amplitude}],
    )


def _hoop_wound() -> Comparison:
    t, modulus, strength, oval = 4.0, 140000.0, 300.0, 1.5
    ply = {"modulus_1": modulus, "modulus_2": 9000, "poisson_12": 0.0, "shear_modulus_12": 5000}
    ply |= {"tensile_strength_1": strength, "compressive_strength_1": strength, "shear_strength_12": 70}
    ply |= {"tensile_strength_2": 50, "compressive_strength_2": 200}
    found = ringshell.collapse(_tube([{"thickness": t, "angle": 90, "material": ply}], 2, oval))
    critical = modulus * (t / RADIUS) ** 3 / 4
    expected = brentq(
        lambda p: p * RADIUS / t * (1 + 6 * oval / t / (1 - p / critical)) - strength, 0, 0.9999 * critical
    )
    name, source = "Hoop-wound oval tube: first-ply failure", "Timoshenko's oval ring"
    return Comparison(name, found.collapse.pressure, expected, 2.0, source, found.layer_failure.failure)


def sandwich(waves: int, oval: float) -> Comparison:
    """The shear force is n p w, and w grows as 1 / (1 - p/p_n), where (n² - 1)/p_n = R³/D + n² R/S."""
    face, core, modulus, shear, strength = 1.0, 10.0, 70000.0, 20.0, 0.3
    skin = {"thickness": face, "material": {"youngs_modulus": modulus, "poisson_ratio": 0.0, "yield_strength": 900}}
    foam = {"youngs_modulus": 2 * shear, "poisson_ratio": 0.0, "shear_strength": strength}
    found = ringshell.collapse(_tube([skin, {"thickness": core, "material": foam}, skin], waves, oval))
    depth, outside = core + face, 1 + (core / 2 + face) / RADIUS
    bending, shearing = modulus * face * depth**2 / 2, shear * depth**2 / core
    critical = (waves**2 - 1) / (RADIUS**3 / bending + waves**2 * RADIUS / shearing)
    expected = 1 / (waves * oval / (strength * depth) + 1 / critical) / outside
    name, source = f"Oval sandwich tube, n = {waves}: core shear", "An oval ring that shears"
    return Comparison(name, found.collapse.pressure, expected, 3.0, source, found.layer_failure.failure)


def _collapses() -> Iterator[Comparison]:
    yield _hoop_wound()
    yield sandwich(2, 2.0)
    yield sandwich(4, 3.0)


def run() -> Iterator[Comparison]:
    for name, row in TABLE["cylinders"].items():
        case, thick = cylinder(name), row["source"] == "3D elasticity"
        result, source = ringshell.buckle(case, row["waves"]), f"A separate program, by {row['source']}"
        label = f"{name}, n = {row['waves']}"
        yield Comparison(
            f"{label} ({result.method})", result.critical.pressure, row["pressure"], 1 if thick else 0.2, source
        )
        if thick:
            thin = ringshell.buckle(case, row["waves"], "shell").critical
            estimate = with_shear(thin.load_factor, shear_ratio_of(case), thin.waves) * case.pressure
            yield Comparison(f"{label} (shell, lowered for shear)", estimate, row["pressure"], 0.5, source, _BOUND, 10)
    yield from _collapses()
