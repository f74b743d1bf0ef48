import numpy as np
import pytest

import ringshell
from ringshell.methods.solid.model import SolidModel
from ringshell.solvers.eigen import Pencil, lowest

STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3, "yield_strength": 400}
TUBE = {"shape": "cylinder", "radius": 100, "thickness": 1, "length": 160}
WEBS = {"at": [80], "web_height": 8, "web_thickness": 1, "second_wall": 1}
HEAD = {"shape": "hemisphere", "thickness": 2}
SIMPLE = {"start": "simple", "end": "simple"}


def hull(segments, rings, ends, pressure=1):
    given = {"segment": segments, "rings": rings, "ends": ends, "load": {"pressure": pressure}}
    return ringshell.make_case(units="mm-MPa", material=STEEL, **given)


@pytest.mark.parametrize(
    ("side", "segments", "ends", "pressure"),
    [("inside", [TUBE], SIMPLE, 1), ("inside", [TUBE], SIMPLE, -1), ("outside", [HEAD, TUBE], {"end": "clamped"}, 1)],
)
def test_two_walls_share_the_load_as_in_shell_theory(side, segments, ends, pressure):
    case = hull(segments, [{**WEBS, "side": side}], ends, pressure)
    shell, solid = (ringshell.stress(case, method) for method in ("shell", "solid"))
    for wall in ("stations", "second_wall"):
        for name in ("hoop_outer", "axial_inner"):
            thin, thick = (np.interp(120, (s := getattr(one, wall)).x, getattr(s, name)) for one in (shell, solid))
            assert thick == pytest.approx(thin, abs=1.5)  # of about 100 in the wet wall


def test_the_wall_that_buckles_is_named():
    case = hull([TUBE], [{**WEBS, "side": "outside"}], SIMPLE)
    shell, solid = (ringshell.buckle(case, [10], method).critical for method in ("shell", "solid"))
    assert (solid.mode, solid.where) == ("interframe", "outer wall")
    assert solid.pressure == pytest.approx(shell.pressure, rel=0.02)


H_RING = {
    "side": "inside",
    "profile": "h",
    "web_height": 8,
    "web_thickness": 1,
    "flange_width": 6,
    "flange_thickness": 1,
}
CONE = {"shape": "cone", "radius": 100, "end_radius": 40, "thickness": 1, "length": 80}


@pytest.mark.parametrize(
    ("segments", "at", "ends"),
    [
        ([{"shape": "spheroid", "radius": 100, "length": 400, "thickness": 1}], [70, 200], {}),
        ([TUBE, CONE], [160, 200], SIMPLE),
    ],
)
def test_rings_stand_on_sloping_walls_and_joints(segments, at, ends):
    case = hull(segments, [{**H_RING, "at": at}], ends)
    shell, solid = (ringshell.buckle(case, [9], method).critical for method in ("shell", "solid"))
    assert solid.pressure == pytest.approx(shell.pressure, rel=0.03)


def test_the_condensed_pencil_has_the_root_of_the_assembled_one():
    wound = {"shape": "cylinder", "radius": 100, "length": 60, "layers": "[30/-60]", "ply_thickness": 2}
    wound["material"] = {"name": "T300/5208"}
    ends = {"start": "clamped", "end": "simple"}
    model = SolidModel(hull([wound, {**TUBE, "length": 40, "thickness": 2}], [], ends), 3)
    geometric = model.geometric(model.prestress(model.forces()), True)
    for n in (0, 1, 5):
        basis = model.allowed(n)
        whole = (
            sum(n**k * term for k, term in enumerate(model.polynomial(one))) for one in (model.stiffness, geometric)
        )
        expected = lowest(Pencil.from_sparse(*(basis.T @ matrix @ basis for matrix in whole)))[0]
        assert lowest(model.pencil(geometric, n))[0] == pytest.approx(expected, rel=1e-4)


def test_a_bent_hull_lists_no_harmonic_from_its_stronger_side_alone():
    given = {"segment": [{**TUBE, "thickness": 4}], "ends": SIMPLE, "load": {"pressure": 1, "bending_moment": 3e7}}
    case = ringshell.make_case(units="mm-MPa", material=STEEL, **given)
    found = ringshell.buckle(case, method="solid").spectrum
    each = ringshell.buckle(case, [mode.waves for mode in found], "solid").spectrum
    assert [mode.load_factor for mode in found] == pytest.approx([mode.load_factor for mode in each], rel=1e-3)
