import numpy as np
from matplotlib.text import Text

import ringshell
from ringshell.views.plots.section import section_plot
from ringshell.views.scene.subject import collapse_subject

STEEL = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_strength": 400}


def hull(segment, **tables):
    ends = {"start": "simple", "end": "simple"}
    return ringshell.make_case(units="mm-MPa", material=STEEL, segment=[segment], ends=ends, **tables)


def words(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def radii(ax):
    return np.concatenate([path.vertices[:, 1] for part in ax.collections for path in part.get_paths()])


def test_a_large_barrel_is_curved_and_has_plain_numbers():
    ring = {"at": [9000], "side": "inside", "area": 40030, "centroid_height": 300}
    barrel = {"shape": "barrel", "radius": 5000, "bulge": 600, "length": 30000, "thickness": 40}
    figure = section_plot(hull(barrel, rings=[ring]))
    assert "area 40030 mm²" in words(figure)
    assert round(radii(figure.axes[0]).max()) == 5620


def test_layers_and_a_second_wall_are_drawn_and_named():
    layers = [{"thickness": 2}, {"layup": "[±55]2", "ply_thickness": 1, "material": {"name": "IM7/8552"}}]
    webs = {"spacing": 50, "side": "outside", "web_height": 10, "web_thickness": 2, "second_wall": 3}
    figure = section_plot(hull({"shape": "cylinder", "radius": 60, "length": 150, "layers": layers}, rings=[webs]))
    assert all(part in words(figure) for part in ("second wall 3", "5 layers, 6 mm", "at -55°: 2 mm in 2 layers"))
    assert {57, 59, 60, 61, 62, 63, 73, 76} == set(np.abs(radii(figure.axes[0])).round(6))


def test_a_collapsed_shape_says_if_the_hull_was_perfect():
    tube = {"shape": "cylinder", "radius": 100, "length": 40, "thickness": 4}
    for shapes, perfect in (([], True), ([{"shape": "bow", "amplitude": -0.2}], False)):
        result = ringshell.collapse(hull(tube, load={"pressure": 1}, imperfection=shapes))
        assert ("perfect" in collapse_subject(result).heading) == perfect
