"""Curved plates. The comparison with CalculiX is in verification/checks/panel.py."""

import json
import math

import numpy as np
import pytest

import ringshell
from ringshell.cli import main
from ringshell.files.panels import make_panel, write_deck
from ringshell.formulas.curved_plate import faulkner, lee_oh_seo
from ringshell.methods.panel.shortening import Shortened
from verification.panel_calculix import steel_panel


def test_the_fit_stays_between_faulkner_and_yield_over_its_range():
    """With the first coefficient's sign as printed, it would be capped at 1 almost everywhere."""
    for aspect in (1, 3, 5):
        for ratio in (1.27, 5, 11.46):
            assert faulkner(4.14) < lee_oh_seo(4.14, ratio, aspect) < 0.8
            assert lee_oh_seo(1.04, ratio, aspect) == 1


@pytest.mark.parametrize("arguments", [(1, 5, 3), (4.2, 5, 3), (2, 1.2, 3), (2, 12, 3), (2, 5, 0.9), (2, 5, 5.1)])
def test_the_fit_is_never_extrapolated(arguments):
    with pytest.raises(ringshell.InputError, match="outside the range"):
        lee_oh_seo(*arguments)


def test_a_flat_plate_buckles_at_k_4_and_keeps_half_its_stiffness():
    """Both are classical for a square plate whose edges stay straight."""
    found = ringshell.panel(steel_panel(1, 6, 0, amplitude=0.006, shape="inward"))
    critical = 4 * math.pi**2 * 205800 / (12 * 0.91) * 0.006**2
    assert found.elastic_buckling == pytest.approx(critical, rel=1e-3)
    stress = np.interp(3 * critical / 205800, found.ultimate.strains, found.ultimate.stresses)
    assert stress == pytest.approx(2 * critical, rel=0.02)
    assert found.lee_oh_seo is None


def test_a_stocky_plate_squashes():
    found = ringshell.panel(steel_panel(1, 60, 20, shape="inward"))
    assert found.ultimate.force == pytest.approx(352.8 * 1000 * 60, rel=0.005)


def test_the_answer_holds_in_other_units_and_on_a_finer_mesh():
    inches = make_panel(
        units="in-ksi",
        material={"youngs_modulus": "205.8 GPa", "poisson_ratio": 0.3, "yield_strength": "352.8 MPa"},
        plate={"length": "1 m", "width": "1 m", "thickness": "10 mm", "radius": f"{9 / math.pi} m"},
        initial_deflection={"shape": "mode"},  # the worst, as the last line shows
    )
    stress = ringshell.panel(steel_panel(1, 10, 20)).ultimate.stress
    assert ringshell.panel(inches, refine=1.5).ultimate.stress * 6.894757 == pytest.approx(stress, rel=0.01)
    assert stress < ringshell.panel(steel_panel(1, 10, 20, shape="inward")).ultimate.stress


def test_a_lost_path_is_an_error(monkeypatch):
    monkeypatch.setattr(Shortened, "points", lambda *_: iter(()))
    with pytest.raises(ringshell.ConvergenceError, match="not the ultimate strength"):
        ringshell.panel(steel_panel(1, 20, 10))


def test_bad_input_names_its_key(tmp_path):
    with pytest.raises(ringshell.InputError, match="120 degrees"):
        steel_panel(1, 10, 120)
    with pytest.raises(ringshell.InputError, match="keep one"):
        steel_panel(1, 10, 10, level="severe", amplitude=1)
    with pytest.raises(ringshell.InputError, match=r"plate\.length"):
        ringshell.panel(steel_panel(100, 10, 10))
    with pytest.raises(ringshell.InputError, match=r"initial_deflection\.shape"):
        write_deck(steel_panel(1, 10, 10), tmp_path / "panel.inp")


def test_the_command_prints_json(tmp_path, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["panel", str(ringshell.example("panel", tmp_path)), "--json", "--refinement", "0.5"])
    printed = json.loads(capsys.readouterr().out)
    assert stop.value.code == 0
    assert printed["amplitude"] == pytest.approx(0.025 * (1000 / 15) ** 2 * 352.8 / 205800 * 15)
    assert printed["ultimate"]["stress"] == max(printed["ultimate"]["stresses"])
