"""How far a hull is from each constraint of its ``[size]`` table."""

from dataclasses import dataclass

from ringshell.analysis.buckling import buckle
from ringshell.analysis.stress import stress
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.results.warnings import Caution

AMPLE = 1e3  # the ratio given to a failure that cannot happen
_SMALL = 1e-6


@dataclass(frozen=True)
class Margin:
    """``margin`` is capacity over demand, less 1; the demand includes the safety factor."""

    constraint: str
    margin: float
    pressure: float | None = None
    waves: int | None = None


def margins(case: Case, waves: list[int] | None = None) -> tuple[list[Margin], list[Caution]]:
    """Every margin, and the analyses' warnings. With ``waves``, buckling gives one margin for each of them."""
    assert case.size is not None
    wanted, found, warnings = case.size.constraints, list[Margin](), list[Caution]()
    safety_factor = case.size.safety_factor

    def add(name: str, load_factor: float, n: int | None = None) -> None:
        found.append(Margin(name, min(load_factor / safety_factor, AMPLE) - 1, load_factor * case.pressure, n))

    if "buckling" in wanted:
        buckling = buckle(case, waves)
        warnings += buckling.warnings
        if waves is None:
            for name, mode in buckling.modes.items():
                add(f"{name} buckling", mode.load_factor, mode.waves)
        for n in waves or ():
            loads = [mode.load_factor for mode in (*buckling.spectrum, *buckling.modes.values()) if mode.waves == n]
            add("buckling", min(loads, default=AMPLE * safety_factor), n)
    if "yield" in wanted:
        if case.material.yield_strength is None:
            raise InputError('size.constraints holds "yield", but material.yield_strength is missing: add it')
        # First yield does not depend on the size of the load, and a small one is stable on any trial hull.
        first = stress(case.with_load_times(_SMALL)).first_yield
        axisymmetric = None if first else buckle(case, [0]).critical
        add("yield", first.load_factor * _SMALL if first else axisymmetric.load_factor if axisymmetric else AMPLE)
    if "collapse" in wanted:
        from ringshell.analysis.collapse import collapse

        if not case.imperfection:
            raise InputError('size.constraints holds "collapse", but the case has no [[imperfection]]: state one')
        result = collapse(case)
        warnings += result.warnings
        add("collapse", result.collapse.load_factor)
    if "api2u" in wanted:
        from ringshell.analysis.api2u import api2u

        check = api2u(case, compare=waves is None)
        warnings += check.warnings
        if check.out_of_scope and waves is None:
            found.append(Margin("API 2U scope", -1.0))
        elif waves is None and not check.passed and max(check.unity.values(), default=0) <= 1:
            found.append(Margin("API 2U detailing", -1.0))
        for name in ("local", "bay", "general", "column"):
            if (unity := check.unity.get(name)) is not None or waves is not None:
                found.append(Margin(f"API 2U {name}", 1 / max(unity or 0.0, 1 / AMPLE) - 1))
    return found, warnings
