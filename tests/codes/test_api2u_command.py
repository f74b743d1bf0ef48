import json
from pathlib import Path

import pytest

import ringshell
from ringshell.cli import main
from ringshell.codes.api2u.readings import READINGS
from ringshell.views.plots.api2u import interaction_plot
from tests.codes.api2u_hulls import SEGMENT, checked, hull


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["api2u", *map(str, arguments), "--no-compare"])
    return stop.value.code, capsys.readouterr().out


def test_appendix_b_fails_with_the_printed_ratios(tmp_path, capsys):
    code, out = run(capsys, ringshell.example("api2u-appendix-b", tmp_path), "--json")
    assert code == 1
    assert json.loads(out)["unity"] == pytest.approx({"local": 1.07, "general": 0.34}, abs=0.005)


def test_appendix_c_passes_with_its_long_form_and_plot(tmp_path, capsys):
    code, out = run(capsys, ringshell.example("api2u-appendix-c", tmp_path), "--long", "--plot", tmp_path / "c.svg")
    assert code == 0
    assert ["F_xeB", "399.966", "ksi", "4.5-1"] in [line.split() for line in out.splitlines()]
    assert "<svg" in (tmp_path / "c.svg").read_text()


def test_outside_the_scope_is_prominent_and_no_success(tmp_path, capsys):
    ringshell.save_case(hull(segment=[SEGMENT | {"thickness": 3}]), tmp_path / "thick.toml")
    code, out = run(capsys, tmp_path / "thick.toml")
    assert code == 1 and "OUTSIDE SCOPE" in out.splitlines()[1] and "PASS" not in out


def test_the_plotted_load_point_lies_on_its_side_of_the_allowable_curve():
    from matplotlib.path import Path as Outline

    inside = []
    for ax in interaction_plot(checked()).axes:
        lines = {line.get_label().split()[0]: line.get_xydata() for line in ax.lines}
        inside.append(Outline(lines["allowable"]).contains_point(lines["load"][0]))
    assert inside == [False, True]  # Appendix B: local 1.07, general 0.34


def test_the_manual_lists_every_reading():
    page = (Path(__file__).parents[2] / "docs/reference/api2u-readings.md").read_text(encoding="utf-8")
    assert [reading for reading in READINGS.values() if reading.text not in page] == []
