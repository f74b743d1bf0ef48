"""The axis along the hull. It is the x of the tables, save that a flat head, which has no length, lies beyond it."""

from typing import Any

import numpy as np

from ringshell.model.quantities import Array
from ringshell.views.colours import METAL, MUTED


def spread(x: Array, r: Array) -> Array:
    """Where to plot points of the wall, given from its start to its end."""
    along, slack = np.array(x, float), 1e-9 * (np.ptp(x) + r.max())
    for end, sign in ((0, -1), (-1, 1)):
        flat = np.abs(x - x[end]) <= slack
        along[flat] += sign * (r[flat].max() - r[flat])
    return along


def mark_flat_heads(ax: Any, x: Array, along: Array, named: bool = True) -> None:
    """Shades the flat heads, and leaves no tick of x under them."""
    heads = [(x[end], along[end]) for end in (0, -1) if abs(along[end] - x[end]) > 1e-6 * np.ptp(along)]
    low, high = limits = ax.get_xlim()
    heads = [(edge, centre) for edge, centre in heads if low <= edge <= high]
    for edge, centre in heads:
        ax.axvspan(edge, centre, color=METAL, alpha=0.15, linewidth=0)
        if named:
            words = "flat head,\n" + ("from its centre" if centre < edge else "to its centre")
            place = {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "top"}
            ax.text((edge + centre) / 2, -0.03, words, color=MUTED, fontsize=7, **place)
    if heads:
        low, high = max(low, x[0]), min(high, x[-1])
        ax.set_xticks([tick for tick in ax.xaxis.get_major_locator().tick_values(low, high) if low <= tick <= high])
        ax.set_xlim(limits)
