"""Frames an image of a shape: words above it; below, the colour bar, the magnification and the whole hull."""

from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ringshell.model.quantities import Array
from ringshell.views.colours import BULKHEAD, INK, MUTED, colours_of
from ringshell.views.scene.outline import TINT
from ringshell.views.scene.subject import Subject
from ringshell.views.text import number

_HEADER, _FOOTER = 3.0, 3.6  # heights, in ems
_BAR, _INSET = (13.0, 0.55), (17.0, 2.6)  # widths and heights, in ems
_MARGIN = 0.6


def captioned(image: Image.Image, subject: Subject) -> Image.Image:
    em = image.width / 36
    page = Image.new("RGB", (image.width, image.height + round((_HEADER + _FOOTER) * em)), "white")
    page.paste(image, (0, round(_HEADER * em)))
    pen, foot = ImageDraw.Draw(page), _HEADER + image.height / em

    def write(words: str, x: float, y: float, size: float, anchor: str = "la", bold: bool = False) -> None:
        fitted = size * em / max(1, _font(bold, size * em).getlength(words) / (image.width - 2 * _MARGIN * em))
        pen.text((x * em, y * em), words, INK if bold else MUTED, _font(bold, fitted), anchor)

    write(subject.heading, _MARGIN, 0.4, 1.0, bold=True)
    write(subject.detail, _MARGIN, 1.8, 0.8)
    legend, plastic = subject.legend, subject.outline.strain is not None
    width, height = (round(size * em) for size in _BAR)
    levels = np.linspace(0 if plastic else -1, 1, width)
    page.paste(
        _picture(colours_of(np.tile(levels, (height, 1)), plastic)), (round(_MARGIN * em), round((foot + 1) * em))
    )
    write(legend.title, _MARGIN, foot + 0.15, 0.6)
    for share, anchor in ((0.0, "la"), (0.5, "ma"), (1.0, "ra")):
        level = legend.top * (share if plastic else 2 * share - 1)
        write(number(level, 3), _MARGIN + share * _BAR[0], foot + 1.65, 0.6, anchor)
    camera = subject.shot.camera
    green = bool(subject.bulkheads) and bool(camera.kept < 2 * np.pi or camera.stretch is not None)
    write(subject.scale + ". Bulkheads are green" * green, _MARGIN, foot + 2.6, 0.6)
    if camera.stretch is not None:
        inset = _inset(subject, *(round(size * em) for size in _INSET))
        page.paste(inset, (image.width - inset.width - round(_MARGIN * em), round((foot + 0.1) * em)))
    return page


def _inset(subject: Subject, most_width: int, most_height: int) -> Image.Image:
    """The whole hull from the side, with a box round the part in view."""
    outline, camera, fine, edge = subject.outline, subject.shot.camera, 2, 8  # it is drawn twice as fine, and shrunk
    x, r = outline.middles[outline.wall].T
    scale = min((fine * most_width - 2 * edge) / np.ptp(x), (fine * most_height - 2 * edge) / (2 * r.max()))
    width, height = max(round(scale * np.ptp(x)), 1), max(round(2 * scale * r.max()), 1)
    along, up = x.min() + (np.arange(width) + 0.5) / scale, np.linspace(r.max(), -r.max(), height)[:, None]
    columns, angles = outline.wall[np.searchsorted(x, along).clip(max=len(x) - 1)], np.linspace(0, np.pi, 90)
    plastic = outline.strain is not None
    turned = angles + (subject.crest.angle - np.pi / 2 if subject.crest.on_head else camera.turn)
    table = outline.strain_at(turned, columns) if plastic else outline.at(turned, TINT, columns)
    cosine = up / np.maximum(np.interp(along, x, r), 1e-9 * r.max())
    rows = (np.arccos(cosine.clip(-1, 1)) / np.pi * (len(angles) - 1)).round().astype(int)
    light = 0.6 + 0.35 * np.sqrt(1 - cosine.clip(-1, 1) ** 2)
    colours = colours_of(np.take_along_axis(table, rows, axis=0), plastic) * light[..., None]
    inset = Image.new("RGB", (width + 2 * edge, height + 2 * edge), "white")
    inset.paste(_picture(np.where(np.abs(cosine[..., None]) > 1, 1.0, colours)), (edge, edge))
    pen = ImageDraw.Draw(inset)
    for at, radius in outline.bulkheads:
        column, middle = edge + scale * (at - x.min()), edge + height / 2
        pen.line([(column, middle - scale * radius), (column, middle + scale * radius)], BULKHEAD, 2 * fine)
    assert camera.stretch is not None
    left, right = (edge + scale * (at - x.min()) for at in camera.stretch)
    pen.rectangle([left - edge / 2, 0, right + edge / 2, inset.height - 1], outline=INK, width=2 * fine)
    return inset.reduce(fine)


def _picture(colours: Array) -> Image.Image:
    return Image.fromarray((255 * colours).round().astype(np.uint8))


@cache
def _font(bold: bool, size: float) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", name), size)
