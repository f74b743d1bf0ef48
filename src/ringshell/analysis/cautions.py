"""What a user must know about a case beside any number, whichever method gave it."""

from ringshell.analysis.shell_loads import axial_force
from ringshell.analysis.thickness import shell_doubt
from ringshell.model.case import Case
from ringshell.model.quantities import SYSTEMS

PERFECT_SHAPE = "This analysis is of the perfect shape; `ringshell collapse` takes the imperfection into account."


def case_cautions(case: Case, method: str) -> list[str]:
    found = []
    if method != "solid" and (reason := shell_doubt(case)):
        found.append(reason)
    if case.load.bending_moment:
        force = axial_force(case) - case.load.axial_force
        unit = SYSTEMS[case.units]["force"].name
        found.append(f"The bending moment counts as its equivalent axial force, 2 M / R = {force:.5g} {unit}.")
    if case.imperfection:
        found.append(PERFECT_SHAPE)
    return found
