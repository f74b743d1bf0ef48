"""Draws the tutorial's pictures from the case on its page. Run it with ``python docs/images/tutorial.py``."""

import re
import tomllib
from pathlib import Path

from PIL import Image

import ringshell
from ringshell.views.scene.pictures import collapse_subject, mode_subject, photographs

HERE = Path(__file__).parent


def save(name, subjects):
    images = photographs(subjects)[0]
    sheet = Image.new("RGB", (sum(image.width for image in images), images[0].height))
    for index, image in enumerate(images):
        sheet.paste(image, (index * image.width, 0))
    sheet.thumbnail((700 * len(images), 700), Image.Resampling.LANCZOS)
    sheet.quantize(palette=sheet.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)).save(HERE / name, optimize=True)


tables = tomllib.loads(re.search(r"```toml\n(.*?)```", (HERE.parent / "tutorial.md").read_text("utf-8"), re.S)[1])
case = ringshell.make_case(**tables, imperfection=[{"tolerance": 0.002}])
modes = ringshell.buckle(case).modes
save("tutorial-modes.png", [mode_subject(modes[kind], case.units, case=case) for kind in ("interframe", "general")])
save("tutorial-collapse.png", [collapse_subject(ringshell.collapse(case), case=case)])
