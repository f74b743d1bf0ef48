"""``ringshell sweep``."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

import ringshell
from ringshell.cli.common import CaseFile, Json, emit
from ringshell.model.errors import InputError, choose
from ringshell.views.text import line


def _summary(result: Any) -> Any:
    resumed = f", {result.resumed} of them from an earlier run" if result.resumed else ""
    return line(f"{result.rows} rows{resumed}. Wrote {' and '.join(result.files)}")


def command(
    path: CaseFile,
    vary: Annotated[
        list[str] | None, typer.Option(help="KEY=4,5,6 or KEY=FIRST:LAST:COUNT. Repeat it for a grid.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option(help="A CSV or .xlsx file with a column a key, in place of --vary.")
    ] = None,
    analysis: Annotated[
        str, typer.Option(help="rate, buckle, stress, collapse, api2u, crosscheck, analyze, size or mass.")
    ] = "buckle",
    method: Annotated[str | None, typer.Option(help="The method of buckle, stress, analyze or size.")] = None,
    safety_factor: Annotated[float | None, typer.Option(help="The safety factor of rate.")] = None,
    out: Annotated[Path | None, typer.Option(help="The CSV file to write. By default CASE-sweep.csv.")] = None,
    plot: Annotated[str | None, typer.Option("--plot-column", "--plot", help="The column to plot.")] = None,
    workers: Annotated[int | None, typer.Option(help="Processes. By default one a core.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    as_json: Json = False,
) -> None:
    """One analysis over a grid or a table of inputs. Run again, an interrupted sweep resumes."""
    from rich.console import Console
    from rich.progress import Progress

    from ringshell.workflows.sweep import ANALYSES, dask_executor

    grid = dict(item.partition("=")[::2] for item in vary or ())
    if bool(grid) == bool(table) or not all(grid.values()) or len(grid) < len(vary or ()):
        raise InputError("give either --table FILE, or --vary KEY=VALUES once for each key")
    choose("analysis", analysis, tuple(ANALYSES))
    given = (("--method", "method", method), ("--safety-factor", "safety_factor", safety_factor))
    for flag, name, value in given:
        if value is not None and name not in ANALYSES[analysis].options:
            raise InputError(f"{flag} {value} does not go with --analysis {analysis}: remove it")
    options = {name: value for _, name, value in given if value is not None}
    case, console = ringshell.load_case(path), Console(stderr=True)
    cluster: Any = dask_executor(scheduler) if scheduler else nullcontext((None, workers))
    with (
        cluster as (executor, count),
        Progress(console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("Rows", total=None)
        result = ringshell.sweep(
            case,
            table or grid,
            out or Path(f"{path.stem}-sweep.csv"),
            analysis,
            options=options,
            plot=plot,
            executor=executor,
            workers=count,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )
    emit(result, as_json, _summary, case.title)
