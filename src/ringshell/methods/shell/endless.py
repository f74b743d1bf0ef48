"""An endless hull has modes of every length. This rules out those that do not repeat with the part that was solved.

The part is one cell of a chain. Condensed on to its two ends, K + λ G is [[A, B], [Bᴴ, C]]. In a wave whose phase moves
on by q from cell to cell (Bloch), each joint then has the stiffness A + C + B exp(iq) + Bᴴ exp(-iq). The chain is
stable if the cell is when its ends are held, and that matrix is positive for every q from 0 to π, or from -π
if its modes spiral.
"""

from dataclasses import replace

import numpy as np

from ringshell.discrete.assembly import hold
from ringshell.methods.shell.harmonics import Harmonics
from ringshell.methods.shell.mesh import HOOP, MOTIONS, RADIAL
from ringshell.methods.variants import LONGER_WAVES
from ringshell.model.case import Case
from ringshell.results.buckling import Buckling
from ringshell.results.limit import Limit
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import Pencil, solve, times

_MARGIN = 2e-3  # a longer wave within this fraction of the critical load ties with it
_ROUND_OFF = 1e-11  # of the diagonal: the long waves of n = 0 and 1 are nearly rigid motions
_PHASES = np.concatenate([np.linspace(0, np.pi, 129), np.pi * np.geomspace(1e-4, 0.1, 128)])
_HALVINGS = 12


def with_longer_waves(result: Buckling, harmonics: Harmonics, waves: list[int] | None) -> Buckling:
    """The result of one cell, which stays ``proven`` only if no longer wave is lower."""
    case, critical = harmonics.model.case, result.critical
    if (waves is None or 1 in waves) and _is_a_column(case, result.pressure_model):
        words = (
            "With both ends planes of symmetry and no support, the hull is an endless column, which this load bows "
            "however small it is: model its real length."
        )
        return replace(result, proven=False, warnings=(*result.warnings, Caution("endless-hull", words)))
    low, high = 0.0, critical.load_factor * (1 - _MARGIN) if critical else harmonics.ceiling
    lower = [n for n in waves or range(harmonics.reach(high) + 1) if not _is_stable(harmonics, n, high)]
    if not lower:
        return result
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if failing := [n for n in lower if not _is_stable(harmonics, n, middle)]:
            high, lower = middle, failing
        else:
            low = middle
    words = (
        "With both ends planes of symmetry the hull is endless, and waves that do not fit this length buckle it at a "
        f"load factor of {low:.4g}, with n = {lower[0]}: model its real length."
    )
    warning = Caution("endless-hull", words) if low else LONGER_WAVES
    longer = Limit(load_factor=low, pressure=low * case.pressure, waves=lower[0]) if low else None
    return replace(result, proven=False, warnings=(*result.warnings, warning), longer_waves=longer)


def _is_a_column(case: Case, pressure: str) -> bool:
    """Pressure that follows the wall straightens a bowed tube exactly as much as its end caps bend it."""
    caps = case.pressure * np.pi * case.hull.radius_at(0.0) ** 2
    thrust = case.load.axial_force + caps * ((case.load.kind == "hydrostatic") - (pressure == "follower"))
    return thrust > 0 and not case.hull.supports


def _is_stable(harmonics: Harmonics, n: int, load: float) -> bool:
    model, mesh = harmonics.model, harmonics.model.mesh
    ends = mesh.node_unknowns[[mesh.nodes_at(0.0), mesh.nodes_at(mesh.hull.length)]].reshape(2, -1)
    band = model.band(harmonics.stiffness + load * harmonics.geometric, n)
    held = np.setdiff1d(model.held(2 if n else 0), ends)
    inner = hold(band.copy(order="F"), np.append(held, ends), True)
    factor = Pencil(inner, inner).factor(0.0)
    if factor is None:
        return False
    units = np.zeros((ends.size, mesh.size))
    units[np.arange(ends.size), ends.ravel()] = 1
    columns = np.array([times(band, unit) for unit in units]).T
    direct = columns[ends.ravel()]
    columns[np.append(held, ends)] = 0
    (a, b), (_, c) = (np.hsplit(rows, 2) for rows in np.vsplit(direct - columns.T.conj() @ solve(factor, columns), 2))
    turn = np.exp(1j * (np.append(_PHASES, -_PHASES) if model.spirals else _PHASES))[:, None, None]
    free = [motion for motion in range(ends.shape[1]) if motion % len(MOTIONS) not in _held_at_joint(harmonics, n)]
    scale = np.sqrt(np.abs(np.diag(direct)[free]))
    joints = (a + c + b * turn + b.T.conj() / turn)[:, free][:, :, free] / np.outer(scale, scale)
    return bool(np.linalg.eigvalsh(joints).min() > -_ROUND_OFF)


def _held_at_joint(harmonics: Harmonics, n: int) -> list[int]:
    mesh = harmonics.model.mesh
    supported = any(mesh.node_at(x) == mesh.wall_nodes[0] for x in mesh.hull.supports)
    return [RADIAL] * supported + [HOOP] * (supported if n else not harmonics.model.spirals)
