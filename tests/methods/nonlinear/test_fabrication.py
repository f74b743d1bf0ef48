import numpy as np
import pytest

import ringshell
from ringshell.methods.locked_in import Fibres, locked_in
from tests.methods.nonlinear.small_hulls import OVAL, RING, hull, pressure
from verification.checks import residual_stress
from verification.hulls import by_properties

WELD = {"weld_shrinkage": 0.002, "weld_width": 16}
ELASTIC = {"youngs_modulus": 206000, "poisson_ratio": 0.3}


def test_the_fields_are_those_of_the_closed_forms():
    assert [row for row in residual_stress.run() if row.missed] == []


def test_rolling_weakens_a_ring_alike_as_plates_and_as_a_beam():
    ring = {"at": [20], "side": "inside", "web_height": 20, "web_thickness": 10}
    tube = [{"shape": "cylinder", "radius": 300, "thickness": 4, "length": 40}]
    oval, ends = {"shape": "oval", "waves": 2, "amplitude": 1.5}, {"start": "symmetry", "end": "symmetry"}
    case = hull(oval, segment=tube, rings=[ring], ends=ends)
    rolled = ringshell.vary(case, {"fabrication": {"cold_rolled_frames": True}})
    plates, beam = (pressure(kind(rolled)) / pressure(kind(case)) for kind in (lambda one: one, by_properties))
    assert plates < 0.98
    assert beam == pytest.approx(plates, abs=0.02)


def test_a_second_wall_has_the_stress_that_it_would_have_alone():
    made, x = {"cold_rolled_plate": True, **WELD}, np.repeat(np.linspace(80.5, 119.5, 40), 9)
    double = hull(rings=[RING | {"second_wall": 3}], fabrication=made)
    alone = hull(segment=[{"shape": "cylinder", "radius": 276.5, "thickness": 3, "length": 200}], fabrication=made)
    fibres = Fibres(x, np.resize(np.linspace(275, 278, 9), len(x)), 0 * x + 1 / 3, *np.int_([0 * x, 0 * x - 1]))
    assert locked_in(double, fibres) == pytest.approx(locked_in(alone, fibres))


def test_a_deck_starts_from_the_stress_of_rolling_which_has_no_resultant(tmp_path):
    case = hull(OVAL, rings=[], fabrication={"cold_rolled_plate": True})
    ringshell.export(case, tmp_path / "hull.inp", step="nonlinear", sector=6, around=2)
    block = (tmp_path / "hull.inp").read_text().split("TYPE=PLASTIC STRAIN\n")[1].split("*")[0]
    along = np.loadtxt(block.splitlines(), delimiter=",")[:, 2] * 206000
    assert 20 < along.max() < 400
    assert abs(along.mean()) < 0.1
    assert "no-residual-stress" in ringshell.stress(case).warning_codes


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"fabrication": {"weld_shrinkage": 0.002}}, "give both"),
        ({"fabrication": WELD | {"weld_width": 1}}, "weld_width"),
        ({"fabrication": WELD, "rings": []}, "weld_shrinkage needs rings"),
        ({"fabrication": {"cold_rolled_frames": True}, "rings": [RING | {"material": ELASTIC}]}, "cold_rolled_frames"),
    ],
)
def test_fabrication_that_does_not_fit_the_hull_is_refused(tables, words):
    with pytest.raises(ringshell.InputError, match=words):
        hull(**tables)
