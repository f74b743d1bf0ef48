"""The result of ``analyze``: every analysis of one case, and the limits and verdict that follow from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Literal

from ringshell.analysis.crosscheck.compare import Crosscheck
from ringshell.analysis.limits.by_part import PartFailure
from ringshell.analysis.limits.strength import layer_failure, plain_materials, strength_of
from ringshell.analysis.mass import Mass
from ringshell.analysis.rate import LAYER_FAILURE, LONGER_WAVES, Rating
from ringshell.codes.api2u.results import Api2uCheck
from ringshell.methods.nonlinear.criteria import FIRST_PLY, FRACTURE
from ringshell.model.case import Case
from ringshell.model.geometry.parts import parts_of
from ringshell.model.materials.material import Material
from ringshell.model.materials.ply import Ply
from ringshell.results.base import INTERNAL, Result
from ringshell.results.buckling import Buckling
from ringshell.results.collapse import Collapse
from ringshell.results.depth import DepthScale, depth_scale
from ringshell.results.limit import Limit
from ringshell.results.rating import NamedLimit
from ringshell.results.stress import Stress
from ringshell.results.warnings import Caution
from ringshell.walls.kinds import breaks

Verdict = Literal["fails", "yields", "incomplete", "holds"]
COLLAPSE, AS_BUILT, FIRST_YIELD = "collapse", "collapse as built", "first yield"
_DIFFERENT = 0.995


@dataclass(frozen=True, kw_only=True)
class Analysis(Result):
    """A part that is None has its reason in ``skipped`` (it does not apply) or in ``failed`` (it gave no answer).

    ``reason`` is the verdict in words.
    """

    title: str
    version: str
    pressure: float
    rating: Rating | None
    verdict: Verdict
    reason: str
    margins: tuple[NamedLimit, ...]  # the limits, with no safety factor
    collapse: Collapse | None
    stress: Stress | None
    buckling: Buckling | None
    crosscheck: Crosscheck | None
    api2u: Api2uCheck | None
    mass: Mass | None
    skipped: Mapping[str, str]
    failed: Mapping[str, str]
    depths: DepthScale = field(metadata=INTERNAL, repr=False)
    files: tuple[str, ...] = ()


def limits_of(
    case: Case,
    collapse: Collapse | None,
    failures: Sequence[PartFailure],
    stress: Stress | None,
    buckling: Buckling | None,
) -> tuple[NamedLimit, ...]:
    """Collapse, then fracture, first-ply failure and first yield, then the elastic modes from the lowest."""
    rows = _Rows(case)
    ends, breaks = list(rows.collapses(collapse, failures)), [*rows.fractures(failures), *rows.layer_failures(stress)]
    end = min((limit.load_factor for limit in (*ends, *breaks)), default=None)
    strengths = [
        replace(limit, note=f"{limit.note}; not reached, as it fails first")
        if end and limit.load_factor > end
        else limit
        for limit in (*breaks, *rows.first_yields(collapse, failures, stress))
    ]
    modes = sorted(rows.modes(buckling), key=_load)
    ends = [
        replace(limit, note=f"{limit.note}; a reserve past elastic buckling, not counted")
        if modes and _DIFFERENT**2 * limit.load_factor > modes[0].load_factor
        else limit
        for limit in ends
    ]
    return (*ends, *strengths, *modes)


class _Rows:
    """Each note says which parts were imperfect, then the place or the mode, then the method."""

    def __init__(self, case: Case) -> None:
        self.case, self.depths = case, depth_scale(case)

    def row(self, name: str, limit: Limit, hull: str, what: str | None, method: str = "shell") -> NamedLimit:
        own = {key.name: getattr(limit, key.name) for key in fields(Limit)}
        note = "; ".join(filter(None, (hull, what, f"{method} method")))
        return NamedLimit(**own, name=name, depth=self.depths.of(limit.pressure), note=note)

    def described(self, collapse: Collapse) -> str:
        names = [part.name for part in parts_of(self.case.hull) if part.name not in collapse.perfect_parts]
        others = f" and perfect {', '.join(collapse.perfect_parts)}" * bool(collapse.perfect_parts)
        return f"imperfect {', '.join(names)}{others}" if names else "perfect"

    def collapses(self, collapse: Collapse | None, failures: Sequence[PartFailure]) -> Iterator[NamedLimit]:
        if collapse:
            yield self.row(COLLAPSE, collapse.collapse, self.described(collapse), collapse.mechanism.partition(", ")[0])
        if weakest := min(failures, key=lambda one: one.collapse.load_factor, default=None):
            lower = not collapse or weakest.collapse.load_factor < _DIFFERENT * collapse.collapse.load_factor
            if lower:
                yield self.row(AS_BUILT, weakest.collapse, _imperfect(weakest), weakest.imperfection)

    def fractures(self, failures: Sequence[PartFailure]) -> Iterator[NamedLimit]:
        if not any(map(_is_brittle, plain_materials(self.case))):
            return
        first, method = strength_of(self.case, _is_brittle)
        found = [self.row(FRACTURE, first, "perfect", first.where, method)] if first else []
        found += [
            self.row(FRACTURE, at, _imperfect(one), at.where)
            for one in failures
            if (at := one.first_yield(_is_brittle))
        ]
        yield from sorted(found, key=_load)[:1]

    def layer_failures(self, stress: Stress | None) -> Iterator[NamedLimit]:
        if stress and (first := layer_failure(stress, self.case)):
            yield self.row(LAYER_FAILURE, first, "perfect", first.where, stress.method)

    def first_yields(
        self, collapse: Collapse | None, failures: Sequence[PartFailure], stress: Stress | None
    ) -> list[NamedLimit]:
        """An imperfect hull's is listed only if it comes first: no imperfection is trusted to delay it."""
        if all(map(_is_brittle, self.case.hull.isotropic_materials)):
            return []
        given = [one for one in failures if not one.assumed]
        found = [self.row(FIRST_YIELD, at, _imperfect(one), at.where) for one in given if (at := one.first_yield())]
        if collapse and collapse.imperfections and (at := collapse.first_yield):
            found.insert(0, self.row(FIRST_YIELD, at, self.described(collapse), at.where))
        broken = [one.collapse for one in (collapse, *failures) if one and _ends_at_a_ply(one)]
        found = [row for row in found if not any(row.load_factor >= _DIFFERENT * end.load_factor for end in broken)]
        found = sorted(found, key=_load)[:1]
        if stress is None or (first := stress.first_yield) is None or first == layer_failure(stress, self.case):
            return found
        perfect = self.row(FIRST_YIELD, first, "perfect", first.where, stress.method)
        return [*(limit for limit in found if limit.load_factor < perfect.load_factor), perfect]

    def modes(self, buckling: Buckling | None) -> Iterator[NamedLimit]:
        if buckling is None:
            return
        if longer := buckling.longer_waves:
            yield self.row(LONGER_WAVES, longer, "perfect", f"elastic, n = {longer.waves}", buckling.method)
        for mode in buckling.modes.values():
            what = (
                f"elastic, n = {mode.waves}" + f", {mode.where}" * bool(mode.where),
                "past yield" * mode.past_yield,
                "estimate" * (mode.found_by == "ritz"),
            )
            method = "shell" if mode.found_by == "shell" else buckling.method
            yield self.row(f"{mode.mode} buckling", mode, "perfect", ", ".join(filter(None, what)), method)


