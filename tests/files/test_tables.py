"""Curves, measured radii and sweep tables give what a clean file gives, however they were saved."""

import csv
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from openpyxl import Workbook

import ringshell


def curve(case, path):
    return ringshell.vary(case, {"material.curve": path}).material.curve


def radii(case, path):
    return ringshell.vary(case, {"imperfection": [{"shape": "measured", "file": path}]}).imperfection[0].radii


def swept(case, path):
    with ThreadPoolExecutor(1) as executor:
        ringshell.sweep(case, path, path.with_name("out.csv"), "mass", plot="none", executor=executor)
    with open(path.with_name("out.csv"), newline="") as file:
        return [[float(cell) for cell in row[:2]] for row in list(csv.reader(file))[1:]]


# Each column: its name, another unit, and how many of that make one of the case's.
TABLES = {
    curve: ([("strain", "%", 100), ("stress", "N/mm²", 1)], [[0.003, 207], [0.005, 260.5], [0.02, 300.25]]),
    radii: (
        [("station", "m", 1e-3), ("angle", "°", 1), ("radius", "cm", 0.1)],
        [[400, 22.5 + 45 * i, 150.125 + i % 2] for i in range(8)],
    ),
    swept: ([("segment[0].thickness", "in", 1 / 25.4), ("load.pressure", "bar", 10)], [[4.5, 1.25], [5.125, 2]]),
}
FORMS = {
    "byte-order mark": {"encoding": "utf-8-sig"},
    "UTF-16 with tabs": {"encoding": "utf-16", "separator": "\t"},
    "Windows-1252 with units": {"encoding": "cp1252", "units": True, "newline": "\r\n"},
    "decimal commas": {"separator": ";", "decimal": ","},
    "title and blank rows": {"untidy": True},
    "capitals": {"capitals": True},
    "all at once": {"encoding": "cp1252", "separator": ";", "decimal": ",", "untidy": True, "units": True},
    "workbook": {"workbook": True, "untidy": True, "units": True, "capitals": True},
}


def save(folder, columns, values, separator=",", decimal=".", encoding="utf-8", newline="\n", **form):
    names = [name.upper() if "capitals" in form else name for name, _, _ in columns]
    if "units" in form:
        names = [f"{name} ({unit})" for name, (_, unit, _) in zip(names, columns, strict=True)]
        values = (np.array(values) * [factor for _, _, factor in columns]).tolist()
    rows = (
        [["Gehäuse 7, gemessen"], [], names, values[0], [], *values[1:], []] if "untidy" in form else [names, *values]
    )
    if "workbook" in form:
        book = Workbook()
        for row in rows:
            book.active.append(row)
        book.save(folder / "table.xlsx")
        return folder / "table.xlsx"
    lines = (
        separator.join(c if isinstance(c, str) else f"{c:.12g}".replace(".", decimal) for c in row) for row in rows
    )
    (folder / "table.csv").write_bytes(newline.join(lines).encode(encoding))
    return folder / "table.csv"


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("read", TABLES)
def test_a_table_as_people_save_it(reference, tmp_path, read, form):
    columns, values = TABLES[read]
    found = read(reference("auv-housing"), save(tmp_path, columns, values, **FORMS[form]))
    assert np.array(found) == pytest.approx(np.array(values), rel=1e-9)


def test_a_sweep_copies_labels_but_refuses_a_slip_in_a_key(reference, tmp_path):
    case, table, out = reference("plain-simple"), tmp_path / "in.csv", tmp_path / "out.csv"
    table.write_text("Trial no.,segment[0].thickness\nA,4\nB,5\n")
    assert "trial_no." in " ".join(ringshell.sweep(case, table, out).warnings)
    assert [line.split(",")[:2] for line in out.read_text().splitlines()[1:]] == [["A", "4.0"], ["B", "5.0"]]
    for slip in ("thickness", "segment[0].thikness"):
        table.write_text(f"load.pressure,{slip}\n1,4\n")
        with pytest.raises(ringshell.InputError, match=r"did you mean segment\[0\].thickness"):
            ringshell.sweep(case, table, out)
