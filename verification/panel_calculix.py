"""Regenerates cases/panel-calculix.csv with CalculiX: ``python -m verification.panel_calculix``."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from ringshell.files.panels import make_panel, write_deck
from ringshell.model.panel import Panel
from verification.calculix import run_deck

STORED = Path(__file__).parent / "cases" / "panel-calculix.csv"
# After the first, the plates on which the analysis lies farthest from Lee, Oh and Seo's formula.
PLATES = (
    (1, 12, 10, "average"),
    (1, 20, 5, "slight"),
    (1, 10, 45, "slight"),
    (3, 10, 5, "slight"),
    (5, 10, 20, "slight"),
)


def steel_panel(aspect: float, thickness: float, angle: float, **deflection: object) -> Panel:
    """The steel and the width of Lee, Oh and Seo's plates."""
    return make_panel(
        units="mm-MPa",
        material={"youngs_modulus": 205800, "poisson_ratio": 0.3, "yield_strength": 352.8},
        plate={"length": 1000 * aspect, "width": 1000, "thickness": thickness, "angle": angle},
        initial_deflection=deflection,
    )


def row(aspect: float, thickness: float, angle: float, level: str) -> str:
    with TemporaryDirectory() as folder:
        deck = Path(folder, "panel.inp")
        write_deck(steel_panel(aspect, thickness, angle, level=level, shape="inward"), deck, 8)
        log = run_deck(deck)[0]
        forces = [abs(float(f)) for f in re.findall(r"total force.*\s+(\S+)", deck.with_suffix(".dat").read_text())]
    if not forces or forces[-1] > 0.995 * max(forces):
        raise SystemExit(f"CalculiX did not pass a peak: {forces}\n{log[-1000:]}")
    version = re.findall(r"Version ([\d.]+)", log)[0]
    return f"{aspect},{thickness},{angle},{level},inward,{max(forces) / (1000 * thickness):.2f},{version}\n"


if __name__ == "__main__":
    STORED.write_text("aspect,thickness,angle,level,shape,stress,version\n" + "".join(row(*plate) for plate in PLATES))
