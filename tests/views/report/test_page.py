"""What the report holds and leaves out."""

import re

import ringshell
from ringshell.views.report.page import save_report
from ringshell.views.scene.pictures import subjects_of


def test_a_mode_far_above_any_use_is_named_once_and_large_numbers_are_written_out(tmp_path):
    case = ringshell.make_case(
        units="m-Pa",
        corrosion_allowance=1e-4,
        material={"name": "6061-T6"},
        segment=[{"shape": "cylinder", "radius": 0.1, "thickness": 0.002, "length": 0.6}],
        ends={"start": "simple", "end": "simple"},
        load={"pressure": 40030},
    )
    result = ringshell.analyze(case, collapse=False)
    assert result.buckling.modes["axisymmetric"].load_factor > 5 * result.buckling.critical.load_factor
    page = save_report(result, case, {}, subjects_of(result), tmp_path / "report.html").read_text(encoding="utf-8")
    words = re.sub(r"<[^>]*>", " ", page[page.index("<main>") : page.index("</main>")])
    assert not re.search("[Aa]xisymmetric (buckling|mode)|[0-9]e\\+[0-9]", words)
    assert re.findall("<h2>(.*)</h2>", page)[:2] == ["Verdict and margins", "Rating"]
    assert re.search("left out of this report.*axisymmetric", words) and "corrosion_allowance" in words
