"""The terminal table of ``panel``."""

from rich.console import Group

from ringshell.analysis.panel import PanelStrength
from ringshell.views.text import line, number, table, unit


def render(result: PanelStrength) -> Group:
    units, ultimate = result.units, result.ultimate
    rows = {
        "Ultimate strength, by analysis": ultimate.stress,
        "Lee, Oh and Seo's formula": result.lee_oh_seo,
        "Faulkner's formula (flat plate)": result.faulkner,
        "Elastic buckling (perfect plate)": result.elastic_buckling,
    }
    return Group(
        line(f"Ultimate force {number(ultimate.force)} {unit(units, 'force')}", "bold"),
        line(f"Slenderness {number(result.slenderness)}. Edges: simply supported and kept straight"),
        line(f"Initial deflection {number(result.amplitude)} {unit(units, 'length')}, shape: {ultimate.shape}"),
        line(""),
        table(
            ("", f"Mean stress ({unit(units, 'stress')})", "Over yield"),
            ((name, value, value and value / result.yield_strength) for name, value in rows.items()),
        ),
    )
