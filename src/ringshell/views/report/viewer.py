"""What the report's 3D viewer needs. The page revolves each outline itself, which keeps the file small."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ringshell.views.colours import TINTS, YIELD_STOPS, YIELDS, rgb
from ringshell.views.scene.shading import BULKHEAD_COLOUR
from ringshell.views.scene.subject import Subject
from ringshell.views.scene.surface import KEPT
from ringshell.views.text import number

_LEVELS = 200  # of plastic strain


def viewer_data(subjects: Sequence[Subject]) -> dict[str, Any]:
    scales = {"motion": (np.linspace(0, 1, len(TINTS)).tolist(), TINTS), "strain": (YIELD_STOPS, YIELDS)}
    return {
        "kept": KEPT,
        "levels": _LEVELS,
        "bulkhead": BULKHEAD_COLOUR,
        "scales": {name: {"stops": at, "colours": [*map(rgb, colours)]} for name, (at, colours) in scales.items()},
        "shapes": [*map(_shape, subjects)],
    }


def _shape(subject: Subject) -> dict[str, Any]:
    """Lengths are scaled so that the hull lies within a unit sphere about the camera's centre."""
    outline, camera, legend = subject.outline, subject.shot.camera, subject.legend
    shift = np.array([camera.centre[0], 0.0])
    size = np.hypot(*(outline.places - shift).T).max() + np.hypot(*camera.centre[1:])
    strain = None
    if outline.strain is not None:
        levels = np.ceil(_LEVELS * outline.strain / outline.strain.max() - 0.1).astype(int)
        strain = {int(point): levels[point].tolist() for point in np.flatnonzero(levels.any(axis=1))}
    return {
        "heading": subject.heading,
        "detail": f"{subject.detail}. {subject.scale}",
        "legend": [legend.title, number(-legend.top * (strain is None), 3), number(legend.top, 3)],
        "places": ((outline.places - shift) / size).round(5).tolist(),
        "motion": {n: (motion / [size, size, size, 1]).round(5).tolist() for n, motion in outline.motion.items()},
        "strain": strain,
        "lines": outline.lines.tolist(),
        "plates": outline.plates.tolist(),
        "bulkheads": ((np.reshape(outline.bulkheads, (-1, 2)) - shift) / size).tolist(),
        "steps": outline.steps(),
        "eye": camera.axes[2].tolist(),
        "centre": [0.0, *(camera.centre[1:] / size)],
        "turn": camera.turn,
        "open": bool(camera.kept < 2 * np.pi),
        "half_height": 1.1 * camera.half_height / size,
    }
