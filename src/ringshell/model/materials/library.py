"""Named hull materials. The figures are for first estimates, of unwelded metal at room temperature."""

import re
from typing import NamedTuple

from ringshell.model.errors import InputError
from ringshell.model.quantities import SYSTEMS

_KSI = SYSTEMS["in-ksi"]["stress"].si
_STEEL_DENSITY = "the density is the customary 7850 kg/m³ of steel"
_HY = f"yield from the grade's name, in ksi; E and ν as in the examples of API Bulletin 2U; {_STEEL_DENSITY}"


class Entry(NamedTuple):
    """In SI units."""

    youngs_modulus: float
    poisson_ratio: float
    yield_strength: float
    density: float
    source: str


MATERIALS = {
    "6061-T6": Entry(
        68.9e9, 0.33, 276e6, 2700, "Glemco, Aluminum 6061-T6 Material Information: typical values, not minima"
    ),
    "Ti-6Al-4V": Entry(114e9, 0.33, 830e6, 4430, "MatWeb, Titanium Ti-6Al-4V (Grade 5), Annealed Bar"),
    "Ti-6Al-4V ELI": Entry(113.8e9, 0.342, 790e6, 4430, "MatWeb, Titanium Ti-6Al-4V (Grade 5), ELI, Annealed"),
    "Grade 50": Entry(
        29000 * _KSI, 0.3, 50 * _KSI, 7850, f"the steel of API Bulletin 2U, Appendix B; {_STEEL_DENSITY}"
    ),
    "HY-80": Entry(29000 * _KSI, 0.3, 80 * _KSI, 7850, _HY),
    "HY-100": Entry(29000 * _KSI, 0.3, 100 * _KSI, 7850, _HY),
}


def named_material(name: str, units: str, required: bool) -> dict[str, float]:
    """A material's keys in the case's units. Unless ``required``, an unknown name is only a label."""

    def bare(text: str) -> str:
        return re.sub(r"\W", "", text.lower())

    entry = next((entry for known, entry in MATERIALS.items() if bare(known) == bare(name)), None)
    if entry is None and required:
        raise InputError(
            f"material.name = {name!r} is not in the library: use one of {', '.join(MATERIALS)}, "
            "or give youngs_modulus and poisson_ratio"
        )
    if entry is None:
        return {}
    stress, density = SYSTEMS[units]["stress"].si, SYSTEMS[units]["density"].si
    return {
        "youngs_modulus": entry.youngs_modulus / stress,
        "poisson_ratio": entry.poisson_ratio,
        "yield_strength": entry.yield_strength / stress,
        "density": entry.density / density,
    }
