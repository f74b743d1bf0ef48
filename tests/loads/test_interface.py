"""What must hold of every key of a load, and of a kind of load that the rest of the code has never heard of."""

import numpy as np
import pytest

import ringshell
from ringshell.analysis.rules import allowables
from ringshell.loads import kinds
from ringshell.loads.interface import LoadKind
from ringshell.loads.kinds import Loads
from ringshell.model.geometry.mirror import turned, unfolded
from ringshell.model.load import Load

LENGTH = 240
X = np.linspace(0, LENGTH, 25)
EXAMPLES = [
    {"pressure": 2, "kind": "lateral", "surface": "middle", "axial_force": 3e4, "bending_moment": 1e6},
    {"depth": "100 m", "water_density": 1000, "vacuum": True},
    {"pressure_along": [[-50, 0], [100, 3], [200, 1], [1200, 9]], "internal_pressure": 0.5},
]


def hull(load, end="simple"):
    return ringshell.make_case(
        units="mm-MPa",
        material="6061-T6 min",
        segment=[{"shape": "cylinder", "radius": 100, "thickness": 2, "length": LENGTH}],
        rings=[{"spacing": 80, "side": "inside", "web_height": 8, "web_thickness": 3}],
        ends={"start": "simple", "end": end},
        load=load,
        imperfection=[{"shape": "overall", "waves": 3, "amplitude": 0.5}],
    )


def exerted(case, x=X):
    loads = Loads(case)
    return np.array([*loads.pressure(x), loads.axial_force(1), loads.axial_force(-1)])


def test_every_key_has_an_example():
    assert {key for load in EXAMPLES for key in load} == set(Load.model_fields)


@pytest.mark.parametrize("load", EXAMPLES)
def test_a_load_scales_mirrors_and_is_reported(load):
    case, whole = hull(load), unfolded(hull(load, "symmetry")).case
    assert exerted(case.with_load_times(3)) == pytest.approx(3 * exerted(case))
    assert exerted(turned(case), LENGTH - X) == pytest.approx(exerted(case))
    assert exerted(whole, 2 * LENGTH - X) == pytest.approx(exerted(case))
    assert case.pressure == pytest.approx(Loads(case).pressure(X).max())


class Weight(LoadKind):
    def axial_force(self, side):
        return -1e5


class Ramp(LoadKind):
    def pressure(self, x):
        return -np.clip(x / LENGTH, 0, 1)


@pytest.mark.parametrize(
    ("kind", "same"), [(Weight, {"pressure": 1, "axial_force": -1e5}), (Ramp, {"pressure_along": [[0, 1], [240, 0]]})]
)
def test_a_new_kind_counts_once_or_is_refused(monkeypatch, kind, same):
    def loads(case):
        results = ringshell.buckle(case, [3, 8]).critical, ringshell.collapse(case).collapse
        return [ringshell.stress(case).first_yield.load_factor, *(limit.load_factor for limit in results)]

    expected, case = loads(hull(same)), hull({"pressure": 1})
    monkeypatch.setattr(kinds, "LOADS", (*kinds.LOADS, kind))
    assert loads(case) == pytest.approx(expected, rel=2e-3)
    with pytest.raises(ringshell.InputError, match="uniform pressure"):
        ringshell.buckle(case, 3, "kendrick")


def test_the_rules_refuse_a_force_that_they_cannot_see(monkeypatch):
    case = hull({"pressure": 1})
    assert allowables(case).rows
    monkeypatch.setattr(kinds, "LOADS", (*kinds.LOADS, Weight))
    assert not allowables(case).rows and any(
        "does not know" in why for why in ringshell.api2u(case, compare=False).out_of_scope
    )
