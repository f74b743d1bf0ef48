import numpy as np
import pytest

import ringshell
from ringshell import formulas

RING = {"side": "inside", "area": 8, "centroid_radius": 100, "inertia": 40}


def hull(start, end, **tables):
    return ringshell.make_case(
        units="in-psi",
        material={"youngs_modulus": 30e6, "poisson_ratio": 0.3, "yield_strength": 80000},
        segment=[{"shape": "cylinder", "radius": 100, "thickness": 1, "length": 60}],
        ends={"start": start, "end": end},
        load={"pressure": 500, "surface": "middle"},
        **tables,
    )


def test_bays_between_planes_of_symmetry_are_pulos_and_salernos():
    rings = [RING | {"at": [0, 20, 40, 60], "faying_width": 1, "centroid_radius": 95}]
    found = ringshell.stress(hull("symmetry", "symmetry", rings=rings), "differences")
    bay = formulas.Bay(100, 1, 20, 30e6, area=8, faying_width=1, effective_area=8 / 0.95)
    exact = formulas.pulos_salerno(bay, 500)
    assert found.frame.axial_outer == pytest.approx(exact.axial_membrane + exact.frame_bending, abs=15)
    assert found.at(0.5)["axial_inner"] == pytest.approx(exact.axial_membrane - exact.frame_bending, abs=15)
    assert found.midbay.hoop_outer == pytest.approx(exact.midbay_hoop_membrane + 0.3 * exact.midbay_bending, abs=15)


@pytest.mark.parametrize("ends", [("clamped", "simple"), ("simple", "symmetry")])
def test_unequal_bays_with_a_support_agree_with_the_shell(ends):
    case = hull(*ends, rings=[RING | {"at": [12, 45], "centroid_radius": 99}], support=[{"at": 31}])
    ours, shell = ringshell.stress(case, "differences"), ringshell.stress(case)
    x = np.array([0, 5, 12, 20, 31, 40, 50, 60])
    for name, values in shell.at(x).items():
        assert ours.at(x)[name] == pytest.approx(values, abs=0.01 * np.abs(values).max()), name
    assert ours.first_yield.pressure == pytest.approx(shell.first_yield.pressure, rel=0.01)
    assert [r.hoop_root for r in ours.rings] == pytest.approx([r.hoop_root for r in shell.rings], rel=0.01)


def test_heads_are_refused(reference):
    with pytest.raises(ringshell.InputError, match="heads"):
        ringshell.stress(reference("hemisphere-heads"), "differences")
