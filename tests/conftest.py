import compileall
import gc
import os
import sys
import tomllib
from pathlib import Path

import pytest

import ringshell

# Before NumPy loads: the matrices are too narrow for threads to pay, and pytest already fills the cores.
for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(name, "1")

# For the workers: glibc keeps freed arrays, where it would hand them back and fault them in again.
for name in ("MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"):
    os.environ.setdefault(name, str(2**25))

# Wherever Python is told to keep no bytecode, each worker and each process of a test would compile everything again.
sys.dont_write_bytecode = False
compileall.compile_dir(Path(ringshell.__file__).parent, quiet=2)

gc.set_threshold(10_000, 3, 30)  # as the command does

CASES = Path(__file__).parents[1] / "verification" / "cases"


@pytest.fixture
def reference():
    """Builds a case of verification/cases, with whole tables replaced."""

    def build(name, **tables):
        return ringshell.make_case(**tomllib.loads((CASES / f"{name}.toml").read_text()) | tables)

    return build


def pytest_sessionstart():
    from hypothesis import settings

    settings.register_profile("ringshell", derandomize=True, deadline=None, max_examples=25)
    settings.load_profile("ringshell")


def pytest_collection_finish():
    """The collector need not walk the libraries' objects again."""
    gc.freeze()
