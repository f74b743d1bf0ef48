"""The David Taylor Model Basin's methods, discretised, with the options that ``buckle --method`` leaves out."""

from ringshell.analysis.buckling import Waves, buckle, checked_waves, with_cautions
from ringshell.methods.basin.beam_column import beam_column
from ringshell.methods.basin.galletly_bart import galletly_bart_pressure, galletly_bart_yield
from ringshell.methods.basin.kendrick import buckle_kendrick
from ringshell.methods.basin.tilted_web import tilted_web
from ringshell.model.case import Case
from ringshell.results.buckling import Buckling

__all__ = ["beam_column", "galletly_bart_pressure", "galletly_bart_yield", "kendrick", "reynolds", "tilted_web"]


def kendrick(case: Case, waves: Waves | None = None, historical: bool = False) -> Buckling:
    """Kendrick's general instability of a ring-stiffened cylinder on simple supports.

    Args:
        case: A uniform cylinder with rings, under hydrostatic pressure.
        waves: One or more wave numbers, from 2 up. By default all that matter.
        historical: Whether to keep to Kendrick's own trial functions (DTMB 1639, 143, or 160-164 with heavy
            frames), in place of converged elements.

    >>> from ringshell import basin
    >>> case = ringshell.load_case(ringshell.example("housing"))
    >>> [round(basin.kendrick(case, 3, historical).critical.pressure, 1) for historical in (True, False)]
    [17.7, 17.0]
    """
    wanted = None if waves is None else checked_waves(waves)
    return with_cautions(buckle_kendrick(case, wanted, historical), case, wanted)


def reynolds(case: Case, waves: Waves | None = None) -> Buckling:
    """Reynolds's lobar buckling of the longest bay, as one of an endless row with frames that bend and twist.

    Args:
        case: A uniform cylinder with rings, under hydrostatic pressure.
        waves: One or more wave numbers, from 2 up. By default all that matter.

    >>> from ringshell import basin
    >>> round(basin.reynolds(ringshell.load_case(ringshell.example("housing")), waves=8).critical.pressure, 1)
    36.6
    """
    return buckle(case, waves, "reynolds")
