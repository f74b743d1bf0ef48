import json
import math

import numpy as np
import pytest

import ringshell
from ringshell.analysis.collapse import PERFECT
from ringshell.analysis.departures import Departures
from ringshell.analysis.loading import Loading, Structure
from ringshell.analysis.measured import fit_circle
from ringshell.cli import main
from ringshell.discrete.circle import Wave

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
    assert result.first_yield.pressure == pytest.approx(exact, rel=0.005)
    assert result.collapse.pressure == pytest.approx(exact, rel=0.005)
    assert PERFECT in result.warnings


def test_a_long_tube_bifurcates_at_the_ring_formula():
    tube = [{"shape": "cylinder", "radius": 300, "thickness": 3, "length": 50}]
    case = hull(segment=tube, rings=[], ends={"start": "symmetry", "end": "symmetry"})
    for found in (ringshell.collapse(case).collapse, ringshell.buckle(case, prebuckling="nonlinear").critical):
        assert found.waves == 2
        assert found.pressure == pytest.approx(206000 * 0.01**3 / (4 * 0.91), rel=0.005)


def test_a_sphere_yields_at_the_membrane_pressure():
    heads = [{"shape": "hemisphere", "radius": 300, "thickness": 6}, {"shape": "hemisphere", "thickness": 6}]
    result = ringshell.collapse(hull(segment=heads, rings=[], ends={}, material=STEEL | {"tangent_modulus": 2000}))
    assert result.first_yield.pressure == pytest.approx(2 * 400 * 6 / 300, rel=0.01)


def test_newton_converges_quadratically():
    case = hull(OVAL)
    structure = Structure(case, plastic=False, on_face=False)
    loading = Loading(structure, [Wave(0), Wave(6), Wave(12)], Departures(structure.linear).of(case.imperfection)[0])
    vector, errors = loading.points[0].vector, []
    for _ in range(5):
        correction = loading.shell.linearise(vector, 3.0, loading.points[0].state).correction
        vector = vector + correction
        errors.append(np.abs(correction).max())
    assert errors[-1] < 1e-9 * errors[0]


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
    (part,) = Departures(structure.linear).of(case.imperfection)[0].values()
    waves = [Wave(0), Wave(6), Wave(6, True), Wave(12), Wave(12, True)]
    turned = Loading(structure, waves, {Wave(6): 0.6 * part, Wave(6, True): 0.8 * part}).run("", None)
    assert turned.peak == pytest.approx(pressure(case) / 2, rel=0.01)


def test_readings_must_go_all_round():
    with pytest.raises(ringshell.InputError, match="all round"):
        fit_circle(np.radians([0, 20, 40, 60, 80, 100]), np.full(6, 300.0))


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
