"""What the rules allow whole cases. Their figures are checked in verification/checks/design_rules.py."""

import math

import numpy as np
import pytest

import ringshell
from ringshell.analysis.rules import allowables
from ringshell.codes.table import RULES
from ringshell.model.geometry.parts import parts_of
from tests.codes import api2u_hulls
from verification.hulls import random_hull

DNV, ASME, EN, TUBES, CAPS, API = (rule.name for rule in RULES)
STEEL = {"youngs_modulus": 210000, "poisson_ratio": 0.3, "yield_strength": 355}
TUBE = {"shape": "cylinder", "radius": 1000, "thickness": 6, "length": 800}
CONE = {"shape": "cone", "radius": 1000, "end_radius": 800, "thickness": 6, "length": 400}
DOME = {"shape": "hemisphere", "thickness": 6}
BARS = [{"spacing": 400, "side": "inside", "web_height": 90, "web_thickness": 12}]
SIMPLE = {"start": "simple", "end": "simple"}


def case(*segments, **tables):
    keys = {"units": "mm-MPa", "material": STEEL, "segment": list(segments or [TUBE]), "ends": SIMPLE}
    return ringshell.make_case(**keys | tables)


def allowed(*segments, part=None, **tables):
    rows = allowables(case(*segments, **tables)).rows
    return {row.rule: row.allowable_pressure for row in rows if part in (None, row.part)}


def codes(*segments, **tables):
    return {warning.code for warning in allowables(case(*segments, **tables)).warnings}


def test_a_plain_can_needs_no_load():
    found = allowed()
    assert found.keys() == {DNV, ASME, EN, TUBES, API}
    assert [found[DNV], found[EN], found[TUBES]] == pytest.approx([0.282121, 0.240638, 0.549698], rel=1e-5)
    assert codes() == {"rules-are-estimates"}


@pytest.mark.parametrize("seed", range(12))
def test_every_rule_answers_for_every_part(seed):
    hull = random_hull(np.random.default_rng(seed))
    found = allowables(hull)
    pairs = sorted((row.rule, row.part) for row in (*found.rows, *found.left_out))
    assert pairs == sorted((rule.name, part.name) for rule in RULES for part in parts_of(hull.hull))
    assert all(0 <= row.allowable_pressure < math.inf and "factor" in row.note for row in found.rows)


def test_units_do_not_matter():
    def metres(table):
        return {key: value / 1e3 if isinstance(value, int) else value for key, value in table.items()}

    steel = STEEL | {"youngs_modulus": 210e9, "yield_strength": 355e6}
    si = allowed(metres(TUBE), units="m-Pa", material=steel, rings=[metres(BARS[0])])
    assert {rule: p / 1e6 for rule, p in si.items()} == pytest.approx(allowed(rings=BARS))


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("acrylic", {TUBES}),
        ("PVC", {TUBES}),
        ("alumina", {TUBES}),
        ("6061-T6", {ASME, TUBES}),
        ("Alloy 625", {ASME, TUBES}),
    ],
)
def test_each_rule_keeps_to_its_materials(name, rules):
    assert allowed(material={"name": name}).keys() == rules


def test_a_named_grade_brings_its_family_and_tensile_strength():
    stocky, named = TUBE | {"radius": 150, "thickness": 10}, {"name": "316L"}
    same = {"youngs_modulus": 199948, "poisson_ratio": 0.28, "yield_strength": 172}
    assert allowed(stocky, material=named)[EN] == pytest.approx(
        allowed(stocky, material=same | {"yield_strength": 172 / 1.25})[EN]
    )
    given = same | {"name": "my stainless", "tensile_strength": 483}
    assert allowed(stocky, material=named)[ASME] == pytest.approx(allowed(stocky, material=given)[ASME])
    assert allowed(stocky, material=named)[ASME] < 0.95 * allowed(stocky, material=same)[ASME]


