"""Half a hull against the whole of it, written out by hand."""

import pytest

import ringshell
from ringshell.model.geometry.mirror import turned, unfolded

HEAD = {"shape": "torispherical", "thickness": 3, "crown_radius": 160, "knuckle_radius": 20}
ANGLE = {"side": "inside", "profile": "angle", "web_height": 10, "web_thickness": 2}
ANGLE |= {"flange_width": 6, "flange_thickness": 2}
WAVE = {"shape": "interframe", "waves": 4, "amplitude": 0.5}


def hull(*segments, **tables):
    return ringshell.make_case(units="mm-MPa", material={"name": "HY-80"}, segment=list(segments), **tables)


def tube(length):
    return {"shape": "cylinder", "radius": 100, "thickness": 2, "length": length}


def cone(start, end):
    sizes = {"radius": start[0], "thickness": start[1], "end_radius": end[0], "end_thickness": end[1]}
    return {"shape": "cone", "length": 100, **sizes}


def rings(case):
    return [(ring.x, ring.share, ring.section) for ring in case.hull.rings]


HALF = hull(
    *(HEAD, cone((80, 3), (100, 2)), tube(200)),
    rings=[ANGLE | {"spacing": 100, "first": 200, "last": 300}],
    support=[{"at": 50}, {"at": 300}],
    ends={"end": "symmetry"},
    load={"pressure_along": [[0, 1], [400, 5]]},
    imperfection=[WAVE, WAVE | {"segment": 2}, WAVE | {"to": 100}, {"shape": "mode", "amplitude": 1, "segment": 0}],
)


@pytest.mark.parametrize("half", [HALF, turned(HALF)], ids=["end", "start"])
def test_the_whole_is_the_half_and_its_image(half):
    own, other = ("end", "start") if half is HALF else ("start", "end")
    sides = {"end": [200, 300] if half is HALF else [200], "start": [400] if half is HALF else [300, 400]}
    whole = hull(
        *(HEAD, cone((80, 3), (100, 2)), tube(400), cone((100, 2), (80, 3)), HEAD),
        rings=[ANGLE | {"at": sides[side], "flange_toward": side} for side in (own, other)],
        support=[{"at": x} for x in (50, 300, 550)],
    )
    found = unfolded(half).case
    assert found.segment == whole.segment
    assert (rings(found), found.hull.supports, found.hull.closed) == (rings(whole), whole.hull.supports, True)
    assert found.load.pressure_along == ((0, 1), (300, 4), (600, 1))


def test_places_and_segments_fold_back():
    forward, backward = unfolded(HALF), unfolded(turned(HALF))
    assert [forward.x(x) for x in (-10, 120, 480, 610)] == [-10, 120, 120, -10]
    assert [backward.x(x) for x in (-10, 120, 480, 610)] == [310, 180, 180, 310]
    assert (forward.segments, backward.segments) == ((0, 1, 2, 1, 0), (2, 1, 0, 1, 2))


def test_imperfections_span_the_plane_or_repeat_beyond_it():
    found = [(one.segment, one.from_, one.to, one.amplitude) for one in unfolded(HALF).case.imperfection]
    spanning = [(None, None, None, 0.5), (None, 100, 500, 0.5)]
    assert found == [*spanning, (None, None, 100, 0.5), (None, 500, None, -0.5), (0, None, None, 1), (4, None, None, 1)]


def test_a_survey_is_mirrored():
    radii = [[x, angle, 100 + x / 100] for x in (50, 200) for angle in range(0, 360, 45)]
    case = hull(
        tube(200), ends={"start": "symmetry", "end": "simple"}, imperfection=[{"shape": "measured", "radii": radii}]
    )
    (survey,) = unfolded(case).case.imperfection
    assert sorted({(x, r) for x, _, r in survey.radii}) == [(0, 102), (150, 100.5), (250, 100.5), (400, 102)]


@pytest.mark.parametrize("ends", [("simple", ["axial", "rotation"]), ("simple", "clamped"), ("free", "symmetry")])
def test_a_hull_with_no_image_or_whose_whole_would_float_stays_as_it_is(ends):
    case = hull(tube(200), ends=dict(zip(("start", "end"), ends, strict=True)))
    assert unfolded(case).case is case
    assert unfolded(case).x(150) == 150


def test_an_endless_hull_repeats():
    ends = {"start": "symmetry", "end": "symmetry"}
    found = unfolded(
        hull(tube(50), ends=ends, rings=[{"at": [0], "side": "inside", "web_height": 9, "web_thickness": 2}])
    )
    assert [(ring.x, ring.share) for ring in found.case.hull.rings] == [(0, 0.5), (100, 1), (200, 0.5)]
    assert found.endless
    assert [found.x(x) for x in (10, 90, 110, 190)] == [10] * 4


def test_a_ring_may_not_overlap_its_image():
    case = hull(tube(200), ends={"start": "simple", "end": "symmetry"}, rings=[ANGLE | {"at": [197]}])
    with pytest.raises(ringshell.InputError, match="mirror image"):
        unfolded(case)
