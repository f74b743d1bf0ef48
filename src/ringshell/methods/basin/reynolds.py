"""Reynolds's lobar buckling of one of many equal bays, converged on finite elements."""

from collections.abc import Iterable

import numpy as np

from ringshell.discrete.line import Elements, divide
from ringshell.formulas.bay import Bay
from ringshell.formulas.lobar import first_pole, von_mises_simplified
from ringshell.methods.basin.reynolds_energy import bay_energy
from ringshell.methods.basin.uniform_hull import classical, mode_of, result_of, scan
from ringshell.methods.interface import Method
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError
from ringshell.model.quantities import Array
from ringshell.results.buckling import Buckling, Mode
from ringshell.results.limit import ModeKind
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import Pencil, lowest


class PeriodicBay:
    def __init__(self, bay: Bay, frame: tuple[float, float, float, float]) -> None:
        self.bay, self.frame, ends = bay, frame, [0.0, float(bay.spacing)]
        elements = Elements(divide(ends, min(np.sqrt(bay.radius * bay.thickness), ends[1] / 4)), ends)
        self.inside, self.ends = elements.inside, elements.at(np.array(ends), 0.5)

    def root(self, n: int) -> tuple[float, Array] | None:
        """The pressure whose own prestress buckles the bay; None if it buckles axisymmetrically first."""
        pole = 0.99 * float(first_pole(self.bay))
        p, last = min(float(von_mises_simplified(self.bay, n)), pole / 2), None
        for _ in range(40):
            found = lowest(Pencil.from_sparse(*bay_energy(self.inside, self.ends, self.bay, self.frame, n, p)), p)
            if found is None or (p == pole and found[0] > pole):
                return None
            excess = found[0] - p
            if abs(excess) < 1e-6 * p:
                return found
            slope = (excess - last[1]) / (p - last[0]) if last else -1.0
            last, p = (p, excess), min(max(p - excess / min(slope, -0.2), p / 2), pole)
        raise ConvergenceError(f"Reynolds's buckling pressure did not converge at n = {n}")


def buckle_reynolds(case: Case, waves: Iterable[int] | None = None) -> Buckling:
    view = classical(case)
    section = view.need_frames().section
    problem = PeriodicBay(
        view.bay, (view.offset, section.inertia or 0.0, section.lateral_inertia, section.torsion_constant)
    )

    def solve(n: int) -> Mode | None:
        if (root := problem.root(n)) is None:
            return None
        motion = np.column_stack([rows @ root[1] for rows in (problem.inside.u, problem.inside.w, problem.inside.v)])
        return mode_of(view, n, root[0], ModeKind.INTERFRAME, view.start + problem.inside.x, motion, None)

    note = Caution(
        "method-scope",
        "Reynolds's method repeats the longest bay without end, with round frames of rigid section: no general mode.",
    )
    return result_of(view, "reynolds", scan(solve, waves, view.bay), note)


REYNOLDS = Method(buckle=lambda case, asked: buckle_reynolds(case, asked.waves))
