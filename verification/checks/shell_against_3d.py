"""The hulls are those in verification/cases. Their reference pressures were computed for this project by a separate
program: 3D elasticity in Fourier harmonics, with quartic elements, linear prestress and follower pressure."""

import csv
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import ringshell
from verification.records import Comparison

TITLE = "Shell and solid buckling against 3D elasticity"
CASES = Path(__file__).parents[1] / "cases"


def run() -> Iterator[Comparison]:
    with open(CASES / "buckling.csv") as file:
        table = list(csv.DictReader(file))
    for name, group in groupby(table, lambda row: row["case"]):
        rows, case = list(group), ringshell.load_case(CASES / f"{name}.toml")
        key = next(row for row in rows if row["critical"])
        found = ringshell.buckle(case, [int(key["waves"])], "solid").critical
        yield Comparison(
            f"{name}, n = {key['waves']}, solid method", found.pressure, float(key["pressure"]), 0.5, "3D elasticity"
        )
        if not key["shell_tolerance_percent"]:
            continue
        spectrum = ringshell.buckle(case, [int(row["waves"]) for row in rows]).spectrum
        for row, mode in zip(rows, spectrum, strict=True):
            found = ringshell.buckle(case).critical if row["critical"] else mode
            label = f"{name}, n = {row['waves']}" + ", critical" * bool(row["critical"])
            allowed = float(row["shell_tolerance_percent"])
            yield Comparison(label, found.pressure, float(row["pressure"]), allowed, "3D elasticity")
            if row["critical"]:
                yield Comparison(f"{name}, the critical n", found.waves, int(row["waves"]), 0, "3D elasticity")
