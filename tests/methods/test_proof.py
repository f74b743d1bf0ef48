"""``proven`` is true only when it is, and a plane of symmetry hides nothing."""

import pickle

import numpy as np
import pytest

import ringshell
from ringshell import InputError, buckle, vary
from ringshell.analysis.cautions.clamped_ends import clamped_ends

ENDLESS = {"start": "symmetry", "end": "symmetry"}
BEAMS = {"spacing": 100, "side": "inside", "area": 400, "centroid_radius": 450, "inertia": 3e5}


def tube(length, start="simple", end="simple", radius=500, **tables):
    return ringshell.make_case(
        units="mm-MPa",
        segment=[{"shape": "cylinder", "radius": radius, "thickness": 4, "length": length}],
        **{"material": {"name": "HY-80"}, "ends": {"start": start, "end": end}, "load": {"pressure": 1}} | tables,
    )


@pytest.mark.parametrize("options", [{}, {"method": "solid", "waves": 6}, {"prebuckling": "nonlinear", "waves": 6}])
def test_the_antisymmetric_mode_about_a_bulkhead_counts(options):
    half = tube(1000, "symmetry", support=[{"at": 0}])
    result = buckle(half, **options)
    assert (result.critical.pressure, result.critical.waves) == (pytest.approx(0.543, rel=3e-3), 6)
    assert result.ends == half.hull.describe_ends()
    assert result.critical.x == pytest.approx(500, abs=40)
    assert result.critical.at([0, 250, 500])["radial_displacement"] == pytest.approx([0, 0.707, 1], abs=0.02)


def test_a_list_of_held_motions_stays_literal():
    literal = tube(1000, end=["axial", "rotation"], support=[{"at": 1000}])
    assert buckle(literal, 7).critical.pressure == pytest.approx(0.643, rel=2e-3)


@pytest.mark.parametrize("method", ["shell", "solid"])
def test_an_endless_hull_has_all_four_families(method):
    """Under a uniform prestress it buckles as one simply supported bay, wherever the planes are drawn."""
    even = {"radius": 100, "load": {"axial_force": 1e5}, "material": {"youngs_modulus": 2e5, "poisson_ratio": 0.0}}
    bay = buckle(tube(40, **even), 3, method).critical.load_factor
    for length, places in ((40, [0, 40]), (20, [20]), (20, [0]))[: 3 if method == "shell" else 1]:
        cell = tube(length, ends=ENDLESS, support=[{"at": x} for x in places], **even)
        assert buckle(cell, 3, method).critical.load_factor == pytest.approx(bay, rel=2e-3)


def test_a_ring_cut_by_a_plane_trips_alike_in_both_methods():
    rings = [{"at": [0, 100], "side": "inside", "web_height": 50, "web_thickness": 2}]
    shell, solid = (buckle(tube(100, ends=ENDLESS, rings=rings), 14, method).critical for method in ("shell", "solid"))
    assert (solid.pressure, solid.mode) == (pytest.approx(shell.pressure, rel=0.05), shell.mode)


def test_an_endless_hull_is_proven_only_if_no_longer_wave_is_lower():
    assert buckle(tube(200, ends=ENDLESS)).proven
    pushed = buckle(tube(30, ends=ENDLESS, load={"axial_force": 1e6}), 0)
    classical = 2 * np.pi * 4**2 / np.sqrt(3 * 0.91) / 1e6
    (words,) = (warning for warning in pushed.warnings if warning.code == "endless-hull")
    stated = float(words.split("load factor of ")[1].split(",")[0])
    modulus = tube(30).material.youngs_modulus
    assert stated == pytest.approx(classical * modulus, rel=5e-3)
    assert pushed.critical.load_factor > 1.05 * stated
    column = buckle(tube(78, ends=ENDLESS, load={"axial_force": 1e6}), critical_only=True)
    assert not column.proven
    assert "endless-hull" in column.warning_codes


def test_a_half_whose_whole_would_float_has_both_families():
    """A ring a quarter as wide as it is thick falls over sideways long before it turns oval."""
    load = {"pressure": 1, "kind": "lateral"}
    literal, named = (tube(0.5, start, "free", 100, load=load) for start in (["axial", "rotation"], "symmetry"))
    assert buckle(named, 2).critical.pressure < 0.1 * buckle(literal, 2).critical.pressure


