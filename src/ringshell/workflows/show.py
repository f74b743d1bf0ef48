"""``show``: one mode, or the collapsed shape, in a window or in a file."""

from dataclasses import dataclass
from pathlib import Path

from ringshell.analysis.buckling import buckle
from ringshell.model.case import Case
from ringshell.model.errors import InputError, choose
from ringshell.results.base import Result
from ringshell.results.warnings import Caution
from ringshell.views.scene.pictures import (
    Subject,
    collapse_subject,
    mode_subject,
    photographs,
    save_animation,
    save_picture,
)
from ringshell.views.scene.render import open_window
from ringshell.views.style import MODE_COLOURS
from ringshell.views.text import clean

SHOWN = ("critical", *MODE_COLOURS, "collapse")


@dataclass(frozen=True, kw_only=True)
class Shown(Result):
    """``file`` is None when the shape was shown in a window."""

    caption: str
    file: str | None


def show(
    case: Case, mode: str = "critical", waves: int | None = None, method: str = "shell", out: str | Path | None = None
) -> Shown:
    """Opens a shape in a window, or saves it to ``out``: a picture as .png, an animation as .gif.

    Where no window can open, the picture goes to a new file in the working folder.
    """
    choose("mode", mode, SHOWN)
    path = None if out is None else Path(out)
    if path is not None and path.suffix.lower() not in (".png", ".gif"):
        raise InputError(f"out = {str(out)!r} is no picture: end it in .png, or in .gif for an animation")
    subject, warnings = _subject(case, mode, waves, method)
    if path is None:
        caption = f"{subject.heading}\n{subject.detail}"
        if failure := open_window(subject.outline, clean(case.title) or "ringshell", caption):
            path = _unused(subject.name)
            warnings.append(
                Caution("no-window", f"No window could open ({failure}), so the picture was saved instead.")
            )
    if path is not None and path.suffix.lower() == ".gif":
        warnings += save_animation(subject, path)
    elif path is not None:
        (image,), notes = photographs([subject])
        save_picture(image, path)
        warnings += notes
    caption, file = f"{subject.heading}: {subject.detail}", None if path is None else str(path)
    return Shown(units=case.units, warnings=tuple(warnings), caption=caption, file=file)


def _subject(case: Case, mode: str, waves: int | None, method: str) -> tuple[Subject, list[Caution]]:
    if mode == "collapse":
        from ringshell.analysis.collapse import collapse

        if waves is not None or method != "shell":
            raise InputError("mode = 'collapse' finds its own waves by its own method: remove waves and method")
        collapsed = collapse(case)
        subject, warnings = collapse_subject(collapsed), collapsed.warnings
    else:
        result = buckle(case, None if waves is None else [waves], method)
        found = result.critical if mode == "critical" else result.modes.get(mode)
        if result.critical is None:
            raise InputError(f"there is no mode to show. {result.warnings[0]}")
        if found is None:
            raise InputError(f"mode = {mode!r} was not found in this hull: use one of {', '.join(result.modes)}")
        subject, warnings = mode_subject(found, case.units), result.warnings
    if not subject.shape:
        raise InputError(f"mode = {mode!r} by method = {method!r} has no shape to draw: choose another")
    return subject, list(warnings)


def _unused(stem: str) -> Path:
    """A name that the user did not choose must not replace a file of theirs."""
    path, count = Path(f"{stem}.png"), 1
    while path.exists():
        count += 1
        path = Path(f"{stem}-{count}.png")
    return path
