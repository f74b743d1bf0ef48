"""Surfaces against their geometry, the two renderers against each other, and the window on a virtual screen."""

import os
import shutil
import subprocess
import sys
import time
from types import SimpleNamespace

import meshio
import numpy as np
import pytest
from PIL import Image

import ringshell
from ringshell.files.exports.shapes import save_shape
from ringshell.results.shapes import Strip
from ringshell.views.scene import render
from ringshell.views.scene.outline import outline_of
from ringshell.views.scene.pictures import Subject, save_animation
from ringshell.views.scene.shading import frames_of
from ringshell.views.scene.surface import revolve

CASE = "verification/cases/plain-simple.toml"
SMALL = (300, 200)


def tube(n, radial, hoop):
    x, one = np.linspace(0, 300, 13), np.ones(13)
    return (Strip("wall", x, 100 * one, 4 * one, {n: np.column_stack([0 * x, radial * one, hoop * one])}),)


@pytest.fixture
def no_driver(tmp_path, monkeypatch):
    """A VTK that ends its process on a signal, as the real one does without a GL driver."""
    (tmp_path / "vtkmodules.py").write_text("import os\nos.kill(os.getpid(), 9)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


def test_a_rigid_shift_is_drawn_as_one():
    """w = cos θ with v = -sin θ is a translation toward θ = 0."""
    outline = outline_of(tube(1, 1, -1))
    surface = revolve(outline)
    assert np.allclose(surface.motion, [0, 0, outline.magnification])
    assert set(np.hypot(*surface.points[:, 1:].T).round(9)) == {98, 102}


def test_vtu_holds_the_whole_surface_and_its_motion(tmp_path):
    mesh = meshio.read(save_shape(tube(1, 1, -1), tmp_path / "shift.vtu"))
    assert np.allclose(mesh.point_data["displacement"], [0, 1, 0])
    a, b, c, d = mesh.points[mesh.cells_dict["quad"]].transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(c - a, d - b), axis=1).sum() / 2 == pytest.approx(2 * np.pi * 100 * 300, rel=1e-3)


def test_both_renderers_draw_the_same_silhouette():
    shot, calls = Subject("tube", "Tube", "", tube(3, 1, -1 / 3), bulkheads=(150,)).shot, []
    ((image,),), warnings = render.render([shot], size=SMALL, meanwhile=lambda: calls.append(1))
    assert calls == [1]
    if warnings:
        pytest.skip(warnings[0])
    one, other = (np.asarray(i).min(axis=2) < 245 for i in (image, render.paint(next(frames_of(shot, [1.0])), SMALL)))
    assert (one & other).sum() > 0.93 * (one | other).sum() > 5000


def test_a_crash_falls_back_and_the_animation_still_swings(no_driver, tmp_path):
    (warning,) = save_animation(Subject("tube", "Tube", "n = 3", tube(3, 1, 0)), tmp_path / "tube.gif")
    assert "Matplotlib" in warning
    with Image.open(tmp_path / "tube.gif") as film:
        assert film.n_frames == 24
        first = np.asarray(film.convert("RGB"), int)
        film.seek(12)
        opposite = np.asarray(film.convert("RGB"), int)
    red_then_blue = (first[..., 0] > first[..., 2] + 40) & (opposite[..., 2] > opposite[..., 0] + 40)
    assert red_then_blue.sum() > 5000


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can be without a display")
def test_show_without_a_display_saves_a_new_picture(no_driver, tmp_path, monkeypatch):
    case = ringshell.load_case(CASE)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mode-interframe.png").write_text("mine")
    shown = ringshell.show(case)
    assert shown.file == "mode-interframe-2.png" and Image.open(shown.file).width > 500
    assert any("no display" in warning for warning in shown.warnings)
    assert (tmp_path / "mode-interframe.png").read_text() == "mine"


def test_a_flat_view_is_saved_as_a_drawing_and_is_inline_in_a_notebook(tmp_path, monkeypatch):
    shown_inline, case = [], ringshell.load_case(CASE)
    monkeypatch.chdir(tmp_path)
    saved = ringshell.show(case, "lobar", waves=5, view="section", out="crest.svg")
    assert "Section at" in (tmp_path / "crest.svg").read_text(encoding="utf-8") and "<img" in saved._repr_html_()
    monkeypatch.setattr(pytest.importorskip("IPython"), "get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr("IPython.display.display", shown_inline.append)
    shown = ringshell.show(case, waves=5, view="unrolled")
    assert shown_inline[0].data.startswith(b"\x89PNG") and "<img" not in shown._repr_html_()
    assert shown.file is None and [path.name for path in tmp_path.iterdir()] == ["crest.svg"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mode": "tripping"}, "not found"),
        ({"out": "a.toml"}, r"\.png"),
        ({"view": "section", "out": "a.gif"}, r"\.svg"),
        ({"view": "side"}, "unrolled"),
    ],
)
def test_show_refuses(options, words):
    with pytest.raises(ringshell.InputError, match=words):
        ringshell.show(ringshell.load_case(CASE), **options)


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool")
def test_the_window_opens_turns_and_closes(tmp_path):
    from PIL import ImageGrab

    def wait_for(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert program.poll() is None and time.monotonic() < deadline
            time.sleep(0.3)

    def red():
        pixels = np.asarray(ImageGrab.grab(xdisplay=display).convert("RGB"), int)
        return pixels[..., 0] > pixels[..., 2] + 60

    def act(*words):
        subprocess.run(["xdotool", *words], env=environment, check=True)

    server = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1200x800x24"]
    with subprocess.Popen(server, stdout=subprocess.PIPE, text=True) as screen:
        display = f":{screen.stdout.readline().strip()}"
        environment = {**os.environ, "DISPLAY": display}
        command = [sys.executable, "-c", "from ringshell.cli import main; main()", "show", os.path.abspath(CASE)]
        program = subprocess.Popen(command, env=environment, cwd=tmp_path)
        try:
            wait_for(lambda: red().sum() > 3000)
            before = red()

            def turned():
                act("mousemove", "500", "400", "mousedown", "1", "mousemove", "620", "430", "sleep", "0.2")
                act("mouseup", "1")
                return (red() != before).sum() > 3000

            wait_for(turned)
            act("key", "q")
            assert program.wait(60) == 0
        finally:
            program.kill()
            screen.terminate()
    assert not list(tmp_path.glob("*.png"))
