"""``ringshell buckle``."""

from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import Annotated

import typer

import ringshell
from ringshell.cli.common import CaseFile, Json, emit
from ringshell.model.errors import InputError
from ringshell.views.terminal.buckle import render


def _waves(text: str) -> Iterable[int]:
    try:
        spans = [[int(end) for end in part.split(":", 1)] for part in text.split(",")]
    except ValueError:
        spans = []
    if not spans or any(span[0] > span[-1] for span in spans):
        raise InputError(f"--waves {text} is not understood: write a range like 2:20, or a list like 2,3,9")
    return chain.from_iterable(range(span[0], span[-1] + 1) for span in spans)


def command(
    path: CaseFile,
    waves: Annotated[
        str | None, typer.Option(help="Wave numbers, like 2:20 or 2,3,9. By default all that matter.")
    ] = None,
    method: Annotated[str, typer.Option(help="shell, solid, kendrick, reynolds or galletly-bart.")] = "shell",
    pressure: Annotated[str, typer.Option(help="follower, or dead for a fixed direction.")] = "follower",
    prebuckling: Annotated[str, typer.Option(help="linear or nonlinear.")] = "linear",
    as_json: Json = False,
) -> None:
    """Elastic buckling pressures and modes of the perfect hull."""
    case = ringshell.load_case(path)
    result = ringshell.buckle(case, None if waves is None else _waves(waves), method, pressure, prebuckling)
    emit(result, as_json, partial(render, spectrum=waves is not None), case.title)
