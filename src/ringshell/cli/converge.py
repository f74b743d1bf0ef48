"""``ringshell converge``."""

from pathlib import Path
from typing import Annotated

import typer

import ringshell
from ringshell.cli.common import CaseFile, Json, check_plot, emit
from ringshell.views.terminal.converge import render


def command(
    path: CaseFile,
    method: Annotated[
        str, typer.Option(help="auto, shell, solid, kendrick, reynolds, galletly-bart or differences.")
    ] = "auto",
    waves: Annotated[int | None, typer.Option(help="The wave number to follow. By default the critical one.")] = None,
    levels: Annotated[int, typer.Option(help="The number of meshes, from 3 to 8.")] = 5,
    plot: Annotated[Path | None, typer.Option(help="Save the log-log plot as .png, .svg or .pdf.")] = None,
    as_json: Json = False,
) -> None:
    """Refine a method on this case: its order of convergence, and the value that it tends to."""
    check_plot(plot)
    case = ringshell.load_case(path)
    result = ringshell.converge(case, method, waves, levels)
    if plot is not None:
        from ringshell.views.plots.converge import converge_plot
        from ringshell.views.scene.pictures import save_picture

        save_picture(converge_plot(result), plot)
    emit(result, as_json, render, case.title)
