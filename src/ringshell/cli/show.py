"""``ringshell show``."""

from pathlib import Path
from typing import Annotated

import typer

from ringshell.cli.common import CaseFile, Json, emit

_MODES = "critical, general, interframe, tripping, axisymmetric, head, panel, or collapse for the collapsed shape."


def command(
    path: CaseFile,
    mode: Annotated[str, typer.Option(help=_MODES)] = "critical",
    waves: Annotated[int | None, typer.Option(help="Look only at this number of waves.")] = None,
    method: Annotated[str, typer.Option(help="As for buckle.")] = "shell",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save a .png, or an animated .gif.")] = None,
    as_json: Json = False,
) -> None:
    """Open a mode or the collapsed shape in a window, or save it as a picture or an animation."""
    from ringshell.files.cases import load_case
    from ringshell.views.text import line
    from ringshell.workflows.show import Shown, show

    def render(result: Shown) -> object:
        return line(result.caption + (f". Saved {result.file}" if result.file else ""))

    case = load_case(path)
    emit(show(case, mode, waves, method, out), as_json, render, case.title)
