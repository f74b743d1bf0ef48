import json
import math

import numpy as np
import pytest

import ringshell
from ringshell.analysis.collapse import PERFECT
from ringshell.cli import main
from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import Loading, Structure
from ringshell.methods.nonlinear.refinement import SETTLED
from ringshell.methods.shell.ring_beam import fibres
from verification.hulls import by_properties

STEEL = {"youngs_modulus": 206000, "poisson_ratio": 0.3, "yield_strength": 400}
OVAL = {"shape": "overall", "waves": 6, "amplitude": 1.0}
RING = {"spacing": 100, "side": "inside", "web_height": 20, "web_thickness": 5}


def hull(*imperfections, **tables):
    given = {
        "material": STEEL,
        "segment": [{"shape": "cylinder", "radius": 300, "thickness": 4, "length": 200}],
        "rings": [RING],
        "ends": {"start": "simple", "end": "simple"},
        "load": {"pressure": 2},
    }
    return ringshell.make_case(units="mm-MPa", imperfection=list(imperfections), **given | tables)


def pressure(case):
    return ringshell.collapse(case).collapse.pressure


def test_a_closed_tube_reaches_the_von_mises_limit():
    tube = [{"shape": "cylinder", "radius": 300, "thickness": 15, "length": 20}]
    ends = {"start": "symmetry", "end": "symmetry"}
    result = ringshell.collapse(hull(segment=tube, rings=[], ends=ends, material=STEEL | {"yield_strength": 50}))
    exact = 2 / math.sqrt(3) * 50 * math.log(307.5 / 292.5)  # of the thick tube
    assert result.first_yield.pressure == pytest.approx(
        50 / math.sqrt(3) * (1 - (292.5 / 307.5) ** 2), rel=0.005
    )  # Lamé
    assert result.axisymmetric_limit.pressure == pytest.approx(exact, rel=0.005)
    assert PERFECT in result.warnings


def test_a_long_tube_bifurcates_at_the_ring_formula():
    tube = [{"shape": "cylinder", "radius": 300, "thickness": 3, "length": 50}]
    case = hull(segment=tube, rings=[], ends={"start": "symmetry", "end": "symmetry"})
    for found in (ringshell.collapse(case).collapse, ringshell.buckle(case, prebuckling="nonlinear").critical):
        assert found.waves == 2
        assert found.pressure == pytest.approx(206000 * 0.01**3 / (4 * 0.91), rel=0.005)


def test_a_sphere_first_yields_at_its_inner_face():
    heads = [{"shape": "hemisphere", "radius": 300, "thickness": 6}, {"shape": "hemisphere", "thickness": 6}]
    result = ringshell.collapse(hull(segment=heads, rings=[], ends={}, material=STEEL | {"tangent_modulus": 2000}))
    assert result.first_yield.pressure == pytest.approx(2 / 3 * 400 * (1 - (297 / 303) ** 3), rel=0.01)  # Lamé


def test_strength_falls_from_the_perfect_value_as_the_amplitude_grows():
    result = ringshell.collapse(hull(OVAL, rings=[]), scales=[0, 1e-5, 1, 2])
    perfect, tiny, given, double = (row.pressure for row in result.sensitivity)
    assert tiny == pytest.approx(perfect, rel=0.003)
    assert perfect > given == result.collapse.pressure > double
    assert result.sensitivity[-1].amplitude == pytest.approx(2.0, rel=0.01)
    assert result.curve.pressure.max() == pytest.approx(given, rel=1e-3)
    assert result.curve.pressure[-1] < 0.99 * given
    assert set(result.shape[0].motion) == set(result.harmonics)


def test_collapse_does_not_depend_on_the_applied_pressure():
    assert pressure(hull(OVAL, load={"pressure": 500})) == pytest.approx(pressure(hull(OVAL)), rel=1e-3)


def test_measured_radii_off_centre_and_turned_match_the_shape_they_sample(tmp_path):
    rows = ["station,angle,radius"]
    for x in range(25, 200, 25):
        for angle in np.radians(range(0, 360, 10)):
            r = 302 + math.sin(math.pi * x / 200) * math.cos(6 * angle - 1)
            y, z = r * math.cos(angle) + 4, r * math.sin(angle) - 3
            rows.append(f"{x},{math.degrees(math.atan2(z, y))},{math.hypot(y, z)}")
    (tmp_path / "radii.csv").write_text("\n".join(rows))
    measured = hull({"shape": "measured", "file": tmp_path / "radii.csv"})
    assert pressure(measured) == pytest.approx(pressure(hull(OVAL)), rel=2e-3)


def test_sine_harmonics_behave_as_cosines():
    case = hull(OVAL)
    structure = Structure(case, plastic=True, on_face=False)
    (part,) = Departures(structure).of(case.imperfection)[0].values()
    waves = [Wave(0), Wave(6), Wave(6, True), Wave(12), Wave(12, True)]
    turned = Loading(structure, waves, {Wave(6): 0.6 * part, Wave(6, True): 0.8 * part}).run("", None)
    assert turned.peak == pytest.approx(pressure(case) / 2, rel=0.01)


def test_a_tolerance_finds_a_shape_at_least_as_bad_as_named_ones():
    worst = pressure(hull({"tolerance": 1 / 300}))
    for shape in (OVAL, {"shape": "bow", "amplitude": -1}, {"shape": "interframe", "waves": 9, "amplitude": 1}):
        assert worst <= 1.005 * pressure(hull(shape))


