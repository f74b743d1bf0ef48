"""The speed of linear buckling on DTMB 1324, and how time and memory grow with the hull."""

import subprocess
import sys
import tracemalloc
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import eigsh

import ringshell
from ringshell.discrete.assembly import assemble
from ringshell.methods.shell import sanders
from ringshell.methods.shell.model import ShellModel
from verification.records import Measurement
from verification.timing import medians

TITLE = "Linear buckling"
CASES = Path(__file__).parents[1] / "cases"
DTMB = CASES / "dtmb-1324.toml"


def plain_loop(case: ringshell.Case, waves: Iterable[int]) -> list[float]:
    """The obvious program on the same mesh: for each n, assemble K and G and call eigsh."""
    model = ShellModel(case)
    mesh, fields, area = model.mesh, model.points.operators(), model.points.area[..., None, None]
    prestress = model.prestress(model.forces(on_face=False))
    second = sanders.second_order_weights(prestress.meridional, prestress.hoop, case.pressure * model.on_wall[:, None])
    energies = [(np.array(sanders.strains(fields)), model.law), (np.array(sanders.second_order_terms(fields)), second)]
    loads = []
    for n in waves:
        free, matrices = np.setdiff1d(np.arange(mesh.size), model.held(n)), []
        for terms, weights in energies:
            rows = (terms[:, 0] + n * terms[:, 1] + n * n * terms[:, 2]).transpose(1, 2, 0, 3)
            blocks = (rows.swapaxes(2, 3) @ (weights * area) @ rows).sum(axis=1)
            matrices.append(assemble(blocks, mesh.unknowns, mesh.size)[free][:, free].tocsc())
        loads.append(1 / eigsh(-matrices[1], 1, matrices[0], which="LA", tol=1e-6, return_eigenvectors=False)[0])
    return loads


def _peak_bytes(case: ringshell.Case) -> int:
    tracemalloc.start()
    ringshell.buckle(case)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _python(*arguments: str) -> str:
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout


def _ratio(name: str, top: float, bottom: float, **target: float) -> Measurement:
    return Measurement(name, top / bottom, "times", detail=f"{1e3 * top:.0f} ms over {1e3 * bottom:.0f} ms", **target)


def run() -> Iterator[Measurement]:
    case = ringshell.load_case(DTMB)
    critical = partial(ringshell.buckle, case, critical_only=True)
    if not np.isclose(min(plain_loop(case, range(31))), critical().critical.load_factor, rtol=1e-4):
        raise AssertionError("the plain loop and the solver disagree")
    times = medians(partial(plain_loop, case, range(31)), critical)
    yield _ratio("Plain loop over n = 0 to 30, over the proven critical pressure", *times, at_least=8)
    times = medians(partial(plain_loop, case, range(2, 21)), partial(ringshell.buckle, case, range(2, 21)))
    yield _ratio("Plain loop over n = 2 to 20, over that spectrum", *times, at_least=3)

    longer = ringshell.vary(case, {"segment[0].length": 10 * case.hull.length})
    times = medians(partial(ringshell.buckle, longer), partial(ringshell.buckle, case), repeats=3)
    yield _ratio("Time for 170 bays, over 17", *times, at_most=15)
    yield Measurement("Memory for 170 bays, over 17", _peak_bytes(longer) / _peak_bytes(case), "times", at_most=15)
    script = (
        "import resource, sys, time, ringshell as r\n"
        "case = r.vary(r.load_case(sys.argv[1]), {'segment[0].length': 600 * 1001})\n"
        "start = time.perf_counter(); r.buckle(case)\n"
        "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3, time.perf_counter() - start)"
    )
    megabytes, seconds = map(float, _python("-c", script, str(CASES / "tee-inside.toml")).split())
    yield Measurement("Peak process memory, 1,000 T-rings", megabytes, "MB", at_most=1000, detail=f"{seconds:.1f} s")

    command = partial(_python, "-c", "from ringshell.cli import main; main()", "buckle", str(DTMB))
    times = medians(command, partial(_python, "-c", "import scipy.sparse.linalg"))
    yield _ratio("`ringshell buckle` as a process, over importing scipy.sparse.linalg", *times, at_most=2.5)
