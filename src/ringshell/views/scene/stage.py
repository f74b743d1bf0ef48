"""Draws surfaces with PyVista. Without a GL driver VTK can end its process, so this runs only as a child of one.

``python -m ringshell.views.scene.stage JOB`` carries out a job that ``views.render`` has written.
"""

import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from ringshell.views.scene.surface import EYE, Outline, framing, revolve

_MOST_CORNERS = 1000


def stage(plotter: Any, outline: Outline, colours: list[str], aspect: float) -> Callable[[float], None]:
    """Puts the cut-away hull in view. Returns a function that sets its motion, 1 being the full amount."""
    surface = revolve(outline)
    centre, half_height = framing(surface, aspect)
    points, motion = (surface.points - centre) / half_height, surface.motion / half_height

    def mesh(quads: Any) -> Any:
        return pv.PolyData.from_regular_faces(points + motion, quads)

    skin, cut = mesh(surface.quads), mesh(surface.cut)

    # The corners of the section, drawn round the hull, make the rings stand out until there are too many to tell apart.
    count = len(outline.places)
    corners = np.flatnonzero(np.bincount(outline.lines.ravel()) == 1)
    circles = corners[:, None] + count * np.arange(len(points) // count - 2)
    edges = pv.PolyData(points, lines=np.insert(circles, 0, circles.shape[1], axis=1).ravel())

    def move(amount: float) -> None:
        skin.points = cut.points = edges.points = points + amount * motion
        skin.point_data["tint"] = amount * surface.tint
        normals = skin.compute_normals(cell_normals=False, consistent_normals=False).point_data["Normals"]
        skin.point_data.active_normals = np.array(normals)

    move(1.0)
    finish = {"ambient": 0.36, "diffuse": 0.70, "specular": 0.06, "specular_power": 30}
    actor = plotter.add_mesh(
        skin, scalars="tint", cmap=colours, clim=(-1, 1), show_scalar_bar=False, name="skin", **finish
    )
    actor.prop.interpolation = "phong"
    plotter.add_mesh(cut, color="#2b3642", lighting=False, name="cut")
    lines = plotter.add_mesh(edges, color="#3d4a58", lighting=False, line_width=1.2, name="edges")
    lines.visibility = len(corners) <= _MOST_CORNERS
    plotter.remove_all_lights()
    for place, intensity in (((0.35, 0.55, 1.0), 0.72), ((-0.3, -0.6, 1.0), 0.36)):
        plotter.add_light(pv.Light(position=place, light_type="camera light", intensity=intensity))
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    plotter.camera_position = [tuple(10 * EYE), (0, 0, 0), (0, 0, 1)]
    plotter.camera.parallel_scale = 1.0
    plotter.reset_camera_clipping_range()
    return move


def photograph(job: dict[str, Any], folder: Path) -> None:
    width, height = job["size"]
    plotter = pv.Plotter(off_screen=True, window_size=[width, height])
    plotter.disable_anti_aliasing()  # the parent shrinks the picture, which smooths it with any driver
    for index, outline in enumerate(job["outlines"]):
        move = stage(plotter, outline, job["colours"], width / height)
        for frame, amount in enumerate(job["amounts"]):
            move(amount)
            plotter.render()
            plotter.screenshot(folder / f"{index}-{frame}.png")
    plotter.close()


def window(job: dict[str, Any], folder: Path) -> None:
    width, height = job["size"]
    plotter: Any = pv.Plotter(off_screen=False, window_size=[width, height], title=job["title"])
    move = stage(plotter, job["outlines"][0], job["colours"], 0.8 * width / height)
    plotter.camera.parallel_scale = 1.25
    plotter.add_text(job["caption"], position="upper_left", font_size=11, color="#1c2733")
    plotter.add_text("drag: turn   wheel: zoom   q: close", position="lower_left", font_size=9, color="#5d6b7a")
    place = {"pointa": (0.70, 0.07), "pointb": (0.95, 0.07), "style": "modern", "color": "#1c2733"}
    plotter.add_slider_widget(move, (-2, 2), 1.0, title="motion", interaction_event="always", fmt="%.1f", **place)
    if plotter.render_window.GetClassName().startswith(("vtkOSOpenGL", "vtkEGL")):
        sys.exit("the display cannot be opened")  # VTK has gone off screen, where it would wait for ever
    plotter.show()


if __name__ == "__main__":
    path = Path(sys.argv[1])
    order = pickle.loads(path.read_bytes())
    {"photograph": photograph, "window": window}[order["task"]](order, path.parent)
