"""What must hold of collapse on any hull. The hulls are seeded, and a missing answer is a failure."""

import numpy as np
import pytest

import ringshell
from ringshell.model.geometry.mirror import turned
from verification.properties import PROPERTIES

QUICK_SEEDS = {"a_tolerance_is_no_stronger_than_a_shape_within_it": (1, 3), "a_sized_hull_passes_analyze": (12,)}


@pytest.mark.parametrize(
    ("holds", "seed"), [(one, seed) for one in PROPERTIES for seed in QUICK_SEEDS.get(one.__name__, (0, 1))]
)
def test_property(holds, seed):
    lower, upper = holds(np.random.default_rng(seed))
    assert lower <= upper


def test_the_side_in_tension_counts():
    tables = {
        "units": "mm-MPa",
        "material": {"name": "Grade 50"},
        "segment": [{"shape": "cylinder", "radius": 200, "thickness": 10, "length": 600}],
        "ends": {"start": "simple", "end": "simple"},
        "imperfection": [{"shape": "overall", "waves": 3, "amplitude": 0.2}],
    }
    straight, bent = (
        ringshell.collapse(
            ringshell.make_case(load={"pressure": 8, "axial_force": -2.4e6, "bending_moment": m}, **tables)
        )
        for m in (0, 2.2e8)
    )
    assert straight.collapse.load_factor == pytest.approx(1.45, rel=0.03)
    hoop, axial = -8 * 200 / 10, 2.4e6 / (4000 * np.pi) - 80 + 2.2e8 / (4e5 * np.pi)
    assert 344.7 / np.sqrt(hoop**2 - hoop * axial + axial**2) < 1.02 * bent.collapse.load_factor < 1.1


def test_a_symmetry_end_does_not_hide_the_antisymmetric_mode():
    case = ringshell.make_case(
        units="mm-MPa",
        material={"name": "HY-80"},
        segment=[{"shape": "cylinder", "radius": 500, "thickness": 4, "length": 1000}],
        support=[{"at": 1000}],
        ends={"start": "simple", "end": "symmetry"},
        load={"pressure": 0.6},
    )
    for half in (case, turned(case)):
        found = ringshell.collapse(half).collapse
        assert found.pressure == pytest.approx(0.543, rel=0.01) and 0 <= found.x <= 1000
