import pytest

from ringshell.solvers.extrapolation import trend_of

LEVELS, QUIET = (1, 2, 4, 8, 16), (0.0,) * 5


@pytest.mark.parametrize("levels", [LEVELS, (2, 3, 4, 5, 6)])
def test_a_power_law_gives_its_order_and_limit(levels):
    trend = trend_of(levels, [3 - 2 * level**-1.5 for level in levels], QUIET)
    assert (trend.order, trend.limit, trend.asymptotic) == (pytest.approx(1.5), pytest.approx(3), True)


def test_an_exponential_is_not_asymptotic():
    assert not trend_of(LEVELS, [1 + 2.0**-level for level in LEVELS], QUIET).asymptotic


@pytest.mark.parametrize("values", [(1, 2, 1.5, 1.7, 1.6), (1, 2, 4, 8, 16), (1, 1, 2, 4, 8)])
def test_values_that_swing_or_grow_have_no_limit(values):
    trend = trend_of(LEVELS, values, QUIET)
    assert (trend.order, trend.limit, trend.settled) == (None, None, False)


def test_round_off_is_left_out_of_the_order():
    values = [1 + 1e-3 * level**-6 for level in LEVELS[:4]] + [1 - 2e-8]
    trend = trend_of(LEVELS, values, (0, 0, 0, 1e-9, 1e-7))
    assert (trend.clear, trend.order, trend.limit) == (4, pytest.approx(6), pytest.approx(1, abs=1e-12))
