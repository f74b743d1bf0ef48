"""Named hull materials, unwelded and at room temperature, each with the source and basis of its figures."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

from ringshell.model.errors import InputError
from ringshell.model.quantities import SYSTEMS

_MISSPELT = 0.8  # by difflib's ratio
_KSI = SYSTEMS["in-ksi"]["stress"].si / 1e6
_FILLERS = r"\b(alumin(i)?um|alu?|aa|en|aw|astm|asme|uns|stainless|steel|ss|aisi|type|alloy|glass|cast)(?![a-z])"


@dataclass(frozen=True)
class Entry:
    """In mm, MPa and kg/m³. ``strength`` is a yield strength, or pairs of the greatest thickness and its yield."""

    youngs_modulus: float
    poisson_ratio: float
    density: float
    strength: float | tuple[tuple[float, float], ...] | None
    basis: Literal["minimum", "nominal", "typical"]
    source: str
    aliases: tuple[str, ...] = ()
    brittle: tuple[float, float] | None = None  # the strengths in tension and in compression
    safety_factor: float | None = None
    creeps: bool = False
    welds_soften: bool = False
    yields_gradually: bool = False
    note: str = ""  # a limit that every rating in this material must state

    def keys(self, units: str) -> dict[str, Any]:
        """As the keys of a [material] table."""
        system = SYSTEMS[units]
        mpa, mm = 1e6 / system["stress"].si, 1e-3 / system["length"].si
        keys: dict[str, Any] = {
            "youngs_modulus": self.youngs_modulus * 1e6 / system["stress"].si,
            "poisson_ratio": self.poisson_ratio,
            "density": self.density / system["density"].si,
        }
        if isinstance(self.strength, tuple):
            keys["yield_by_thickness"] = [[most * mm, strength * mpa] for most, strength in self.strength]
        elif self.strength:
            keys["yield_strength"] = self.strength * 1e6 / system["stress"].si
        if self.brittle:
            keys["tensile_strength"], keys["compressive_strength"] = (strength * mpa for strength in self.brittle)
        others = {"safety_factor": self.safety_factor, "creeps": self.creeps}
        return keys | {key: value for key, value in others.items() if value}


_PV = "as quoted by the pv-calc 0.6.0 library"
_STEEL = "the density is the customary 7850 kg/m³ of steel"
_HY = f"Yield from the grade's name, in ksi; E and ν as in the examples of API Bulletin 2U; {_STEEL}"
_ABS = "ABS Rules for Materials and Welding, Part 2 (2016), 2-5-5 Table 1B; E, ν and density are typical"
_A240 = f"ASTM A240, {_PV}"
_AS_ACRYLIC = "No customary safety factor was found, so it takes acrylic's."
_ASSUMED_NU = f"Its Poisson's ratio is assumed. {_AS_ACRYLIC}"
_ALUMINA = "Its safety factor of 4 is this library's choice."

# fmt: off
MATERIALS = {
    "6061-T6 min": Entry(
        68900, 0.33, 2700, 241, "minimum", f"ASTM B221, extrusions, {_PV}", ("6061-T6 minimum", "6061-T651"),
        welds_soften=True),
    "6061-T6": Entry(68900, 0.33, 2700, 276, "typical", "Glemco, Aluminum 6061-T6 Material Information",
        welds_soften=True),
    "6082-T6": Entry(
        70000, 0.33, 2700, ((5, 250), (150, 260), (200, 240)), "minimum",
        "EN 755-2, extrusions and bar, as quoted by Aalco's data sheet", welds_soften=True),
    "7075-T6": Entry(
        71016, 0.33, 2810, ((102, 372),), "minimum",
        f"ASTM B209, the least of any form (plate of 89 to 102 mm), {_PV}", ("7075-T651",), welds_soften=True,
        note='This is the least strength of any form, that of thick plate, which in compression may be 5% lower '
        'still. For thinner stock name "7075-T6 tube" or "7075-T6 plate".'),
    "7075-T6 tube": Entry(
        71016, 0.33, 2810, ((51, 455), (102, 372)), "minimum",
        f"ASTM B210, drawn tube; over 51 mm as 7075-T6; {_PV}", ("7075-T651 tube",), welds_soften=True),
    "7075-T6 plate": Entry(
        71016, 0.33, 2810, ((51, 462), (102, 372)), "minimum", f"ASTM B209, {_PV}", ("7075-T651 plate",),
        welds_soften=True),
    "5083-O": Entry(
        72000, 0.33, 2650, ((70, 125),), "minimum",
        "EN 485-2, as quoted by Alcoa Europe's table of nautical products; E, ν and density are typical",
        ("5083", "5083-H111", "5083-O/H111"), yields_gradually=True),
    "5083-H116": Entry(
        72000, 0.33, 2650, ((40, 215), (80, 200)), "minimum", _ABS, ("5083-H321", "5083-H116/H321"),
        welds_soften=True, yields_gradually=True),
    "316L": Entry(199948, 0.28, 8027, 172, "minimum", _A240, ("S31603", "1.4404"), yields_gradually=True),
    "316/316L": Entry(199948, 0.28, 8027, 207, "minimum", _A240, ("316", "S31600"), yields_gradually=True),
    "2205": Entry(
        190000, 0.3, 7800, 448, "minimum", "A supplier's reprint of the grade's data sheet; ν is that of 2507",
        ("S31803", "duplex 2205"), yields_gradually=True),
    "2507": Entry(
        199948, 0.3, 7797, 552, "minimum", _A240, ("S32750", "SAF 2507", "duplex 2507", "super duplex 2507"),
        yields_gradually=True),
    "Ti grade 2": Entry(
        104800, 0.32, 4512, 276, "minimum", f"ASTM B265, {_PV}", ("grade 2 Ti", "CP Ti grade 2"),
        yields_gradually=True),
    "Ti-6Al-4V": Entry(
        114000, 0.33, 4430, 830, "typical", "MatWeb, Titanium Ti-6Al-4V (Grade 5), Annealed Bar",
        ("Ti grade 5", "grade 5 Ti", "Ti64")),
    "Ti-6Al-4V ELI": Entry(
        113800, 0.342, 4430, 790, "typical", "MatWeb, Titanium Ti-6Al-4V (Grade 5), ELI, Annealed", ("Ti grade 23",)),
    "Alloy 625": Entry(
        207500, 0.278, 8440, 414, "minimum", f"ASTM B443, grade 1, {_PV}",
        ("Inconel 625", "N06625", "Alloy 625 grade 1")),
    "S355": Entry(
        210000, 0.3, 7850, ((16, 355), (40, 345), (63, 335), (80, 325), (100, 315), (150, 295)), "minimum",
        "EN 10025-2 Table 7, as quoted by suppliers; E, ν and density as in EN 1993-1-1",
        ("S355JR", "S355J0", "S355J2", "S355J2+N", "S355K2")),
    "A516-70": Entry(
        199948, 0.3, 7833, 260, "minimum", "ASTM A516, as quoted by suppliers; E, ν and density from MechaniCalc",
        ("A516 grade 70", "SA-516-70", "SA-516 grade 70")),
    "Grade 50": Entry(29000 * _KSI, 0.3, 7850, 50 * _KSI, "nominal", f"API Bulletin 2U, Appendix B; {_STEEL}"),
    "HY-80": Entry(29000 * _KSI, 0.3, 7850, 80 * _KSI, "nominal", _HY),
    "HY-100": Entry(29000 * _KSI, 0.3, 7850, 100 * _KSI, "nominal", _HY),
    "acrylic": Entry(
        2758, 0.35, 1190, None, "minimum", f"ASME PVHO-1 section 2, cast, and its factor for windows, {_PV}",
        ("PMMA", "acrylic (PMMA)", "Plexiglas", "Plexiglass", "Perspex"), brittle=(62.1, 103), safety_factor=6,
        creeps=True),
    "PVC": Entry(
        2758, 0.38, 1400, 48.3, "minimum",
        f"ASTM D1784 class 12454; the factor gives D1785's long-term design stress of 13.8 MPa; {_PV}",
        ("PVC 1120", "uPVC", "PVC-U"), safety_factor=3.5, creeps=True),
    "polycarbonate": Entry(
        2379, 0.38, 1200, 62, "typical", "Trident Plastics data sheet", ("PC", "Lexan", "Makrolon"),
        safety_factor=6, creeps=True, note=_AS_ACRYLIC),
    "acetal homopolymer": Entry(
        3000, 0.35, 1410, 72, "typical", "Engineering Plastics Handbook, Table 5.5", ("Delrin", "POM-H"),
        safety_factor=6, creeps=True, note=_ASSUMED_NU),
    "acetal copolymer": Entry(
        2500, 0.35, 1410, 65, "typical", "Engineering Plastics Handbook, Table 5.5", ("acetal", "POM", "POM-C"),
        safety_factor=6, creeps=True, note=_ASSUMED_NU),
    "borosilicate": Entry(
        63000, 0.2, 2230, None, "typical",
        "Schott's data for DURAN, and the bending strength of Borofloat 33; the factor gives the 7 MPa that "
        "EN 1595 is quoted as allowing", ("borosilicate 3.3", "Pyrex", "Duran", "Borofloat"), brittle=(25, 25),
        safety_factor=3.6,
        note="No compressive strength was found, so it is taken as the tensile one. Glass is many times stronger "
        "than that: give your maker's compressive_strength."),
    "fused silica": Entry(
        72700, 0.17, 2200, None, "typical",
        f"Corning, Heraeus and Momentive; the factor gives the maker's advised 6.9 MPa in tension; {_PV}",
        ("fused quartz", "quartz"), brittle=(48.3, 1103), safety_factor=7),
    "alumina 96%": Entry(
        303000, 0.21, 3720, None, "typical", "Vertebrae's ceramic data page", ("alumina", "Al2O3"),
        brittle=(221, 2068), safety_factor=4, note=_ALUMINA),
    "alumina 99.5%": Entry(
        370000, 0.22, 3900, None, "typical", "Vertebrae's ceramic data page",
        brittle=(262, 2600), safety_factor=4, note=_ALUMINA),
}
# fmt: on


def _bare(name: str) -> str:
    """Without letter case, punctuation, or words such as "aluminium" that do not tell grades apart."""
    words = re.sub(_FILLERS, "", name.lower().replace("titanium", "ti"))
    return re.sub(r"[\W_]", "", re.sub(r"gr(?![a-z])", "grade", words)).removesuffix("ss")


_NAMES = {_bare(alias): name for name, entry in MATERIALS.items() for alias in (name, *entry.aliases)}
# Typed with no punctuation, "al" is no word of its own.
_NAMES |= {re.sub(r"\W", "", name.lower()): name for name in MATERIALS}


def find(name: str | None) -> Entry | None:
    keys = (re.sub(r"\W", "", (name or "").lower()), _bare(name or ""))
    return next((MATERIALS[_NAMES[key]] for key in keys if key in _NAMES), None)


def near_miss(label: str) -> str | None:
    """The library's name that a label may be a misspelling of. More letters or other digits make another grade."""
    typed = _bare(label)
    digits = re.findall(r"\d", typed)
    alike = [key for key in _NAMES if key not in typed and re.findall(r"\d", key) == digits]
    return next((_NAMES[key] for key in get_close_matches(typed, alike, 1, _MISSPELT)), None)


def named_material(name: str, units: str, required: bool) -> dict[str, Any]:
    """A material's keys in the case's units. Unless ``required``, an unknown name is only a label."""
    entry = find(name)
    if entry is None and required:
        typed = _bare(name)
        grades = [key for key in _NAMES if typed and key.startswith(typed)]
        nearest = dict.fromkeys(_NAMES[key] for key in grades or get_close_matches(typed, _NAMES, 3))
        raise InputError(
            f"material.name = {name!r} is not in the library: use one of {', '.join(nearest or MATERIALS)} "
            "(`ringshell materials` lists all), or give youngs_modulus and poisson_ratio"
        )
    return entry.keys(units) if entry else {}
