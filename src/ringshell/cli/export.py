"""``ringshell export``."""

from pathlib import Path
from typing import Annotated

import typer

import ringshell
from ringshell.cli.common import CaseFile, Json, emit
from ringshell.views.terminal.export import render


def command(
    path: CaseFile,
    out: Annotated[Path, typer.Option(help="The file to write: .vtu, .xdmf, or .inp for CalculiX.")],
    method: Annotated[str | None, typer.Option(help="For a mesh: shell (the default) or solid.")] = None,
    step: Annotated[str | None, typer.Option(help="For a deck: buckling (the default), static or nonlinear.")] = None,
    sector: Annotated[int | None, typer.Option(help="For a deck: only half a wave of this wave number.")] = None,
    around: Annotated[int | None, typer.Option(help="Elements round the model. By default, to suit the waves.")] = None,
    refinement: Annotated[int | None, typer.Option(help="For a deck: mesh density along the wall (3).")] = None,
    as_json: Json = False,
) -> None:
    """Write a 3D mesh with stresses and modes for ParaView, or a CalculiX deck."""
    case = ringshell.load_case(path)
    emit(ringshell.export(case, out, method, step, sector, around, refinement), as_json, render, case.title)
