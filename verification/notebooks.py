"""Runs the example notebooks in a real kernel. Exits 1 if one fails, draws no picture, or is stored with outputs."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from traitlets.config import Config

NOTEBOOKS = Path(__file__).parents[1] / "examples" / "notebooks"
_CELL_SECONDS = 300


def _is_picture(output: nbformat.NotebookNode) -> bool:
    data = output.get("data", {})
    return "image/png" in data or "<img" in data.get("text/html", "")


def check(path: Path, keep: Path | None) -> str | None:
    """What is wrong with a notebook, if anything. It runs in an empty folder."""
    notebook = nbformat.read(path, as_version=4)
    if any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells):
        return "it is stored with outputs: clear them"
    with tempfile.TemporaryDirectory() as folder:
        sockets = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}  # opens no port
        config, resources = Config({"KernelManager": sockets}), {"metadata": {"path": folder}}
        try:
            NotebookClient(notebook, config=config, timeout=_CELL_SECONDS, resources=resources).execute()
        except CellExecutionError as error:
            return str(error)
    if keep is not None:
        keep.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, keep / path.name)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    if any(output.output_type == "error" for output in outputs):  # a picture that fails to draw stops no cell
        return "a result could not be shown"
    return None if any(map(_is_picture, outputs)) else "it draws no picture"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m verification.notebooks", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=sorted(NOTEBOOKS.glob("*.ipynb")))
    parser.add_argument("--keep", type=Path, help="a folder for copies with their outputs")
    given, failed = parser.parse_args(), False
    for path in given.notebooks:
        start = time.perf_counter()
        fault = check(path, given.keep)
        print(f"{path.name}: {f'FAILED, {fault}' if fault else 'passed'} ({time.perf_counter() - start:.0f} s)")
        failed |= fault is not None
    sys.exit(failed or not given.notebooks)


if __name__ == "__main__":
    main()
