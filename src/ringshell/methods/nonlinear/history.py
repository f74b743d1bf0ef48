"""The load-deflection curve of a failure, and the hull's shape at its end."""

from dataclasses import replace

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled.kinematics import W
from ringshell.methods.nonlinear.load_path import ROUGH
from ringshell.methods.nonlinear.refinement import Failure
from ringshell.results.collapse import LoadDeflection
from ringshell.results.shapes import Shape
from ringshell.solvers import path


def history(failure: Failure) -> tuple[LoadDeflection, Shape]:
    """The curve runs a little past a limit load. The shape is that at its end, with the mode of any bifurcation."""
    loading, branch = failure.loading, failure.branch
    shell, reader, points = loading.shell, loading.structure.reader, loading.points
    if branch is not None:
        points = [*(point for point in points if point.load < branch.point.load), branch.point]
    elif loading.beyond is not None:
        falling = path.descend(shell, points[-1], loading.beyond, ROUGH._replace(bracket=loading.accuracy.bracket))
        points = [*points, loading.beyond, *falling]
    on_wall = loading.model.on_wall[loading.region.points.element]
    inward = np.array([-shell.terms_at(point.vector)[W][:, on_wall].ravel() for point in points])
    loads = np.array([point.load for point in points])
    bulges = inward[-1].max() < -inward[-1].min() / 2  # as under internal pressure
    deflection = inward[:, inward[-1].argmin() if bulges else inward[-1].argmax()]
    curve = LoadDeflection(load_factor=loads, pressure=loads * loading.model.case.pressure, deflection=deflection + 0.0)
    vectors = dict(zip(shell.waves, shell.whole(points[-1].vector, points[-1].load).T, strict=True))
    if branch is not None:  # a mode has no size of its own: draw it as large as the deflection
        vectors[Wave(branch.n)] = (
            branch.vector * abs(deflection[-1]) / np.abs(reader.samples.motion(branch.vector, branch.n)).max()
        )
    shapes = {wave: reader.shape(vector, wave.n, normalised=False) for wave, vector in vectors.items()}
    return curve, tuple(
        replace(strip, motion={wave.signed: shape[index].motion[wave.n] for wave, shape in shapes.items()})
        for index, strip in enumerate(shapes[Wave(0)])
    )
