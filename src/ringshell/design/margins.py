"""How far a hull is from each constraint of its ``[size]`` table, by the full analyses."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ringshell.analysis.api2u import api2u
from ringshell.analysis.buckling import buckle
from ringshell.analysis.collapse import nonlinear_cautions
from ringshell.analysis.limits.by_part import PartFailure, failures_by_part, weakest_cautions
from ringshell.analysis.limits.strength import elastic_limit, first_layer_failure
from ringshell.analysis.limits.studies import Studies
from ringshell.analysis.rate import LAYER_FAILURE, LONGER_WAVES, MEMBRANE_YIELD, least_safety_factor, rating_from
from ringshell.codes.api2u.results import MODES as API_MODES
from ringshell.model.case import Case
from ringshell.model.sizing import Sizing
from ringshell.results.buckling import lowest_buckling
from ringshell.results.warnings import Caution, without

AMPLE = 1e3  # the ratio given to a failure that cannot happen
AT_THE_LOAD = " at the working load"


@dataclass(frozen=True)
class Margin:
    """``margin`` is capacity over demand, less 1; the demand includes any safety factor."""

    constraint: str
    margin: float
    pressure: float | None = None
    waves: int | None = None
    part: str | None = None
    factor: float | None = None  # that safety factor; a design rule has its own


@dataclass
class Checked:
    """``elastic`` margins are of the perfect hull. ``imperfect`` ones each name their part, if they have one."""

    elastic: list[Margin] = field(default_factory=list)
    imperfect: list[Margin] = field(default_factory=list)
    failures: list[PartFailure] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    @property
    def margins(self) -> list[Margin]:
        return [*self.elastic, *self.imperfect]

    @property
    def least(self) -> float:
        return min((margin.margin for margin in self.margins), default=AMPLE)


def sizing_of(case: Case) -> Sizing:
    assert case.size is not None
    return case.size


def safety_factor_of(case: Case) -> float:
    """A rating never takes less than it would by itself, so that ``rate`` passes the result."""
    given = sizing_of(case).safety_factor
    return max(given or 0.0, least_safety_factor(case)) if "rating" in sizing_of(case).constraints else given or 1.0


def counts_collapse(case: Case) -> bool:
    """Whether collapse carries the safety factor. A case's own imperfection belongs to its buckling."""
    wanted = sizing_of(case).constraints
    return "collapse" in wanted or "rating" in wanted or ("buckling" in wanted and bool(case.imperfection))


def margin_of(case: Case, name: str, load_factor: float, demand: float, **more: Any) -> Margin:
    return Margin(name, min(load_factor / demand, AMPLE) - 1, load_factor * case.pressure, factor=demand, **more)


def elastic_margins(case: Case, method: str, compare: bool = True) -> Checked:
    """``compare`` is that of ``api2u``: it adds warnings and changes no margin."""
    wanted, factor, found = sizing_of(case).constraints, safety_factor_of(case), Checked()
    method = "auto" if method == "shell" else method  # never the thin-wall number for layers that shear
    if "buckling" in wanted:
        buckling = buckle(case, method=method)
        found.warnings += buckling.warnings
        for name, mode in buckling.modes.items():
            found.elastic.append(margin_of(case, f"{name} buckling", mode.load_factor, factor, waves=mode.waves))
        if longer := buckling.longer_waves:
            found.elastic.append(margin_of(case, LONGER_WAVES, longer.load_factor, factor, waves=longer.waves))
    if "yield" in wanted:
        found.elastic.append(margin_of(case, "yield", first_yield_factor(case, method), factor))
    if "api2u" in wanted:
        check = api2u(case, compare=compare)
        found.warnings += check.warnings
        if check.out_of_scope:
            found.elastic.append(Margin("API 2U scope", -1.0))
        elif not check.passed and max(check.unity.values(), default=0) <= 1:
            found.elastic.append(Margin("API 2U detailing", -1.0))
        unities = [(name, check.unity[name]) for name in API_MODES if name in check.unity]
        found.elastic += [Margin(f"API 2U {name}", 1 / max(unity, 1 / AMPLE) - 1) for name, unity in unities]
    return found


def first_yield_factor(case: Case, method: str) -> float:
    """A wall that buckles axisymmetrically before it yields is taken to yield there."""
    limit = elastic_limit(case, method) or buckle(case, [0]).critical
    return limit.load_factor if limit else AMPLE * safety_factor_of(case)


def all_margins(case: Case, method: str) -> Checked:
    """Whatever the constraints, a hull that collapses or buckles at its working load is no design."""
    found, studies = elastic_margins(case, method), Studies()
    found.failures = failures_by_part(case, studies)
    found.imperfect += _imperfect(case, found.failures)
    if case.hull.laminates and (first := first_layer_failure(case)[0]):
        found.imperfect.append(margin_of(case, f"{LAYER_FAILURE}{AT_THE_LOAD}", first.load_factor, 1.0))
    if not {"buckling", "rating"} & set(sizing_of(case).constraints):
        found.imperfect += _buckling_at_the_load(case, method)
    if "rating" in sizing_of(case).constraints:
        rating = rating_from(case, studies, factor := safety_factor_of(case))
        found.warnings += rating.warnings
        found.failures = list(rating.failures)
        for limit in (*rating.parts, *rating.limits):
            part, name = (limit.name, "rating") if limit in rating.parts else (None, f"rating: {limit.name}")
            demand = 1.0 if limit.name == MEMBRANE_YIELD else factor
            found.imperfect.append(margin_of(case, name, limit.load_factor, demand, waves=limit.waves, part=part))
    found.warnings += [
        *weakest_cautions(found.failures),
        *without(nonlinear_cautions(case), *(note.code for note in found.warnings)),
    ]
    found.warnings = without(found.warnings, "perfect-shape", "no-residual-stress", "no-design-pressure")
    return found


def _buckling_at_the_load(case: Case, method: str) -> Iterator[Margin]:
    """Collapse does not see the panels between stringers, and may count a reserve that the verdict does not."""
    if mode := lowest_buckling(buckle(case, method="auto" if method == "shell" else method, critical_only=True)):
        yield margin_of(case, f"buckling{AT_THE_LOAD}", mode.load_factor, 1.0, waves=mode.waves)


def _imperfect(case: Case, failures: list[PartFailure]) -> Iterator[Margin]:
    wanted = sizing_of(case).constraints
    counted = counts_collapse(case) and "rating" not in wanted
    name, demand = ("collapse", safety_factor_of(case)) if counted else (f"collapse{AT_THE_LOAD}", 1.0)
    for failure in failures:
        part, limit, given = failure.part.name, failure.collapse, not failure.assumed
        if counted or "rating" not in wanted:
            yield margin_of(case, name, limit.load_factor, demand, waves=limit.waves, part=part)
        if first := failure.first_yield() if "yield" in wanted and given else None:
            yield margin_of(case, f"imperfect yield{AT_THE_LOAD}", first.load_factor, 1.0, part=part)
