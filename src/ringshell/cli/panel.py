"""``ringshell panel``."""

from pathlib import Path
from typing import Annotated

import typer

import ringshell
from ringshell.cli.common import Json, emit, progress_bar


def command(
    path: Annotated[Path, typer.Argument(metavar="PANEL", help="A panel file, in TOML.", show_default=False)],
    refine: Annotated[
        float, typer.Option("--refinement", "--refine", help="Multiplies the number of cells each way.")
    ] = 1.0,
    deck: Annotated[Path | None, typer.Option(help="Also write a CalculiX deck of the panel here.")] = None,
    as_json: Json = False,
) -> None:
    """Buckling and ultimate strength of a curved plate in axial compression."""
    from ringshell.files.panels import write_deck
    from ringshell.views.terminal.panel import render

    case = ringshell.load_panel(path)
    if deck is not None:
        write_deck(case, deck)
    with progress_bar("Initial shapes") as step:
        result = ringshell.panel(case, refine, step)
    emit(result, as_json, render, case.title)
