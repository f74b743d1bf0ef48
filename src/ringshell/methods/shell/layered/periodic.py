"""An endless hull whose modes spiral. They have no planes of symmetry, so its last circle is joined to its first."""

from dataclasses import replace

import numpy as np

from ringshell.methods.shell.mesh import AXIAL, HOOP, RADIAL, Indices, Mesh
from ringshell.methods.shell.model import ShellModel


class PeriodicModel(ShellModel):
    """For modes only. Its hull cannot shorten, so the prestress is that of the plain model."""

    def numbered(self, mesh: Mesh) -> Mesh:
        """From both ends towards the middle, which only doubles the band."""
        first, last = (mesh.node_unknowns[mesh.nodes_at(x)].ravel() for x in (0.0, mesh.hull.length))
        own = np.setdiff1d(np.arange(mesh.size), last)
        new = np.empty(mesh.size, np.intp)
        new[own[np.argsort(np.minimum(own, mesh.size - 1 - own), kind="stable")]] = np.arange(len(own))
        new[last] = new[first]
        return replace(mesh, node_unknowns=new[mesh.node_unknowns], unknowns=new[mesh.unknowns], size=len(own))

    def held(self, n: float) -> Indices:
        """The supports, and what stops it from sliding and spinning. It cannot tilt."""
        mesh = self.mesh
        motions = (RADIAL, HOOP) if n else (RADIAL,)
        held = [(node, motion) for x in mesh.hull.supports for node in mesh.nodes_at(x) for motion in motions]
        held += [
            (mesh.node_at(0.0), motion) for motion in ((AXIAL, HOOP) if n == 0 else [HOOP] * (n == 1 and not held))
        ]
        return np.unique(np.array([mesh.node_unknowns[place] for place in held], np.intp))
