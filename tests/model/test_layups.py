import pytest

from ringshell import InputError, load_case, make_case, materials, save_case, vary
from ringshell.model.materials.layup import angles_of

PLY = {"modulus_1": 140000, "modulus_2": 9500, "poisson_12": 0.3, "shear_modulus_12": 4700}
QUASI = (90, 45, -45, 0) * 2 + (0, -45, 45, 90) * 2


def tube(material="T300/5208", corrosion_allowance=0, **wall):
    segment = {"shape": "cylinder", "radius": 100, "length": 400, **wall}
    tables = {"segment": [segment], "ends": {"start": "simple", "end": "simple"}}
    return make_case(units="mm-MPa", material=material, corrosion_allowance=corrosion_allowance, **tables)


@pytest.mark.parametrize(
    ("text", "angles"),
    [
        *((text, QUASI) for text in ("[90/±45/0]2s", "[90/+-45/0]_2S", "(90, +/-45, 0)2s", "[90°/±45°/0°]₂ₛ")),
        ("[0_2/∓30]T", (0, 0, -30, 30)),
        ("[(±45)2/0]", (45, -45, 45, -45, 0)),
        ("[0/9̄0̄]s", (0, 90, 0)),
        ("−22.5/22.5", (-22.5, 22.5)),
    ],
)
def test_a_layup_is_read_as_people_write_it(text, angles):
    assert angles_of(text) == angles


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        *(({"layers": text, "ply_thickness": 0.2}, "layers") for text in ("[02/90]s", "[0/90", "[452]", "[0 90]")),
        ({"layers": "[±theta]", "ply_thickness": 0.2}, "winding_angle"),
        ({"layers": "[±55]", "ply_thickness": 0.2, "winding_angle": 40}, "winding_angle"),
        ({"layers": "[0/90]"}, "ply_thickness"),
        ({"layers": [{"thickness": 1, "angle": 0}], "thickness": 1}, "thickness and layers"),
        ({"layers": [{"thickness": 1}]}, r"layers\[0\].angle"),
        ({"layers": [{"thickness": 1, "angle": 45}], "material": "2205"}, r"layers\[0\]"),
        ({"layers": [{"thickness": 1, "angle": 0}], "corrosion_allowance": 0.1}, "corrosion_allowance"),
        ({"thickness": 1}, "material is a ply"),
        ({"thickness": 1, "material": PLY | {"poisson_12": 4}}, "poisson_12"),
        ({"thickness": 1, "material": PLY | {"poisson_23": 1.1}}, "poisson_23"),
        ({"thickness": 1, "material": PLY | {"modulus_2": 9.5}}, "modulus_2"),
        ({"thickness": 1, "material": PLY | {"tensile_strength_1": 1500}}, "compressive_strength_1"),
    ],
)
def test_bad_input_names_its_key(keys, named):
    with pytest.raises(InputError, match=named):
        tube(**keys)


@pytest.mark.parametrize(
    ("key", "value", "angles", "thickness"),
    [
        ("winding_angle", 40, [90, 40, -40], 1.5),
        ("ply_thickness", 1, [90, 55, -55], 3),
        ("layers[1].angle", 10, [90, 10, -55], 1.5),
        ("layers[1].thickness", 2, [90, 55, -55], 3),
    ],
)
def test_a_key_reaches_into_a_layup(key, value, angles, thickness, tmp_path):
    case = vary(tube(layers="[90/±55]", ply_thickness=0.5), {f"segment[0].{key}": value})
    assert [layer.angle for layer in case.hull.laminates[0].layers] == angles
    assert case.hull.walls[0].start_thickness == thickness
    save_case(case, tmp_path / "case.toml")
    assert load_case(tmp_path / "case.toml") == case


def test_the_library_lists_its_plies():
    (ply,) = materials("t300 5208", "in-ksi").plies
    assert ply.modulus_1 == pytest.approx(26250, rel=1e-3)
