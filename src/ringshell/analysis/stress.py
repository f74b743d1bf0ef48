"""The ``stress`` analysis."""

from dataclasses import replace

from ringshell.analysis.cautions import case_cautions
from ringshell.analysis.methods import method_named, not_offered
from ringshell.model.case import Case
from ringshell.results.stress import Stress


def stress(case: Case, method: str = "shell") -> Stress:
    """Elastic displacements and stresses of the perfect hull under the case's load, and the load at first yield.

    Args:
        case: The hull and its load.
        method: "shell" theory, 3D elasticity ("solid"), or the beam-column equation by finite "differences".

    >>> result = ringshell.stress(ringshell.load_case(ringshell.example("housing")))
    >>> result.midbay.hoop_outer < 0 < result.maximum.von_mises
    True
    """
    if (solve := method_named(method).stress) is None:
        raise not_offered(method, "stress")
    result = solve(case)
    return replace(result, warnings=(*result.warnings, *case_cautions(case, method, of_stability=False)))
