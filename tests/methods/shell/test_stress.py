import numpy as np
import pytest

from ringshell import ConvergenceError, buckle, stress, vary


def middle(result, name):
    return np.interp(result.stations.x[-1] / 2, result.stations.x, getattr(result.stations, name))


@pytest.mark.parametrize(("pressure", "face"), [(0.01, 100.5), (-0.01, 99.5)])
def test_far_from_the_ends_the_wall_balances_the_pressure_on_its_wetted_face(reference, pressure, face):
    result = stress(reference("long-tube", load={"pressure": pressure}))
    assert middle(result, "hoop_outer") == pytest.approx(-pressure * face, rel=1e-4)
    assert middle(result, "axial_inner") == pytest.approx(-pressure * face**2 / 200, rel=1e-4)


def test_a_clamped_edge_carries_the_classical_moment(reference):
    case = reference("plain-clamped", load={"pressure": 0.1, "kind": "lateral", "surface": "middle"})
    assert stress(case).stations.axial_outer[0] == pytest.approx(20 * np.sqrt(3 / 0.91), rel=1e-3)


def test_at_first_yield_the_largest_stress_is_the_yield_strength(reference):
    case = reference("dtmb-1324")
    at_yield = stress(vary(case, {"load.pressure": stress(case).first_yield.pressure}))
    assert at_yield.maximum.von_mises == pytest.approx(85000, rel=1e-6)


def test_there_are_no_stresses_above_the_axisymmetric_buckling_load(reference):
    case = reference("plain-simple")
    with pytest.raises(ConvergenceError, match="axisymmetric buckling"):
        stress(vary(case, {"load.pressure": 1.1 * buckle(case, [0]).critical.pressure}))


def test_a_flush_step_of_thickness_keeps_axial_equilibrium(reference):
    segment = [{"shape": "cylinder", "outer_diameter": 200, "thickness": t, "length": 400} for t in (1, 3)]
    stations = stress(reference("long-tube", segment=segment)).stations
    for x, t in ((200, 1), (600, 3)):
        expected = -0.01 * 100**2 / (2 * (100 - t / 2) * t)
        assert np.interp(x, stations.x, stations.axial_outer) == pytest.approx(expected, rel=1e-3)
