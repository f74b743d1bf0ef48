"""Stated imperfections against section 10, C10.2, 10.4-1, 7.2.2, and loads that are not one plain pressure."""

import math

import numpy as np
import pytest

import ringshell
from tests.codes.api2u_hulls import LOAD, RINGS, SEGMENT, STRINGERS, checked, sheet

R, T = 299.625, 0.75
L_X = 4 * math.sqrt(R * T)
LIGHT = {"pressure": 0.005, "kind": "lateral", "axial_force": 2000}


def shaped(*shapes, **tables):
    return checked(**{"load": LIGHT, "imperfection": list(shapes)} | tables)


def values(result):
    return {r.name: r.value for r in result.calculations[0].requirements}


def survey(amplitude):
    angles = np.arange(0, 360, 15)
    return [[x, float(a), R + amplitude * math.cos(math.radians(2 * a))] for x in (150, 300, 450) for a in angles]


@pytest.mark.parametrize(
    ("shape", "name", "expected"),
    [
        ({"shape": "overall", "waves": 2, "amplitude": 9}, "diameter difference", 36),
        ({"shape": "oval", "amplitude": -2}, "diameter difference", 8),
        ({"shape": "overall", "waves": 3, "amplitude": 2}, "radius deviation", 2),
        ({"shape": "overall", "waves": 2, "amplitude": 2, "from": 60, "to": 180}, "diameter difference", 8),
        ({"shape": "interframe", "waves": 24, "amplitude": 1}, "circle deviation", 1),
        ({"shape": "bow", "amplitude": -1}, "meridian deviation", 1),
        ({"shape": "dent", "at": 97, "angle": 33.3, "length": 9, "width": 9, "amplitude": -1}, "circle deviation", 1),
        ({"shape": "tilt", "amplitude": -1}, "ring deviation", 1),
        ({"shape": "mode", "amplitude": 1}, "circle deviation", 1),
        ({"tolerance": 0.006}, "diameter difference", 4 * 0.006 * R),
        ({"shape": "measured", "radii": survey(2)}, "diameter difference", 8),
    ],
)
def test_every_shape_past_its_limit_fails(shape, name, expected):
    result = shaped(shape)
    assert (result.verdict, values(result)[name]) == ("fail", pytest.approx(expected, rel=0.07))
    assert any(name in failure.lower() for failure in result.failures)


def test_shapes_within_the_limits_change_no_ratio():
    oval = {"shape": "overall", "waves": 2, "amplitude": 0.0049 * R}
    assert shaped(oval).passed and shaped(oval).unity == shaped().unity
    assert not shaped(oval, oval).passed  # they add
    assert values(shaped(oval | {"waves": 3}))["diameter difference"] < 1e-9  # odd lobes keep their diameter


def test_the_usual_tolerance_passes_with_a_reservation_for_local_shapes():
    usual, tight = shaped({"tolerance": 0.005}), shaped({"tolerance": 0.001})
    assert usual.passed and any("tolerance permits" in words for words in usual.reservations)
    assert tight.reservations == shaped().reservations


def test_a_shape_counts_only_in_its_own_compartment():
    tables = {"segment": [SEGMENT, SEGMENT | {"length": 300}], "support": [{"at": 600}]}
    first, second = shaped({"shape": "overall", "waves": 2, "amplitude": 9, "segment": 1}, **tables).calculations
    assert [any(r.met is False and r.binding for r in found.requirements) for found in (first, second)] == [False, True]


@pytest.mark.parametrize(("share", "factor"), [(0.01, 1), (0.015, 0.75), (0.02, 0.5), (0.03, 0.5)])
def test_a_crooked_meridian_lowers_alpha(share, factor):
    given = {"measured": {"meridian_deviation": share * L_X}}
    assert sheet(api2u=given).value("local axial", "alpha_xL") == pytest.approx(factor * 9 / 1099**0.4)
    panels = [sheet(stringers=STRINGERS, api2u=keys).value("local axial", "F_xeL") for keys in (given, {})]
    assert panels[0] == pytest.approx(factor * panels[1])


