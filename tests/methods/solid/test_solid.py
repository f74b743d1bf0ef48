import numpy as np
import pytest

import ringshell
from ringshell.methods.shell.validity import shell_doubt
from verification.hulls import random_hull


@pytest.mark.parametrize("seed", [*range(10), 26])
def test_shell_theory_is_within_3_percent_unless_it_is_doubted(seed):
    case = random_hull(np.random.default_rng(seed))
    shell = ringshell.buckle(case, critical_only=True).critical
    solid = ringshell.buckle(case, [shell.waves], "solid").critical
    assert shell.pressure == pytest.approx(solid.pressure, rel=0.1 if shell_doubt(case) else 0.03)


def test_a_step_of_thickness_keeps_axial_equilibrium(reference):
    segment = [{"shape": "cylinder", "inner_diameter": 200, "thickness": t, "length": 400} for t in (2, 5)]
    stations = ringshell.stress(reference("long-tube", segment=segment), "solid").stations
    for x, outer in ((200, 102), (600, 105)):
        expected = -0.01 * outer**2 / (outer**2 - 100**2)
        assert np.interp(x, stations.x, stations.axial_outer) == pytest.approx(expected, rel=1e-3)


def test_only_a_thick_hull_is_doubted(reference):
    assert shell_doubt(reference("thick-tube"))
    assert not shell_doubt(reference("dtmb-1324"))
