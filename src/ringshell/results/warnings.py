"""A warning: words for people, and a stable code for programs."""

from collections.abc import Iterable


class Caution(str):
    """The words of a warning. They may be reworded in any release, so programs match its ``code``.

    >>> note = Caution("some-waves", "Only the waves asked for were solved.")
    >>> note.code, note.startswith("Only")
    ('some-waves', True)
    """

    code: str

    def __new__(cls, code: str, words: str) -> "Caution":
        caution = super().__new__(cls, words)
        caution.code = code
        return caution

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Caution, (self.code, str(self))


def without(cautions: Iterable[Caution], *codes: str) -> list[Caution]:
    return [caution for caution in cautions if caution.code not in codes]
