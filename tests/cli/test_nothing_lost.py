"""Real signals to the command as a process, and real failed writes."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

import ringshell
from ringshell.cli import main

pytestmark = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="needs Linux")
CASE = str(Path(__file__).parents[2] / "verification/cases/plain-simple.toml")
LITTLE_ROOM = 2000  # bytes in a file


def start(folder, *arguments, before=""):
    """In a session of its own, with its temporary files in ``folder`` too."""
    code = (
        f"import signal; signal.signal(2, signal.default_int_handler); {before}from ringshell.cli import main; main()"
    )
    return subprocess.Popen(
        [sys.executable, "-B", "-c", code, *arguments],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder)},
        start_new_session=True,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def alive(process):
    """The processes of its session that have not ended."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, session = stat.read_text().rpartition(")")[2].split()[:4]
        except OSError:
            continue
        found += [stat.parent.name] * (int(session) == process.pid and state != "Z")
    return found


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("send", "number"), [("killpg", "SIGINT"), ("kill", "SIGTERM"), ("kill", "SIGKILL")], ids=lambda name: name
)
def test_a_stopped_sweep_keeps_its_rows_and_leaves_no_worker(tmp_path, send, number):
    (tmp_path / "out.csv").write_text("earlier")
    grid = "--vary", "segment[0].thickness=4:8:50000", "--vary", "material.density=7850"
    process = start(tmp_path, "sweep", CASE, *grid, "--analysis", "mass", "--out", "out.csv")
    journal = tmp_path / "out.partial"
    wait_for(lambda: journal.exists() and journal.read_text().count("\n") > 3)
    assert len(alive(process)) > 1
    getattr(os, send)(process.pid, getattr(signal, number))
    said = process.communicate(timeout=60)[1]
    wait_for(lambda: not alive(process))
    assert ((tmp_path / "out.csv").read_text(), said.strip()) == ("earlier", "")
    if number != "SIGKILL":
        assert process.returncode == 130
        assert (tmp_path / "out.partial.csv").read_text().count("\n") > 3


@pytest.mark.parametrize(("send", "number"), [("killpg", "SIGINT"), ("kill", "SIGTERM")], ids=lambda name: name)
def test_a_stop_while_rendering_keeps_the_numbers_and_the_earlier_report(tmp_path, send, number):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/report.html").write_text("earlier")
    process = start(tmp_path, "analyze", CASE, "--out", "out", "--no-collapse")
    wait_for(lambda: list(tmp_path.glob("ringshell-*/job.pickle")) and len(alive(process)) > 1)
    time.sleep(0.1)
    getattr(os, send)(process.pid, getattr(signal, number))
    said = process.communicate(timeout=60)[1]
    wait_for(lambda: not alive(process))
    assert (process.returncode, said, (tmp_path / "out/report.html").read_text()) == (130, "", "earlier")
    assert '"critical"' in (tmp_path / "out/results.json").read_text()
    assert not list(tmp_path.rglob("*ringshell-*"))


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (("analyze", CASE, "--no-collapse", "--out", "."), "results.json"),
        (("export", CASE, "--out", "hull.inp"), "hull.inp"),
        (("export", CASE, "--out", "hull.vtu"), "hull.vtu"),
        (("collapse", CASE, "--plot", "curve.png"), "curve.png"),
        (("show", CASE, "--out", "mode.png"), "mode.png"),
    ],
    ids=lambda given: given if isinstance(given, str) else given[0],
)
def test_a_write_that_runs_out_of_room_leaves_the_earlier_file(tmp_path, monkeypatch, capfd, arguments, name):
    import resource

    import matplotlib.font_manager  # noqa: F401  (it may write its cache)

    (tmp_path / name).write_text("earlier")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    room = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (LITTLE_ROOM, room[1]))
    try:
        with pytest.raises(SystemExit) as ended:
            main(list(arguments))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, room)
    said = capfd.readouterr().err
    assert (ended.value.code, len(said.strip().splitlines())) == (2, 1), said
    assert "File too large" in said and contents(tmp_path) == {name: b"earlier"}


def test_hdf5_out_of_room_says_one_line_even_as_the_process_ends(tmp_path):
    (tmp_path / "hull.h5").write_text("earlier")
    little_room = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({LITTLE_ROOM}, {LITTLE_ROOM})); "
    process = start(tmp_path, "export", CASE, "--out", "hull.xdmf", before=little_room)
    said = process.communicate(timeout=120)[1]
    assert (process.returncode, len(said.strip().splitlines())) == (2, 1), said
    assert contents(tmp_path) == {"hull.h5": b"earlier"}


@pytest.mark.parametrize("table", ["out.csv", "out.partial.csv"])
def test_a_sweep_from_python_spares_its_own_table(tmp_path, table):
    (tmp_path / table).write_text("segment[0].thickness\n5\n")
    with pytest.raises(ringshell.InputError, match="is an input"):
        ringshell.sweep(ringshell.load_case(CASE), tmp_path / table, tmp_path / "out.csv")
    assert contents(tmp_path) == {table: b"segment[0].thickness\n5\n"}
