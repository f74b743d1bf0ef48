"""The colours that all pictures share. This loads no plotting library."""

import numpy as np
from numpy.typing import NDArray

from ringshell.results.limit import ModeKind

INK, MUTED, GRID, METAL = "#1c2733", "#5d6b7a", "#e3e8ee", "#8494a5"
BLUE, ORANGE, GREEN, PURPLE, RED, GOLD = "#1f66b0", "#dd7419", "#1d8a66", "#8456b0", "#c2362c", "#9c7c10"
CUT, EDGE, BULKHEAD = "#2b3642", "#4d5a68", GREEN
MODE_COLOURS: dict[str, str] = {
    ModeKind.GENERAL: BLUE,
    ModeKind.INTERFRAME: ORANGE,
    ModeKind.TRIPPING: GREEN,
    ModeKind.AXISYMMETRIC: PURPLE,
    ModeKind.HEAD: RED,
    ModeKind.PANEL: GOLD,
}
TINTS = ("#174a8c", "#5b9bd5", "#e9ecef", "#f09a5b", "#b5271f")  # inward to outward
YIELDS = ("#e9ecef", "#fbd75b", "#f0862b", "#c2262c", "#5c1050")  # elastic, then more and more plastic
YIELD_STOPS = (0.0, 0.01, 0.3, 0.65, 1.0)  # the least plastic strain already shows


def rgb(colour: str) -> tuple[float, ...]:
    return tuple(part / 255 for part in bytes.fromhex(colour[1:]))


def colours_of(values: NDArray, plastic: bool) -> NDArray:
    """Red, green and blue on a last axis: of motions from -1 to 1, or of ``plastic`` strains from 0 to 1."""
    stops, colours = (YIELD_STOPS, YIELDS) if plastic else (tuple(np.linspace(-1, 1, len(TINTS))), TINTS)
    return np.stack([np.interp(values, stops, part) for part in zip(*map(rgb, colours), strict=True)], axis=-1)