def _load(limit: Limit) -> float:
    return limit.load_factor


def _is_brittle(material: Material | Ply) -> bool:
    return isinstance(material, Material) and breaks(material)


def _ends_at_a_ply(found: Collapse | PartFailure) -> bool:
    """Its first yield may then be that same failure."""
    failure = found if isinstance(found, Collapse) else found.outcome and found.outcome.failure
    return bool(failure and failure.criterion == FIRST_PLY)


def _imperfect(failure: PartFailure) -> str:
    if not failure.probes[0].shapes:
        return f"perfect {failure.part.name}"
    return f"imperfect {failure.part.name}{' (assumed)' * failure.assumed}"


def verdict_of(limits: Sequence[NamedLimit], complete: bool) -> Verdict:
    """Compares the limits with the case's load, with no safety factor. Only a complete analysis can hold."""
    passed = {limit.name for limit in limits if limit.load_factor <= 1}
    if passed - {FIRST_YIELD}:
        return "fails"
    if passed:
        return "yields"
    return "holds" if complete else "incomplete"


def modes_left_out(buckling: Buckling) -> str:
    """Which modes that may be lower were not tried, if any. Collapse does not try them either."""
    if "endless-hull" in buckling.warning_codes:
        return "the hull is endless, so it needs its real length"
    return "the scan over n stopped at its limit" * ("scan-stopped" in buckling.warning_codes)


def assumed_yield(failures: Sequence[PartFailure]) -> list[Caution]:
    """An assumed shape is the worst allowed, so it decides whether a hull fails. That it yields is only said."""
    firsts = [(at.load_factor, one.part.name) for one in failures if one.assumed and (at := one.first_yield())]
    if not firsts or (lowest := min(firsts))[0] > 1:
        return []
    words = f"With the worst shape within 0.5% of its radius, the {lowest[1]} would yield locally at {lowest[0]:.3g}"
    return [Caution("assumed-shape-yields", f"{words} times the load: state how true it will be built.")]


def reason_for(verdict: Verdict, limits: Sequence[NamedLimit], failures: Sequence[PartFailure], missing: str) -> str:
    """``missing`` says what keeps the analysis from being complete, if anything does."""
    if verdict == "holds":
        doubt = " ".join(assumed_yield(failures))
        words = f"The hull carries the load{' without yielding' * (not doubt)} (no safety factor applied)."
        return f"{words} {doubt}".strip()
    if verdict == "incomplete":
        return f"No verdict: {missing}, and the hull may fail lower."
    passed = [
        limit for limit in limits if limit.load_factor <= 1 and (limit.name == FIRST_YIELD) == (verdict == "yields")
    ]
    lowest = min(passed, key=_load)
    words = (
        "The hull FAILS under the applied load." if verdict == "fails" else "The hull yields under the applied load."
    )
    if cause := next((one for one in failures if one.assumed and lowest.note.startswith(_imperfect(one))), None):
        words += f" The {cause.part.name} was given no imperfection that covers it, "
        words += "so the worst within 0.5% of its radius is assumed."
    return f"{words} It may also fail: {missing}." if missing and verdict == "yields" else words
