"""Layered cylinders by the default method, which is the solid one where the layers shear. The estimate that stands
in for the solid method, on a hull that it cannot model, is shown beside it."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

import ringshell
from ringshell.methods.shell.layered.shear import shear_ratio_of, with_shear
from verification.records import Comparison

TITLE = "Layered walls"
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
