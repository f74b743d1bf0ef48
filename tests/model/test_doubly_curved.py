import math

import numpy as np
import pytest

import ringshell
from ringshell.analysis.crosscheck.compare import compare
from ringshell.analysis.mass import mass
from ringshell.analysis.rules import allowables
from ringshell.model.geometry.mirror import turned

STEEL = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_strength": 500, "density": 8000}
SIMPLE = {"start": "simple", "end": "simple"}
SPHEROID = {"shape": "spheroid", "radius": 200, "length": 800, "thickness": 4}
TUBE = {"shape": "cylinder", "radius": 200, "length": 400, "thickness": 4}
BARREL = TUBE | {"shape": "barrel", "bulge": 25}
HEAD = {"shape": "hemisphere", "thickness": 4}
BARS = {"spacing": 100, "side": "inside", "web_height": 20, "web_thickness": 4}
BEAMS = {"spacing": 100, "side": "inside", "area": 80, "inertia": 2667, "faying_width": 4}


def hull(*segments, **tables):
    return ringshell.make_case(
        **{"units": "mm-MPa", "material": STEEL, "segment": list(segments), "load": {"pressure": 1}} | tables
    )


def table(x, r):
    segment = {"shape": "meridian", "points": np.column_stack([x, r]).tolist(), "thickness": 4}
    return hull(segment, ends={end: "simple" for end, at in (("start", 0), ("end", -1)) if r[at]})


def critical(case):
    return ringshell.buckle(case, critical_only=True).critical.pressure


def codes(case):
    return {code for code in ringshell.buckle(case, [5]).warning_codes if code.startswith("meridian")}


def test_three_keys_give_one_barrel():
    keys = ({"bulge": -40}, {"mid_radius": 160}, {"meridian_radius": -(200**2 + 40**2) / 80})
    for key in keys:
        built = hull(TUBE | {"shape": "barrel"} | key, ends=SIMPLE).hull
        assert built.radii_at(np.array([0, 100, 200])) == pytest.approx([200, 680 - math.sqrt(520**2 - 100**2), 160])


def test_half_a_spheroid_on_a_plane_of_symmetry_is_the_whole():
    whole = critical(hull(SPHEROID, rings=[BARS]))
    for between, end, first in (([0, 400], "end", 100), ([400, 800], "start", 0)):
        rings = [BARS | {"first": first, "last": first + 300}]
        half = hull(SPHEROID | {"between": between}, ends={end: "symmetry"}, rings=rings)
        assert critical(half) == pytest.approx(whole, rel=1e-4)


def test_a_cut_spheroid_turns_end_for_end_and_corrodes():
    case = hull(SPHEROID | {"between": [0, 160]}, TUBE | {"radius": 160}, HEAD, corrosion_allowance=1)
    assert critical(turned(case)) == pytest.approx(critical(case), rel=1e-4)
    thin = hull(*(part | {"thickness": 3} for part in (SPHEROID | {"between": [0, 160]}, TUBE | {"radius": 160}, HEAD)))
    assert 0.98 < critical(case) / critical(thin) < 1


def test_a_round_spheroid_collapses_and_weighs_as_a_sphere():
    dent = [{"shape": "dent", "width": 120, "amplitude": -1}]
    sphere = hull({"shape": "sphere", "radius": 200, "thickness": 4}, imperfection=dent)
    spheroid = hull(SPHEROID | {"length": 400}, imperfection=dent)
    assert ringshell.collapse(spheroid).collapse.pressure == pytest.approx(
        ringshell.collapse(sphere).collapse.pressure, rel=2e-3
    )
    assert mass(spheroid).displaced_volume == pytest.approx(4 / 3 * math.pi * 202**3)
    assert mass(spheroid).mass == pytest.approx(4 / 3 * math.pi * (202**3 - 198**3) * 8e-6)


def test_rings_by_properties_follow_a_curved_wall():
    beams = BEAMS | {"centroid_height": 10, "lateral_inertia": 107, "torsion_constant": 370}
    found, expected = (ringshell.buckle(hull(BARREL, ends=SIMPLE, rings=[one]), [3]) for one in (beams, BARS))
    assert found.critical.pressure == pytest.approx(expected.critical.pressure, rel=0.02)


@pytest.mark.parametrize("count", [31, 301])
def test_scatter_does_not_stiffen_a_tube(count):
    scatter = np.pad(np.random.default_rng(0).normal(0, 0.8, count - 2), 1)
    noisy = table(np.linspace(0, 400, count), 200 + scatter)
    assert critical(noisy) == pytest.approx(critical(hull(TUBE, ends=SIMPLE)), rel=0.02)
    assert codes(noisy) == {"meridian-smoothed"}
    assert critical(turned(noisy)) == pytest.approx(critical(noisy), rel=1e-5)


