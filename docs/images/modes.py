"""Draws the README's picture. Run it with ``python docs/images/modes.py``."""

from pathlib import Path

from PIL import Image

import ringshell
from ringshell.views.scene.pictures import mode_subject, photographs

case = ringshell.make_case(
    units="mm-MPa",
    material={"youngs_modulus": 205_000, "poisson_ratio": 0.3},
    segment=[{"shape": "cylinder", "radius": 500, "thickness": 4, "length": 1750}],
    rings=[{"spacing": 250, "side": "inside", "web_height": 36, "web_thickness": 5}],
    ends={"start": "simple", "end": "simple"},
    load={"pressure": 1},
)
modes = ringshell.buckle(case).modes
images, _ = photographs([mode_subject(modes[kind], case.units, case=case) for kind in ("general", "interframe")])
width, height = images[0].size
sheet = Image.new("RGB", (2 * width, height))
for index, image in enumerate(images):
    sheet.paste(image, (index * width, 0))
sheet.thumbnail((1500, 1500), Image.Resampling.LANCZOS)
sheet.quantize(palette=sheet.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)).save(
    Path(__file__).with_suffix(".png"), optimize=True
)
