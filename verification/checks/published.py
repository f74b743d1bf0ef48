"""In inches and psi. "Second-hand" figures were read in someone else's transcription."""

from collections.abc import Iterator
from pathlib import Path

import ringshell
from ringshell import basin
from verification.records import Comparison

TITLE = "Published elastic cases"
DTMB = Path(__file__).parents[1] / "cases" / "dtmb-1324.toml"
DISPUTED = (
    "Outside the 0.7% of the other three. Dead over follower pressure tends to n²/(n² - 1), which is 1.067 and 1.042; "
    "the table gives 1.065 and 1.028, and the solid method below sides with the shell method"
)
TESTS = {17: 473, 21: 422, 23: 412, 25: 401, 26: 398, 27: 394, 28: 391, 29: 383, 31: 329, 33: 281}
TWO_LOBES_FROM = 29  # bays; the shorter spans buckled in three
CROSSOVER = "The tests change from three lobes to two after 28 bays, and the model after 29"


def _cylinder(radius, thickness, length, modulus=30e6, poisson=0.3, ends="simple", load=None, **tables):
    return ringshell.make_case(
        units="in-psi",
        material={"youngs_modulus": modulus, "poisson_ratio": poisson, **tables.pop("material", {})},
        segment=[{"shape": "cylinder", "radius": radius, "thickness": thickness, "length": length}],
        ends={"start": ends, "end": ends},
        load=load or {"pressure": 1},
        **tables,
    )


def _daps4() -> Iterator[Comparison]:
    rings = [{"at": [0, 2.75], "side": "inside", "area": 0.07, "centroid_radius": 9.443, "faying_width": 0.1}]
    result = ringshell.stress(_cylinder(9.875, 0.25, 2.75, 30e6, 0.29, "symmetry", {"pressure": 1000}, rings=rings))
    source = "Renzi, NSWC IHTR 2944, DAPS4 case 2 (second-hand)"
    for place, printed in (("midbay", (-22510, -17997, -37185, -35877)), ("frame", (-15637, -24869, -34451, -37128))):
        for name, value in zip(("axial_outer", "axial_inner", "hoop_outer", "hoop_inner"), printed, strict=True):
            yield Comparison(
                f"{place}, {name}".replace("_", " "), getattr(getattr(result, place), name), value, 2, source
            )


def run() -> Iterator[Comparison]:
    yield from _daps4()
    ring = {
        "spacing": 8.75,
        "first": 4.375,
        "side": "inside",
        "web_height": 2.146 - 0.0709 / 2,
        "web_thickness": 0.0684,
    }
    hull = _cylinder(50, 0.217, 70, rings=[ring | {"flange_width": 1.312, "flange_thickness": 0.0709}])
    source = "Bushnell and Bushnell, Computers & Structures 59(3), 1996, Example 2, by BOSOR4"
    modes = ringshell.buckle(hull).modes
    for kind, n, value in (("general", 5, 518.7), ("interframe", 20, 272.9)):
        yield Comparison(f"T-ring hull, {kind} mode", modes[kind].pressure, value, 2, source)
        yield Comparison("Its n", modes[kind].waves, n, 0, "The same")

    source = "Schweizerhof and Ramm, Computers & Structures 18(6), 1984, Table 4 (second-hand)"
    for length, n, printed in ((600, 4, (17.62, 18.76)), (300, 5, (34.28, 35.25))):
        tube = _cylinder(100, 1, length, load={"pressure": 1, "kind": "lateral"})
        for kind, value in zip(("follower", "dead"), printed, strict=True):
            k = ringshell.buckle(tube, [n], pressure=kind).critical.pressure * 12 * 0.91 / 30
            disputed = (length, kind) == (300, "dead")
            name = f"L/R = {length // 100}, {kind} pressure"
            yield Comparison(name, k, value, None if disputed else 0.7, source, DISPUTED * disputed)
        middle = ringshell.vary(tube, {"load.surface": "middle"})
        solid = ringshell.buckle(middle, [n], "solid", "dead").critical.pressure * 12 * 0.91 / 30
        yield Comparison("The same", k, solid, 0.7, "Solid method, with half the pressure on each face")
    clamped = ringshell.buckle(_cylinder(100, 0.68161, 200, 1e7, ends="clamped")).critical
    yield Comparison("Clamped cylinder", clamped.pressure, 25.18, 0.5, "BIGBOSOR4 sample output")

    model = ringshell.load_case(DTMB)
    source = "Reynolds and Blumenberg, DTMB 1324, Table 2 (second-hand)"
    for bays, tested in TESTS.items():
        first = (37 - bays) // 2
        discs = [{"at": 1.152 * first}, {"at": 1.152 * (first + bays)}]
        case = ringshell.vary(model, {"segment[0].length": 37 * 1.152, "support": discs})
        found = ringshell.buckle(case, critical_only=True).critical
        yield Comparison(f"Test with {bays} of 37 bays between discs", found.pressure, tested, 6, source)
        lobes, crossing = 2 if bays >= TWO_LOBES_FROM else 3, bays == TWO_LOBES_FROM
        yield Comparison("Its n", found.waves, lobes, None if crossing else 0, "The same", CROSSOVER * crossing)
        if crossing:
            in_two = ringshell.buckle(case, lobes).critical.pressure
            yield Comparison("Its pressure at n = 2", in_two, tested, 6, "The same")
    modes = ringshell.buckle(model).modes
    for kind, n in (("general", 3), ("interframe", 14)):
        yield Comparison(f"Its 17 bays on simple supports, {kind} n", modes[kind].waves, n, 0, "BIGBOSOR4")
    found = modes["general"].pressure
    yield Comparison("Its 17 bays on simple supports", found, 382.8, 2, "BIGBOSOR4")
    note = "Five trial functions are too stiff, as the next two rows show"
    yield Comparison("The same", found, 428, None, f"{source}, Kendrick's Part III", note)
    for historical in (True, False):
        found = basin.kendrick(model, [3], historical).critical.pressure
        yield Comparison(
            f"Kendrick's energy, {'five terms' if historical else 'converged'}", found, 428, None, "The same"
        )
