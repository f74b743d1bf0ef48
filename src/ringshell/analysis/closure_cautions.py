"""What a user must know about the way a hull is closed, beside any number."""

from ringshell.model.case import Case
from ringshell.results.warnings import Caution


def closure_cautions(case: Case) -> list[Caution]:
    return []
