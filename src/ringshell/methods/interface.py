"""What a method offers. ``ringshell.analysis.methods`` lists the methods."""

from collections.abc import Callable
from dataclasses import dataclass

from ringshell.model.case import Case
from ringshell.results.buckling import Buckling
from ringshell.results.stress import Stress


@dataclass(frozen=True)
class Question:
    """The options of ``ringshell.buckle``, checked. With no ``waves``, the method finds all that matter."""

    waves: list[int] | None = None
    pressure: str = "follower"
    critical_only: bool = False
    count: int = 1  # modes for each n


@dataclass(frozen=True, kw_only=True)
class Method:
    """A method answers what it can, and leaves the rest None."""

    buckle: Callable[[Case, Question], Buckling] | None = None
    stress: Callable[[Case], Stress] | None = None
    takes_dead_pressure: bool = False
