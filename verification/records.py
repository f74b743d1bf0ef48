"""The rows of the verification and performance tables."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """A computed figure beside one from outside the code under test.

    With ``percent`` None the row is shown but not judged: two sources that disagree, for the reason in ``note``.
    ``percent_low`` is how far it may be under, where that differs. ``waves``, computed and expected, must be equal.
    """

    name: str
    computed: float
    expected: float
    percent: float | None
    source: str
    note: str = ""
    percent_low: float | None = None
    waves: tuple[int, int] | None = None

    @property
    def difference(self) -> float:
        return 100 * (self.computed / self.expected - 1)

    @property
    def missed(self) -> bool:
        if self.percent is None:
            return False
        low = self.percent if self.percent_low is None else self.percent_low
        return not -low <= self.difference <= self.percent or (self.waves is not None and len(set(self.waves)) > 1)

    @property
    def allowed(self) -> str:
        if self.percent is None:
            return ""
        return f"{self.percent:g}%" if self.percent_low is None else f"+{self.percent:g}%, -{self.percent_low:g}%"


@dataclass(frozen=True)
class Measurement:
    """A measured ratio or size, its target, and the raw figures behind it."""

    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def missed(self) -> bool:
        too_low = self.at_least is not None and not self.value >= self.at_least
        return too_low or (self.at_most is not None and not self.value <= self.at_most)