@pytest.mark.parametrize(("length", "n"), [(600, 4.326), (6000, 2)])
def test_the_short_cut_to_a_rings_waves(length, n):
    found = sheet(segment=[SEGMENT | {"length": length}])
    assert found.value("tolerances", "n, ring, short cut") == pytest.approx(n, rel=1e-3)


def test_a_short_stringer_has_the_moments_of_a_built_in_beam():
    found, part = sheet(stringers=STRINGERS, rings=[RINGS[0] | {"spacing": 15}]), "stringer as a beam-column"
    q = LOAD["pressure"] * 2 * math.pi * R / 64
    assert found.value(part, "M, ring") == pytest.approx(q * 15**2 / 12, rel=1e-3)
    assert found.value(part, "M, mid-bay") == pytest.approx(q * 15**2 / 24, rel=1e-3)
    plates = [(found.value(part, "b_e"), T, 0), (0.5, 6, 3.375), (4, 0.5, 6.625)]  # width, depth and centre
    area = sum(b * h for b, h, _ in plates)
    centroid = sum(b * h * z for b, h, z in plates) / area
    inertia = sum(b * h * (h**2 / 12 + (z - centroid) ** 2) for b, h, z in plates)
    stress = 9000 / (64 * area) + q * 15**2 / 12 * (6.875 - centroid) / inertia
    assert found.value(part, "unity, ring") == pytest.approx(stress / (50 / 1.25), rel=1e-3)


def test_a_weak_stringer_is_a_reservation():
    bar = {"count": 64, "side": "inside", "web_height": 2, "web_thickness": 0.4}
    assert any("beam-column" in words for words in checked(stringers=bar).reservations)
    assert not any("beam-column" in words for words in checked(stringers=STRINGERS).reservations)


def test_a_varying_pressure_counts_at_its_largest_in_each_compartment():
    tables = {"segment": [SEGMENT, SEGMENT | {"length": 300}], "support": [{"at": 600}]}
    result = checked(load={"pressure_along": [[0, 0], [900, 0.03]]}, **tables)
    assert [found.value("applied", "p") for found in result.calculations] == pytest.approx([0.02, 0, 0.03, 0.02])
    assert [found.value("applied", "P") for found in result.calculations] == pytest.approx(
        [0.03 * math.pi * 300**2] * 4
    )
    assert checked(load={"pressure_along": [[0, -0.001], [600, 0.001]]}).verdict == "outside scope"


def test_the_pressure_inside_counts():
    assert checked(load={"vacuum": True}).unity == pytest.approx(checked(load={"pressure": "101325 Pa"}).unity)
    net = checked(load={"pressure": 0.03, "internal_pressure": 0.02})
    assert net.unity == pytest.approx(checked(load={"pressure": 0.01}).unity)
    named = checked(load={"vacuum": True}, api2u={"load_case": [{"name": "tow", "axial_force": 10}]})
    assert [found.load_case for found in named.calculations] == ["load", "tow"]


def test_a_brittle_hull_is_refused():
    with pytest.raises(ringshell.InputError, match="brittle"):
        checked(material={"name": "alumina"})


def test_the_solver_s_stresses_are_those_of_the_largest_pressure():
    """Mid-bay is dry, and the foot is not."""
    tank = ringshell.make_case(
        units="mm-MPa",
        material="S355",
        segment=[{"shape": "cylinder", "radius": 3000, "thickness": 10, "length": 6000}],
        ends={"start": "simple", "end": "simple"},
        load={"pressure_along": [[0, 0.3], [2900, 0], [6000, 0]], "kind": "lateral"},
    )
    solver, bulletin = (ringshell.api2u(tank, source, compare=False).unity for source in ("solver", "bulletin"))
    assert solver == pytest.approx(bulletin, rel=0.01)
