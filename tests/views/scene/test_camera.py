"""What each view shows, on shapes whose crest and yielded zone are known."""

from dataclasses import replace

import numpy as np
import pytest

import ringshell
from ringshell.results.buckling import Mode
from ringshell.results.shapes import Strip
from ringshell.views.colours import TINTS, YIELDS, rgb
from ringshell.views.plots.shape import shape_plot
from ringshell.views.scene.caption import captioned
from ringshell.views.scene.render import paint
from ringshell.views.scene.shading import frames_of
from ringshell.views.scene.subject import Subject, mode_subject

X = np.linspace(0, 6000, 601)
BUMP = np.exp(-(((X - 4500) / 25) ** 2))


def wall(radial, x=X, r=300.0, axial=None):
    motion = {n: np.column_stack([0 * x if axial is None else axial[n], w, 0 * x]) for n, w in radial.items()}
    return Strip("wall", x, r + 0 * x, 3 + 0 * x, motion)


def dent(angle):
    """Inward at x = 4500 and this angle, by 13."""
    turned = {-n: -BUMP * np.sin(n * angle) for n in range(1, 14)}
    return wall({n: -BUMP * np.cos(n * angle) for n in range(1, 14)} | turned)


def seen(subject, chosen):
    """The places in the picture of the points, facing the eye, whose colours are ``chosen``."""
    (frame,) = frames_of(subject.shot, [1.0])
    points = np.unique(frame.quads)
    return frame.points[points[chosen(*frame.colours[points].T)], :2]


def blue(r, g, b):
    return b > 1.5 * r + 0.1


def test_a_local_mode_fills_the_picture_and_gets_an_inset():
    subject = Subject("mode", "Mode", "", (wall({12: BUMP}),), bulkheads=(3000,))
    low, high = subject.shot.camera.stretch
    assert low < 4500 < high and high - low < 1500
    lobes = seen(subject, blue)
    assert np.ptp(lobes[np.abs(lobes).max(axis=1) < 1, 1]) > 1  # more than half the height
    (frame,) = frames_of(subject.shot, [1.0], 5000)
    corner = np.asarray(captioned(paint(frame, (720, 445)), subject), int)[-70:, 370:]
    bulkhead = np.flatnonzero((corner[..., 1] > corner[..., 0] + 60).any(axis=0) & (corner[..., 2] < 130).any(axis=0))
    hull = np.flatnonzero((corner[:45].min(axis=2) < 240).any(axis=0))
    assert bulkhead.min() == pytest.approx(hull.mean(), abs=5)


def test_an_overall_mode_is_seen_whole_unless_its_waves_would_vanish():
    def stretch(n, radius):
        return Subject("mode", "Mode", "", (wall({n: np.sin(np.pi * X / 6000)}, r=radius),)).shot.camera.stretch

    assert stretch(2, 300.0) is None and stretch(1, 30.0) is None
    assert np.mean(stretch(2, 30.0)) == pytest.approx(3000, abs=30)


@pytest.mark.parametrize("degrees", [0, 135, 300])
def test_a_dent_is_turned_to_the_middle_wherever_it_lies(degrees):
    subject = Subject("collapsed", "Collapsed", "", (dent(np.radians(degrees)),))
    assert np.degrees(subject.crest.angle) == pytest.approx(degrees, abs=2)
    assert np.abs(seen(subject, blue).mean(axis=0)).max() < 0.2
    assert subject.legend.top == pytest.approx(13, rel=0.03)


def test_a_head_is_seen_from_its_own_end_and_its_ride_on_the_barrel_is_not_motion():
    arc = np.linspace(0, np.pi / 2, 41)
    lobes = np.sin(2 * arc) ** 2
    barrel = wall({0: 0 * X, 5: 0 * X}, axial={0: -X / 600, 5: 0 * X})
    head = wall(
        {0: 0 * arc, 5: lobes * np.cos(arc)},
        6000 + 300 * np.sin(arc),
        300 * np.cos(arc),
        {0: -10 + 0 * arc, 5: lobes * np.sin(arc)},
    )
    subject = Subject("collapsed", "Collapsed", "", (barrel, head))
    camera = subject.shot.camera
    assert camera.axes[2, 0] > 0.7 and camera.stretch[0] > 5000 and camera.half_height < 500
    assert subject.legend.top == pytest.approx(1, rel=0.02)


def test_plastic_strain_colours_the_hull_and_is_hatched_where_it_lies():
    strain = np.zeros((len(X), 8))
    strain[BUMP > 0.5, 2] = 0.02  # at 90 degrees
    subject = Subject("collapsed", "Collapsed", "", (replace(dent(np.pi / 2), plastic_strain=strain),))
    assert subject.legend == ("plastic strain (%); grey is elastic", pytest.approx(2))
    assert not len(seen(subject, blue)) and rgb(YIELDS[0]) == rgb(TINTS[2])
    assert np.abs(seen(subject, lambda r, g, b: r > 2 * g).mean(axis=0)).max() < 0.2
    unrolled = shape_plot(subject, ["unrolled"]).axes[1]
    hatched = np.vstack([path.vertices for path in unrolled.collections[0].get_paths()])
    assert (hatched.min(axis=0) + hatched.max(axis=0)) / 2 == pytest.approx([4500, 90], abs=2)


def test_the_section_is_cut_through_the_crest_at_the_stated_magnification():
    subject = Subject("collapsed", "Collapsed", "", (dent(np.radians(135)),))
    moved = np.vstack([path.vertices for path in shape_plot(subject, ["section"]).axes[0].collections[1].get_paths()])
    times = float(subject.scale.split()[2])
    assert moved[moved[:, 1].argmin()] == pytest.approx([4500, 298.5 - 13 * times], abs=0.2)


def test_a_shape_that_spans_a_mirror_image_has_the_mirrored_bulkheads_too():
    case = ringshell.make_case(
        units="mm-MPa",
        material={"name": "6061-T6"},
        segment=[{"shape": "cylinder", "radius": 300, "thickness": 3, "length": 3000}],
        support=[{"at": 1000}],
        ends={"start": "simple", "end": "symmetry"},
    )
    for x, expected in ((X, (1000, 5000)), (X / 2, (1000,))):
        mode = Mode(load_factor=1, pressure=1, waves=3, mode="general", shape=(wall({3: BUMP}, x),))
        assert mode_subject(mode, case.units, case=case).bulkheads == expected
