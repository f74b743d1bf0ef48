import numpy as np
import pytest

import ringshell
from ringshell.loads.kinds import Loads
from verification import calculix
from verification.checks.closures import cylinder, housing
from verification.checks.pressure_along import E, R, T, tube

METHODS = pytest.mark.parametrize("method", ["shell", "solid"])


def axial(result):
    return (result.midbay.axial_inner + result.midbay.axial_outer) / 2


@METHODS
def test_a_narrow_band_carries_its_whole_load(method):
    """The wall's mean hoop stress balances the load, wherever the band falls in an element."""
    band = [[0, 0], [1031, 0], [1031.001, 1e-3], [1051, 1e-3], [1051.001, 0], [2000, 0]]
    stations = ringshell.stress(tube(2000, band), method).stations
    area = np.trapezoid(stations.radial_displacement, stations.x)
    assert area == pytest.approx(-20e-3 * R**2 / (E * T), rel=0.01)


def test_only_real_kinks_get_a_node():
    x = np.linspace(0, 2000, 5001)
    assert Loads(tube(2000, np.column_stack([x, np.abs(x - 800)]).tolist())).kinks() == [0, 800, 2000]


@METHODS
@pytest.mark.parametrize("pressures", [(0, 1), (1, 0), (-1, 1)])
def test_a_closed_hull_carries_the_thrust_of_its_higher_pressure(method, pressures):
    load = {"pressure_along": [[0, pressures[0]], [300, pressures[1]]]}
    result = ringshell.stress(housing("welded", 20, cylinder(50, 1, 300), load=load), method)
    assert axial(result) == pytest.approx(-(50.5**2) / (2 * 50), rel=0.03 if min(pressures) < 0 else 0.003)
    assert "net-thrust" in result.warning_codes


@METHODS
def test_a_flat_cap_passes_on_its_own_pressure(method):
    load = {"pressure_along": [[-0.002, 1], [-0.001, 0], [100.001, 0], [100.002, 1]]}
    result = ringshell.stress(housing("welded", 20, cylinder(50, 1, 100), load=load), method)
    assert axial(result) == pytest.approx(-(50.5**2) / (2 * 50), rel=0.003)


@METHODS
def test_a_plane_of_symmetry_reacts_the_thrust(method):
    whole = tube(2000, [[0, 0.1], [1000, 1], [2000, 0.1]], kind="hydrostatic")
    half = tube(1000, [[0, 0.1], [1000, 1]], end="symmetry", kind="hydrostatic")
    peaks = [ringshell.stress(case, method).maximum.von_mises for case in (whole, half)]
    assert peaks[0] == pytest.approx(peaks[1], rel=0.003)


@pytest.mark.skipif(not calculix.CCX, reason=calculix.ABSENT)
def test_a_deck_holds_a_step_from_inside_to_outside(tmp_path):
    case = tube(2000, [[0, -0.5], [730, -0.5], [730.01, 1], [2000, 1]], surface="wetted")
    expected = ringshell.buckle(case, [7], pressure="dead").critical.load_factor
    assert calculix.buckling(case, tmp_path, sector=7, around=6)[0] == pytest.approx(expected, rel=0.02)


def test_points_beyond_the_hull_do_not_count_in_its_pressure():
    own, longer = (tube(2000, along) for along in ([[0, 0], [2000, 1]], [[-500, 9], [0, 0], [20_000, 10]]))
    assert longer.pressure == pytest.approx(1)
    assert ringshell.buckle(longer, 7).critical.pressure == pytest.approx(ringshell.buckle(own, 7).critical.pressure)
    assert tube(2000, [[0, -2], [2000, -1], [4000, 5]]).pressure == -2
