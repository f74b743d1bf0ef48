"""The springs of a shell model, which join its heads to the tube and its elastic ends to the ground."""

from scipy import sparse

from ringshell.methods.shell.mesh import Mesh


def springs_of(mesh: Mesh, n: int) -> sparse.coo_array:
    """Their stiffness per radian, over all the mesh's unknowns."""
    return sparse.coo_array((mesh.size, mesh.size))
