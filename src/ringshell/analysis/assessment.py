"""The result of ``analyze``: every analysis of one case, and the margins and verdict that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ringshell.analysis.mass import Mass
from ringshell.results.base import Result
from ringshell.results.buckling import Buckling
from ringshell.results.collapse import Collapse
from ringshell.results.limit import Limit
from ringshell.results.stress import Stress

if TYPE_CHECKING:
    from ringshell.analysis.crosscheck import Crosscheck
    from ringshell.codes.api2u.results import Api2uCheck

Verdict = Literal["fails", "yields", "incomplete", "holds"]
COLLAPSE, FIRST_YIELD = "collapse", "first yield"


@dataclass(frozen=True, kw_only=True)
class NamedLimit(Limit):
    """One way to fail. ``note`` says of which hull and by which method."""

    name: str
    note: str


@dataclass(frozen=True, kw_only=True)
class Analysis(Result):
    """A part that is None has its reason in ``skipped`` (it does not apply) or in ``failed`` (it gave no answer)."""

    title: str
    version: str
    pressure: float
    verdict: Verdict
    margins: tuple[NamedLimit, ...]
    collapse: Collapse | None
    stress: Stress | None
    buckling: Buckling | None
    crosscheck: "Crosscheck | None"
    api2u: "Api2uCheck | None"
    mass: Mass | None
    skipped: Mapping[str, str]
    failed: Mapping[str, str]
    files: tuple[str, ...] = ()


def margins_of(collapse: Collapse | None, stress: Stress | None, buckling: Buckling | None) -> tuple[NamedLimit, ...]:
    """Collapse, then first yield, then the elastic modes from the lowest."""
    found = []

    def add(name: str, load_factor: float, pressure: float, *notes: str | None) -> None:
        found.append(
            NamedLimit(name=name, load_factor=load_factor, pressure=pressure, note=", ".join(filter(None, notes)))
        )

    if collapse is not None:
        event, shape = collapse.collapse, "imperfect" if collapse.imperfections else "perfect"
        add(COLLAPSE, event.load_factor, event.pressure, shape, event.mode, f"n = {event.waves}" if event.waves else "")
        if collapse.imperfections and (start := collapse.first_yield):
            add(FIRST_YIELD, start.load_factor, start.pressure, shape, start.where)
    if stress is not None and (first := stress.first_yield):
        add(FIRST_YIELD, first.load_factor, first.pressure, "perfect", first.where)
    for mode in sorted(buckling.modes.values() if buckling else (), key=lambda mode: mode.load_factor):
        notes = (f"elastic, n = {mode.waves}", "past yield" * mode.past_yield, "estimate" * (mode.found_by == "ritz"))
        add(f"{mode.mode} buckling", mode.load_factor, mode.pressure, *notes)
    return tuple(found)


def verdict_of(margins: tuple[NamedLimit, ...], complete: bool) -> Verdict:
    """Compares the limits with the case's load, with no safety factor. Only a complete analysis can hold."""
    passed = {limit.name for limit in margins if limit.load_factor <= 1}
    if passed - {FIRST_YIELD}:
        return "fails"
    if passed:
        return "yields"
    return "holds" if complete else "incomplete"
