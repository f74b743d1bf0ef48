import json
from pathlib import Path

import pytest

import ringshell
from ringshell.cli import main

HOUSING = Path(__file__).parents[2] / "examples" / "housing.toml"


@pytest.mark.parametrize(("method", "waves", "order"), [("shell", 2, 4), ("kendrick", 2, 6), ("reynolds", 8, 6)])
def test_elements_converge_at_the_order_of_their_degree_to_what_buckle_gives(method, waves, order):
    case = ringshell.load_case(HOUSING)
    study = ringshell.converge(case, method, waves, levels=4)
    assert study.order == pytest.approx(order, abs=0.2)
    assert study.extrapolated == pytest.approx(ringshell.buckle(case, [waves], method).critical.pressure, rel=1e-6)
    assert [row.unknowns for row in study.rows] == sorted({row.unknowns for row in study.rows})
    assert study.closed_form.value == pytest.approx(study.extrapolated, rel=0.15)


def test_the_solid_tends_to_von_mises_on_a_thin_tube(reference):
    study = ringshell.converge(reference("plain-simple"), "solid", waves=6, levels=3)
    assert study.rows[-1].value == pytest.approx(study.closed_form.value, rel=0.005)


def test_the_command_extrapolates_the_differences_to_pulos_and_salerno(tmp_path, capsys):
    with pytest.raises(SystemExit) as done:
        main(["converge", str(HOUSING), "--method", "differences", "--json", "--plot", str(tmp_path / "a.svg")])
    study = json.loads(capsys.readouterr().out)
    assert (done.value.code, study["order"], study["asymptotic"]) == (0, pytest.approx(2, abs=0.01), True)
    assert study["extrapolated"] == pytest.approx(study["closed_form"]["value"], rel=2e-6)
    assert study["rows"][-1]["value"] != pytest.approx(study["extrapolated"], rel=1e-4)
    assert "order 2.00" in (tmp_path / "a.svg").read_text()


def test_an_exact_method_claims_no_order(reference):
    study = ringshell.converge(reference("plain-simple"), "galletly-bart", waves=6)
    assert study.order is None and "round-off" in study.warning_codes
    assert study.extrapolated == pytest.approx(study.closed_form.value, rel=1e-12)


def test_a_rate_that_is_still_changing_is_called_so(reference):
    study = ringshell.converge(reference("plain-clamped"), "galletly-bart", levels=4)
    assert not study.asymptotic and "not-asymptotic" in study.warning_codes


def test_a_load_without_pressure_follows_its_factor(reference):
    case = reference("plain-simple", load={"axial_force": 1000})
    study, wall = ringshell.converge(case, waves=0, levels=3), case.hull.walls[0]
    classical = 2 * 3.14159 * wall.material.youngs_modulus * wall.start_thickness**2 / (3 * 0.91) ** 0.5
    assert (study.unit, study.closed_form) == ("", None)
    assert study.rows[-1].value == pytest.approx(classical / 1000, rel=0.01)


@pytest.mark.parametrize(
    "given", [{"levels": 2}, {"levels": 3.5}, {"waves": [2, 3]}, {"method": "differences", "waves": 2}]
)
def test_bad_options_are_named(reference, given):
    with pytest.raises(ringshell.InputError, match=list(given)[-1]):
        ringshell.converge(reference("plain-simple"), **given)
