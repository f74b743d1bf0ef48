"""A lay-up as people write it, such as [90/±45/0]2s, read into the angles of its plies."""

import re

from ringshell.model import limits

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₛₜ", "0123456789st")
_SPELLINGS = (
    (r"\+/?-", "±"),
    (r"-/?\+", "∓"),
    (r"[,;]", "/"),
    (r"[\u0304\u0305]", "¯"),
    (r"[°º{}]|deg", ""),
    (r"[×x*]", "_"),
)
_PLY = re.compile(r"([-+±∓]?)([\d¯]+(?:\.[\d¯]+)?)(?:_(\d{1,4}))?")
_REPEAT = re.compile(r"_?(\d{1,4}|s|t)")
_SIGNS = {"": (1,), "+": (1,), "-": (-1,), "±": (1, -1), "∓": (-1, 1)}
_CLOSERS = {"[": "]", "(": ")"}
WINDING = "θ|theta"
_LONGEST = 4000  # characters
_DEEPEST = 8  # brackets within brackets

Plies = list[tuple[float, bool]]  # each angle, and whether a bar puts it on the plane of symmetry


def angles_of(layup: str, winding_angle: float | None = None) -> tuple[float, ...]:
    """From the inside out. θ stands for the ``winding_angle``. A ValueError says what cannot be read."""
    text = re.sub(r"[₀-₉]+", lambda found: f"_{found[0]}", layup.lower()).translate(_SUBSCRIPTS)
    text = re.sub("[−–]", "-", text)
    if len(text) > _LONGEST:
        raise ValueError("it is too long")
    if gap := re.search(r"[\d.]\s+[\d.]", text):
        raise ValueError(f"{gap[0]!r} has no / between its numbers")
    text = "".join(text.split())
    if winding_angle is not None:
        text = re.sub(rf"(?<![\d.])(?:{WINDING})(?![\d.])", f"{winding_angle:.17f}", text)
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)
    plies, rest = _sequence(text, 0)
    if rest:
        raise ValueError(f"{rest!r} is not understood")
    if any(barred for _, barred in plies):
        raise ValueError("a bar belongs on the last ply before an s")
    return tuple(angle for angle, _ in plies)


def _sequence(text: str, depth: int) -> tuple[Plies, str]:
    plies: Plies = []
    while True:
        more, text = _group(text, depth) if text[:1] in _CLOSERS else _ply(text)
        plies = _counted(plies + more)
        if not text.startswith("/"):
            return plies, text
        text = text[1:]


def _ply(text: str) -> tuple[Plies, str]:
    if not (found := _PLY.match(text)) or not (digits := found[2].replace("¯", "")).strip("."):
        raise ValueError(f"an angle is missing before {text!r}" if text else "an angle is missing at its end")
    if float(digits) > 90 or re.match(r"0\d", digits):
        raise ValueError(f"{digits} is no angle from 0 to 90, and a count needs an underscore, as in 0_2 or 45_2")
    plies = [(sign * float(digits) + 0.0, "¯" in found[2]) for sign in _SIGNS[found[1]]]
    return _counted(plies * int(found[3] or 1)), text[found.end() :]


def _group(text: str, depth: int) -> tuple[Plies, str]:
    if depth >= _DEEPEST:
        raise ValueError("its brackets lie too deep")
    plies, rest = _sequence(text[1:], depth + 1)
    if not rest.startswith(_CLOSERS[text[0]]):
        raise ValueError(f"{_CLOSERS[text[0]]} is missing" + f" before {rest!r}" * bool(rest))
    rest = rest[1:]
    while found := _REPEAT.match(rest):
        if found[1] == "s":
            middle = [(plies.pop()[0], False)] if plies[-1][1] else []
            plies = plies + middle + plies[::-1]
        elif found[1] != "t":
            plies = plies * int(found[1])
        plies, rest = _counted(plies), rest[found.end() :]
    return plies, rest


def _counted(plies: Plies) -> Plies:
    if not 0 < len(plies) <= limits.PLIES:
        raise ValueError(f"a wall has from 1 to {limits.PLIES} plies")
    return plies
