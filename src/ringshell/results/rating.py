"""The limits of each part of a hull."""

from dataclasses import dataclass

from ringshell.results.limit import Limit


@dataclass(frozen=True, kw_only=True)
class NamedLimit(Limit):
    """One way to fail. ``note`` says of which hull, and by which method."""

    name: str
    depth: float | None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class PartCollapse(NamedLimit):
    """The collapse of one head, or of one stretch between supports. It is ``at_least`` this if its path was lost."""

    imperfection: str
    assumed: bool  # the imperfection is
    criterion: str
    at_least: bool = False
