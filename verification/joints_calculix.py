"""Regenerates cases/joints-calculix.csv: a housing with loose flat caps, as an axisymmetric model with contact.

Run it with ``python -m verification.joints_calculix``. The model is written here, and shares nothing with ringshell's
own meshes. The contact has no friction and no clearance. The plug's spigot is a lip as thick and as long as the wall.
On a ``narrow`` seat, the lip and the land that the cap rests on are each a fifth of that, and so pass little moment.
"""

import csv
import re
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from verification.calculix import run_deck

TABLE = Path(__file__).parent / "cases" / "joints-calculix.csv"
MODULUS, POISSON, PRESSURE = 70_000.0, 0.33, 2.0
BORE, WALL, CAP, LENGTH = 48.0, 3.0, 12.0, 240.0
_OUTSIDE = BORE + WALL
_SIZE = 0.6  # of an element
_ORDER = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
_LOW_X, _OUTER, _HIGH_X, _INNER = 1, 2, 3, 4  # an element's faces


class _Model:
    """Square elements, each named by the (r, x) of its corner in element sizes."""

    def __init__(self) -> None:
        self.nodes: dict[tuple[str, int, int], int] = {}
        self.elements: dict[tuple[str, int, int], list[int]] = {}

    def block(self, body: str, r: tuple[float, float], x: tuple[float, float]) -> np.ndarray:
        """Its elements' numbers, (outward, along)."""
        rows, columns = (range(round(low / _SIZE), round(high / _SIZE)) for low, high in (r, x))
        first = len(self.elements) + 1
        for i, j in product(rows, columns):
            keys = [(body, 2 * i + a, 2 * j + b) for a, b in _ORDER]
            self.elements[body, i, j] = [self.nodes.setdefault(key, len(self.nodes) + 1) for key in keys]
        return np.arange(first, len(self.elements) + 1).reshape(len(rows), -1)

    def node(self, body: str, r: float, x: float) -> int:
        return self.nodes[body, round(2 * r / _SIZE), round(2 * x / _SIZE)]


def _deck(plug: bool, narrow: bool) -> tuple[str, _Model]:
    model = _Model()
    cap, tube = model.block("cap", (0, _OUTSIDE), (-CAP, 0)), model.block("tube", (BORE, _OUTSIDE), (0, LENGTH / 2))
    land = tube[len(tube) // 2, :1] if narrow else tube[:, 0]
    pairs = [((land, _LOW_X), (cap[-len(tube) :, -1], _HIGH_X))]
    if plug:
        lip = model.block("cap", (BORE - WALL, BORE), (0, _SIZE if narrow else WALL))
        pairs.append(((lip[-1], _OUTER), (tube[0, : 2 * lip.shape[1]], _INNER)))
    lines = ["*NODE, NSET=NALL", *(f"{n}, {i * _SIZE / 2}, {j * _SIZE / 2}" for (_, i, j), n in model.nodes.items())]
    lines += ["*ELEMENT, TYPE=CAX8, ELSET=EALL"]
    lines += [", ".join(map(str, [index, *nodes])) for index, nodes in enumerate(model.elements.values(), 1)]
    lines += ["*MATERIAL, NAME=M", "*ELASTIC", f"{MODULUS}, {POISSON}", "*SOLID SECTION, ELSET=EALL, MATERIAL=M"]
    lines += ["*SURFACE INTERACTION, NAME=TOUCH", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{10 * MODULUS}"]
    for index, pair in enumerate(pairs):
        for name, (elements, face) in zip("SM", pair, strict=True):
            lines += [f"*SURFACE, NAME={name}{index}", *(f"{element}, S{face}" for element in elements)]
        lines += ["*CONTACT PAIR, INTERACTION=TOUCH, TYPE=SURFACE TO SURFACE", f"S{index}, M{index}"]
    lines += ["*BOUNDARY", *(f"{n}, 1, 1" for (_, i, _), n in model.nodes.items() if i == 0)]
    lines += [f"{n}, 2, 2" for (_, _, j), n in model.nodes.items() if j == round(LENGTH / _SIZE)]
    wet = ((cap[:, 0], _LOW_X), (cap[-1], _OUTER), (tube[-1], _OUTER))
    lines += ["*STEP", "*STATIC", "*DLOAD", *(f"{e}, P{face}, {PRESSURE}" for elements, face in wet for e in elements)]
    return "\n".join([*lines, "*NODE FILE, OUTPUT=2D", "U", "*EL FILE", "S", "*END STEP", ""]), model


def _field(results: str, name: str) -> dict[int, list[float]]:
    block = results.rsplit(f" -4  {name}", 1)[1].split("\n -3")[0]
    rows = (line for line in block.splitlines() if line.startswith(" -1"))
    return {int(row[3:13]): [float(value) for value in re.findall(".{12}", row[13:])] for row in rows}


def solve(joint: str, seat: str, folder: Path) -> dict[str, float]:
    """The stress at the centre of the cap's inner face, and the tube's largest von Mises, clear of the contact."""
    text, model = _deck(joint == "plug", seat == "narrow")
    (folder / "joint.inp").write_text(text)
    run_deck(folder / "joint.inp")
    stress = _field((folder / "joint.frd").read_text(), "STRESS")
    clear = np.arange(2 * WALL, LENGTH / 2, _SIZE)
    faces = np.array([stress[model.node("tube", r, x)][:3] for r in (BORE, _OUTSIDE) for x in clear])
    return {
        "cap_centre": stress[model.node("cap", 0, 0)][0],
        "tube_peak": float(np.sqrt(((faces - np.roll(faces, 1, axis=1)) ** 2).sum(axis=1) / 2).max()),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, TABLE.open("w", newline="") as file:
        table = csv.DictWriter(file, ["joint", "seat", "cap_centre", "tube_peak"], lineterminator="\n")
        table.writeheader()
        for joint, seat in product(("seated", "plug"), ("narrow", "full")):
            found = solve(joint, seat, Path(folder))
            table.writerow({"joint": joint, "seat": seat} | {key: f"{value:.4g}" for key, value in found.items()})
