"""Spheres, flat caps, joints and elastic ends, in every method."""

import math

import numpy as np
import pytest

import ringshell
from ringshell import InputError
from ringshell.methods.shell.model import ShellModel
from ringshell.solvers.eigen import times
from verification import calculix
from verification.checks.closures import NU, E, critical, cylinder, housing, hull

METHODS = pytest.mark.parametrize("method", ["shell", "solid"])
needs_calculix = pytest.mark.skipif(not calculix.CCX, reason=calculix.ABSENT)
TUBE = cylinder(50, 2, 120)
FLAT = {"shape": "flat", "thickness": 20}


def held(end, **tables):
    return hull(cylinder(), ends={"start": end, "end": end}, **tables)


def at_waves(case, n, method="shell", **options):
    return ringshell.buckle(case, [n], method, **options).critical.pressure


@METHODS
def test_a_sphere_has_its_membrane_stress_and_its_mass(method):
    sphere = hull({"shape": "sphere", "outer_diameter": 202, "thickness": 2})
    stations = ringshell.stress(sphere, method).stations
    assert (stations.hoop_inner + stations.hoop_outer) / 2 == pytest.approx(-(101**2) / (2 * 100 * 2), rel=1e-3)
    assert ringshell.mass(sphere).mass == pytest.approx(4 / 3 * math.pi * (101**3 - 99**3) * 2700e-9)
    assert sphere.hull.closed


def test_flat_caps_lie_beyond_the_tube(tmp_path):
    case = housing("welded", 25, cylinder(48.5, 3, 120))
    weighed, outside = ringshell.mass(case), math.pi * 50**2 * 170
    assert weighed.displaced_volume == pytest.approx(outside)
    assert weighed.mass == pytest.approx((outside - math.pi * 47**2 * 120) * 2700e-9)
    ringshell.export(case, tmp_path / "hull.inp", step="static", sector=4, around=2, refinement=1)
    nodes = (tmp_path / "hull.inp").read_text().split("*NODE, NSET=NALL\n")[1].split("*")[0]
    _, x, y, z = np.loadtxt(nodes.splitlines(), delimiter=",").T
    assert (x.min(), x.max(), np.hypot(y, z).max()) == pytest.approx((-25, 145, 50))
    assert not ((x > 1e-9) & (x < 120 - 1e-9) & (np.hypot(y, z) < 46.99)).any()


@METHODS
def test_thick_caps_approach_the_clamped_tube_of_the_clear_length(method):
    clamped = at_waves(hull(TUBE, ends={"start": "clamped", "end": "clamped"}), 4, method)
    assert 0.9 * clamped < at_waves(housing("welded", 40, TUBE), 4, method) < clamped


@pytest.mark.parametrize("cap", [2, 20])
def test_both_methods_agree_at_the_corner_of_a_flat_cap(cap):
    case = housing("welded", cap, TUBE, pressure=0.01)
    shell, solid = (ringshell.stress(case, method) for method in ("shell", "solid"))
    bending = [(s.axial_outer - s.axial_inner)[s.x > -1e-9][0] for s in (shell.stations, solid.stations)]
    assert bending[0] == pytest.approx(bending[1], rel=0.11)
    assert shell.maximum.von_mises == pytest.approx(solid.maximum.von_mises, rel=0.15)


def test_the_corner_of_a_cap_gives_the_solid_model_no_crease():
    case = housing("welded", 10, cylinder(47.5, 5, 300))
    assert ringshell.buckle(case, [0], "solid").critical.error < 0.005


@METHODS
def test_a_seated_cap_is_a_simply_supported_plate_that_leaves_the_tube_unbent(method):
    stations = ringshell.stress(housing("seated", 5, cylinder(100, 0.5, 60), pressure=1e-3), method).stations
    bending = (stations.axial_inner - stations.axial_outer) / 2
    assert bending[0] == pytest.approx(3 * (3 + NU) * 1e-3 * 100**2 / (8 * 5**2), rel=0.005)
    assert np.abs(bending[(stations.x > 2) & (stations.x < 58)]).max() < 0.01 * 1e-3 * 100 / 0.5


@pytest.mark.parametrize(
    "method, shape, thickness", [("shell", "flat", 20), ("shell", "hemisphere", 3), ("solid", "hemisphere", 3)]
)
def test_a_seat_does_not_hold_the_tube_round_and_a_plug_does(method, shape, thickness):
    ring = E / (4 * (1 - NU**2)) * (2 / 50) ** 3
    assert at_waves(housing("seated", thickness, TUBE, shape), 2, method) == pytest.approx(ring, rel=0.03)
    plug, welded = (at_waves(housing(joint, thickness, TUBE, shape), 4, method) for joint in ("plug", "welded"))
    assert 5 * ring < plug < welded


@pytest.mark.parametrize("joint", ["welded", "seated", "plug"])
def test_a_joint_does_not_resist_a_rigid_tilt(joint):
    dome = {"shape": "hemisphere", "thickness": 1, "radius": 50.4, "joint": joint}
    model = ShellModel(hull(FLAT | {"joint": joint}, TUBE, dome))
    x, r = model.mesh.places.T
    tilt = np.zeros(model.mesh.size)
    tilt[model.mesh.node_unknowns] = np.array([-r, x, -x, np.ones_like(x)]).T
    forces = times(model.sprung(0 * model.band(model.stiffness, 1), 1), tilt)
    assert np.abs(forces).max() < 1e-9 * model.springs(1).max()


