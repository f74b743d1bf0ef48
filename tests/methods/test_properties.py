"""What must hold of buckling on any hull. A missing answer is a failure."""

import numpy as np
import pytest

import ringshell
from ringshell import buckle, vary
from ringshell.methods.shell.harmonics import prestressed
from ringshell.methods.shell.model import ShellModel
from ringshell.model.geometry.mirror import unfolded
from verification.hulls import by_properties, random_hull, turned

MESH = 5e-3  # two meshes of one hull differ by less


def hull(seed):
    """A third have stringers. Some have a support, rings by their properties, or a pressure that varies."""
    random = np.random.default_rng(seed)
    case = random_hull(random, stringers=seed % 3 == 2)
    length, pressure = case.hull.length, case.pressure
    if random.random() < 0.3:
        case = vary(case, {"support": [{"at": random.uniform(0.1, 0.9) * length}]})
    if random.random() < 0.3:
        case = vary(case, {"load": {"pressure_along": [[0, pressure], [length, random.uniform(0, 2) * pressure]]}})
    return by_properties(case) if random.random() < 0.3 else case


def critical(case, **options):
    return buckle(case, critical_only=True, **options).critical.load_factor


def half_and_whole(seed):
    """The hull cut at its end, and that half with its image, which is written out here on its own."""
    case = hull(seed)
    segments = [one.model_dump(exclude_none=True) for one in case.segment]
    segments, length = segments[: -1 if case.ends.end is None else None], case.hull.length
    start = {} if case.ends.start is None else {"start": "simple" if case.ends.start == "symmetry" else case.ends.start}
    half = vary(case, {"segment": segments, "ends": start | {"end": "symmetry"}})
    swap = {"radius": "end_radius", "thickness": "end_thickness"}
    swap |= {b: a for a, b in swap.items()}
    images = [{swap.get(k, k): v for k, v in s.items()} if s["shape"] == "cone" else s for s in reversed(segments)]
    rings = []
    for ring in half.hull.rings:
        keys = half.rings[ring.set].model_dump(exclude_none=True, exclude={"spacing"})
        toward = {"flange_toward": "start"} if keys.get("profile") == "angle" else {}
        rings += [keys | {"at": [ring.x]}, keys | toward | {"at": [2 * length - ring.x]}]
    changes = {"segment": segments + images, "rings": rings, "ends": start and start | {"end": start["start"]}}
    changes["support"] = [{"at": x} for one in half.support for x in (one.at, 2 * length - one.at)]
    if along := half.load.pressure_along:
        changes["load"] = {"pressure_along": [*map(list, along), [2 * length, along[0][1]]]}
    return half, vary(half, changes)


@pytest.mark.parametrize("seed", range(6))
def test_half_a_hull_equals_the_whole(seed):
    half, whole = half_and_whole(seed)
    assert [critical(half), critical(turned(half))] == pytest.approx([critical(whole)] * 2, rel=MESH)


@pytest.mark.parametrize("seed", range(6, 12))
def test_a_hull_turned_end_for_end_is_the_same(seed):
    case = hull(seed)
    assert critical(turned(case)) == pytest.approx(critical(case), rel=MESH)


@pytest.mark.parametrize("seed", range(12, 18))
def test_a_moment_never_strengthens(seed):
    case = hull(seed)
    moment = case.pressure * case.hull.radius_at(0) ** 3 * np.random.default_rng(seed).uniform(-3, 3)
    assert critical(vary(case, {"load.bending_moment": moment})) <= critical(case) * (1 + MESH)


@pytest.mark.parametrize("seed", [21, 27])
def test_shell_and_solid_agree_or_warn(seed):
    case = random_hull(np.random.default_rng(seed))
    shell = buckle(case, critical_only=True)
    solid = buckle(case, shell.critical.waves, "solid").critical.load_factor
    allowed = 0.5 if "shell-doubt" in shell.warning_codes else 0.05
    assert shell.critical.load_factor == pytest.approx(solid, rel=allowed)


@pytest.mark.parametrize("seed", range(30, 38))
def test_no_harmonic_above_the_bound_on_n_has_a_lower_mode(seed):
    """By brute force, at several loads. Rings by properties lose some stiffness at random."""
    case, random = hull(seed), np.random.default_rng(seed)
    if seed % 2:
        rings = [one.model_dump(exclude_none=True) for one in by_properties(case).rings]
        scales = {key: random.choice([0, 1e-3, 1, 1]) for key in ("inertia", "lateral_inertia", "torsion_constant")}
        case = vary(case, {"rings": [ring | {k: ring[k] * float(s) for k, s in scales.items()} for ring in rings]})
    harmonics, least = prestressed(ShellModel(unfolded(case).case), "follower"), critical(case)
    for load in np.minimum([least, 4 * least, 30 * least], harmonics.ceiling):
        first = harmonics.last_wave(load) + 1
        above = {first + 1, *np.geomspace(first, 50 * first, 12).round()}
        assert [n for n in above if not harmonics.pencil(n).is_stable(load)] == []


def test_only_the_side_in_tension_buckles_an_inside_ring():
    """Tension shrinks a wall on to its rings, while pressure from within keeps the compressed side stable."""
    case = ringshell.make_case(
        units="mm-MPa",
        material={"youngs_modulus": 2e5, "poisson_ratio": 0.3},
        segment=[{"shape": "cylinder", "radius": 500, "thickness": 5, "length": 200}],
        rings=[{"at": [100], "side": "inside", "web_height": 40, "web_thickness": 0.5}],
        ends={"start": "simple", "end": "simple"},
        load={"axial_force": -1e6, "bending_moment": 2e8},
    )
    pulled = vary(case, {"load": {"axial_force": -1e6 - 2 * 2e8 / 500}})
    for options in ({}, {"method": "solid", "waves": 20}):
        found, expected = (buckle(one, **options).critical for one in (case, pulled))
        assert (found.load_factor, found.mode) == (pytest.approx(expected.load_factor), "tripping")
