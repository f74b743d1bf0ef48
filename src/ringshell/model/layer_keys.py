"""Where in a case the material of each layer is written, so that a message can name a key that it lacks."""

from collections.abc import Iterator

from ringshell.model.case import Case
from ringshell.model.materials.laminate import Lamina
from ringshell.model.materials.ply import STRENGTHS, Ply


def keyed_layers(case: Case) -> Iterator[tuple[str, Lamina, bool]]:
    """The key of each layer's material, the layer, and whether it is a core."""
    for index, laminate in case.hull.laminates.items():
        segment = case.segment[index]
        stack, default = segment.stack, f"segment[{index}].material" if segment.material else "material"
        for place, layer in enumerate(laminate.layers):
            own = f"segment[{index}].layers[{layer.layer}].material"
            yield own if stack[layer.layer].material else default, layer, laminate.is_core(place)


def missing_strengths(case: Case) -> list[str]:
    """For each material of a layer that has no strength, its key and what to add."""
    found = []
    for key, layer, is_core in keyed_layers(case):
        if layer.has_strength:
            continue
        if isinstance(layer.material, Ply):
            found.append(f"{key}.{', '.join(STRENGTHS[:-1])} and {STRENGTHS[-1]}")
        elif is_core:
            shear = "" if layer.material.shear_strength else "shear_strength, "
            found.append(f"{key}.{shear}compressive_strength and tensile_strength")
        else:
            found.append(f"{key}.yield_strength (or tensile_strength and compressive_strength)")
    return list(dict.fromkeys(found))
