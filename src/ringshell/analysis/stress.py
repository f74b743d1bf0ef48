"""The ``stress`` analysis."""

from dataclasses import replace

from ringshell.analysis.cautions import case_cautions
from ringshell.analysis.methods import method_named, not_offered
from ringshell.model.case import Case
from ringshell.results.stress import Stress


def stress(case: Case, method: str = "shell") -> Stress:
    """Elastic axisymmetric displacements and stresses, by "shell" theory or 3D elasticity ("solid")."""
    if (solve := method_named(method).stress) is None:
        raise not_offered(method, "stress")
    result = solve(case)
    return replace(result, warnings=(*result.warnings, *case_cautions(case, method)))
