import numpy as np
import pytest

from ringshell.discrete.sampler import POWERS, Patch, Sampler


@pytest.mark.parametrize("kinds", [3, 400], ids=["equal elements", "unequal elements"])
def test_amplitudes_and_forces_are_the_plain_sums(kinds):
    random, ns = np.random.default_rng(0), np.array([0.0, 2.0, 5.0])
    rows = random.standard_normal((kinds, 4, 5, POWERS, 6))[random.integers(kinds, size=400)]
    rows[7, 0, 0, 0, 0] += 1e-5  # nearly of its kind
    unknowns, powers = 3 * np.arange(400)[:, None] + np.arange(6), ns ** np.arange(POWERS)[:, None, None]
    sampler = Sampler([Patch.of(rows, unknowns)], unknowns.max() + 1)
    vector, stresses = random.standard_normal((sampler.size, 3)), random.standard_normal((5, 1600, 3))
    expected = np.einsum("eptku,kh,euh->teph", rows, powers[:, 0], vector[unknowns]).reshape(5, -1, 3)
    powers = sampler.powers(ns)
    np.testing.assert_allclose(sampler.amplitudes(vector, powers), expected, atol=1e-10)
    assert np.vdot(sampler.forces(stresses, powers), vector) == pytest.approx(np.vdot(stresses, expected), rel=1e-10)
