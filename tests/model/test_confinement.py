import pytest

import ringshell
from ringshell.analysis.limits.by_part import _without_shapes
from ringshell.model.confinement import partly_described

OVAL = {"shape": "oval", "waves": 3, "amplitude": 0.2}
DENT = {"shape": "dent", "at": 15, "length": 15, "width": 20, "amplitude": -0.3}


def tube(*imperfections):
    return ringshell.make_case(
        units="mm-MPa",
        material="6061-T6 min",
        segment=[{"shape": "cylinder", "radius": 50, "thickness": 3, "length": 150}],
        ends={"start": "simple", "end": "simple"},
        imperfection=list(imperfections),
    )


@pytest.mark.parametrize(
    ("given", "partly"),
    [
        ([OVAL], False),
        ([DENT], False),
        ([OVAL | {"to": 80}, OVAL | {"from": 80}], False),
        ([OVAL | {"to": 30}], True),
        ([OVAL | {"to": 30}, DENT], True),
        ([OVAL | {"to": 50}, OVAL | {"from": 100}], True),
    ],
)
def test_a_stretch_that_no_shape_covers_is_found(given, partly):
    assert bool(partly_described(tube(*given))) == partly


def test_a_survey_that_is_set_aside_keeps_its_thicknesses():
    places = [(x, angle) for x in (0, 60, 120) for angle in range(0, 360, 45)]
    walls = {"shape": "measured", "to": 120, "thicknesses": [[*place, 2] for place in places]}
    case = tube(walls | {"deviations": [[x, angle, angle % 90 / 900] for x, angle in places]})
    assert _without_shapes(case, *partly_described(case).values()) == tube(walls)
