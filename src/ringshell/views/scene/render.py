"""Images of shapes: from PyVista in a child process, or from Matplotlib when that child fails."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from PIL import Image

from ringshell.results.warnings import Caution
from ringshell.views.scene.surface import Outline, framing, revolve, screen_axes
from ringshell.views.style import INK, TINT_MAP

SIZE = (1100, 680)
_OVERSAMPLING = 1.6
_PATIENCE = 60.0  # seconds for the child to start, and a sixth of it for each frame


def render(
    outlines: Sequence[Outline], amounts: Sequence[float] = (1.0,), size: tuple[int, int] = SIZE
) -> tuple[list[list[Image.Image]], list[Caution]]:
    """An image of each outline at each amount of its motion, and a warning if Matplotlib had to draw them."""
    if not outlines:
        return [], []
    large = (round(size[0] * _OVERSAMPLING), round(size[1] * _OVERSAMPLING))
    with tempfile.TemporaryDirectory(prefix="ringshell-") as name:
        folder = Path(name)
        job = {"task": "photograph", "outlines": list(outlines), "amounts": list(amounts), "size": large}
        failure = _run_child(job, folder, _PATIENCE * (1 + len(outlines) * len(amounts) / 6))
        if failure is None:
            images = [[_read(folder / f"{i}-{k}.png", size) for k in range(len(amounts))] for i in range(len(outlines))]
            if all(np.ptp(np.asarray(frames[0])) for frames in images):
                return images, []
            failure = "its pictures were blank"
    warning = Caution(
        "no-opengl",
        f"PyVista could not render ({failure}), so Matplotlib drew the shapes. "
        "An OpenGL driver gives finer pictures (on Debian or Ubuntu: apt install libosmesa6).",
    )
    return [[paint(outline, amount, size) for amount in amounts] for outline in outlines], [warning]


def open_window(outline: Outline, title: str, caption: str) -> str | None:
    """Shows the outline until its window is closed. Returns the reason if no window could open."""
    if sys.platform not in ("win32", "darwin") and not os.environ.get("DISPLAY"):
        return "there is no display"
    with tempfile.TemporaryDirectory(prefix="ringshell-") as name:
        job = {"task": "window", "outlines": [outline], "size": (1100, 760), "title": title, "caption": caption}
        return _run_child(job, Path(name), None)


def paint(outline: Outline, amount: float, size: tuple[int, int]) -> Image.Image:
    """The painter's algorithm: shaded quadrilaterals, the farthest first. It needs no graphics driver."""
    surface, axes = revolve(outline, outline.steps(80_000)), screen_axes()
    centre, half_height = framing(surface, size[0] / size[1])
    seen = (surface.points + amount * surface.motion - centre) @ axes.T / half_height
    corners = seen[surface.quads]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    normals /= np.maximum(np.linalg.norm(normals, axis=1), np.finfo(float).tiny)[:, None]
    colours = TINT_MAP((1 + amount * surface.tint[surface.quads].mean(axis=1)) / 2)
    colours[:, :3] *= (0.5 + 0.5 * np.abs(normals @ [0.25, 0.45, 0.857]))[:, None]
    front = normals[:, 2] > 0
    corners = np.concatenate([corners[front], seen[surface.cut]])
    colours = np.vstack([colours[front], np.tile(to_rgba(INK), (len(surface.cut), 1))])
    order = np.argsort(corners[:, :, 2].mean(axis=1))
    figure = Figure(figsize=(size[0] / 100, size[1] / 100), dpi=100, facecolor="white")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-size[0] / size[1], size[0] / size[1]), ylim=(-1, 1))
    ax.set_axis_off()
    polygons: Any = corners[order, :, :2]
    ax.add_collection(PolyCollection(polygons, facecolors=colours[order], edgecolors="face", linewidths=0.4))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")


def _read(path: Path, size: tuple[int, int]) -> Image.Image:
    with Image.open(path) as image:
        return image.convert("RGB").resize(size, Image.Resampling.LANCZOS)


def _run_child(job: dict[str, Any], folder: Path, timeout: float | None) -> str | None:
    """Returns why the child failed, or None. ``subprocess.run`` ends the child on Ctrl-C and on a timeout."""
    path = folder / "job.pickle"
    path.write_bytes(pickle.dumps({**job, "colours": [to_hex(c) for c in TINT_MAP(np.linspace(0, 1, 255))]}))
    command = [sys.executable, "-P", "-m", "ringshell.views.scene.stage", str(path)]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return f"no answer in {timeout:.0f} s"
    except OSError as error:
        return str(error)
    if done.returncode < 0:
        return f"it crashed with signal {-done.returncode}"
    said = done.stderr.decode(errors="replace").strip().splitlines()
    return None if done.returncode == 0 else said[-1] if said else f"exit code {done.returncode}"
