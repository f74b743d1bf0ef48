"""``ringshell stress``."""

from typing import Annotated

import typer

import ringshell
from ringshell.cli.common import CaseFile, Json, emit
from ringshell.views.terminal.stress import render


def command(
    path: CaseFile,
    method: Annotated[
        str,
        typer.Option(
            help="shell, solid (3D elasticity) or differences (beam-column). auto is shell, unless layers shear."
        ),
    ] = "auto",
    as_json: Json = False,
) -> None:
    """Elastic stresses along the hull, and first yield."""
    case = ringshell.load_case(path)
    emit(ringshell.stress(case, method), as_json, render, case.title)
