"""The ``buckle`` analysis: checks the options and hands the case to a method."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from numbers import Integral
from typing import Any

from ringshell.analysis.cautions import case_cautions
from ringshell.analysis.methods import method_named, not_offered
from ringshell.methods.interface import Question
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.errors import InputError, choose
from ringshell.results.buckling import Buckling
from ringshell.results.warnings import Caution

NO_DESIGN_PRESSURE = Caution(
    "no-design-pressure", "A perfect shell's elastic buckling pressure is no design pressure: a real shell fails lower."
)
CANNOT_BUCKLE = Caution("cannot-buckle", "This load cannot buckle the shell, however far it is raised.")


def buckle(
    case: Case,
    waves: Iterable[int] | None = None,
    method: str = "shell",
    pressure: str = "follower",
    prebuckling: str = "linear",
    critical_only: bool = False,
) -> Buckling:
    """Elastic buckling of the perfect hull.

    ``waves`` are the circumferential wave numbers to solve; by default all that matter. ``critical_only`` lets the
    shell method skip the spectrum and the other kinds of mode, which is several times faster.
    """
    if (chosen := method_named(method)).buckle is None:
        raise not_offered(method, "buckle")
    choose("pressure", pressure, ("follower", "dead"))
    choose("prebuckling", prebuckling, ("linear", "nonlinear"))
    wanted = None if waves is None else checked_waves(waves)
    if prebuckling == "nonlinear" and method != "shell":
        raise InputError(f"prebuckling = 'nonlinear' does not go with method = {method!r}: use the shell method")
    if pressure == "dead" and not chosen.takes_dead_pressure:
        raise InputError(f"pressure = 'dead' does not go with method = {method!r}: use the shell or solid method")
    case.need_load()
    if prebuckling == "nonlinear":
        from ringshell.methods.nonlinear.bifurcation import buckle_nonlinear

        result = buckle_nonlinear(case, wanted, pressure)
    else:
        result = chosen.buckle(case, Question(wanted, pressure, critical_only))
    return with_cautions(result, case, wanted)


def with_cautions(result: Buckling, case: Case, wanted: list[int] | None) -> Buckling:
    """Adds the warnings that every method shares."""
    notes = [*result.warnings, *case_cautions(case, result.method)]
    if result.critical is not None:
        notes.append(NO_DESIGN_PRESSURE)
    else:
        notes.insert(
            0,
            CANNOT_BUCKLE
            if wanted is None
            else Caution("cannot-buckle", "This load cannot buckle the shell in the waves asked for."),
        )
    return replace(result, warnings=tuple(notes))


def checked_waves(waves: Iterable[int]) -> list[int]:
    given: list[Any] = list(islice(waves, limits.WAVES + 2))
    for n in given or [None]:
        if not isinstance(n, Integral) or not 0 <= int(n) <= limits.WAVES:
            raise InputError(f"waves holds {n!r}: give one or more whole numbers from 0 to {limits.WAVES}")
    return sorted({int(n) for n in given})
