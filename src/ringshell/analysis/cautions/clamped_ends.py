"""Whether an answer rests on ends that are perfectly clamped, which real closures are not."""

from ringshell.analysis.methods import method_named
from ringshell.methods.interface import Question
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.model.geometry.hull import is_symmetry
from ringshell.results.warnings import Caution

_MUCH = 1.1  # the clamped load over the simply supported one
_FAR_ABOVE = 3.0  # elastic buckling this many times above a hull's failure has little part in it


def clamped_ends(
    case: Case, failure: float | None = None, *, buckling: float | None = None, asked: Question | None = None
) -> list[Caution]:
    """A warning if clamping raises the elastic buckling load much. An axial hold or spring counts as clamping.

    ``buckling`` is that load factor, if it is known. With ``failure``, the load factor of a collapse, there is no
    warning if the hull yields long before it could buckle either way.
    """
    hull = case.hull
    ends = zip(("start", "end"), (hull.start, hull.end), hull.springs, strict=True)
    clamped = [
        end
        for end, held, springs in ends
        if held and "radial" in held and not is_symmetry(held) and "axial" in (*held, *dict(springs))
    ]
    if not clamped or not hull.length:
        return []

    def critical(one: Case) -> float:
        solve = method_named("shell").buckle
        assert solve is not None
        found = solve(one, Question(asked.waves, asked.pressure, True) if asked else Question(critical_only=True))
        return found.critical.load_factor if found.critical else float("inf")

    try:
        simple = critical(
            case.model_copy(update={"ends": case.ends.model_copy(update=dict.fromkeys(clamped, "simple"))})
        )
        if failure is not None and simple > _FAR_ABOVE * failure:
            return []
        ratio = (buckling or critical(case)) / simple
    except (InputError, ConvergenceError):  # as for a cantilever, which a simple end cannot hold
        return []
    if not _MUCH < ratio < float("inf"):
        return []
    words = (
        f"Holding the ends axially raises the buckling load {ratio - 1:.0%} over that with simple ends. Cylinders "
        "closed by thin plates have buckled far below their clamped load: model the closure as a head, or use "
        '"simple".'
    )
    return [Caution("clamped-ends", words)]
