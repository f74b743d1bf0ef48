"""A long oval tube of layers against the ring's closed forms. A wound hull is among CalculiX's collapse cases."""

from collections.abc import Iterator

from scipy.optimize import brentq

import ringshell
from verification.records import Comparison

TITLE = "Collapse of layered walls"
RADIUS = 300.0


def _tube(layers: list[dict], waves: int, amplitude: float) -> ringshell.Case:
    return ringshell.make_case(
        units="mm-MPa",
        segment=[{"shape": "cylinder", "radius": RADIUS, "length": 20, "layers": layers}],
        ends={"start": "symmetry", "end": "symmetry"},
        load={"pressure": 1, "kind": "lateral"},
        imperfection=[{"shape": "oval", "waves": waves, "amplitude": amplitude}],
    )


def _hoop_wound() -> Comparison:
    t, modulus, strength, oval = 4.0, 140000.0, 300.0, 1.5
    ply = {"modulus_1": modulus, "modulus_2": 9000, "poisson_12": 0.0, "shear_modulus_12": 5000}
    ply |= {"tensile_strength_1": strength, "compressive_strength_1": strength, "shear_strength_12": 70}
    ply |= {"tensile_strength_2": 50, "compressive_strength_2": 200}
    found = ringshell.collapse(_tube([{"thickness": t, "angle": 90, "material": ply}], 2, oval))
    critical = modulus * (t / RADIUS) ** 3 / 4
    expected = brentq(
        lambda p: p * RADIUS / t * (1 + 6 * oval / t / (1 - p / critical)) - strength, 0, 0.9999 * critical
    )
    name, source = "Hoop-wound oval tube: first-ply failure", "Timoshenko's oval ring"
    return Comparison(name, found.collapse.pressure, expected, 2.0, source, found.layer_failure.failure)


def sandwich(waves: int, oval: float) -> Comparison:
    """The shear force is n p w, and w grows as 1 / (1 - p/p_n), where (n² - 1)/p_n = R³/D + n² R/S."""
    face, core, modulus, shear, strength = 1.0, 10.0, 70000.0, 20.0, 0.3
    skin = {"thickness": face, "material": {"youngs_modulus": modulus, "poisson_ratio": 0.0, "yield_strength": 900}}
    foam = {"youngs_modulus": 2 * shear, "poisson_ratio": 0.0, "shear_strength": strength}
    found = ringshell.collapse(_tube([skin, {"thickness": core, "material": foam}, skin], waves, oval))
    depth, outside = core + face, 1 + (core / 2 + face) / RADIUS
    bending, shearing = modulus * face * depth**2 / 2, shear * depth**2 / core
    critical = (waves**2 - 1) / (RADIUS**3 / bending + waves**2 * RADIUS / shearing)
    expected = 1 / (waves * oval / (strength * depth) + 1 / critical) / outside
    name, source = f"Oval sandwich tube, n = {waves}: core shear", "An oval ring that shears"
    return Comparison(name, found.collapse.pressure, expected, 3.0, source, found.layer_failure.failure)


def run() -> Iterator[Comparison]:
    yield _hoop_wound()
    yield sandwich(2, 2.0)
    yield sandwich(4, 3.0)
