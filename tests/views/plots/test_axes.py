"""Plots against the tables beside them."""

import numpy as np
import pytest

import ringshell
from ringshell.views.plots.spectrum import spectrum_plot
from ringshell.views.plots.stress import stress_plot
from ringshell.views.scene.subject import mode_subject

TUBE = {"shape": "cylinder", "radius": 100, "thickness": 2, "length": 300}


def hull(*segments, **more):
    return ringshell.make_case(
        units="mm-MPa", material={"name": "6061-T6"}, segment=list(segments), load={"pressure": 1}, **more
    )


@pytest.mark.parametrize("head", [{"shape": "hemisphere", "thickness": 2}, {"shape": "flat", "thickness": 15}])
def test_a_ring_stands_at_its_x_in_a_hull_with_heads(head):
    case = hull(head, TUBE, head, rings=[{"at": [100], "side": "inside", "web_height": 15, "web_thickness": 4}])
    x, motion = stress_plot(ringshell.stress(case), case).axes[2].lines[0].get_data()
    near = np.abs(x - 100) < 60
    assert x[near][motion[near].argmax()] == pytest.approx(100, abs=2)
    assert x.min() == pytest.approx(-100, abs=10)  # a flat head is laid out beyond the end


def test_a_uniform_stress_is_drawn_against_zero():
    case = hull({"shape": "sphere", "radius": 100, "thickness": 2})
    faces = stress_plot(ringshell.stress(case), case).axes[0]
    low, high = faces.get_ylim()
    assert low < -25 and high >= 0 and not faces.yaxis.get_major_formatter().get_useOffset()


def test_a_tube_without_frames_has_no_interframe_mode_in_words():
    result = ringshell.buckle(hull(TUBE, ends={"start": "simple", "end": "simple"}), [4, 5])
    assert "lobar" in spectrum_plot(result).axes[0].get_legend_handles_labels()[1]
    subject = mode_subject(result.critical, result.units, result.framed)
    assert (subject.heading, subject.name) == ("Lobar mode", "mode-interframe")
