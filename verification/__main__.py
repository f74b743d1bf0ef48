"""Runs every check, or every benchmark, prints the table and writes it into the docs. Exits 1 on a miss."""

import argparse
import os
import pkgutil
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

from threadpoolctl import threadpool_limits

from verification.records import Comparison, Measurement

CHECKS_HEAD = """# Verification

Each row sets a computed figure beside one from outside the code under test: a publication, an exact limit, another
program or another method. A row without a tolerance is shown but not judged, for the reason beside it.
`python -m verification` writes this page, and exits 1 on a miss.
"""
BENCHMARKS_HEAD = """# Performance

Each figure is a size, or a ratio of times taken in one run. Linear algebra runs on one thread, as in the command line.
`python -m verification --benchmark` writes this page. It was measured on {machine}.
"""


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _comparison(row: Comparison) -> str:
    allowed = row.allowed + " **MISSED**" * row.missed
    source = f"{row.source}. {row.note}" if row.note else row.source
    return _row(row.name, f"{row.computed:.6g}", f"{row.expected:.6g}", f"{row.difference:+.2f}%", allowed, source)


def _measurement(row: Measurement) -> str:
    bounds = [f"{word} {x:g}" for word, x in (("at least", row.at_least), ("at most", row.at_most)) if x is not None]
    return _row(row.name, f"{row.value:.3g} {row.unit}", ", ".join(bounds) + " **MISSED**" * row.missed, row.detail)


def _section(package: str, docs: Path, name: str) -> tuple[str, int, int]:
    """One topic's Markdown, and how many of its rows were judged and missed."""
    module = import_module(f"verification.{package}.{name}")
    with threadpool_limits(1):
        rows = list(module.run())
    if package == "checks":
        head, lines = ("Quantity", "Computed", "Expected", "Difference", "Allowed", "Source"), map(_comparison, rows)
        judged = sum(row.percent is not None for row in rows)
    else:
        head, lines = ("Quantity", "Measured", "Target", "From"), map(_measurement, rows)
        judged = sum(row.at_least is not None or row.at_most is not None for row in rows)
    text = [
        "",
        f"## {module.TITLE}",
        "",
        (module.__doc__ or "").strip(),
        "",
        _row(*head),
        "|---" * len(head) + "|",
        *lines,
    ]
    if hasattr(module, "plot"):
        (docs / "images").mkdir(parents=True, exist_ok=True)
        text += [f"\n![{module.TITLE}](../images/{path.name})" for path in module.plot(docs / "images")]
    return "\n".join(text) + "\n", judged, sum(row.missed for row in rows)


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line.split(":")[1].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    return f"{os.cpu_count()} cores of {names[0] if names else platform.machine()}, Python {platform.python_version()}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m verification", description=__doc__)
    parser.add_argument("topics", nargs="*", help="run only these, and leave the page as it is")
    parser.add_argument("--benchmark", action="store_true", help="measure speed instead; needs a quiet machine")
    parser.add_argument("--docs", type=Path, default=Path(__file__).parents[1] / "docs", help="where the page goes")
    arguments = parser.parse_args()
    package = "benchmarks" if arguments.benchmark else "checks"
    known = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / package)])]
    if unknown := set(arguments.topics) - set(known):
        parser.error(f"no topic {unknown.pop()!r}: choose from {', '.join(known)}")
    page = BENCHMARKS_HEAD.format(machine=_machine()) if arguments.benchmark else CHECKS_HEAD
    judged = missed = 0
    with ProcessPoolExecutor() as pool:
        each = map if arguments.benchmark else pool.map
        for text, rows, misses in each(partial(_section, package, arguments.docs), arguments.topics or known):
            print(text, end="", flush=True)
            page, judged, missed = page + text, judged + rows, missed + misses
    if not arguments.topics:
        (folder := arguments.docs / "evidence").mkdir(parents=True, exist_ok=True)
        (folder / ("performance.md" if arguments.benchmark else "verification.md")).write_text(page, "utf-8")
    print(f"\n{judged - missed} passed, {missed} failed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
