import numpy as np
import pytest

import ringshell
from tests.methods.nonlinear.small_hulls import OVAL, RING, hull, pressure
from verification.checks import residual_stress
from verification.hulls import by_properties

WELD = {"weld_shrinkage": 0.002, "weld_width": 16}
ELASTIC = {"youngs_modulus": 206000, "poisson_ratio": 0.3}


def test_the_fields_are_those_of_the_closed_forms():
    assert [row for row in residual_stress.run() if row.missed] == []


def test_rolling_weakens_a_ring_alike_as_plates_and_as_a_beam():
    ring = {"at": [20], "side": "inside", "web_height": 40, "web_thickness": 10}
    tube = [{"shape": "cylinder", "radius": 300, "thickness": 4, "length": 40}]
    oval, ends = {"shape": "oval", "waves": 2, "amplitude": 1.5}, {"start": "symmetry", "end": "symmetry"}
    case = hull(oval, segment=tube, rings=[ring], ends=ends)
    rolled = ringshell.vary(case, {"fabrication": {"cold_rolled_frames": True}})
    plates, beam = (pressure(kind(rolled)) / pressure(kind(case)) for kind in (lambda one: one, by_properties))
    assert plates < 0.98
    assert beam == pytest.approx(plates, abs=0.02)


def test_a_deck_starts_from_the_stress_of_rolling_which_has_no_resultant(tmp_path):
    case = hull(OVAL, rings=[], fabrication={"cold_rolled_plate": True})
    ringshell.export(case, tmp_path / "hull.inp", step="nonlinear", sector=6, around=2)
    block = (tmp_path / "hull.inp").read_text().split("TYPE=STRESS\n")[1].split("*")[0]
    hoop = np.loadtxt(block.splitlines(), delimiter=",")[:, 3:5].sum(axis=1)
    assert 100 < hoop.max() < 462
    assert abs(hoop.mean()) < 1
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
