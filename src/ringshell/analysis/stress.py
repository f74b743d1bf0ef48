"""The ``stress`` analysis."""

from dataclasses import replace

from ringshell.analysis.cautions import case_cautions
from ringshell.analysis.results import Stress
from ringshell.analysis.shell_stress import shell_stress
from ringshell.model.case import Case
from ringshell.model.errors import InputError


def stress(case: Case, method: str = "shell") -> Stress:
    """Elastic axisymmetric displacements and stresses, by "shell" theory or 3D elasticity ("solid")."""
    if method == "shell":
        result = shell_stress(case)
    elif method == "solid":
        from ringshell.analysis.solid_stress import solid_stress

        result = solid_stress(case)
    else:
        raise InputError(f"method = {method!r} is not known: use shell or solid")
    return replace(result, warnings=tuple(dict.fromkeys((*result.warnings, *case_cautions(case, method)))))
