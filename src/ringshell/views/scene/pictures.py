"""Captioned pictures and animations of deformed shapes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from PIL import Image, ImageDraw, ImageFont

from ringshell.analysis.assessment import Analysis
from ringshell.files.atomic import writing
from ringshell.model.case import Case
from ringshell.results.buckling import Mode
from ringshell.results.collapse import Collapse
from ringshell.results.shapes import Shape
from ringshell.results.warnings import Caution
from ringshell.views.plots.api2u import interaction_plot
from ringshell.views.plots.collapse import collapse_plot
from ringshell.views.plots.section import section_plot
from ringshell.views.plots.spectrum import spectrum_plot
from ringshell.views.plots.stress import stress_plot
from ringshell.views.scene.render import SIZE, render
from ringshell.views.scene.surface import Outline, outline_of
from ringshell.views.style import INK, MUTED
from ringshell.views.text import number, unit

_COLLAPSED = "collapsed"
_FRAMES = 13  # from one extreme to the other; the way back reuses them


@dataclass(frozen=True)
class Subject:
    """A shape to draw. ``name`` is the stem of its files."""

    name: str
    heading: str
    detail: str
    shape: Shape

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.shape)


def mode_subject(mode: Mode, units: str) -> Subject:
    level = _level(mode.load_factor, mode.pressure, units)
    detail = f"n = {mode.waves}, elastic buckling at {level}" + " (past yield)" * mode.past_yield
    return Subject(f"mode-{mode.mode}", f"{mode.mode.capitalize()} mode", detail, mode.shape)


def collapse_subject(result: Collapse) -> Subject:
    level = _level(result.collapse.load_factor, result.collapse.pressure, result.units)
    return Subject(_COLLAPSED, "Collapsed shape", f"{result.mechanism}, at {level}", result.shape)


def _level(load_factor: float, pressure: float, units: str) -> str:
    return f"{number(pressure)} {unit(units, 'stress')}" if pressure > 0 else f"load factor {number(load_factor)}"


def subjects_of(result: Analysis) -> list[Subject]:
    """The collapsed shape, then the modes from the lowest."""
    found = [collapse_subject(result.collapse)] if result.collapse else []
    modes = sorted(result.buckling.modes.values() if result.buckling else (), key=lambda mode: mode.load_factor)
    found += [mode_subject(mode, result.units) for mode in modes]
    return [subject for subject in found if subject.shape]


def plots_of(result: Analysis, case: Case) -> dict[str, Callable[[], Figure]]:
    """What draws each plot that this result can have, by the stem of its file."""
    plots: dict[str, Callable[[], Figure]] = {"section": partial(section_plot, case)}
    if result.collapse:
        plots["collapse"] = partial(collapse_plot, result.collapse)
    if result.stress:
        plots["stress"] = partial(stress_plot, result.stress, case)
    if result.buckling and result.buckling.critical:
        plots["spectrum"] = partial(spectrum_plot, result.buckling)
    if result.api2u and result.api2u.calculations:
        plots["api2u"] = partial(interaction_plot, result.api2u)
    return plots


def photographs(subjects: Sequence[Subject]) -> tuple[list[Image.Image], list[Caution]]:
    """A captioned picture of each subject, and any warning from the renderer."""
    images, warnings = render([subject.outline for subject in subjects])
    return [captioned(frames[0], subject) for frames, subject in zip(images, subjects, strict=True)], warnings


def save_animation(subject: Subject, path: Path) -> list[Caution]:
    """Writes one full swing of the shape as a GIF that loops."""
    swing = np.cos(np.linspace(0, np.pi, _FRAMES))
    amounts = ((1 + swing) / 2 if subject.name == _COLLAPSED else swing).tolist()  # only a mode can be reversed
    (images,), warnings = render([subject.outline], amounts, (SIZE[0] * 2 // 3, SIZE[1] * 2 // 3))
    frames = [captioned(image, subject) for image in images]
    palette = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames[::4]])).quantize(255)
    # One palette for all frames, or the colours flicker.
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames + frames[-2:0:-1])
    with writing(path) as temporary:
        first.save(temporary, "GIF", save_all=True, append_images=rest, duration=70, loop=0)
    return warnings


def save_picture(picture: Image.Image | Figure, path: Path) -> None:
    with writing(path) as temporary:
        if isinstance(picture, Figure):
            picture.savefig(temporary, format=path.suffix[1:].lower())
        else:
            picture.save(temporary, "PNG")


def captioned(image: Image.Image, subject: Subject) -> Image.Image:
    em = image.width // 36
    page = Image.new("RGB", (image.width, image.height + 3 * em), "white")
    page.paste(image, (0, 3 * em))
    pen = ImageDraw.Draw(page)
    for words, top, size, weight, colour in (
        (subject.heading, 0.4, 1.0, "bold", INK),
        (subject.detail, 1.8, 0.8, "normal", MUTED),
    ):
        font = ImageFont.truetype(str(findfont(FontProperties(family=["DejaVu Sans"], weight=weight))), size * em)
        fitted = font.font_variant(size=font.size * min(1, (image.width - 1.2 * em) / font.getlength(words)))
        pen.text((0.6 * em, top * em), words, fill=colour, font=fitted)
    return page