def test_stringers_yield_with_the_wall_under_axial_force():
    tube = [{"shape": "cylinder", "radius": 300, "thickness": 10, "length": 20}]
    bars = {"count": 60, "side": "inside", "web_height": 10, "web_thickness": 10}
    ends, load = {"start": "symmetry", "end": "symmetry"}, {"axial_force": 1e6}
    case = hull(segment=tube, rings=[], stringers=bars, ends=ends, load=load)
    loading = Loading(Structure(case, plastic=True, on_face=False))
    assert 1e6 * loading.run("", None).peak == pytest.approx(400 * (2 * math.pi * 300 * 10 + 6000), rel=0.02)


def test_a_path_with_no_limit_exits_3_with_its_last_equilibrium(tmp_path, capsys):
    elastic = hull(material={"youngs_modulus": 206000, "poisson_ratio": 0.3}, rings=[], load={"axial_force": -1e6})
    with pytest.raises(SystemExit) as stop:
        main(["collapse", str(ringshell.save_case(elastic, tmp_path / "case.toml")), "--json"])
    printed = capsys.readouterr()
    assert stop.value.code == 3
    assert json.loads(printed.out)["collapse"] is None
    assert json.loads(printed.out)["last_equilibrium"]["load_factor"] > 0
    assert "not the collapse pressure" in printed.err


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"shape": "overall", "amplitude": 1}, "needs waves"),
        ({"shape": "bow", "amplitude": 1, "waves": 2}, "does not go with"),
        ({"amplitude": 1}, "give a shape"),
    ],
)
def test_keys_must_suit_the_shape(given, message):
    with pytest.raises(ringshell.InputError, match=message):
        hull(given)


def test_taking_over_a_coarser_path_gives_the_limit_of_a_fresh_one_in_short_steps():
    case = hull(OVAL, material=STEEL | {"ramberg_osgood_exponent": 8})
    structure = Structure.for_collapse(case)
    departure, waves = Departures(structure).of(case.imperfection)[0], [Wave(6 * i) for i in range(5)]
    coarse = Loading(structure, waves[:3], departure).run("", None)
    warm = Loading(structure, waves, departure)
    warm.take_over(warm.replay(coarse))
    assert warm.points[-1].state.plastic_strain > 0
    *_, last = Loading(structure, waves, departure).steps(stride=0.02)
    assert warm.run("", None).peak == pytest.approx(last.load, rel=SETTLED)


def test_a_plastic_hinge_refines_the_mesh():
    cap = {"shape": "spherical-cap", "thickness": 2, "height": 50}
    segments = [cap, {"shape": "cylinder", "radius": 125, "thickness": 1.7, "length": 26}]
    case = hull(segment=segments, rings=[], ends={"end": "simple"}, material=STEEL | {"yield_strength": 900})
    found, finest = ringshell.collapse(case), Loading(Structure.for_collapse(case, 8)).run("", None).peak
    assert Loading(Structure.for_collapse(case)).run("", None).peak > 1.02 * finest
    assert found.refinement > 1
    assert found.axisymmetric_limit.load_factor == pytest.approx(finest, rel=0.015)


def test_the_collapsed_shape_keeps_its_sine_harmonics():
    angles = np.radians(range(0, 360, 10))
    radii = [(100, math.degrees(a), 300 + math.cos(6 * a) + 0.5 * math.sin(12 * a)) for a in angles]
    motion = ringshell.collapse(hull({"shape": "measured", "radii": radii}, rings=[])).shape[0].motion
    assert np.abs(motion[-12][:, 1]).max() > 0.02 * np.abs(motion[6][:, 1]).max()


@pytest.mark.parametrize("gyration", [0.0, 0.2, 1 / 3, 0.9, 4])
def test_the_fibres_of_a_ring_have_its_section_properties(gyration):
    given = {"area": 50, "centroid_radius": 288, "inertia": 5000 * gyration, "lateral_inertia": 30}
    areas, outward, sideways = fibres(hull(rings=[{"at": [100], "side": "inside", **given}]).hull.rings[0].section)
    found = areas.sum(), areas @ outward, areas @ outward**2, areas @ sideways**2
    assert found == pytest.approx((50, 0, given["inertia"], 30), abs=1e-8)


def test_rings_by_properties_give_the_linear_buckling_load_on_the_nonlinear_path(reference):
    case = by_properties(reference("dtmb-1324"))
    linear, nonlinear = (ringshell.buckle(case, [3], prebuckling=kind).critical for kind in ("linear", "nonlinear"))
    assert nonlinear.pressure == pytest.approx(linear.pressure, rel=0.01)


def test_first_yield_in_a_stringer_agrees_with_the_stress_analysis():
    bars = {"count": 60, "side": "inside", "web_height": 15, "web_thickness": 4}
    case = hull(
        stringers=bars | {"material": STEEL | {"yield_strength": 150}}, load={"pressure": 2, "surface": "middle"}
    )
    found, expected = ringshell.collapse(case).first_yield, ringshell.stress(case).first_yield
    assert (found.where, found.pressure) == ("stringer", pytest.approx(expected.pressure, rel=0.01))


def test_an_imperfection_that_strengthens_the_hull_is_called_out():
    result = ringshell.collapse(hull({"shape": "bow", "amplitude": 3}, rings=[]))
    assert result.collapse.pressure > 1.05 * result.plastic_bifurcation.pressure
    assert any("stronger than a perfect one" in warning for warning in result.warnings)
