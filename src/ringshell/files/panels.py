"""Panel files, and the CalculiX deck of a panel."""

from pathlib import Path
from typing import Any

import numpy as np

from ringshell.files.atomic import write_text
from ringshell.files.cases import build, load_file
from ringshell.model.errors import InputError
from ringshell.model.materials.curves import curve_of
from ringshell.model.panel import Panel

_LAYERS = 4
_CORNERS_THEN_SIDES = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))


def load_panel(path: str | Path) -> Panel:
    """Read a panel file. Units and materials are written as in a case file.

    Args:
        path: A TOML file with a [plate] table.

    >>> ringshell.load_panel(ringshell.example("panel")).plate.thickness > 0
    True
    """
    return load_file(Panel, path)


def make_panel(**tables: Any) -> Panel:
    """A panel from Python, with the keys of a panel file.

    Args:
        **tables: The keys of a panel file, with dictionaries for tables.

    >>> plate = {"length": 3000, "width": 1000, "thickness": 20, "radius": "5 m"}
    >>> ringshell.make_panel(units="mm-MPa", material={"name": "S355"}, plate=plate).yield_strength
    345.0
    """
    return build(Panel, tables, Path())


def write_deck(panel: Panel, path: str | Path, across: int = 12) -> Path:
    """Layered S8R shells, shortened to twice the yield strain. The .dat file lists the force on the set FIXED."""
    plate, shape = panel.plate, panel.initial_deflection.shape
    if shape not in ("inward", "outward"):
        raise InputError(f'initial_deflection.shape = {shape!r} cannot go in a deck: use "inward" or "outward"')
    a, b, k = plate.length, plate.width, plate.curvature
    nx, ny = 2 * max(round(across * a / b), 6 * panel.half_waves), 2 * across
    grid = {(i, j): i * (ny + 1) + j + 1 for i in range(nx + 1) for j in range(ny + 1) if not (i % 2 and j % 2)}
    amplitude = panel.amplitude * (1 if shape == "outward" else -1)
    nodes, held, ties = [], [], []
    corner, corner_motion = grid[0, ny], b / 2 * np.cos(k * b / 2)
    for (i, j), node in grid.items():
        s = (j / ny - 0.5) * b
        w = amplitude * np.sin(panel.half_waves * np.pi * i / nx) * np.sin(np.pi * j / ny)
        y = s * np.sinc(k * s / np.pi) + w * np.sin(k * s)
        z = -k * s * s / 2 * np.sinc(k * s / 2 / np.pi) ** 2 + w * np.cos(k * s)
        nodes.append(f"{node}, {a * i / nx:.10g}, {y:.10g}, {z:.10g}")
        if i in (0, nx) or j in (0, ny):  # each edge node slides along the arc, in proportion to s
            for axis, motion in ((2, s * np.cos(k * s)), (3, -s * np.sin(k * s))):
                if motion == 0:
                    held.append(f"{node}, {axis}, {axis}")
                elif (node, axis) != (corner, 2):
                    ties += ["2", f"{node}, {axis}, 1., {corner}, 2, {-motion / corner_motion:.10e}"]
    cells = [(i, j) for i in range(0, nx, 2) for j in range(0, ny, 2)]
    strains = np.append(0, np.geomspace(1e-5, 0.2, 30))
    flow = curve_of(panel.material).flow(strains)[0]
    lines = [
        f"** A curved plate in axial compression, in {panel.units}",
        *("*NODE", *nodes, "*ELEMENT, TYPE=S8R, ELSET=PLATE"),
        *(
            f"{e}, " + ", ".join(str(grid[i + p, j + q]) for p, q in _CORNERS_THEN_SIDES)
            for e, (i, j) in enumerate(cells, 1)
        ),
        *("*NSET, NSET=FIXED", *(f"{grid[0, j]}," for j in range(ny + 1))),
        *("*NSET, NSET=MOVED", *(f"{grid[nx, j]}," for j in range(ny + 1))),
        *("*MATERIAL, NAME=METAL", "*ELASTIC", f"{panel.material.youngs_modulus:.9e}, {panel.material.poisson_ratio}"),
        *("*PLASTIC", *(f"{stress:.9e}, {strain:.9e}" for stress, strain in zip(flow, strains, strict=True))),
        *("*SHELL SECTION, ELSET=PLATE, COMPOSITE", *[f"{plate.thickness / _LAYERS:.9e},, METAL"] * _LAYERS),
        *("*EQUATION", *ties, "*BOUNDARY", "FIXED, 1, 1", *held),
        *("*STEP, NLGEOM, INC=400", "*STATIC", "0.025, 1., 1e-5, 0.025"),
        *("*BOUNDARY", f"MOVED, 1, 1, {-2 * panel.yield_strain * a:.9e}"),
        *("*NODE PRINT, NSET=FIXED, TOTALS=ONLY", "RF", "*END STEP"),
    ]
    return write_text(path, "\n".join(lines) + "\n")
