"""Numbers and quantities as people type them. pint loads only when a unit is not the case's own."""

import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from ringshell.model.errors import InputError
from ringshell.model.quantities import GRAVITY, SYSTEMS, Dimension

_QUANTITY = re.compile(
    r"(?P<sign>[-+]?)\s*(?:(?:(?P<whole>\d+)[ -])?(?P<top>\d+)/(?P<bottom>0*[1-9]\d*)"
    r"|(?P<digits>(?:\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|[\d.,]*\d\.?)(?:[eE][-+]?\d{1,3})?))\s*(?P<unit>.*)"
)
_UNIT = re.compile(r"[^\W\d]+(\^-?\d)?([*/ ][^\W\d]+(\^-?\d)?){0,3}")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_SPELLINGS = {
    "°": "deg", '"': "in", "″": "in", "''": "in", "'": "ft", "mpa": "MPa", "gpa": "GPa", "kpa": "kPa", "pa": "Pa",
    "psi": "psi", "ksi": "ksi", "msi": "Mpsi", "mm": "mm", "in": "in", "kn": "kN", "nm": "N*m", "knm": "kN*m",
    "mnm": "MN*m", "nmm": "N*mm", "kips": "kip", "deg": "deg", "bar": "bar", "cm": "cm", "m": "m",
}  # fmt: skip
_STRAINS = {"": 1.0, "-": 1.0, "mm/mm": 1.0, "in/in": 1.0, "m/m": 1.0, "%": 0.01, "percent": 0.01, "microstrain": 1e-6}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _digits(text: str, decimal: str | None, unit: str) -> float:
    """``decimal`` is the file's decimal mark, where that is known."""
    mantissa, _, exponent = text.lower().replace(" ", "").replace("'", "").partition("e")
    if "," in mantissa and "." in mantissa:
        decimal = max(".,", key=mantissa.rindex)
    elif decimal is None:
        decimal = "," if mantissa.count(",") == 1 or mantissa.count(".") > 1 else "."
        if decimal == "," and _GROUPED[","].fullmatch(mantissa):
            if not mantissa.endswith(",000") and unit.lower() not in ("psi", "ksi"):
                plain, small = mantissa.replace(",", ""), mantissa.replace(",", ".")
                raise InputError(f"the comma may mark thousands or decimals: write {plain} or {small}")
            decimal = "."
    group = "," if decimal == "." else "."
    whole, _, fraction = mantissa.partition(decimal)
    if (not fraction.isdigit() and fraction) or (group in whole and not _GROUPED[group].fullmatch(whole)):
        raise InputError("its commas and points do not make a number: write it like 1200.5")
    return float(f"{whole.replace(group, '') or 0}.{fraction or 0}e{exponent or 0}")


def split(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The number and the unit, which may be empty."""
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text[:200])
    typed = unicodedata.normalize("NFKC", spaced.replace("″", '"')).replace("⁄", "/").replace("−", "-").strip()
    if not (match := _QUANTITY.fullmatch(typed)):
        raise InputError('it is not a number: write it like 5, or with a unit like "5 mm"')
    if match["digits"]:
        value = _digits(match["digits"], decimal, match["unit"])
    else:
        value = int(match["whole"] or 0) + int(match["top"]) / int(match["bottom"])
    return -value if match["sign"] == "-" else value, match["unit"]


@lru_cache(maxsize=256)
def factor(unit: str, dimension: Dimension | None, units: str) -> float:
    """What turns a number in ``unit`` into the case's units. A dimension of None is a pure number or a strain."""
    unit = unicodedata.normalize("NFKC", unit).strip()
    if dimension is None:
        if unit.lower() not in _STRAINS:
            raise InputError(f"it is a pure number, which takes no unit {unit!r}: remove the unit")
        return _STRAINS[unit.lower()]
    own = SYSTEMS[units][dimension]
    # A capital means something in Mm and mPa, so only spellings in one case, or the usual slips, are mended.
    mend = (
        unit.islower()
        or unit.isupper()
        or unit in ("Mpa", "Gpa", "Kpa", "KPa", "Psi", "Ksi", "Msi", "Nm", "kNm", "MNm", "Nmm")
    )
    spelt = _SPELLINGS.get(unit.lower(), unit) if mend or not unit.isalpha() else unit
    spelt = "nm" if unit == "nm" else spelt
    spelt = re.sub(
        r"(?<=[^\W\d])(?:\*\*)?(\d)",
        r"^\1",
        re.sub(r"\s*([*/])\s*", r"\1", re.sub(r"[·⋅]|(?<=\w)[-.](?=[^\W\d])", "*", spelt)),
    )
    if spelt in ("", own.name):
        return 1.0
    try:
        if not _UNIT.fullmatch(spelt) or spelt in ("Mm", "mPa"):
            raise ValueError(spelt)
        given, wanted = _registry().Quantity(1.0, spelt), _registry().Quantity(1.0, own.name)
    except Exception:  # pint raises many kinds for text that it cannot parse
        raise InputError(f"the unit {unit!r} is not known: use one such as {own.name}") from None
    if (
        dimension in ("force", "moment", "stress")
        and re.search(r"\blbs?\b", spelt)
        and not given.is_compatible_with(wanted)
    ):
        given = given * _registry().Quantity(GRAVITY, "m/s^2")
    if not given.is_compatible_with(wanted):
        raise InputError(f"{unit} is no unit of {dimension}: use one such as {own.name}")
    return float(given.to(wanted.units).magnitude)


def is_unit(text: str) -> bool:
    """Whether some quantity of a case could be in this unit. Empty text is that of a pure number."""
    if re.match(r"[-+.,]*\d", text):
        return False
    for dimension in (None, *SYSTEMS["mm-MPa"]):
        with suppress(InputError):
            return bool(factor(text, dimension, "mm-MPa"))
    return False


def quantity(text: str, dimension: Dimension | None, units: str, decimal: str | None = None) -> float:
    value, unit = split(text, decimal)
    return value * factor(unit, dimension, units)
