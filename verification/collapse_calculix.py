"""Prints the rows of cases/collapse.csv that come from exported decks: ``python -m verification.collapse_calculix``."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import ringshell
from verification import calculix

CASES = Path(__file__).parent / "cases"
# Bricks converge from above: the lobes collapse 1.3% lower on this mesh than on the default one, and a mesh
# twice as fine gains only 0.1% more.
MESHES: dict[str, dict[str, int]] = {
    "collapse-lobes": {"around": 8, "refinement": 5},
    "collapse-hardening": {},
    "collapse-wound": {"around": 8, "refinement": 2},
    "collapse-rolled": {"around": 3, "refinement": 2},
    "collapse-spheroid": {"around": 6, "refinement": 4},
    "collapse-web-core": {"around": 2, "refinement": 10},
}
_SLIVER = 90  # the sector of a perfect hull


def row(name: str) -> str:
    case = ringshell.load_case(CASES / f"{name}.toml")
    result, sector = ("collapse", case.imperfection[0].waves) if case.imperfection else ("axisymmetric_limit", _SLIVER)
    with TemporaryDirectory() as folder:
        pressure = calculix.collapse(case, Path(folder), sector=sector, **MESHES[name])
    return f'{name},{result},{pressure:.4g},"CalculiX 2.20 through export, a sector, last converged pressure"'


if __name__ == "__main__":
    for name in sys.argv[1:] or MESHES:
        print(row(name), flush=True)