def test_rounding_the_points_of_a_spheroid_does_not_strengthen_it():
    x = np.linspace(0, 800, 201)
    rounded = table(x, np.sqrt(x * (800 - x) / 4).round())
    assert 0.97 < critical(rounded) / critical(hull(SPHEROID)) < 1.005


def test_points_in_line_are_a_cone():
    cone = hull(TUBE | {"shape": "cone", "end_radius": 120}, ends=SIMPLE)
    assert critical(table([0, 100, 400], [200, 180, 120])) == pytest.approx(critical(cone), rel=1e-4)


def test_doubtful_tables_are_flagged_and_good_ones_are_not():
    x = np.linspace(0, 400, 81)
    assert codes(table(x, 200 + 20 * np.sin(x * np.pi / 400))) == set()
    assert codes(table(x, 200 + 3 * np.sin(x * np.pi / 50))) == {"meridian-wavy"}
    assert codes(table([0, 200, 400], [200, 240, 200])) == {"meridian-coarse"}


@pytest.mark.parametrize(
    ("r", "words"),
    [
        ([120, 200, 200, 120], r"points do not show the shape between x = "),
        ([200, 202, 200, 202, 200], r"points\[\d\] = .* is off any smooth curve"),
        ([200] * 20 + [208] + [200] * 20, r"points\[20\] = \[300, 208\] is off any smooth curve"),
        ([200, 0, 200], r"points\[1\] .* positive radius"),
    ],
)
def test_a_table_that_could_flatter_the_hull_is_refused(r, words):
    with pytest.raises(ringshell.InputError, match=words):
        table(np.linspace(0, 600, len(r)), r)


def test_a_file_of_points_may_hold_diameters_in_other_units_and_run_backward(tmp_path):
    (path := tmp_path / "lines.csv").write_text("Station (m);Diameter (cm)\n1,4;40\n1,2;44,5\n1,0;42\n", "utf-16")
    case = hull({"shape": "meridian", "file": str(path), "thickness": 4}, ends=SIMPLE)
    assert np.array(case.segment[0].points) == pytest.approx(np.array([[1000, 210], [1200, 222.5], [1400, 200]]))
    assert (case.hull.length, case.hull.radius_at(0)) == pytest.approx((400, 210))
    assert ringshell.load_case(ringshell.save_case(case, tmp_path / "saved.toml")) == case


@pytest.mark.parametrize(
    ("segments", "tables", "words"),
    [
        ([TUBE | {"shape": "barrel"}], {"ends": SIMPLE}, "mid_radius"),
        ([TUBE | {"bulge": 5}], {"ends": SIMPLE}, "bulge = 5 does not apply"),
        ([BARREL | {"bulge": 300}], {"ends": SIMPLE}, r"segment\[0\].bulge = 300"),
        ([BARREL | {"bulge": -199}], {"ends": SIMPLE}, r"segment\[0\].thickness = 4 leaves no bore"),
        ([SPHEROID | {"between": [500, 900]}], {}, "between = "),
        ([SPHEROID, TUBE], {"ends": {"end": "simple"}}, r"segment\[0\] \(spheroid\) closes at the axis"),
        ([SPHEROID], {"ends": SIMPLE}, "ends.start"),
        ([SPHEROID], {"support": [{"at": 0}]}, r"support\[0\].at = 0 lies on a pole"),
        ([SPHEROID], {"rings": [BARS | {"first": 0}]}, r"rings\[0\] has a ring at x = 0"),
        ([SPHEROID], {"rings": [BEAMS | {"centroid_radius": 110}]}, r"rings\[0\].centroid_radius .* centroid_height"),
    ],
)
def test_bad_input_names_its_key(segments, tables, words):
    with pytest.raises(ringshell.InputError, match=words):
        hull(*segments, **tables)


@pytest.mark.parametrize(
    ("last", "rings", "reason"),
    [(BARREL, BARS, "doubly curved"), (TUBE, BARS | {"first": 500, "second_wall": 3}, "second wall")],
)
def test_rules_and_formulas_keep_to_the_plain_cylinder(last, rings, reason):
    case = hull(TUBE, last, ends=SIMPLE, support=[{"at": 400}], rings=[rings])
    rules, formulas = allowables(case), compare(case, ringshell.buckle(case, [4]), None)
    for found in (rules, formulas):
        assert {row.part for row in found.rows} == {"cylinder from x = 0 to 400"}
    assert all(reason in row.reason for row in rules.left_out if row.part.endswith("800"))
    assert reason in next(row.reason for row in formulas.left_out if row.part.endswith("800"))
    for method in ("kendrick", "reynolds", "galletly-bart"):
        with pytest.raises(ringshell.InputError, match=reason):
            ringshell.buckle(case, method=method)
    with pytest.raises(ringshell.InputError, match=reason):
        ringshell.stress(case, "differences")
