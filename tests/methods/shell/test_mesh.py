import numpy as np
import pytest

import ringshell


def test_both_poles_lie_on_the_axis_whatever_the_round_off():
    """A pole that is a hair off it has an absurd stress. Equal heads must have equal ones."""
    for thickness in np.linspace(5, 6, 40):
        head, tube = {"shape": "ellipsoidal", "thickness": thickness}, {"radius": 360, "thickness": 6, "length": 100}
        case = ringshell.make_case(
            units="mm-MPa",
            material="HY-80",
            segment=[head, {"shape": "cylinder"} | tube, head],
            load={"pressure": 1},
        )
        hoop = ringshell.stress(case).stations.hoop_outer
        assert hoop[-1] == pytest.approx(hoop[0], rel=1e-3)
