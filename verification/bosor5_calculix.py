"""The limit pressure of BOSOR5's sample hull by axisymmetric solids: ``python -m verification.bosor5_calculix``.

The deck is written here, so it owes nothing to the export. The pressure wets the outer face.
"""

import math
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from verification import calculix
from verification.checks.collapse import bosor5_hull

INNER, OUTER, LENGTH, SPACING = 44.214, 45.036, 86.0, 11.47
WEB, FLANGE, FLANGE_FACES = 0.346, 4.46, (37.2335, 37.4945)
PRESSURE = 3100.0


def mesh() -> tuple[dict[tuple[float, float], int], list[list[int]], list[int]]:
    """The number of the node at each (r, x), the elements, and the numbers of those on the outer face."""
    rings = SPACING * np.arange(8)
    offsets = (WEB / 2, 0.5, 0.9, 1.5, FLANGE / 2, 3.1, 4.0, 4.9, SPACING / 2)
    cuts = {round(ring + side * offset, 4) for ring in rings for offset in offsets for side in (-1, 1)}
    xs = [0.0, *sorted(x for x in cuts if 0 < x < LENGTH - 0.1), LENGTH]
    radii = [FLANGE_FACES[0], *np.linspace(FLANGE_FACES[1], INNER, 6)[:-1], *np.linspace(INNER, OUTER, 5)]
    nodes, elements, wetted = {}, [], []
    for x0, x1 in pairwise(xs):
        for r0, r1 in pairwise(radii):
            x, r = (x0 + x1) / 2, (r0 + r1) / 2
            if r > INNER or np.abs(x - rings).min() < (FLANGE if r < FLANGE_FACES[1] else WEB) / 2:
                places = (r0, x0), (r1, x0), (r1, x1), (r0, x1), (r, x0), (r1, x), (r, x1), (r0, x)
                elements.append([nodes.setdefault((round(a, 5), round(b, 5)), len(nodes) + 1) for a, b in places])
                wetted += [len(elements)] * math.isclose(r1, OUTER)
    return nodes, elements, wetted


def deck() -> str:
    (nodes, elements, wetted), metal = mesh(), bosor5_hull().material
    leader, *followers = (node for (_, x), node in nodes.items() if x == LENGTH)
    hardening = [f"{stress},{max(strain - stress / metal.youngs_modulus, 0):.5f}" for strain, stress in metal.curve]
    lines = ["*NODE", *(f"{node},{r},{x},0" for (r, x), node in nodes.items()), "*ELEMENT,TYPE=CAX8R,ELSET=HULL"]
    lines += [",".join(map(str, [number, *element])) for number, element in enumerate(elements, 1)]
    lines += ["*EQUATION", *(f"2\n{node},2,1,{leader},2,-1" for node in followers)]
    lines += ["*BOUNDARY", *(f"{node},2,2" for (_, x), node in nodes.items() if x == 0)]
    lines += ["*MATERIAL,NAME=METAL", "*ELASTIC", f"{metal.youngs_modulus},{metal.poisson_ratio}", "*PLASTIC"]
    lines += [*hardening, f"{metal.curve[-1][1]},1.0", "*SOLID SECTION,ELSET=HULL,MATERIAL=METAL"]
    # Near 2865 psi every other bay starts to unload, where Newton's method needs many more iterations.
    lines += ["*STEP,NLGEOM,INC=200", "*CONTROLS,PARAMETERS=TIME INCREMENTATION", "40,40,,60,30"]
    lines += ["*STATIC", "0.05,1,5e-4,0.025"]
    lines += ["*DLOAD", *(f"{element},P2,{PRESSURE}" for element in wetted)]
    lines += ["*CLOAD", f"{leader},2,{-PRESSURE * math.pi * OUTER**2:.6e}", "*END STEP"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "hull.inp").write_text(deck())
        calculix.run_deck(path)
        print(f"{calculix.last_converged(path) * PRESSURE:.0f} psi")
