"""The load-deflection curve of a failure, and the hull's shape at its end."""

from dataclasses import replace

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.refinement import Failure
from ringshell.results.collapse import LoadDeflection
from ringshell.results.shapes import Shape
from ringshell.solvers import path


def history(failure: Failure) -> tuple[LoadDeflection, Shape]:
    """The load-deflection curve, and the shape at its end."""
    loading, branch = failure.loading, failure.branch
    shell, reader, points = loading.shell, loading.structure.reader, loading.points
    if branch is not None:
        points = [*(point for point in points if point.load < branch.point.load), branch.point]
    elif loading.beyond is not None:
        points = [*points, loading.beyond, *path.descend(shell, points[-1], loading.beyond)]
    on_wall = np.repeat(loading.model.on_wall, loading.model.points.area.shape[1])
    inward = np.array([-shell.on_grid(shell.rows, shell.local(p.vector))[11][:, on_wall].ravel() for p in points])
    loads = np.array([point.load for point in points])
    bulges = inward[-1].max() < -inward[-1].min() / 2  # as under internal pressure
    deflection = inward[:, inward[-1].argmin() if bulges else inward[-1].argmax()]
    curve = LoadDeflection(load_factor=loads, pressure=loads * loading.model.case.pressure, deflection=deflection + 0.0)
    vectors = dict(zip(shell.waves, points[-1].vector.T, strict=True))
    if branch is not None:  # a mode has no size of its own: draw it as large as the deflection
        vectors[Wave(branch.n)] = (
            branch.vector * abs(deflection[-1]) / np.abs(reader.samples.motion(branch.vector, branch.n)).max()
        )
    shapes = {wave: reader.shape(vector, wave.n, normalised=False) for wave, vector in vectors.items()}
    return curve, tuple(
        replace(strip, motion={wave.signed: shape[index].motion[wave.n] for wave, shape in shapes.items()})
        for index, strip in enumerate(shapes[Wave(0)])
    )
