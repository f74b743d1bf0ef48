import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import ringshell

THICKNESS, HEIGHT = "segment[0].thickness", "rings[0].web_height"


def problem(reference, *free):
    return reference(
        "auv-housing",
        material={"name": "6061-T6"},
        segment=[{"shape": "cylinder", "radius": 150, "thickness": 5, "length": 320}],
        size={"safety_factor": 1.5, "free": list(free)},
    )


def holds(case):
    return (
        min(
            ringshell.buckle(case, critical_only=True).critical.load_factor,
            ringshell.stress(case).first_yield.load_factor,
        )
        >= 1.5
    )


def test_stock_sizes_match_an_exhaustive_search(reference, tmp_path):
    stock = {THICKNESS: [3, 3.5, 4, 5], HEIGHT: [4, 8, 12, 16], "rings[0].spacing": [40, 80, 160]}
    case = problem(reference, *({"key": key, "stock": sizes} for key, sizes in stock.items()))
    hulls = [ringshell.vary(case, dict(zip(stock, sizes, strict=True))) for sizes in product(*stock.values())]
    best = next(filter(holds, sorted(hulls, key=lambda hull: ringshell.mass(hull).mass)))
    result = ringshell.size(case, tmp_path / "sized.toml")
    assert result.mass == pytest.approx(ringshell.mass(best).mass, rel=0.01)
    assert holds(ringshell.load_case(tmp_path / "sized.toml"))


def test_bounds_match_a_fine_search(reference):
    case = problem(reference, {"key": THICKNESS, "min": 3, "max": 6}, {"key": HEIGHT, "min": 2, "max": 14})
    masses = []
    for height in np.linspace(2, 14, 7):
        low, high = 3.0, 6.0
        for _ in range(8):
            middle = (low + high) / 2
            low, high = (
                (low, middle) if holds(ringshell.vary(case, {THICKNESS: middle, HEIGHT: height})) else (middle, high)
            )
        masses.append(ringshell.mass(ringshell.vary(case, {THICKNESS: high, HEIGHT: height})).mass)
    result = ringshell.size(case)
    assert holds(result.case)
    assert result.mass < 1.01 * min(masses)


def test_an_impossible_problem_names_what_stops_it(reference, tmp_path):
    result = ringshell.size(problem(reference, {"key": THICKNESS, "min": 2.8, "max": 3}), tmp_path / "sized.toml")
    assert (result.feasible, result.governs) == (False, "yield")
    assert not list(tmp_path.iterdir())


def test_mass_and_displacement_of_a_closed_vessel(reference):
    found = ringshell.mass(reference("hemisphere-heads", material={"name": "HY-80"}))
    outer, inner = (np.pi * r**2 * (2000 + 4 * r / 3) for r in (1002.5, 997.5))
    assert (found.displaced_volume, found.mass) == pytest.approx((outer, 7850e-9 * (outer - inner)), rel=1e-9)
    assert found.buoyancy == pytest.approx((1025e-9 * outer - found.mass) * 9.80665)


def test_the_depth_chart_puts_titanium_ahead_of_steel():
    chart = runpy.run_path(str(Path(__file__).parents[2] / "examples/depth_chart.py"))["chart"]
    steel, titanium = (line.get_xdata()[0] for line in chart(("HY-80", "Ti-6Al-4V"), (2400,)).axes[0].lines)
    assert titanium < steel
    assert steel > 2 * 7850 / 1025 * 24.1 / 552 * 0.8  # no lighter than a membrane at its von Mises limit


def test_sizing_against_collapse_stops_at_the_safety_factor(reference):
    size = {"safety_factor": 1.5, "constraints": ["collapse"], "free": [{"key": THICKNESS, "min": 3, "max": 8}]}
    result = ringshell.size(reference("collapse-lobes", material={"name": "HY-80"}, size=size))
    thinner = ringshell.vary(result.case, {THICKNESS: 0.98 * result.values[THICKNESS]})
    assert (result.feasible, result.governs) == (True, "collapse")
    assert (
        ringshell.collapse(thinner).collapse.load_factor < 1.5 <= ringshell.collapse(result.case).collapse.load_factor
    )


def test_sizing_against_api2u_finds_the_thinnest_plate_that_passes():
    stock = [0.5, 0.625, 0.75, 0.875, 1.0, 1.125]
    size = {"safety_factor": 1, "constraints": ["api2u"], "free": [{"key": THICKNESS, "stock": stock}]}
    case = ringshell.vary(
        ringshell.load_case(Path(__file__).parents[2] / "examples/api2u-appendix-b.toml"),
        {"size": size, "material.density": 0.284},
    )
    passing = [t for t in stock if ringshell.api2u(ringshell.vary(case, {THICKNESS: t})).passed]
    assert ringshell.size(case).values[THICKNESS] == passing[0] > stock[0]
