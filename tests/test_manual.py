"""Runs every sh, python and toml block of the manual: a page's blocks in order, in one empty folder.

A toml block whose first line is "# NAME.toml" is saved under that name. A text block is output of the blocks
before it. Blocks marked bash install or test the
checkout itself, and .ci/run covers those.
"""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from ringshell.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|toml|text)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d+\.?\d*")


def page_id(page):
    return str(page.relative_to(ROOT))


def run(line):
    """A plain ringshell command runs in this process, which saves its start-up."""
    if not line.startswith("ringshell ") or re.search(r"[|&<>]", line):
        subprocess.run(["bash", "-ec", line], check=True)
        return
    with pytest.raises(SystemExit) as ended:
        main(shlex.split(line, comments=True)[1:])
    assert ended.value.code == 0, line


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=page_id)
def test_snippets_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("COLUMNS", "110")
    names = {"__name__": "__main__"}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "toml":
            assert tomllib.loads(code)
            if name := re.match(r"# (\S+\.toml)\n", code):
                (tmp_path / name[1]).write_text(code, "utf-8")
        elif language == "sh":
            for line in code.splitlines():
                run(line)
        elif language == "python":
            exec(code, names)
        else:
            assert_shown(code, capsys.readouterr().out)


def assert_shown(shown, printed):
    """Each line that the manual shows was printed, with its numbers within 2%."""

    def parts(line):
        return re.sub(r"─+", "", NUMBER.sub("#", line)).split(), [float(number) for number in NUMBER.findall(line)]

    lines = [parts(line) for line in printed.splitlines()]
    for line in shown.splitlines():
        words, numbers = parts(line)
        assert (words, pytest.approx(numbers, rel=0.02)) in lines, f"{line}\nis not in\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.(?:md|png|py|toml|json))[^)]*\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
