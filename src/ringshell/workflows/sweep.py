"""``sweep``: one analysis over many variations of a case."""

import hashlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

import ringshell
from ringshell.design.sweep import in_order, scalars
from ringshell.files.atomic import check_writable, guarding_inputs
from ringshell.files.cases import vary
from ringshell.files.sweeps import Journal, grid_inputs, table_inputs
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError, choose
from ringshell.results.base import Result
from ringshell.results.warnings import Caution

PLOTTED = {
    "buckle": "critical.pressure",
    "stress": "maximum.von_mises",
    "collapse": "collapse.pressure",
    "api2u": "governing.unity",
    "crosscheck": "numerical.interframe.pressure",
    "analyze": "collapse.collapse.pressure",
    "size": "mass",
    "mass": "weight_to_displacement",
}
_AHEAD = 64  # rows under way for each worker


@dataclass(frozen=True, kw_only=True)
class Swept(Result):
    rows: int
    failed: int
    resumed: int
    files: tuple[str, ...]


def _row(
    case: Case, analysis: str, options: Mapping[str, Any], keys: list[str], values: Sequence[Any]
) -> dict[str, Any]:
    try:
        for value in values:
            if isinstance(value, InputError):
                raise value
        changed = vary(case, {key: value for key, value in zip(keys, values, strict=True) if value is not None})
        result = getattr(ringshell, analysis)(changed, **options).to_dict()
    except (InputError, ConvergenceError) as error:
        return {"error": str(error)}
    except Exception as error:  # a fault in one row must not cost the others
        return {"error": f"a fault in ringshell, {type(error).__name__}: {error}"}
    return scalars(result) | {"error": "", "warnings": " ".join(result["warnings"])}


def _start_worker() -> None:
    from threadpoolctl import threadpool_limits

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops the workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _pool(executor: Executor | None, workers: int) -> Iterator[Executor]:
    if executor is not None:
        yield executor
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, initializer=_start_worker) as pool:
        try:
            yield pool
        except BaseException:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor of a Dask scheduler, and how many threads its workers have."""
    try:
        client_class = import_module("distributed").Client
    except ImportError:
        raise InputError('a scheduler needs the dask extra. In the checkout: pip install ".[dask]"') from None
    with client_class(address, timeout=10) as client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)


def sweep(
    case: Case,
    inputs: Mapping[str, Sequence[Any] | str] | str | Path,
    out: str | Path,
    analysis: str = "buckle",
    options: Mapping[str, Any] | None = None,
    plot: str | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Swept:
    """Run ``analysis`` for each row of a grid, or of a table file, and write the CSV file ``out`` and a plot beside it.

    ``options`` go to the analysis, and ``plot`` names the column to draw. Run again, an interrupted sweep resumes.
    """
    choose("analysis", analysis, tuple(PLOTTED))
    if workers is not None and not 1 <= workers <= 4096:
        raise InputError(f"workers = {workers}: use a number from 1 to 4096")
    out, options, workers = Path(out), dict(options or {}), workers or os.cpu_count() or 1
    if out.suffix.lower() != ".csv":
        raise InputError(f"out = {str(out)!r} is no table: end its name in .csv")
    picture, unfinished, log = (out.with_suffix(suffix) for suffix in (".png", ".partial.csv", ".partial"))
    with guarding_inputs():
        rows = table_inputs(case, Path(inputs)) if isinstance(inputs, str | Path) else grid_inputs(case, inputs)
        for path in (out, picture, unfinished, log):
            check_writable(path)
    if not rows.keys:
        raise InputError("a sweep needs at least one key to vary: give one")
    identity = repr((ringshell.__version__, case.model_dump_json(), analysis, sorted(options.items()), rows))
    journal = Journal(log, hashlib.sha256(identity.encode()).hexdigest())
    try:
        with _pool(executor, min(workers, len(rows))) as pool:
            work = partial(_row, case, analysis, options, rows.keys)
            # Our own workers are ended instead, and their pool fails on that if it holds cancelled rows.
            answers = in_order(work, islice(rows, journal.done, None), pool, _AHEAD * workers, cancel=pool is executor)
            with closing(answers):
                for done, (values, answer) in enumerate(answers, journal.done + 1):
                    shown = (None if isinstance(value, InputError) else value for value in values)
                    journal.add(rows.labels_of(done - 1) | dict(zip(rows.keys, shown, strict=True)) | answer)
                    progress(done, len(rows))
    except KeyboardInterrupt:
        journal.write_csv(unfinished)
        raise
    columns, failed = journal.write_csv(out), sum(bool(record["error"]) for record in journal)
    files, column = [out], plot or PLOTTED[analysis]
    notes = (
        [Caution("failed-rows", f"{failed} of {len(rows)} rows failed; the error column says why.")] if failed else []
    )
    if rows.labels:
        notes.append(
            Caution(
                "label-columns",
                f"These columns name no key, so they change nothing and were copied: {', '.join(rows.labels)}.",
            )
        )
    if column in columns:
        from ringshell.views.plots.sweep import sweep_plot
        from ringshell.views.scene.pictures import save_picture

        save_picture(sweep_plot(journal, rows.keys, column, case.units), picture)
        files.append(picture)
    else:
        notes.append(Caution("no-plot", f"There is no plot, as no row has the column {column}."))
    for path in (log, unfinished):
        path.unlink(missing_ok=True)
    return Swept(
        units=case.units,
        warnings=tuple(notes),
        rows=len(rows),
        failed=failed,
        resumed=journal.done,
        files=tuple(map(str, files)),
    )
