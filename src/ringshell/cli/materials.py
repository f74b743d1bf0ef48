"""``ringshell materials``."""

from typing import Annotated

import typer

from ringshell.analysis.materials import materials
from ringshell.cli.common import Json, emit
from ringshell.views.terminal.materials import render


def command(
    name: Annotated[str | None, typer.Argument(help="One material, to show in full.", show_default=False)] = None,
    units: Annotated[str, typer.Option(help="mm-MPa, m-Pa, in-psi or in-ksi.")] = "mm-MPa",
    as_json: Json = False,
) -> None:
    """List the materials that a case may name, with their sources."""
    emit(materials(name, units), as_json, render)
