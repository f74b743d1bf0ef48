import numpy as np
import pytest

from ringshell import InputError, formulas

WAVES = np.arange(2, 30)
PLANE = np.array([[1, 0.3, 0], [0.3, 1, 0], [0, 0, 0.35]]) / 0.91


def test_an_isotropic_sandwich_has_plantemas_coefficient():
    radius, length, stretching, bending, shear = 500, 900, 1.4e5, 7e6, 300
    wall = np.kron(np.diag([stretching, bending]), PLANE)
    rigidity, beta = bending / 0.91, (WAVES * length / (np.pi * radius)) ** 2
    soft = np.pi**2 * rigidity / (length**2 * shear)
    curved = stretching * length**4 / (np.pi**4 * rigidity * radius**2)
    coefficient = ((1 + beta) ** 2 / (1 + soft * (1 + beta)) + curved / (1 + beta) ** 2) / beta
    expected = coefficient * np.pi**2 * rigidity / (length**2 * radius)
    assert formulas.jones(radius, length, wall, WAVES, False, (shear, shear)) == pytest.approx(expected)


def test_a_metal_wall_has_von_misess_simplified_pressure():
    wall = 30e6 * np.kron(np.diag([1, 1 / 12]), PLANE)
    expected = formulas.von_mises_simplified(formulas.Bay(100, 1, 20, 30e6), WAVES[8:])
    assert formulas.jones(100, 20, wall, WAVES[8:]) == pytest.approx(expected)


@pytest.mark.parametrize(("slenderness", "rigid", "sheared"), [(15, 6.89874, 0.651125), (120, 0.013474, 0.011717)])
def test_a_boron_sandwich_ring_has_the_pressures_that_han_quotes(slenderness, rigid, sheared):
    rigidity = 221000 * (30.48**3 - 25.4**3) / 12 + 45.9 * 25.4**3 / 12
    wall, radius = np.diag([1, 1, 1, 1, rigidity, 1]), slenderness * 30.48
    found = [formulas.layered_tube(radius, wall, shear) for shear in (np.inf, 45.9 / 2.66 * 25.4)]
    assert found == pytest.approx([rigid, sheared], rel=1e-3)


def test_the_surface_from_which_heights_are_measured_does_not_matter_to_a_tube():
    offset = np.kron([[2, 2 * 5], [2 * 5, 8 / 12 + 2 * 25]], PLANE)
    assert formulas.layered_tube(100, offset) == pytest.approx(3 * 8 / 12 / 0.91 / 100**3)


def test_couplings_are_warned_of_and_nonsense_is_refused():
    wall = np.eye(6)
    wall[1, 5] = wall[5, 1] = 0.3
    with pytest.warns(formulas.RangeWarning, match="16 and 26"):
        formulas.jones(100, 400, wall, 3)
    with pytest.raises(InputError, match="positive definite"):
        formulas.layered_tube(100, -wall)
