import json
import tomllib
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import ringshell
from ringshell import InputError
from ringshell.files.examples import examples
from ringshell.files.keys import json_schema
from ringshell.files.units import quantity
from ringshell.model.materials.curves import curve_of

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "verification/cases/auv-housing.toml").read_text()
SCHEMA = json.loads((ROOT / "docs/reference/case.schema.json").read_text())
CASES = [path for path in examples().values() if "segment" in tomllib.loads(path.read_text())]


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "case.toml").write_bytes(text.encode(encoding))
    return ringshell.load_case(tmp_path / "case.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_line_ends_and_letter_case(tmp_path, encoding):
    text = 'title = "Gehäuse 3°"\n' + TEXT
    typed = text.replace("\n", "\r\n").replace("[material]", "[Material]").replace('"inside"', '"Inside"')
    assert load(tmp_path, typed, encoding) == load(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("5mm", "length", 5),
        ("5/8 in", "length", 15.875),
        ("1 1/2 in", "length", 38.1),
        ('1½"', "length", 38.1),
        ("2,5 cm", "length", 25),
        ("1.234,5 mm", "length", 1234.5),
        ("29,000 ksi", "stress", 199947.96),
        ("355 N/mm²", "stress", 355),
        ("2.1e5 Mpa", "stress", 210000),
        ("3°", "angle", 3),
        ("2 kNm", "moment", 2e6),
        ("1000 lb", "force", 4448.2216),
        ("7.85 g/cm3", "density", 7850),
        ("0.5 %", None, 0.005),
    ],
)
def test_quantities_as_typed(text, dimension, expected):
    assert quantity(text, dimension, "mm-MPa") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness = 5", "thicknes = 5", r"segment\[0\].thicknes = 5 .* did you mean thickness"),
        ("thickness = 5", 'thickness = "5 MPa"', "thickness = '5 MPa': MPa is no unit of length"),
        ("thickness = 5", 'thickness = "5 m^9^9^9"', "not known"),
        ("thickness = 5", "thickness = 5 mm", "straight quotes"),
        ("thickness = 5", "thickness = -5", "thickness = -5: it should be greater than 0"),
        ("thickness = 5", "thickness = nan", "thickness = nan: it should be a finite"),
        ("thickness = 5", "thickness = true", "thickness = True"),
        ("thickness = 5", "thickness = 500", "no bore"),
        ("length = 800", 'length = "1,200 mm"', "1200 or 1.200"),
        ('units = "mm-MPa"', "", "youngs_modulus = 69000 has no unit"),
        ("poisson_ratio = 0.33", "", "material.poisson_ratio is missing"),
        ("thickness = 5", "", r"segment\[0\].thickness is missing"),
        ("69000", "69", "thousand times off"),
        ("spacing = 80", "spacing = 1e-9", "past the limit"),
        ("spacing = 80", "spacing = 5", "overlap"),
        ("spacing = 80", "at = [900]", "at = 900 lies outside the hull"),
        ('end = "simple"', 'end = "free"', "not held"),
        ('end = "simple"', 'end = "pinned"', "ends.end = 'pinned' is not known"),
        (
            "[[rings]]",
            '[[segment]]\nshape = "cylinder"\nradius = 99\nthickness = 5\nlength = 9\n[[rings]]',
            r"segment\[1\].*meet",
        ),
        ("[[rings]]", '[[segment]]\nshape = "flat"\nthickness = 5\n' * 2 + "[[rings]]", r"segment\[1\].*middle"),
        ("[material]", "format = 2\n[material]", "upgrade"),
    ],
)
def test_bad_input_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, TEXT.replace("\n" + old, "\n" + new, 1) if "\n" + old in TEXT else TEXT.replace(old, new, 1))


CURVE = [[0.003, 207.0], [0.005, 260.5], [0.02, 300.25]]
TABLES = {
    "plain": "strain,stress\n0.003,207\n0.005,260.5\n0.02,300.25\n",
    "european": "Zugversuch\n\nStrain;Stress\r\n0,003;207\r\n\r\n0,005;260,5\r\n0,02;300,25\r\n;\r\n",
    "units": "STRESS [GPa]\tstrain (%)\n0.207\t0.3\n0.2605\t0.5\n0.30025\t2\n",
    "unit row": "strain,stress\n%,N/mm²\n0.3,207\n0.5,260.5\n2,300.25\n",
}


def with_curve(tmp_path, name):
    return load(tmp_path, TEXT.replace("yield_strength = 260", f'curve = "{name}"')).material


@pytest.mark.parametrize("name", TABLES)
def test_a_curve_as_people_save_it(tmp_path, name):
    (tmp_path / "curve.csv").write_text(TABLES[name], "utf-16", newline="")
    assert np.array(with_curve(tmp_path, "curve.csv").curve) == pytest.approx(np.array(CURVE))


def test_a_curve_in_a_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in [["Coupon 7"], [], [None, "Strain", "Stress (MPa)"], *([None, *point] for point in CURVE)]:
        book.active.append(row)
    book.save(tmp_path / "curve.xlsx")
    assert np.array(with_curve(tmp_path, "curve.xlsx").curve) == pytest.approx(np.array(CURVE))


@pytest.mark.parametrize(
    ("text", "message"),
    [("strain,stress\n0.3,207\n0.5,260\n", "per cent"), ("strain,stress\n0,003,207\n0,005,260\n", "decimal commas")],
)
def test_an_ambiguous_curve_is_refused(tmp_path, text, message):
    (tmp_path / "curve.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        with_curve(tmp_path, "curve.csv")


def test_a_noisy_curve_gives_a_usable_tangent(reference):
    strain = np.linspace(0, 0.02, 2000)
    exact = np.linspace(0, 330, 5000)
    stress = np.interp(strain, exact / 69000 + 0.002 * (exact / 260) ** 10, exact)
    points = np.column_stack([strain, stress + np.random.default_rng(0).normal(0, 1.5, 2000)])
    material = reference(
        "auv-housing", material={"youngs_modulus": 69000, "poisson_ratio": 0.33, "curve": points}
    ).material
    levels = np.array([230.0, 260.0, 290.0])
    assert curve_of(material).tangent(levels) == pytest.approx(1 / (1 / 69000 + 0.02 * levels**9 / 260**10), rel=0.2)
    assert material.yield_strength == pytest.approx(260, rel=0.01)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_an_example_fits_the_schema_and_survives_saving(tmp_path, path):
    jsonschema.Draft202012Validator(SCHEMA).validate(tomllib.loads(path.read_text()))
    case = ringshell.load_case(path)
    assert ringshell.load_case(ringshell.save_case(case, tmp_path / "saved.toml")) == case


def test_the_published_schema_has_the_models_keys():
    def keys(schema):
        return {name: set(table["properties"]) for name, table in (schema["$defs"] | {"": schema}).items()}

    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert keys(SCHEMA) == keys(json_schema(ringshell.Case))


def test_depth_is_the_weight_of_sea_water(reference):
    assert reference("auv-housing", load={"depth": "1 km"}).pressure == pytest.approx(1025 * 9.80665e-3)
