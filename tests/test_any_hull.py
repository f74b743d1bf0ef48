"""Any valid hull gives every command a finite answer or one of its two errors."""

import json
import math
from contextlib import suppress
from dataclasses import fields, is_dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringshell
from verification.hulls import varied_hull
from verification.panel_calculix import steel_panel

SEEDS = st.integers(0, 2**32)
CLEAR = (ringshell.InputError, ringshell.ConvergenceError)


def numbers(value):
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value) if not field.metadata]
    if isinstance(value, dict | list | tuple | np.ndarray):
        for item in value.values() if isinstance(value, dict) else value:
            yield from numbers(item)
    elif isinstance(value, float):
        yield value


def check(result):
    assert all(map(math.isfinite, numbers(result)))
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["units"] == result.units


@settings(max_examples=12)
@given(SEEDS)
def test_analyze_and_so_collapse_crosscheck_api2u_and_mass(seed):
    result = ringshell.analyze(varied_hull(np.random.default_rng(seed)), method="shell")
    check(result)
    assert [reason for reason in result.failed.values() if "a fault in ringshell" in reason] == []
    if collapse := result.collapse:
        assert 0 < collapse.curve.load_factor.max() <= 1.005 * collapse.collapse.load_factor
        assert not collapse.first_yield or collapse.first_yield.load_factor <= collapse.collapse.load_factor


@pytest.mark.parametrize(
    "work",
    [
        lambda case, folder: ringshell.stress(case, "solid"),
        lambda case, folder: ringshell.buckle(case, [0, 1, 4], "solid"),
        lambda case, folder: ringshell.buckle(case, prebuckling="nonlinear"),
        lambda case, folder: ringshell.export(case, folder / "hull.vtu", around=12),
        lambda case, folder: ringshell.export(case, folder / "hull.inp", step="nonlinear", around=8),
    ],
    ids=["solid stress", "solid buckling", "nonlinear buckling", "mesh", "deck"],
)
@settings(max_examples=5)
@given(seed=SEEDS)
def test_the_other_methods(tmp_path_factory, work, seed):
    case = varied_hull(np.random.default_rng(seed))
    with suppress(*CLEAR):
        check(work(case, tmp_path_factory.mktemp("out")))


@settings(max_examples=6)
@given(st.floats(0.5, 2), st.floats(8, 45), st.integers(0, 60), st.sampled_from(["inward", "outward", "mode"]))
def test_a_panel_is_never_stronger_than_its_metal(aspect, thickness, angle, shape):
    with suppress(ringshell.ConvergenceError):
        result = ringshell.panel(steel_panel(aspect, thickness, angle, shape=shape), 0.5)
        check(result)
        assert 0 < result.ultimate.stress < 1.01 * result.yield_strength
