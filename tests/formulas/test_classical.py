from dataclasses import replace

import numpy as np
import pytest

import ringshell
from ringshell import InputError, basin
from ringshell import formulas as f
from verification.checks.closed_forms import RINGS, A


@pytest.mark.parametrize(
    "formula",
    [
        lambda bay: f.pulos_salerno(bay, 500).frame_bending,
        lambda bay: f.yield_pressure(bay, 8e4, "pc8"),
        f.salerno_pulos_buckling,
        lambda bay: f.kempner_salerno(bay, 8e4),
        lambda bay: f.reynolds_plastic(bay, 24e6, 8e6, waves=14),
        lambda bay: f.frame_yield_pressure(bay, 400, 5, 40, 8, 3, 0.5, 8e4),
        lambda bay: f.reynolds_series(bay, 10, 5, 40, 5, 2),
        lambda bay: f.inelastic_pressure(
            bay, f.ramberg_osgood(30e6, 8e4, 12), lambda s, t, _: f.reynolds_inelastic(bay, s, t)
        ),
        lambda bay: f.blumenberg_heavy_frame(bay, 2000, 177, 400, 95, 1000),
    ],
)
def test_an_array_gives_what_each_element_gives(formula):
    thickness = np.array([0.9, 1.0, 1.2])
    assert formula(replace(A, thickness=thickness)) == pytest.approx(
        [formula(replace(A, thickness=h)) for h in thickness]
    )


def test_a_very_long_bay_does_not_overflow():
    assert f.pulos_salerno(replace(A, spacing=1e5), 100).midbay_hoop_membrane == pytest.approx(-1e4)


def test_outside_its_range_a_formula_warns_or_refuses():
    with pytest.warns(f.RangeWarning):
        f.windenburg_trilling(A)
    with pytest.raises(InputError, match=r"p\*"):
        f.pulos_salerno(A, 4000)
    with pytest.raises(InputError, match="outside ring"):
        f.wenk_kennard_buckling(RINGS[3])


def test_an_imperfect_frame_is_refused_past_instability_and_doubted_in_long_bays():
    with pytest.raises(InputError, match="general instability"):
        f.imperfect_frame(A, 400, -5, 40, 8, 2, 0.1, 2600)
    with pytest.warns(f.RangeWarning, match="far apart"):
        f.imperfect_frame(replace(A, spacing=50), 400, -5, 40, 8, 2, 0.1, 100)


def test_the_sign_of_an_imperfection_does_not_strengthen_a_frame():
    inward, outward, round_ = f.frame_yield_pressure(A, 400, -5, 40, 8, 3, np.array([0.5, -0.5, 0]), 8e4)
    assert inward == pytest.approx(outward) and inward < round_
    assert f.frame_hoop_stress(A, round_, 8, "inside") == pytest.approx(-8e4)


def test_a_fully_plastic_bay_without_softening_is_von_mises_with_half_for_poisson():
    plain = f.Bay(100, 1, 30, 30e6, poisson_ratio=0.5)
    assert f.reynolds_plastic(plain, 30e6, 30e6, waves=12) == pytest.approx(f.von_mises_simplified(plain, 12))


def test_windenburg_trilling_is_as_near_von_mises_as_its_authors_found():
    bay = f.Bay(100, 1, 100, 30e6)
    assert f.windenburg_trilling(bay) == pytest.approx(f.von_mises(bay, np.arange(2, 30)).min(), rel=0.035)


def test_at_its_lower_limit_a_heavy_frame_carries_one_bay():
    pressures = f.bryant(A, 2000, 177, np.arange(2, 9))
    needed = f.blumenberg_heavy_frame(A, 2000, 177, 400, 100, pressures.min())
    assert needed == pytest.approx(pressures[0] * 100**3 * 20 / (3 * 30e6))


def test_a_flat_ring_and_a_frame_by_hand():
    flat = f.TiltedRing(4, 0.5, 96, 0.5, 30e6)
    moments = f.wenk_kennard(flat, 1000, np.radians(3), "first")
    assert moments.root == pytest.approx(83.7758)  # DTMB 1073, 28
    bending, hoop = 6 * 83.7758 / 0.25 - 1600, 40000
    assert f.tilt_stresses(flat, 1000, moments, 100)[1] == pytest.approx(np.sqrt(bending**2 + hoop**2 + bending * hoop))
    assert f.hom_frame_stress(A, 2, 0.1, 8, 500, 1000) == pytest.approx(4 / np.pi * 7200)


def test_uneven_bays_match_the_shell_model():
    spans, thickness = np.array([15.0, 25.0, 20.0]), np.array([1.0, 1.3, 0.9])
    found = basin.beam_column(f.Bay(100, thickness, spans, 30e6, area=8), 500, ends="clamped")
    case = ringshell.make_case(
        units="in-psi",
        material={"youngs_modulus": 30e6, "poisson_ratio": 0.3},
        segment=[
            {"shape": "cylinder", "radius": 100, "thickness": h, "length": s}
            for h, s in zip(thickness, spans, strict=True)
        ],
        rings=[{"at": [15, 40], "side": "outside", "area": 8 * 1.01, "centroid_radius": 101}],
        ends={"start": "clamped", "end": "clamped"},
        load={"pressure": 500, "surface": "middle"},
    )
    stations = ringshell.stress(case).stations
    expected = np.interp(found.x[:, 100], stations.x, stations.radial_displacement)
    assert found.radial_displacement[:, 100] == pytest.approx(expected, rel=0.002)


def test_kendrick_with_a_heavy_frame_is_near_3d_elasticity(reference):
    case = reference("heavy-frame")
    converged, old = (basin.kendrick(case, [3, 4], historical).critical.pressure for historical in (False, True))
    assert converged == pytest.approx(4.4617, rel=0.1)  # frames that are free to twist, and uniform prestress
    assert old == pytest.approx(converged, rel=0.15)


def test_crosscheck_has_the_classical_three_and_reasons_for_the_rest(reference):
    result = ringshell.crosscheck(reference("dtmb-1324"))
    rows = {row.method: row for row in result.rows}
    assert {"von Mises", "Windenburg-Trilling", "Bryant", "pc8", "Lunchick, general"} <= rows.keys()
    assert rows["Kendrick, his trial functions"].pressure == pytest.approx(428, rel=0.002)  # DTMB 1324, Table 2
    assert rows["Bryant"].ratio == pytest.approx(rows["Bryant"].pressure / result.numerical["general"].pressure)
    assert any("outside ring" in item.reason for item in result.left_out)


def test_no_cylinder_formula_is_applied_to_a_cone(reference):
    result = ringshell.crosscheck(reference("cone", material={"youngs_modulus": 2e5, "poisson_ratio": 0.3}))
    assert not result.rows
    assert any("cylinders only" in item.reason for item in result.left_out)
