"""Runs real CalculiX on an exported deck."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from time import perf_counter

import ringshell

CCX = shutil.which("ccx")
ABSENT = "CalculiX is not installed (Debian: calculix-ccx)"


def run_deck(path: Path) -> tuple[str, float]:
    """What ccx printed, and the seconds that it took on one thread."""
    assert CCX, ABSENT
    start, environment = perf_counter(), os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([CCX, path.stem], cwd=path.parent, env=environment, capture_output=True, text=True)
    return done.stdout, perf_counter() - start


def buckling(case: ringshell.Case, folder: Path, **options) -> tuple[float, float]:
    """The lowest positive load factor, and CalculiX's seconds."""
    written = ringshell.export(case, folder / "hull.inp", **options)
    printed, seconds = run_deck(folder / "hull.inp")
    factors = [float(f) for f in re.findall(r"^ +\d+ +(0\.\d+E\S+) *$", (folder / "hull.dat").read_text(), re.M)]
    assert factors, printed[-800:]
    return min(factors) * written.load_factor, seconds


def collapse(case: ringshell.Case, folder: Path, **options) -> float:
    """The pressure of the last converged increment of the nonlinear step."""
    written = ringshell.export(case, folder / "hull.inp", step="nonlinear", **options)
    run_deck(folder / "hull.inp")
    return last_converged(folder / "hull.inp") * written.pressure


def last_converged(deck: Path) -> float:
    """The fraction of its load that a deck reached."""
    rows = [line.split() for line in deck.with_suffix(".sta").read_text().splitlines()[2:]]
    return max(float(row[5]) for row in rows if "U" not in row[2])