@pytest.mark.parametrize(
    "given", [{}, {"torsion_constant": 2000}, {"lateral_inertia": 1}, {"lateral_inertia": 600}, {"inertia": 0}]
)
def test_rings_by_properties_have_no_load_that_falls_with_n(given):
    case = tube(600, rings=[BEAMS | given])
    result = buckle(case, critical_only=True)
    loads = [mode.pressure for mode in buckle(case, [50, 70, 100]).spectrum]
    assert result.proven
    assert result.critical.pressure < loads[0] < loads[1] < loads[2]
    assert "rings-cannot-trip" in result.warning_codes
    assert "rings-cannot-trip" not in ringshell.stress(case).warning_codes


def test_the_rings_extend_the_scan():
    """A 100 x 1 bar falls over in more waves than the wall alone could buckle in, which are at most 19."""
    bar = {"area": 100, "centroid_radius": 448, "inertia": 83333, "lateral_inertia": 8.4}
    case = tube(100, rings=[{"at": [50], "side": "inside", **bar}], load={"pressure": 1, "kind": "lateral"})
    found, brute = buckle(case, critical_only=True).critical, buckle(case, "2:60").critical
    assert (found.waves, found.pressure) == (brute.waves, pytest.approx(brute.pressure))
    assert found.waves > 30


@pytest.mark.parametrize(
    ("code", "case", "options"),
    [
        ("some-waves", tube(300), {"waves": "0:8"}),
        ("some-waves", tube(300), {"waves": 11, "method": "solid"}),
        ("free-edge", tube(300, "clamped", "free"), {}),
        ("free-edge", tube(30, "clamped", "free", radius=40), {"method": "solid"}),
        ("few-stringers", tube(300, stringers={"count": 8, "side": "inside", "web_height": 9, "web_thickness": 3}), {}),
        ("scan-stopped", tube(3, radius=1e5), {"critical_only": True}),
    ],
)
def test_what_is_not_proven_says_why(code, case, options):
    result = buckle(case, **options)
    assert not result.proven
    assert code in result.warning_codes


def test_waves_that_cover_the_bound_are_a_proof():
    result = buckle(tube(1000), "0:12")
    assert result.proven
    assert "some-waves" not in result.warning_codes


@pytest.mark.parametrize("options", [{}, {"method": "solid"}, {"prebuckling": "nonlinear"}, {"critical_only": True}])
@pytest.mark.parametrize("held", ["simple", "clamped"])
def test_a_lid_alone_cannot_buckle(options, held):
    lid = vary(tube(1), {"segment": [{"shape": "flat", "radius": 300, "thickness": 25}], "ends": {"end": held}})
    result = buckle(lid, **options)
    assert (result.critical, result.warning_codes[0]) == (None, "cannot-buckle")


def test_clamping_is_queried_only_where_it_matters():
    assert "clamped-ends" in buckle(tube(1000, "clamped", "clamped"), critical_only=True).warning_codes
    assert "clamped-ends" not in buckle(tube(8000, "clamped", radius=50), critical_only=True).warning_codes


def test_clamping_is_queried_beside_a_failure_only_if_buckling_is_near():
    """With simple ends it buckles at 0.54."""
    case = tube(1000, "clamped", "clamped")
    assert [[note.code for note in clamped_ends(case, load)] for load in (0.5, 0.1)] == [["clamped-ends"], []]


@pytest.mark.parametrize("method", ["shell", "solid"])
def test_several_modes_of_one_n_have_more_half_waves(method):
    """The k-th mode of a simply supported tube is the first of one a k-th as long."""
    spectrum = buckle(tube(900), 7, method, count=3).spectrum
    shorter = [buckle(tube(900 / k), 7).critical.pressure for k in (1, 2, 3)]
    assert [mode.pressure for mode in spectrum] == pytest.approx(shorter, rel=0.03)
    middle = [abs(pickle.loads(pickle.dumps(mode)).at(450)["radial_displacement"]) for mode in spectrum]
    assert middle == pytest.approx([1, 0, 1], abs=0.1)


@pytest.mark.parametrize("waves", [2, 2.0, np.int64(2), np.array(2), np.array([2.0]), "2", " 2:2, 2"])
def test_waves_are_taken_as_people_pass_them(waves):
    assert [mode.waves for mode in buckle(tube(100), waves, critical_only=True).spectrum] == [2]


@pytest.mark.parametrize("bad", [2.5, True, "6:2", "two", float("nan"), [[2]], "0:99999"])
def test_other_waves_and_counts_are_refused(bad):
    with pytest.raises(InputError, match="waves"):
        buckle(tube(100), bad)
    with pytest.raises(InputError, match="count"):
        buckle(tube(100), count=bad)
