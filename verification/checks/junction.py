"""The flexibility of a wall where it runs into a wide ring, from plane elasticity."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.linalg import spsolve

from ringshell.discrete.assembly import assemble
from ringshell.discrete.basis import gauss, shape_functions
from ringshell.methods.shell.mesh import JUNCTION_LENGTH
from verification.records import Comparison

TITLE = "Wall-to-ring junction"


def junction_length(half_width: float = 8.0, degree: int = 4, nu: float = 0.3) -> float:
    """Bend a strip of unit thickness that is flush with one face of a tall block; return its extra length."""
    grade = np.array([0.004, 0.02, 0.1, 0.4, 1.0])
    xs = np.concatenate([-half_width * grade[::-1], [0], 3 * grade])
    ys = np.concatenate([1 - grade[::-1], [1], 1 + 2 * half_width * grade])
    xi, weight = gauss(degree + 1)
    value, slope, _ = shape_functions(xi, degree, smooth=False)
    law = np.array([[1 - nu, nu, 0], [nu, 1 - nu, 0], [0, 0, 0.5 - nu]]) / ((1 + nu) * (1 - 2 * nu))
    local, row = np.array([0, degree, *range(1, degree)]), degree * (len(ys) - 1) + 1
    size = 2 * row * (degree * (len(xs) - 1) + 1)
    blocks, unknowns, load = [], [], np.zeros(size)
    for i, width in enumerate(np.diff(xs)):
        for j, height in enumerate(np.diff(ys)):
            if xs[i] >= 0 and ys[j] >= 1:
                continue
            dx, dy = np.kron(slope, value) * 2 / width, np.kron(value, slope) * 2 / height
            strain = np.array([np.hstack([dx, 0 * dx]), np.hstack([0 * dy, dy]), np.hstack([dy, dx])])
            area = np.kron(weight, weight) * width * height / 4
            blocks.append(np.einsum("aqi,ab,bqj,q->ij", strain, law, strain, area, optimize=True))
            nodes = (i * degree + local)[:, None] * row + j * degree + local
            unknowns.append(np.concatenate([2 * nodes.ravel(), 2 * nodes.ravel() + 1]))
            if i == len(xs) - 2:
                load[2 * nodes[1]] += (12 * (ys[j] + height * (xi + 1) / 2 - 0.5) * weight * height / 2) @ value
    free = np.setdiff1d(unknowns, [1, *range(0, 2 * row, 2)])
    stiffness = assemble(np.array(blocks), np.array(unknowns), size)[free][:, free]
    return float(load[free] @ spsolve(stiffness.tocsc(), load[free]) / (12 * (1 - nu**2)) - xs[-1])


def run() -> Iterator[Comparison]:
    source = "plane-strain finite elements of a strip and a block"
    yield Comparison(
        "Length of wall that bends under a wide ring, over t", JUNCTION_LENGTH, junction_length(), 1, source
    )
