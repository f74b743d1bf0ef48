"""Layered and double walls by the solid method. The figures for the sandwich rings are second-hand, from the tests of
the program panels."""

import math
from collections.abc import Iterator

import ringshell
from verification.records import Comparison

TITLE = "Layers in the solid method"
HAN = "Han, Kardomateas and Simitses, Composites B 35 (2004), by elasticity"
# E1, E2, ν12, G12 and G23 of the faces, in MPa; then the pressure in Pa at each mid-radius over the whole wall.
RINGS = {
    "Boron": ((221000, 20700, 0.23, 5790, 3290), {15: 741773, 30: 277305, 60: 70416, 120: 11817}),
    "Graphite": ((181000, 10300, 0.28, 7170, 5960), {15: 720842, 30: 258549, 60: 61528, 120: 9918}),
    "Kevlar": ((75900, 5520, 0.34, 2280, 1890), {15: 605472, 30: 171351, 60: 31418, 120: 4476}),
}
_KEYS = ("modulus_1", "modulus_2", "poisson_12", "shear_modulus_12", "shear_modulus_23")


def slice_of_tube(radius: float, length: float, layers: list[dict], **load) -> ringshell.Case:
    """Its ends stay plane, as in a long tube."""
    segment = {"shape": "cylinder", "radius": radius, "length": length, "layers": layers}
    plane = ["axial", "rotation"]
    return ringshell.make_case(units="mm-MPa", segment=[segment], ends={"start": plane, "end": plane}, load=load)


def sandwich_ring(fibre: str, slenderness: int) -> Comparison:
    constants, pressures = RINGS[fibre]
    face = {"thickness": 2.54, "angle": 90, "material": dict(zip(_KEYS, constants, strict=True))}
    core = {"thickness": 25.4, "material": {"youngs_modulus": 45.9, "poisson_ratio": 0.33}}
    ring = slice_of_tube(30.48 * slenderness, 10, [face, core, face], pressure=0.001, kind="lateral")
    found = ringshell.buckle(ring, [2], "solid").critical.pressure
    return Comparison(f"{fibre} sandwich ring, R/t = {slenderness}", 1e6 * found, pressures[slenderness], 2, HAN)


def wrinkling() -> Comparison:
    """A face that does not stretch, bonded to a half-space of stiffness 4 G (1 - ν) k / (3 - 4 ν) at wave number k.

    That leaves out the turning of the face, which does no work on a core that keeps its volume.
    """
    t, radius, modulus, shear, nu = 0.3, 1000.0, 200e3, 40.0, 0.49
    face = {"thickness": t, "material": {"youngs_modulus": modulus, "poisson_ratio": 0.3}}
    core = {"thickness": 25, "material": {"youngs_modulus": 2 * shear * (1 + nu), "poisson_ratio": nu}}
    force = 2 * math.pi * radius * (2 * t + 25 * 2 * shear * (1 + nu) / modulus)  # for a stress of 1 in the faces
    found = ringshell.buckle(slice_of_tube(radius, 160, [face, core, face], axial_force=force), [0], "solid")
    plate, bed = modulus / (1 - 0.3**2), 4 * shear * (1 - nu) / (3 - 4 * nu)
    expected = plate / 4 * (6 * bed / plate) ** (2 / 3)
    return Comparison("Face wrinkling stress", found.critical.load_factor, expected, 1, "A plate on a half-space")


def wound_tube() -> Iterator[Comparison]:
    ply = {"modulus_1": 144e3, "modulus_2": 9e3, "poisson_12": 0, "poisson_23": 0, "shear_modulus_12": 5e3}
    tube = slice_of_tube(90, 200, [{"thickness": 20, "angle": 90, "material": ply}], pressure=1, kind="lateral")
    bay, k, c = ringshell.stress(tube, "solid").midbay, 4, 0.8  # k² = E1 / E3, and c is the ratio of the radii
    for name, found, ratio in (("inner", bay.hoop_inner, c), ("outer", bay.hoop_outer, 1)):
        expected = -k * (ratio ** (k - 1) + c ** (2 * k) / ratio ** (k + 1)) / (1 - c ** (2 * k))
        yield Comparison(f"Thick hoop-wound tube, {name} hoop stress", found, expected, 0.1, "Lekhnitskii's solution")


def web_core() -> Comparison:
    case = ringshell.make_case(
        units="mm-MPa",
        material={"youngs_modulus": 114000, "poisson_ratio": 0.34},
        segment=[{"shape": "cylinder", "radius": 500, "thickness": 5, "length": 1500}],
        rings=[{"spacing": 100, "side": "inside", "web_height": 25, "web_thickness": 4, "second_wall": 5}],
        ends={"start": "clamped", "end": "clamped"},
        load={"pressure": 1},
    )
    found = ringshell.buckle(case, [3], "solid").critical.pressure
    return Comparison("Web-core cylinder, n = 3", found, 19.774, 0.5, "3D elasticity, a separate program")


def run() -> Iterator[Comparison]:
    yield from (sandwich_ring(fibre, ratio) for fibre, (_, pressures) in RINGS.items() for ratio in pressures)
    yield wrinkling()
    yield from wound_tube()
    yield web_core()
