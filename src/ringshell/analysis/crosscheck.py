"""``crosscheck``: every classical method that applies to a case, beside the numerical result."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ringshell.analysis.buckling import buckle
from ringshell.analysis.crosscheck_methods import Estimate, methods
from ringshell.formulas.bay import RangeWarning
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.results.base import Result
from ringshell.results.buckling import Buckling
from ringshell.results.collapse import Collapse
from ringshell.results.warnings import Caution


@dataclass(frozen=True, kw_only=True)
class Row:
    """``ratio`` is the method's load over the numerical one of the same failure."""

    failure: str
    method: str
    pressure: float
    load_factor: float
    waves: int | None
    ratio: float | None
    note: str


@dataclass(frozen=True, kw_only=True)
class LeftOut:
    failure: str
    method: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Crosscheck(Result):
    """``numerical`` holds our own result for each failure, as a row with a ratio of 1."""

    numerical: Mapping[str, Row]
    rows: tuple[Row, ...]
    left_out: tuple[LeftOut, ...]


def crosscheck(case: Case) -> Crosscheck:
    """The inelastic results are those of the perfect hull."""
    buckling, notes, collapse = buckle(case), [], None
    if case.material.yield_strength is not None:
        from ringshell.analysis.collapse import collapse as find_collapse

        try:
            collapse = find_collapse(case.model_copy(update={"imperfection": ()}))
        except (InputError, ConvergenceError) as error:
            notes.append(
                Caution("no-numerical-result", f"The inelastic formulas have no numerical result beside them: {error}")
            )

    return compare(case, buckling, collapse, notes)


def compare(case: Case, buckling: Buckling, collapse: Collapse | None, notes: Sequence[Caution] = ()) -> Crosscheck:
    """The cross-check of results that are already at hand."""

    def row(failure: str, method: str, found: Estimate, reference: float | None, note: str = "") -> Row:
        factor, ratio = float(found.load_factor), float(found.load_factor / reference) if reference else None
        pressure = factor * case.pressure
        return Row(
            failure=failure,
            method=method,
            pressure=pressure,
            load_factor=factor,
            waves=found.waves,
            ratio=ratio,
            note=note,
        )

    own = {name: Estimate(mode.load_factor, mode.waves) for name, mode in buckling.modes.items()}
    for name, event in (
        ("yield", collapse and collapse.axisymmetric_limit),
        ("inelastic", collapse and collapse.plastic_bifurcation),
    ):
        if event:
            own[name] = Estimate(event.load_factor, event.waves)
    if "inelastic" not in own and "yield" in own:
        own["inelastic"] = own["yield"]  # the hull reaches its limit before any harmonic bifurcates
    labels = {"yield": "axisymmetric limit", "inelastic": "perfect hull's collapse"}
    if "inelastic" in own and "yield" in own:
        own["inelastic"] = min(own["inelastic"], own["yield"], key=lambda found: found.load_factor)
    numerical = {
        name: row(name, labels.get(name, f"{buckling.method} method"), e, e.load_factor) for name, e in own.items()
    }

    rows, left_out = [], []
    for failure, method, work in methods(case, own):
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", RangeWarning)
                found = work()
        except (InputError, ConvergenceError) as error:
            left_out.append(LeftOut(failure=failure, method=method, reason=str(error)))
            continue
        note = "; ".join(dict.fromkeys(str(w.message) for w in caught if w.category is RangeWarning))
        rows.append(row(failure, method, found, own[failure].load_factor if failure in own else None, note))
    if any(held is not None and "rotation" in held and "radial" in held for held in (case.hull.start, case.hull.end)):
        notes = [
            *notes,
            Caution(
                "formulas-take-simple-ends",
                "The ends are clamped, but the formulas take simple supports unless they say otherwise.",
            ),
        ]
    return Crosscheck(
        units=case.units,
        warnings=(*buckling.warnings, *notes),
        numerical=numerical,
        rows=tuple(rows),
        left_out=tuple(left_out),
    )
