"""What ``export`` wrote."""

from rich.text import Text

from ringshell.files.exports.export import Export
from ringshell.model.quantities import SYSTEMS
from ringshell.views.text import line


def render(result: Export) -> Text:
    load = (
        f"{result.load_factor:.6g} times the case's load, {result.pressure:.6g} {SYSTEMS[result.units]['stress'].name}"
    )
    return line(f"Wrote {' and '.join(result.files)}, at {load}.")
