"""What was odd in the input, or was done to it on reading."""

from ringshell.model.case import Case
from ringshell.results.warnings import Caution


def input_cautions(case: Case) -> list[Caution]:
    if case.pressure < 0:
        return [Caution("internal-pressure", "The pressure is internal: it pushes the wall outward.")]
    return []
