import numpy as np
import pytest

from ringshell.model.materials.mises import von_mises
from ringshell.walls.plasticity import Metal, plane_stress, uniaxial

E, NU, YIELD, SLOPE = 200e3, 0.3, 400.0, 5e3
STEEL = Metal(E, NU, np.array([0.0, 1.0]), np.array([YIELD, YIELD + SLOPE]))
VIRGIN = np.zeros((4, 1))


def pulled(stress: float) -> np.ndarray:
    """The strains of a tensile test: plastic flow keeps the volume."""
    plastic = (stress - YIELD) / SLOPE
    return np.array([[stress / E + plastic], [-NU * stress / E - plastic / 2], [0.0]])


def test_a_tensile_test_returns_the_curve():
    assert plane_stress(STEEL, pulled(450), VIRGIN)[0][:, 0] == pytest.approx([450, 0, 0], abs=1e-6)
    stress, modulus, _ = uniaxial(STEEL, -pulled(450)[0], np.zeros((2, 1)))
    assert (stress[0], modulus[0]) == pytest.approx((-450, E * SLOPE / (E + SLOPE)))


def test_unloading_is_elastic():
    state = plane_stress(STEEL, pulled(450), VIRGIN)[2]
    stress, _, after = plane_stress(STEEL, pulled(450) - np.array([[1], [-NU], [0]]) * 100 / E, state)
    assert stress[0, 0] == pytest.approx(350)
    assert np.array_equal(after, state)


def test_moduli_are_the_derivative_of_a_stress_on_the_yield_surface():
    strain = np.random.default_rng(0).normal(0, 0.01, (3, 20))
    stress, moduli, state = plane_stress(STEEL, strain, np.zeros((4, 20)))
    assert von_mises(*stress) == pytest.approx(YIELD + SLOPE * state[3])
    for j, nudge in enumerate(1e-7 * np.eye(3)[:, :, None]):
        up, down = (plane_stress(STEEL, strain + sign * nudge, np.zeros((4, 20)))[0] for sign in (1, -1))
        assert moduli[:, j] == pytest.approx((up - down) / 2e-7, abs=1e-4 * E)


def test_deformation_theory_has_the_secant_shear_modulus_with_a_variable_poisson_ratio():
    state = plane_stress(STEEL, pulled(449), VIRGIN)[2]
    moduli = plane_stress(STEEL, pulled(450), state, deformation=True)[1][..., 0]
    secant = 450 / pulled(450)[0, 0]
    poisson = 0.5 - (0.5 - NU) * secant / E  # DTMB 1393, 37
    assert moduli[2, 2] == pytest.approx(secant / (2 + 2 * poisson))
    assert 1 / np.linalg.inv(moduli)[0, 0] == pytest.approx(E * SLOPE / (E + SLOPE))
