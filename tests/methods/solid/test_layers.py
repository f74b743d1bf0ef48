import math

import numpy as np
import pytest

import ringshell
from ringshell.methods.solid import buckling
from ringshell.methods.solid.model import SolidModel
from ringshell.solvers.eigen import lowest
from verification.checks.solid_layers import slice_of_tube

STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3, "yield_strength": 400}
FOAM = {"youngs_modulus": 100, "poisson_ratio": 0.3, "shear_strength": 1.0}
CARBON = {"name": "T300/5208"}
RING = {"at": [60], "side": "inside", "web_height": 8, "web_thickness": 2}


def tube(ends="simple", rings=(), load=None, **wall):
    return ringshell.make_case(
        units="mm-MPa",
        material=STEEL,
        segment=[{"shape": "cylinder", "radius": 100, "length": 120, **wall}],
        rings=list(rings),
        ends={"start": ends, "end": ends},
        load=load or {"pressure": 1},
    )


def sandwich(face, core):
    return [{"thickness": t, "material": made} for t, made in ((face, STEEL), (core, FOAM), (face, STEEL))]


def test_a_metal_cut_into_layers_is_the_same_metal():
    whole, cut = tube(rings=[RING], thickness=3), tube(rings=[RING], layers=[{"thickness": 0.25}] * 12)
    one, many = (ringshell.buckle(case, [6], "solid").critical for case in (whole, cut))
    assert many.pressure == pytest.approx(one.pressure, rel=1e-6)
    one, many = (ringshell.stress(case, "solid") for case in (whole, cut))
    assert many.stations.von_mises == pytest.approx(one.stations.von_mises, rel=1e-4)
    assert many.first_yield.pressure == pytest.approx(one.first_yield.pressure, rel=1e-4)


def test_a_thin_wall_of_angle_plies_spirals_as_in_shell_theory():
    case = tube("clamped", layers="[30_2]", ply_thickness=0.2, material=CARBON)
    shell = ringshell.buckle(case, [11], "shell").critical
    solid = ringshell.buckle(case, [11], "solid").critical
    assert solid.pressure == pytest.approx(shell.pressure, rel=0.01)
    ratios = [
        np.abs(strip.motion[-11]).max() / np.abs(strip.motion[11]).max() for strip in (*solid.shape, *shell.shape)
    ]
    assert ratios[0] == pytest.approx(ratios[1], rel=0.1)
    shell, solid = (ringshell.stress(case.with_load_times(0.01), how).layered for how in ("shell", "solid"))
    assert solid.first_failure.pressure == pytest.approx(shell.first_failure.pressure, rel=0.05)
    assert (solid.first_failure.ply, solid.first_failure.failure) == (
        shell.first_failure.ply,
        shell.first_failure.failure,
    )


def test_plies_that_share_an_element_act_as_if_each_had_its_own():
    layers = [{"layup": "[90/0]3s", "ply_thickness": 1.5, "material": CARBON}]
    case, loads = slice_of_tube(100, 10, layers, pressure=1), []
    for most in (3, math.inf):
        model = SolidModel(case, 3, most_layers=most)
        geometric = model.geometric(model.prestress(model.forces()), True)
        loads.append((len(model.mesh.blocks[0].strata), lowest(model.pencil(geometric, 3))[0]))
    assert [rows for rows, _ in loads] == [3, 11]
    assert loads[0][1] == pytest.approx(loads[1][1], rel=0.01)


def test_a_core_never_shares_an_element():
    face = {"layup": "[90/0]5", "ply_thickness": 0.1, "material": CARBON}
    rows = SolidModel(tube(layers=[face, {"thickness": 0.3, "material": FOAM}, face]), 2).mesh.blocks[0].strata
    assert len(rows) < 8
    assert range(10, 11) in [row.plies for row in rows]


def test_the_search_finds_wrinkles_far_past_the_waves_of_shell_theory():
    case = slice_of_tube(300, 10, sandwich(0.1, 3), pressure=1, kind="lateral")
    case = case.model_copy(update={"ends": tube(thickness=1).ends})  # held so close that only the shortest waves form
    found = ringshell.buckle(case, method="solid", critical_only=True)
    neighbours = ringshell.buckle(case, [found.critical.waves // 2, found.critical.waves * 3 // 2], "solid").critical
    assert found.proven
    assert found.critical.waves > 100
    assert found.critical.pressure < neighbours.pressure


def test_wrinkles_too_short_for_the_mesh_are_bounded_and_warned_of(monkeypatch):
    monkeypatch.setattr(buckling, "_MOST_ELEMENTS", 0)
    case = slice_of_tube(1000, 400, sandwich(0.3, 25), axial_force=2 * math.pi * 1000 * 0.6125)  # 1 MPa in the faces
    found = ringshell.buckle(case, [0], "solid")
    (words,) = (note for note in found.warnings if note.code == "short-waves")
    bound = float(words.split("load factor ")[1].split(". ")[0])
    assert bound == pytest.approx(782, rel=0.04)  # on a half-space
    assert found.critical.load_factor > bound


def test_the_core_of_a_round_plate_carries_its_shear():
    plate = {"shape": "flat", "radius": 100, "layers": sandwich(0.2, 8)}
    case = ringshell.make_case(units="mm-MPa", segment=[plate], ends={"end": "simple"}, load={"pressure": 0.01})
    (profile,) = ringshell.stress(case, "solid").layered.profiles
    index = np.interp(50, profile.radius, profile.indices["core shear"])
    assert index == pytest.approx(0.01 * 50 / 2 / 8.2, rel=0.02)


def test_a_thin_head_does_not_bear_on_the_core_alone():
    segments = [{"shape": "hemisphere", "thickness": 3}, {"shape": "cylinder", "radius": 100, "length": 200}]
    segments[1]["layers"] = sandwich(1, 8)
    given = {"units": "mm-MPa", "material": STEEL, "ends": {"end": "clamped"}, "load": {"pressure": 1}}
    stations = ringshell.stress(ringshell.make_case(segment=segments, **given), "solid").stations
    moved = np.interp([-10, 10], stations.x, stations.axial_displacement)
    assert abs(moved[1] - moved[0]) < 0.01  # the foam alone would give by about 1
