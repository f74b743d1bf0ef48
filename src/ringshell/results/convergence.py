"""The result of a convergence study."""

from dataclasses import dataclass

from ringshell.results.base import Result
from ringshell.results.limit import ModeKind


@dataclass(frozen=True, kw_only=True)
class ClosedForm:
    """A formula's value. Its assumptions are seldom all the method's, so the study need not tend to it."""

    name: str
    value: float


@dataclass(frozen=True, kw_only=True)
class Refinement:
    """One mesh. ``error`` is relative to the extrapolated value, or without one to the finest mesh."""

    level: int
    unknowns: int
    value: float
    error: float
    order: float | None  # from this row and the two before it
    round_off: bool  # it differs from the row before by no more than rounding can explain


@dataclass(frozen=True, kw_only=True)
class Convergence(Result):
    """The error falls as ``level ** -order``. Both it and ``extrapolated`` are None if the rows show no such law."""

    method: str
    quantity: str
    unit: str  # of the values; empty for a load factor
    waves: int | None
    mode: ModeKind | None
    level_counts: str
    rows: tuple[Refinement, ...]
    order: float | None
    extrapolated: float | None
    asymptotic: bool  # the last two observed orders agree
    usual: float | None  # what `buckle` or `stress` gives, on the method's usual mesh
    closed_form: ClosedForm | None
