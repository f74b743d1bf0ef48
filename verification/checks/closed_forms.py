"""Geometry A, in inches and psi: R = 100, h = 1, frames at 20 of area 8 and faying width 1, E = 30e6, ν = 0.3, yield
80,000. Plastic state: secant 24e6, tangent 8e6. Numbers are equations of DTMB 1639. The check values were computed by
a model in a separate recomputation of the sources, and no person has reviewed them."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.integrate import solve_bvp
from scipy.optimize import brentq

import ringshell
from ringshell import formulas as f
from ringshell.methods.basin.uniform_hull import classical
from verification.records import Comparison

TITLE = "Closed forms"
A = f.Bay(100, 1, 20, 30e6, 0.3, area=8, faying_width=1)
P, YIELD, TILT = (24e6, 8e6), 80000, np.radians(3)
H_SECTION = {"flange_width": 6, "flange_thickness": 0.375, "faying_area": 2.25, "web_area": 5.25 * 0.375}
RINGS = {
    1: f.TiltedRing(2.189, 0.126, 39.18, 0.126 * 0.279, 30e6, flange_width=2.058, flange_thickness=0.1894),
    2: f.TiltedRing(5.625, 0.375, 89.94, 6 * 0.86, 30e6, **H_SECTION),
    3: f.TiltedRing(5.625, 0.375, 102.06, 6 * 0.86, 30e6, side="outside", **H_SECTION),
}
FIRST_YIELD = {"inside": 463.7, "outside": 451.9}  # from ``python -m verification.checks.closed_forms``
TABLES = {  # force; then M0 and Md by the first, simplified and second approximations
    1: (381.7, (25.16, -7.78), (31.92, -11.82), (25.64, -9.07)),
    2: (3386, (216.12, -61.48), (268.61, -93.50), (217.97, -72.09)),
    3: (3386, (-223.94, 53.653), (-280.01, 82.093), (-208.81, 56.520)),
}


def _values():
    yield "23-26", f.bay_functions(A.theta, 1000 / A.classical_pressure), (0.824429, 0.669942, -1.57287, 0.810462)
    straight, bowed = f.pulos_salerno(A, 1000), f.pulos_salerno(A, 1000, bow=0.05)
    yield "15-22", straight[1:], (-22344.8, -81529.5, 43364.6, -72429.6, -5168.67, 16.6642)
    yield "15'-18'", bowed[1:5], (-27442.1, -82856.0, 53257.1, -71680.3)
    criteria = ("pc3", "pc5", "pc6", "pc7", "pc8")
    yield "pc3 to pc8", [f.yield_pressure(A, YIELD, c) for c in criteria], (908.826, 981.462, 982.707, 1121.92, 1071.48)
    linear = [f.yield_pressure(A, YIELD, c, beam_column=False) for c in criteria]
    yield "pc3 to pc8, γ = 0", linear, (927.358, 991.607, 1013.42, 1134.22, 1091.80)
    yield "39", f.salerno_pulos_buckling(A), 6907.83
    yield "43-46", f.plastic_coefficients(A, *P, 1.7), (0.34, 0.878055, 0.387072, 0.195904)
    yield "49, elastic", f.lunchick_axisymmetric(A, 30e6, 30e6, 2), 3696.79
    yield "DTMB 1393: 70, 78", [f.lunchick_axisymmetric(A, *P, 1.7, long) for long in (True, False)], (1814.83, 1844.12)
    end = 0.990489 * 2 / np.sqrt(3 * (1 - 0.34**2)) * np.sqrt(24e6 * 8e6) / 1e4
    yield "DTMB 1393: 72", f.lunchick_axisymmetric(A, *P, 0, long=True), end
    yield "DTMB 1393: 85", f.budiansky_test(A, *P, 1.7), (0.894493, 0.288675)
    yield (
        "55, 57, 60",
        (f.von_mises(A, 14), f.von_mises_simplified(A, 14), f.von_sanden_tolke(A, 13)),
        (2123.07, 2125.30, 2418.01),
    )
    yield "62", f.reynolds_series(A, np.array([9, 10]), np.array([-5, 5]), 40, 5, 2), (2600.98, 2365.82)
    yield "93", f.semi_empirical(A, 2125.30, YIELD), 940.426
    smeared, outer = 1 / 1.4, 800 / 927.358  # 88; and 86, which is the boiler pressure over pc3
    by_hand = [800 / B / (1 + (800 / (2 * 2125.30 * B)) ** 2) for B in (outer, smeared)]
    yield "93 with 86, 88", [f.semi_empirical(A, 2125.30, YIELD, hoop) for hoop in ("outer", "smeared")], by_hand
    yield "104, 105", [f.reynolds_plastic(A, *P, 1 / 0.619754, n) for n in (14, None)], (1508.47, 1462.93)
    yield "108", f.plastic_hoop_ratio(A), 0.822691
    mild, stresses = f.bilinear(30e6, YIELD), ("linear", "beam-column")
    squashed = [f.inelastic_pressure(A, mild, partial(f.lunchick_axisymmetric, A), each) for each in stresses]
    yield "DTMB 1393's procedure without hardening, which is pc7", squashed, (1134.22, 1121.92)
    yield "DTMB 1393: 76", f.gerard_axial_stress(A, *P), end / 0.990489 * 100 / 2
    yield "113, 112", (f.reynolds_elastic(A), f.reynolds_inelastic(A, *P)), (2293.91, 1240.61)
    yield "126", f.galletly_bart(A, 19), 4109.91
    yield "132", [f.out_of_roundness(A, n, 700, YIELD, n == 19) for n in (14, 19)], (0.0769753, 0.107448)
    general = [formula(A, 400, 177.602, np.array([2, 3])) for formula in (f.bryant, f.flugge, f.bodner)]
    yield "136, 149, 151", general, (2417.91, 2279.78, 2547.08, 2225.76, 2235.72, 2454.17)
    yield "174", f.kendrick_frame_stress(A, 2, 0.1, 0.05, 8), 7826.09
    yield "175", [f.frame_hoop_stress(A, 1000, 8, side) for side in ("outside", "inside")], (-52930.5, -62764.6)
    yield "177", f.lunchick_general(A, 400, 177.602, 3, *P), 686.444
    yield "180", f.thick_wall_yield(A, YIELD), 1263.34
    yield "DTMB 1073: 49", f.wenk_kennard_buckling(RINGS[2]), 67131.8


def _imperfect_frames() -> Iterator[Comparison]:
    """Equation 173, whose coefficients the source does not print."""
    for offset, five in ((-5, 2444.36), (5, 2181.56)):
        critical = f.imperfect_frame(A, 400, offset, 40, 8, 2, 0.1, 1000).critical
        note = "Three of his five functions, so it lies above"
        yield Comparison(f"173, its pole; offset {offset}", critical, five, 3, "Check value of 138-143", note)
    ring = 3 * (30e6 * 40 / 20 + A.rigidity) / 100**3  # frames on the mid-surface of an endless hull
    endless = f.imperfect_frame(A, 1e5, -1e-6, 40, 8, 2, 0.1, 0.75 * ring, uniform=True)
    source = "A ring grows by p/(p_cr - p), and 4/π of that is the half sine"
    yield Comparison("173, endless, at 0.75 p_cr", endless.radial, 4 / np.pi * 0.1 * 3, 0.01, source)
    hom = f.hom_frame_stress(A, 2, 0.1, 8.5, 0.75 * ring, ring) * 100 / (100 - 8.5)
    yield Comparison("173 and 174, endless", endless.bending_stress, hom, 0.01, "176, with the flange's radius")
    for side, offset, percent, note in (("inside", -4.5, 5, ""), ("outside", 4.5, None, "173 has no twist of frames")):
        found = f.frame_yield_pressure(classical(_out_of_round(side)).bay, 400, offset, 8**3 / 12, 8, 3, 1, YIELD)
        yield Comparison(
            f"173-175, an {side} frame yields", found, FIRST_YIELD[side], percent, "The nonlinear shell", note
        )


def _out_of_round(side: str):
    return ringshell.make_case(
        units="in-psi",
        material={"youngs_modulus": 30e6, "poisson_ratio": 0.3, "yield_strength": YIELD},
        segment=[{"shape": "cylinder", "radius": 100, "thickness": 1, "length": 400}],
        rings=[{"spacing": 20, "side": side, "web_height": 8, "web_thickness": 1}],
        ends={"start": "simple", "end": "simple"},
        load={"pressure": 1000, "surface": "middle"},
        imperfection=[{"shape": "overall", "waves": 3, "amplitude": 1}],
    )


def _hinged(pressure: float, frame_bending: float) -> float:
    """Von Mises on the outer face at mid-bay of geometry A, by integrating equation 1 with a moment at the frames."""
    D, load, per_curvature = A.rigidity, 0.85 * pressure, -30e6 / (2 * 0.91)

    def slopes(_, w):
        return np.vstack([*w[1:], -(load + 50 * pressure * w[2] + 3000 * w[0]) / D])

    def ends(middle, edge):
        frame = 3000 * 9 * edge[0] - 2 * D * edge[3] - 100 * pressure * edge[1] + load
        return middle[1], middle[3], edge[2] - frame_bending / per_curvature, frame / D

    w = solve_bvp(slopes, ends, np.linspace(0, 9.5, 40), np.zeros((4, 40)), tol=1e-8).y[:, 0]
    axial = per_curvature * w[2] - 50 * pressure
    hoop = 3e5 * w[0] + 0.3 * axial
    return np.sqrt(axial**2 - axial * hoop + hoop**2)


def _described_in_words() -> Iterator[Comparison]:
    def inner_face(pressure):
        at = f.pulos_salerno(A, pressure)
        axial, hoop = at.axial_membrane - at.frame_bending, at.frame_hoop_membrane - 0.3 * at.frame_bending
        return np.sqrt(axial**2 - axial * hoop + hoop**2) - YIELD

    held = f.pulos_salerno(A, brentq(inner_face, 100, 2000)).frame_bending
    expected = brentq(lambda pressure: _hinged(pressure, held) - YIELD, 800, 1100)
    yield Comparison("Kempner and Salerno", f.kempner_salerno(A, YIELD), expected, 0.01, "Equation 1 by collocation")
    ring, source = RINGS[2], "The classical coefficient of a long plate"
    web, flange = np.array(f.ring_local_buckling(ring, 96)) * 96 / ring.area * 12 * 0.91 / (np.pi**2 * 30e6)
    yield Comparison("DTMB 1073: web, clamped on both edges", web * 15**2, 6.97, 0.1, source)
    yield Comparison("DTMB 1073: half flange, clamped and free", flange * 8**2, 1.28, 0.1, source)
    stress = f.twisted_ring(61.48, 89.94, 0.375 * 6**3 / 12, 30e6, 3)[1]
    yield Comparison("DTMB 1073: 1b, the flange's corner", stress, 2457, 0.1, "DTMB 1073, Table 2")


def run() -> Iterator[Comparison]:
    yield from _imperfect_frames()
    yield from _described_in_words()
    for name, computed, expected in _values():
        pairs = list(zip(np.ravel(computed), np.ravel(expected), strict=True))
        worst = max(pairs, key=lambda pair: abs(pair[0] / pair[1] - 1) if np.isfinite(pair[0]) else np.inf)
        yield Comparison(name + f", worst of {len(pairs)}" * (len(pairs) > 1), *worst, 0.01, "Check value")
    for table, (force, *rows) in TABLES.items():
        for approximation, printed in zip(("first", "simplified", "second"), rows, strict=True):
            with warnings.catch_warnings(action="ignore", category=f.RangeWarning):
                moments = f.wenk_kennard(RINGS[table], force, TILT, approximation)
            note = "" if approximation == "second" else "The dimensions were back-solved from this row"
            for name, computed, expected in zip(("M0", "Md"), moments, printed, strict=True):
                yield Comparison(f"{name}, {approximation}", computed, expected, 0.2, f"DTMB 1073, Table {table}", note)
    note = "The footnote would need md < π/2, which equation 48 forbids"
    yield Comparison("Buckling force", f.wenk_kennard_buckling(RINGS[2]), 11298, None, "DTMB 1073, Table 2", note)


if __name__ == "__main__":
    print({side: ringshell.collapse(_out_of_round(side)).first_yield.pressure for side in FIRST_YIELD})