def test_a_force_stays_as_given_and_only_some_rules_count_it():
    for load in ({"axial_force": 2e6}, {"bending_moment": 1e9}, {"bending_moment": -1e9, "axial_force": 1e5}):
        found = allowed(load=load)
        assert found.keys() == {DNV, API} and 0 < found[DNV] < allowed()[DNV]
        assert allowed(load=load | {"pressure": 0.1}) == found
    assert allowed(load={"axial_force": 2e7}) == {DNV: 0, API: 0} and "rule-allows-nothing" in codes(
        load={"axial_force": 2e7}
    )
    assert ASME in allowed(TUBE, DOME, ends={"start": "simple"}, load={"axial_force": 1e5})  # the head does not feel it


def test_the_stretched_side_of_a_moment_can_govern():
    stocky, force = TUBE | {"radius": 150, "thickness": 12, "length": 100}, 1.5e6
    loads = ({"bending_moment": force * 150 / 2}, {"axial_force": -force}, {"axial_force": force})
    bent, pulled, pushed = (allowed(stocky, load=load | {"kind": "lateral"})[DNV] for load in loads)
    assert bent == pytest.approx(pulled) and bent < 0.9 * pushed


def test_a_slender_tube_is_a_column():
    slender = TUBE | {"radius": 100, "length": 20000}
    euler = math.pi**3 * 210000 * 100**3 * 6 / 20000**2
    (row,) = allowables(case(slender, load={"axial_force": 0.9 * euler})).rows
    assert (row.governs, row.allowable_pressure) == ("column", 0) and row.checks["shell"] > 0
    assert allowed(slender, load={"axial_force": 0.3 * euler})[DNV] > 0


def test_half_a_hull_is_the_whole():
    half = allowed(TUBE | {"length": 400}, ends={"start": "simple", "end": "symmetry"})
    assert half == pytest.approx(allowed())
    endless = allowed(ends={"start": "symmetry", "end": "symmetry"})
    assert endless[EN] == pytest.approx(210000 * 0.006**3 / (4 * 0.91) / 2 / 1.5, rel=1e-3)  # half of Bresse's, over S
    assert allowed(ends={"start": "clamped", "end": "free"}) == {}


def test_a_head_lengthens_the_bay_by_each_rules_share():
    closed = allowed(TUBE, DOME, ends={"start": "simple"}, part="cylinder")
    assert closed[ASME] == pytest.approx(allowed(TUBE | {"length": 800 + 1003 / 3})[ASME])
    assert closed[EN] == pytest.approx(allowed(TUBE | {"length": 800 + 0.4 * 1003})[EN])


def test_heads():
    def head(**keys):
        return allowed({"radius": 1000, "thickness": 6, **keys}, ends={"end": "clamped"})

    assert head(shape="flat") == head(shape="spherical-cap", height=2) == head(shape="ellipsoidal", height=1500) == {}
    sphere = 2 * 0.075 * 210000 * 6**2 / 2  # ASME's elastic pressure, times Ro²
    assert head(shape="torispherical", crown_radius=2000, knuckle_radius=200) == pytest.approx({ASME: sphere / 2003**2})
    assert head(shape="ellipsoidal")[ASME] == pytest.approx(sphere / (0.9 * 2006) ** 2, rel=0.01)  # the customary Ko
    lam = 2 * (12 * 0.91) ** 0.25 * math.sqrt(2000 / 6) * math.sin(math.radians(15))
    classical = 2 * 210000 * (6 / 2000) ** 2 / math.sqrt(3 * 0.91)
    assert head(shape="spherical-cap", crown_radius=2000)[CAPS] == pytest.approx((0.14 + 3.2 / lam**2) * classical)


def test_a_cone():
    equivalent = TUBE | {"radius": 900 * math.hypot(2, 1) / 2, "length": math.hypot(400, 200)}
    assert allowed(CONE) == pytest.approx({DNV: allowed(equivalent)[DNV]})
    assert allowed(TUBE, CONE)[ASME] == pytest.approx(allowed(TUBE | {"length": 800 + math.hypot(400, 200)})[ASME])
    assert "rule-omits-cone" in codes(TUBE, CONE)


