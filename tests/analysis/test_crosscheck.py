"""The cross-check, part by part."""

import pytest

import ringshell
from ringshell import formulas
from ringshell.analysis.crosscheck.compare import compare
from ringshell.methods.shell.layered.shear import shear_ratio_of, with_shear

STEEL = {"youngs_modulus": 200000, "poisson_ratio": 0.3}
TUBE = {"shape": "cylinder", "radius": 100, "thickness": 2, "length": 300}


def crosscheck(*segments, **tables):
    keys = {"units": "mm-MPa", "material": STEEL, "ends": {"start": "simple", "end": "simple"}, "load": {"pressure": 1}}
    case = ringshell.make_case(segment=list(segments), **keys | tables)
    return compare(case, ringshell.buckle(case), None)


def rows(result, method):
    return {row.part: row for row in result.rows if row.method == method}


def von_mises(length):
    return formulas.von_mises(formulas.Bay(100, 2, length, 200000, 0.3), range(2, 20)).min()


def test_each_compartment_has_its_own_rows_and_only_the_weakest_has_ratios():
    result = crosscheck(TUBE | {"length": 400}, support=[{"at": 100}])
    short, long = rows(result, "von Mises").values()
    assert (short.pressure, long.pressure) == pytest.approx((von_mises(100), von_mises(300)))
    assert short.ratio is None and long.ratio == pytest.approx(long.pressure / result.numerical["interframe"].pressure)
    assert result.numerical["interframe"].part == long.part == "cylinder from x = 100 to 400"


@pytest.mark.parametrize(("thickness", "in_the_cylinder"), [(4, True), (0.6, False)])
def test_a_cone_leaves_the_cylinder_its_formulas(thickness, in_the_cylinder):
    cone = {"shape": "cone", "radius": 100, "end_radius": 70, "thickness": thickness, "length": 100}
    (row,) = rows(crosscheck(TUBE, cone), "von Mises").values()
    assert row.pressure == pytest.approx(von_mises(300)) and "cone" in row.note
    assert (row.ratio is not None) == in_the_cylinder


def test_each_head_has_its_own_row():
    heads = [{"shape": "hemisphere", "thickness": t} for t in (2, 0.5)]
    thick, thin = rows(crosscheck(heads[0], TUBE | {"length": 30}, heads[1], ends={}), "Zoelly, at the crown").values()
    assert thick.pressure == pytest.approx(16 * thin.pressure)
    assert thick.ratio is None and thin.ratio == pytest.approx(1, abs=0.1)


def test_a_weaker_ring_lowers_the_yield_formulas_and_removes_none():
    bar = {"spacing": 100, "side": "outside", "web_height": 10, "web_thickness": 3}
    weak, strong = (STEEL | {"yield_strength": strength} for strength in (300, 400))
    result = crosscheck(TUBE, material=strong, rings=[bar | {"material": weak}], imperfection=[{"tolerance": 0.005}])
    bay = formulas.Bay(100, 2, 100, 200000, 0.3, area=30, faying_width=3, effective_area=30 * (100 / 106) ** 2)
    assert rows(result, "pc1")["cylinder"].pressure == pytest.approx(formulas.yield_pressure(bay, 300, "pc1"))
    assert (
        rows(result, "Kendrick, out-of-round frame")["cylinder"].pressure < rows(result, "Bryant")["cylinder"].pressure
    )


PLY = {"modulus_1": 181000, "modulus_2": 10300, "poisson_12": 0.28, "shear_modulus_12": 7170}


@pytest.mark.parametrize("angles", [(0, 90), (90, 0)])
def test_jones_agrees_for_a_thin_cross_ply_whichever_way_it_couples(angles):
    layers = [{"thickness": 0.1, "angle": angle} for angle in angles]
    result = crosscheck({"shape": "cylinder", "radius": 100, "length": 40, "layers": layers}, material=PLY)
    assert rows(result, "Jones, orthotropic")["cylinder"].ratio == pytest.approx(1, abs=0.015)
    assert "isotropic" in next(one.reason for one in result.left_out if one.method == "von Mises")


def test_jones_with_smeared_rings_is_near_general_instability():
    tube = {"shape": "cylinder", "radius": 300, "length": 400, "layers": "[90/0]s", "ply_thickness": 0.25}
    rings = {"spacing": 20, "side": "outside", "web_height": 2, "web_thickness": 1, "material": STEEL}
    result = crosscheck(tube, material=PLY, rings=[rings])
    assert rows(result, "Jones, with smeared rings")["cylinder"].ratio == pytest.approx(1, abs=0.05)


def test_a_long_sandwich_ovals_near_smith_and_simitsess_pressure():
    face, core = {"thickness": 2, "angle": 90}, {"youngs_modulus": 46, "poisson_ratio": 0.33}
    tube = {
        "shape": "cylinder",
        "radius": 900,
        "length": 25000,
        "layers": [face, {"thickness": 20, "material": core}, face],
    }
    case = ringshell.make_case(
        units="mm-MPa", material=PLY, segment=[tube], ends={"start": "simple", "end": "simple"}, load={"pressure": 0.01}
    )
    result = compare(case, ringshell.buckle(case, [2]), None)
    assert rows(result, "Smith-Simitses, endless")["cylinder"].ratio == pytest.approx(1, abs=0.05)
    thin = ringshell.buckle(case, [2], "shell").critical.load_factor
    assert 0.95 < with_shear(thin, shear_ratio_of(case), 2) / result.numerical["interframe"].load_factor < 1.01
    assert rows(result, "orthotropic, endless")["cylinder"].ratio > 2
    assert rows(result, "shear crimping")["cylinder"].pressure == pytest.approx(46 / 2.66 * 22**2 / 20 / 900, rel=0.02)
