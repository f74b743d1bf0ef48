"""The ``buckle`` analysis: checks the options and hands the case to a method."""

from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from itertools import islice
from numbers import Integral
from typing import Any

from ringshell.analysis.cautions import case_cautions
from ringshell.analysis.results import Buckling
from ringshell.analysis.shell_buckling import buckle_shell
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.errors import InputError

METHODS = ("shell", "solid", "kendrick", "reynolds", "galletly-bart")
NO_DESIGN_PRESSURE = "A perfect shell's elastic buckling pressure is no design pressure: a real shell fails lower."
CANNOT_BUCKLE = "This load cannot buckle the shell, however far it is raised."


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
    choose("method", method, METHODS)
    choose("pressure", pressure, ("follower", "dead"))
    choose("prebuckling", prebuckling, ("linear", "nonlinear"))
    wanted = None if waves is None else checked_waves(waves)
    if prebuckling == "nonlinear" and method != "shell":
        raise InputError(f"prebuckling = 'nonlinear' does not go with method = {method!r}: use the shell method")
    if pressure == "dead" and method not in ("shell", "solid"):
        raise InputError(f"pressure = 'dead' does not go with method = {method!r}: use the shell or solid method")
    case.need_load()
    if prebuckling == "nonlinear":
        from ringshell.analysis.bifurcation import buckle_nonlinear

        result = buckle_nonlinear(case, wanted, pressure)
    elif method == "shell":
        result = buckle_shell(case, wanted, pressure, critical_only)
    elif method == "solid":
        from ringshell.analysis.solid import buckle_solid

        result = buckle_solid(case, wanted, pressure)
    else:
        name = method.replace("-", "_")
        result = getattr(import_module(f"ringshell.analysis.{name}"), f"buckle_{name}")(case, wanted)
    return with_cautions(result, case, wanted)


def with_cautions(result: Buckling, case: Case, wanted: list[int] | None) -> Buckling:
    """Adds the warnings that every method shares."""
    notes = [*result.warnings, *case_cautions(case, result.method)]
    if result.critical is not None:
        notes.append(NO_DESIGN_PRESSURE)
    else:
        notes.insert(
            0, CANNOT_BUCKLE if wanted is None else "This load cannot buckle the shell in the waves asked for."
        )
    return replace(result, warnings=tuple(dict.fromkeys(notes)))


def choose(key: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{key} = {value!r} is not known: use one of {', '.join(choices)}")


def checked_waves(waves: Iterable[int]) -> list[int]:
    given: list[Any] = list(islice(waves, limits.WAVES + 2))
    for n in given or [None]:
        if not isinstance(n, Integral) or not 0 <= int(n) <= limits.WAVES:
            raise InputError(f"waves holds {n!r}: give one or more whole numbers from 0 to {limits.WAVES}")
    return sorted({int(n) for n in given})
