"""What a user must know about a case beside any number, whichever method gave it."""

from ringshell.analysis.input_cautions import input_cautions
from ringshell.loads.kinds import Loads
from ringshell.methods.shell.validity import shell_doubt
from ringshell.model.case import Case
from ringshell.model.quantities import SYSTEMS
from ringshell.results.warnings import Caution

PERFECT_SHAPE = Caution(
    "perfect-shape", "This analysis is of the perfect shape; `ringshell collapse` takes the imperfection into account."
)


def case_cautions(case: Case, method: str) -> list[Caution]:
    found = input_cautions(case)
    if method != "solid" and (reason := shell_doubt(case)):
        found.append(reason)
    if case.load.bending_moment:
        force = Loads(case).axial_force() - case.load.axial_force
        unit = SYSTEMS[case.units]["force"].name
        found.append(
            Caution(
                "bending-as-force",
                f"The bending moment counts as its equivalent axial force, 2 M / R = {force:.5g} {unit}.",
            )
        )
    if case.imperfection:
        found.append(PERFECT_SHAPE)
    return found