def test_rings_that_dnv_rejects_earn_nothing():
    long, wire = TUBE | {"length": 4000}, [BARS[0] | {"web_height": 8, "web_thickness": 8}]
    assert allowed(long, rings=wire)[DNV] == pytest.approx(allowed(long)[DNV])
    assert allowed(long, rings=BARS)[DNV] > 5 * allowed(long)[DNV]
    assert "rule-omits-rings" in codes(long, rings=wire)


def test_nasa_stops_at_yield_and_softens_before_it():
    stocky = TUBE | {"radius": 100, "thickness": 8, "length": 300}
    assert allowed(stocky)[TUBES] == pytest.approx(355 * 8 / 100)
    thinner, curved = stocky | {"thickness": 3.5}, STEEL | {"ramberg_osgood_exponent": 8}
    p = allowed(thinner, material=curved)[TUBES]
    elastic = allowed(thinner, material={"youngs_modulus": 210000, "poisson_ratio": 0.3})[TUBES]
    plastic = 210000 * 0.002 * (p * 100 / 3.5 / 355) ** 8 / (p * 100 / 3.5)
    s, ratio = 1 / (1 + plastic), (1 + plastic) / (1 + 8 * plastic)
    assert p == pytest.approx(elastic * s * math.sqrt((0.25 + 0.75 * ratio) * math.sqrt(ratio)), rel=2e-3)


def test_a_varying_pressure_counts_at_its_largest_in_the_part():
    keys = {"support": [{"at": 800}], "load": {"pressure_along": [[0, 0], [1600, 1]], "kind": "lateral"}}
    upper, lower = (allowed(TUBE, TUBE, part=f"cylinder from x = {x} to {x + 800}", **keys) for x in (0, 800))
    assert lower == pytest.approx(allowed(load={"kind": "lateral"}))
    assert upper == pytest.approx({rule: 2 * p for rule, p in lower.items()})
    keys["load"]["kind"] = "hydrostatic"  # the deep end's thrust reaches the shallow part
    upper = allowed(TUBE, TUBE, part="cylinder from x = 0 to 800", **keys)
    assert upper[ASME] == pytest.approx(allowed()[ASME]) and allowed()[DNV] < upper[DNV] < 2 * allowed()[DNV]


def test_a_stated_shape_past_the_usual_tolerance():
    long, oval = TUBE | {"length": 4000}, [{"shape": "oval", "amplitude": 10}]
    round_, bent = allowed(long, rings=BARS), allowed(long, rings=BARS, imperfection=oval)
    assert bent[EN] == pytest.approx(round_[EN] / 2)
    round_, bent = (allowables(case(long, rings=BARS, imperfection=shapes)).rows[0].checks for shapes in ([], oval))
    assert bent["ring inertia"] < 0.8 * round_["ring inertia"] and bent["shell"] == round_["shell"]
    assert "rule-beyond-tolerance" in codes(imperfection=oval) - codes(imperfection=[{"tolerance": 0.005}])


@pytest.mark.parametrize("load", [{"kind": "lateral", "axial_force": 9000}, {"bending_moment": 1e6}, {}])
def test_api2u_allows_the_pressure_at_which_its_check_just_passes(load):
    (p,) = (row.allowable_pressure for row in allowables(api2u_hulls.hull(load=load)).rows if row.rule == API)
    assert api2u_hulls.checked(load=load | {"pressure": p}).governing.unity == pytest.approx(1, abs=1e-5)
    oval = api2u_hulls.hull(load=load, imperfection=[{"shape": "oval", "amplitude": 9}])
    assert any(row.rule == API and "10.1-1" in row.reason for row in allowables(oval).left_out)


def test_a_seated_head_is_no_support_and_a_loose_cap_is_no_dome():
    def rows(joint, **head):
        found = allowables(case(TUBE, DOME | head | {"joint": joint}, ends={"start": "clamped"})).rows
        return {row.part.split()[0]: row for row in found}

    assert rows("seated").keys() == {"end"} and "welded" in rows("seated")["end"].note
    assert rows("plug").keys() == {"cylinder", "end"}
    assert rows("plug", shape="spherical-cap", crown_radius=2000).keys() == {"cylinder"}
