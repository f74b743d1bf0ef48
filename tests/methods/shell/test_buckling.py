import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ringshell
from ringshell import InputError, buckle, stress
from verification.hulls import random_hull


@pytest.mark.parametrize(
    ("name", "kind", "waves"),
    [("dtmb-1324", "general", 3), ("offshore-column", "interframe", 24), ("slender-bars", "tripping", 13)],
)
def test_modes_are_named_from_their_shape(reference, name, kind, waves):
    result = buckle(reference(name))
    assert (result.critical.mode, result.critical.waves, result.proven) == (kind, waves, True)
    assert {"general", "interframe", "axisymmetric"} <= set(result.modes)


def test_a_buried_general_mode_is_found_and_labelled(reference):
    result = buckle(reference("offshore-column"))
    general = result.modes["general"]
    assert general.found_by == "ritz"
    assert general.pressure > 1.5 * result.spectrum[general.waves].pressure
    assert any("Ritz" in warning for warning in result.warnings)


def test_a_thin_head_buckles_as_a_sphere_and_is_named(reference):
    head = {"shape": "hemisphere", "thickness": 1.0}
    barrel = {"shape": "cylinder", "radius": 1000, "thickness": 20, "length": 300}
    critical = buckle(reference("hemisphere-heads", segment=[head, barrel, head])).critical
    assert critical.mode == "head"
    assert critical.pressure == pytest.approx(2 * 200000 * 1e-6 / np.sqrt(3 * 0.91), rel=0.02)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_size_of_the_load_does_not_matter(reference, scale):
    scaled = reference("auv-housing", load={"pressure": 4 * scale})
    assert buckle(scaled).critical.pressure == pytest.approx(buckle(reference("auv-housing")).critical.pressure)


def test_units_do_not_matter(reference):
    tables = {
        "material": {"youngs_modulus": "69 GPa", "poisson_ratio": 0.33},
        "segment": [{"shape": "cylinder", "radius": "150 mm", "thickness": "5 mm", "length": "800 mm"}],
        "rings": [{"spacing": "80 mm", "side": "inside", "web_height": "14 mm", "web_thickness": "6 mm"}],
        "load": {"pressure": "4 MPa"},
    }
    loads = [
        buckle(reference("auv-housing", units=u, **tables)).critical.load_factor for u in ("mm-MPa", "m-Pa", "in-ksi")
    ]
    assert loads == pytest.approx([loads[0]] * 3, rel=1e-6)


def test_tension_cannot_buckle_a_tube(reference):
    result = buckle(
        reference("plain-simple", material={"youngs_modulus": 2e5, "poisson_ratio": 0.0}, load={"axial_force": -1e3})
    )
    assert result.critical is None
    assert "cannot buckle" in result.warnings[0]


def test_yield_and_thickness_are_flagged(reference):
    result = buckle(reference("thick-tube"))
    assert result.critical.past_yield
    assert any("solid" in warning for warning in result.warnings)
    assert not buckle(reference("plain-simple")).critical.past_yield


def test_half_a_hull_with_half_a_ring_matches_the_whole(reference):
    whole = reference("auv-housing")
    segment = [{"shape": "cylinder", "radius": 150, "thickness": 5, "length": 400}]
    rings = [{"spacing": 80, "last": 400, "side": "inside", "web_height": 14, "web_thickness": 6}]
    half = reference("auv-housing", segment=segment, rings=rings, ends={"start": "simple", "end": "symmetry"})
    assert buckle(half, [2]).critical.pressure == pytest.approx(buckle(whole, [2]).critical.pressure, rel=1e-5)


def test_a_shallow_ring_by_properties_matches_its_plates(reference):
    """Shallow, because a beam has no shear flexibility."""
    common = {"spacing": 125, "side": "inside"}
    plates = reference("heavy-frame", rings=[common | {"web_height": 12, "web_thickness": 2}])
    section = {"area": 24, "centroid_radius": 492, "inertia": 288, "lateral_inertia": 8, "torsion_constant": 32}
    beams = reference("heavy-frame", rings=[common | section])
    for a, b in zip(buckle(beams, [2, 3, 5]).spectrum, buckle(plates, [2, 3, 5]).spectrum, strict=True):
        assert a.pressure == pytest.approx(b.pressure, rel=0.005)


def test_a_narrow_panel_between_stringers_buckles_as_timoshenko_found(reference):
    b = 2 * np.pi * 1000 / 200
    case = reference(
        "plain-simple",
        material={"youngs_modulus": 2e5, "poisson_ratio": 0.0},
        segment=[{"shape": "cylinder", "radius": 1000, "thickness": 2, "length": 8 * b}],
        stringers={"count": 200, "side": "inside", "web_height": 10, "web_thickness": 0.01},
        load={"axial_force": 2 * np.pi * 1000 * 2},
    )
    panel = buckle(case).modes["panel"]
    assert panel.waves == 100
    assert panel.load_factor == pytest.approx(
        np.pi**2 * 2e5 * 4 / (3 * b**2) + 2e5 * b**2 / (2000 * np.pi) ** 2, rel=0.01
    )


def test_a_bending_moment_is_an_axial_force(reference):
    bent = buckle(reference("plain-simple", load={"pressure": 0.1, "bending_moment": -1e9}))
    pushed = buckle(reference("plain-simple", load={"pressure": 0.1, "axial_force": 2e6}))
    assert bent.critical.load_factor == pytest.approx(pushed.critical.load_factor)
    assert any("equivalent axial" in warning for warning in bent.warnings)


@pytest.mark.parametrize("options", [{"waves": [-1]}, {"waves": range(10**12)}, {"waves": []}, {"method": "fem"}])
def test_bad_options_are_refused(reference, options):
    with pytest.raises(InputError, match=next(iter(options))):
        buckle(reference("plain-simple"), **options)


@given(st.integers(0, 10**6), st.booleans())
def test_any_hull_has_a_finite_answer_that_no_harmonic_undercuts(seed, stringers):
    case = random_hull(np.random.default_rng(seed), stringers)
    result = buckle(case)
    json.dumps(result.to_dict(), allow_nan=False)
    least = result.critical.load_factor
    assert buckle(case, critical_only=True).critical.load_factor == pytest.approx(least, rel=1e-2)
    last = result.spectrum[-1].waves
    assert all(mode.load_factor > least for mode in buckle(case, [last + 1, last + 7, 3 * last]).spectrum)
    assert 0 < stress(ringshell.vary(case, {"load.axial_force": 0})).maximum.von_mises < np.inf


@pytest.mark.parametrize("name", ["dtmb-1324", "tee-outside"])
def test_cubic_stubs_and_shared_matrices_leave_the_loads_of_a_plain_program(reference, name):
    from verification.benchmarks.buckling import plain_loop

    case, waves = reference(name), [0, 2, 3, 14]
    found = [mode.load_factor for mode in ringshell.buckle(case, waves).spectrum]
    assert found == pytest.approx(plain_loop(case, waves), rel=2e-5)
