"""Draws what each dimension of a case measures. Run it with ``python docs/images/dimensions.py``."""

from pathlib import Path

import ringshell
from ringshell.views.plots.section import draw_section
from ringshell.views.style import METAL, MUTED, RED, new_figure

RADIUS, WALL, LENGTH, CAP, HEIGHT = 50, 6, 170, 18, 32
RING, WEB, WEB_WALL, FLANGE, FLANGE_WALL = 115, 16, 4, 22, 4
case = ringshell.make_case(
    units="mm-MPa",
    material={"youngs_modulus": 70_000, "poisson_ratio": 0.33},
    segment=[
        {"shape": "flat", "thickness": CAP},
        {"shape": "cylinder", "radius": RADIUS, "thickness": WALL, "length": LENGTH},
        {"shape": "ellipsoidal", "thickness": WALL, "height": HEIGHT},
    ],
    rings=[
        {"at": [RING], "side": "inside", "web_height": WEB, "web_thickness": WEB_WALL}
        | {"flange_width": FLANGE, "flange_thickness": FLANGE_WALL}
    ],
)
figure, (ax,) = new_figure(4.6)
draw_section(ax, case.hull, mirrored=True)
for collection in ax.collections:
    collection.set(facecolor=METAL, edgecolor="white")


def measure(name: str, start: tuple, end: tuple, offset: tuple = (0, 7), **words) -> None:
    ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "color": RED, "shrinkA": 0, "shrinkB": 0})
    middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    ax.annotate(name, middle, offset, textcoords="offset points", **{"ha": "center", "va": "center"} | words)


def guide(x: tuple, r: tuple, **style) -> None:
    ax.plot(x, r, color=MUTED, linewidth=0.6, **style)


outer, inner = RADIUS + WALL / 2, RADIUS - WALL / 2
top, tip = outer + 10, inner - WEB
guide((-CAP - 8, LENGTH + HEIGHT + 10), (0, 0), dashes=(14, 3, 2, 3))
for wall in case.hull.walls[1:]:
    at = wall.curve.at([step / 40 for step in range(41)])
    guide(at.x, at.r, dashes=(4, 3))
for x, foot in ((-CAP, outer), (0, outer), (LENGTH, RADIUS), (LENGTH + HEIGHT, 0)):
    guide((x, x), (foot, top + 3))
measure("thickness", (-CAP, top), (0, top), (0, 12))
measure("length", (0, top), (LENGTH, top))
measure("height", (LENGTH, top), (LENGTH + HEIGHT, top))
for x, name, low, high in ((20, "outer_diameter", -outer, outer), (42, "inner_diameter", -inner, inner)):
    measure(name, (x, low), (x, high), (-8, -52), rotation=90)
measure("radius", (64, 0), (64, RADIUS), (-8, 0), rotation=90)
measure("web_height", (RING + 8, inner), (RING + 8, tip), (6, 0), ha="left")
measure("flange_width", (RING - FLANGE / 2, tip - 9), (RING + FLANGE / 2, tip - 9), (0, -11))
for x in (0, RING):
    guide((x, x), (-inner, -top - 3))
measure("at", (0, -top), (RING, -top), (0, -9))
ax.annotate("x = 0", (0, -top), (-5, 0), textcoords="offset points", ha="right", va="center")
ax.set(aspect="equal", xlim=(-CAP - 12, LENGTH + HEIGHT + 14), ylim=(-top - 10, top + 12))
ax.set_axis_off()
figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)