def test_a_housing_turned_end_for_end_is_the_same():
    dome = {"shape": "spherical-cap", "thickness": 2, "height": 25, "joint": "plug"}
    cone = {"shape": "cone", "thickness": 2, "length": 60}
    forward = hull(FLAT | {"joint": "seated"}, cone | {"radius": 40, "end_radius": 50}, dome)
    backward = hull(dome, cone | {"radius": 50, "end_radius": 40}, FLAT | {"joint": "seated"})
    for method in ("shell", "solid"):
        peaks = [ringshell.stress(case, method).maximum.von_mises for case in (forward, backward)]
        assert peaks[0] == pytest.approx(peaks[1], rel=1e-4)
    assert critical(forward) == pytest.approx(critical(backward), rel=1e-4)


@pytest.mark.parametrize(
    "case", [housing("seated", 20, TUBE), housing("plug", 20, TUBE), held({"axial_stiffness": 3e3})]
)
def test_collapse_feels_joints_and_springs(case):
    assert ringshell.collapse(case).collapse.pressure == pytest.approx(critical(case), rel=0.04)


@METHODS
def test_springs_lead_from_simple_to_clamped(method):
    simple, clamped = (at_waves(held(name), 6, method) for name in ("simple", "clamped"))
    soft, middling, stiff = ({"rotational_stiffness": 30 * k, "axial_stiffness": k} for k in (1e-6, 1e3, 1e9))
    assert at_waves(held(soft), 6, method) == pytest.approx(simple, rel=1e-6)
    assert 1.05 * simple < at_waves(held(middling), 6, method) < 0.95 * clamped
    assert at_waves(held(stiff), 6, method) == pytest.approx(clamped, rel=1e-3)


def test_radial_springs_lead_from_a_ring_to_a_simple_support():
    ring = E / (4 * (1 - NU**2)) * (2 / 100) ** 3
    assert at_waves(held({"radial_stiffness": 1e-3}), 2) == pytest.approx(ring, rel=0.02)
    stiff = {"radial_stiffness": 1e9, "hoop_stiffness": 1e9}
    assert critical(held(stiff)) == pytest.approx(critical(held("simple")), rel=1e-4)


def test_springs_take_units_and_survive_saving(tmp_path):
    case = held({"rotational_stiffness": "20 kN*m/m", "axial_stiffness": "300 N/mm/mm"})
    assert dict(case.hull.springs[0]) == pytest.approx({"rotation": 2e4, "axial": 300})
    assert ringshell.load_case(ringshell.save_case(case, tmp_path / "case.toml")) == case


@needs_calculix
@pytest.mark.parametrize(
    "case, n",
    [(housing("plug", 8, TUBE), 4), (held({"radial_stiffness": 3, "axial_stiffness": 300}), 3)],
)
def test_a_deck_holds_joints_and_springs(case, n, tmp_path):
    found = calculix.buckling(case, tmp_path, sector=n, around=4, refinement=2)[0]
    assert found == pytest.approx(at_waves(case, n, "solid", pressure="dead"), rel=0.02)


@pytest.mark.parametrize(
    "build, words",
    [
        (lambda: hull({"shape": "sphere", "radius": 50, "thickness": 2}, TUBE), "whole hull"),
        (lambda: hull(FLAT, TUBE | {"joint": "plug"}, FLAT), "give it to a head"),
        (lambda: hull(FLAT | {"radius": 50, "joint": "seated"}, ends={"end": "simple"}), "stands alone"),
        (lambda: hull(FLAT | {"outer_diameter": 200}, TUBE, FLAT), "remove the cap's own size"),
        (
            lambda: hull(
                FLAT | {"joint": "plug"}, {"shape": "hemisphere", "radius": 50, "thickness": 2, "joint": "seated"}
            ),
            "same joint",
        ),
        (lambda: held({"axial_stiffness": -1}), "ends.start.axial_stiffness"),
        (lambda: held({"radial_stiffness": 0}), "not held"),
        (lambda: ringshell.stress(housing("plug", 20, TUBE, pressure=-1)), "lift the head off"),
    ],
)
def test_what_cannot_be_built_or_loaded_is_refused(build, words):
    with pytest.raises(InputError, match=words):
        build()


@pytest.mark.parametrize(
    "case, codes",
    [
        (housing("welded", 5, TUBE), set()),
        (housing("seated", 5, TUBE), {"frictionless-seat", "edge-bearing"}),
        (housing("plug", 2, TUBE, "hemisphere"), {"close-fitting-plug", "seat-stays-closed"}),
        (housing("plug", 5, TUBE, load={"pressure": 1, "axial_force": -1e4}), {"close-fitting-plug", "head-lifts"}),
        (hull(FLAT | {"outer_diameter": 102}, TUBE, FLAT | {"inner_diameter": 98}), set()),
        (hull(FLAT | {"outer_diameter": 120}, TUBE, FLAT), {"cap-made-flush"}),
    ],
)
def test_each_idealisation_is_stated(case, codes):
    assert set(ringshell.stress(case).warning_codes) - {"shell-doubt", "no-first-yield"} == codes
