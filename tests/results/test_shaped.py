from dataclasses import replace

import numpy as np
import pytest

import ringshell
from ringshell.results.buckling import Mode
from ringshell.results.shapes import Strip

X = np.linspace(0, 4, 9)


def mode_of(motion, **more):
    wall = Strip("wall", X, 0 * X + 2, 0 * X + 0.1, motion, **more)
    return Mode(load_factor=1, pressure=1, waves=1, mode="general", shape=(wall,))


@pytest.mark.parametrize(("n", "shift"), [(1, [0, 1, 0]), (-1, [0, 0, 1])])
def test_a_rigid_shift_is_the_same_vector_everywhere(n, shift):
    mode = mode_of({n: np.tile([0, 1.0, -1.0], (len(X), 1))})
    ours, theirs = mode.to_meshio(12), mode.to_pyvista(12)
    assert ours.point_data["displacement"] == pytest.approx(np.tile(shift, (12 * len(X), 1)))
    assert np.array_equal(theirs["displacement"], ours.point_data["displacement"])
    assert theirs.area == pytest.approx(4 * 12 * 2 * 2 * np.sin(np.pi / 12))
    assert theirs.bounds == pytest.approx((0, 4, -2, 2, -2, 2))


def test_plastic_strain_keeps_its_angle():
    strain = np.outer(X, [0, 1, 0, 0])  # at a quarter turn, which is +z
    mesh = mode_of({0: np.zeros((len(X), 3))}, plastic_strain=strain).to_meshio(8)
    assert mesh.points[mesh.point_data["plastic_strain"].argmax()] == pytest.approx([4, 0, 2])


@pytest.mark.parametrize("method", ["shell", "solid", "galletly-bart"])
def test_a_simply_supported_tube_buckles_in_sines(reference, method):
    case = reference("plain-simple")
    n, length = 6, case.hull.length
    x, theta = length * np.array([[0.13], [0.31], [0.77]]), np.array([0.0, 0.2, 1.0])
    mode = ringshell.buckle(case, [n], method).critical
    found, crest = mode.at(x, theta), mode.at(length / 2)["radial_displacement"]
    assert abs(crest) == pytest.approx(1, abs=0.01)
    along, across = np.pi * x / length, n * theta
    assert found["radial_displacement"] / crest == pytest.approx(np.sin(along) * np.cos(across), abs=2e-3)
    # The wall hardly stretches round the hoop or shears: n v + w = 0 and n u = R dv/dx.
    assert -n * found["hoop_displacement"] / crest == pytest.approx(np.sin(along) * np.sin(across), abs=0.02)
    axial = -(n**2) * length / (np.pi * case.hull.radius_at(0)) * found["axial_displacement"] / crest
    assert axial == pytest.approx(np.cos(along) * np.cos(across), abs=0.15)


def test_stresses_at_any_place_and_on_the_mesh(reference):
    case = reference("hemisphere-heads")
    result, radius, length = ringshell.stress(case), case.hull.radius_at(0), case.hull.length
    hoop = -case.pressure * radius / case.hull.walls[1].start_thickness
    found = result.at([-0.9 * radius, length / 2], theta=2.0)
    assert (found["hoop_outer"] + found["hoop_inner"]) / 2 == pytest.approx([hoop / 2, hoop], rel=0.015)
    mesh = result.to_meshio()
    middle = np.abs(mesh.points[:, 0] - length / 2).argmin()
    assert mesh.point_data["hoop_outer"][middle] == pytest.approx(found["hoop_outer"][1], rel=1e-4)


def test_a_radius_names_a_point_of_a_ring(reference):
    case = reference("tee-inside")
    result, ring = ringshell.stress(case), case.hull.rings[2]
    tip = ring.radius(ring.section.plates[0].far)
    found = result.at(ring.x, radius=tip)
    stress = case.material.youngs_modulus * found["radial_displacement"] / tip
    assert stress == pytest.approx(result.rings[2].hoop_tip, rel=0.03)
    assert np.isnan(found["von_mises"])


def test_places_off_the_shape_are_refused():
    mode = mode_of({2: np.ones((len(X), 3))})
    for place in ({"x": 4.1}, {"x": np.nan}, {"x": 1, "radius": 1.5}):
        with pytest.raises(ringshell.InputError, match="x = "):
            mode.at(**place)
    with pytest.raises(ringshell.InputError, match="around"):
        mode.to_meshio(around=2)
    with pytest.raises(ringshell.InputError, match="no shape"):
        replace(mode, shape=()).to_meshio()
