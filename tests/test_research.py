import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.sparse import csr_array
from scipy.sparse.linalg import eigsh

from ringshell import InputError, basin, buckle, converge, make_case, stress, vary
from ringshell.research import Operators, sanders_strains


@pytest.mark.parametrize("name", ["donnell", "orthotropic_wall", "frequencies"])
def test_example_meets_its_own_limit(name, capsys):
    runpy.run_path(str(Path(__file__).parents[1] / "examples" / f"{name}.py"))
    assert capsys.readouterr().out


@pytest.fixture(scope="module")
def framed():
    return make_case(
        units="mm-MPa",
        material={"youngs_modulus": 200000, "poisson_ratio": 0.3, "yield_strength": 500},
        segment=[{"shape": "cylinder", "radius": 100, "thickness": 2, "length": 120}],
        rings=[{"at": [40, 80], "side": "outside", "web_height": 8, "web_thickness": 2}],
        ends={"start": "simple", "end": "simple"},
        load={"pressure": 3},
    )


@pytest.mark.parametrize("method", ["shell", "solid", "kendrick", "reynolds", "galletly-bart"])
def test_the_matrices_give_the_methods_own_load_and_shape(framed, method):
    operators, mode = Operators(framed, method=method), buckle(framed, [6], method).critical
    stiffness = operators.stiffness(6).tocsc()
    values, vectors = eigsh(-operators.geometric(6), k=1, M=stiffness, which="LA", v0=np.cos(range(stiffness.shape[0])))
    assert 1 / values[0] == pytest.approx(mode.load_factor, rel=1e-5)
    places = np.linspace(mode.shape[0].x[0], mode.shape[0].x[-1], 15)
    ours, theirs = (np.ravel([*one.at(places, 0.1).values()]) for one in (operators.shape(vectors, 6), mode))
    assert ours * (ours @ theirs) / (ours @ ours) == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("method", ["shell", "solid", "kendrick"])
def test_the_tensors_sum_to_the_matrices(framed, method):
    operators = Operators(framed, method)
    basis = operators.basis(23)
    for name, matrix in (("stiffness", operators.stiffness(23)), ("geometric", operators.geometric(23))):
        tensor = operators.tensor(name)
        terms = [23.0 ** tensor.coords[0] * tensor.data, tuple(tensor.coords[1:])]
        summed = csr_array(tuple(terms), shape=tensor.shape[1:])
        assert abs(basis.T @ summed @ basis - matrix).max() < 1e-12 * abs(matrix).max()
        if method != "solid":
            assert abs(summed[operators.free(23)][:, operators.free(23)] - matrix).max() < 1e-12 * abs(matrix).max()


@pytest.mark.parametrize("method", ["kendrick", "galletly-bart"])
def test_several_modes_of_one_n_are_the_lowest_eigenvalues(framed, method):
    operators = Operators(framed, method)
    values = eigh(-operators.geometric(6).toarray(), operators.stiffness(6).toarray(), eigvals_only=True)
    assert [mode.load_factor for mode in operators.buckle(6, count=3).spectrum] == pytest.approx(1 / values[:-4:-1])


def test_reynolds_gives_a_second_mode_and_the_same_first(framed):
    first, second = Operators(framed, "reynolds").buckle(9, count=2).spectrum
    assert first.pressure == basin.reynolds(framed, waves=9).critical.pressure < second.pressure
    left, right = second.at(second.shape[0].x[0] + np.array([10, 30]))["radial_displacement"]
    assert left == pytest.approx(-right, abs=1e-3) and abs(left) > 0.9


def test_a_half_hull_has_the_matrices_of_the_whole(framed):
    """A short, thick tube under end load buckles in two half waves, which are antisymmetric about its middle."""
    whole = vary(framed, {"rings": None, "segment[0].length": 49, "load.pressure": None, "load.axial_force": 1e4})
    half = vary(whole, {"segment[0].length": 24.5, "ends.start": "symmetry"})
    operators, expected = Operators(half), buckle(whole, 0).critical.load_factor
    values, vectors = eigh(-operators.geometric(0).toarray(), operators.stiffness(0).toarray())
    assert 1 / values[-1] == pytest.approx(expected) == converge(half, waves=0).extrapolated
    left, right = operators.shape(vectors[:, -1], 0).at([-12, 12])["radial_displacement"]
    assert left == pytest.approx(-right)


def test_what_a_method_lacks_is_refused(framed):
    for ask, words in (
        (lambda: Operators(framed, "kendrick", wall_law=hoop_stiffened), "shell method"),
        (lambda: Operators(framed, "kendrick").stiffness(1), "n >= 2"),
        (lambda: Operators(framed, "reynolds").tensor("stiffness"), "no tensor"),
        (lambda: Operators(framed, "galletly-bart").mass(5), "no mass"),
        (lambda: Operators(framed, "differences"), "kendrick"),
        (lambda: Operators(framed).shape([1, 2], 5), "real numbers"),
    ):
        with pytest.raises(InputError, match=words):
            ask()


def hoop_stiffened(thickness):
    return thickness[..., None, None] * np.diag([1e5, 4e5, 5e4, 1e4, 1e4, 1e4])


def test_own_strains_reach_the_stresses(reference):
    """Twice the curvature is four times the bending stiffness."""

    def doubled(f):
        e1, e2, shear, *bending = sanders_strains(f)
        return e1, e2, shear, *(2 * one for one in bending)

    case = reference("plain-clamped", load={"pressure": 0.01, "kind": "lateral"})
    ours, usual = Operators(case, strains=doubled).stress(), stress(case)
    x = np.array([20, 50, 100])  # the boundary layer is as long as the fourth root of the stiffness
    assert ours.at(x * 2**0.5)["radial_displacement"] == pytest.approx(usual.at(x)["radial_displacement"], rel=2e-3)
    assert ours.at(0)["axial_outer"] == pytest.approx(usual.at(0)["axial_outer"], rel=2e-3)
    assert "own-theory" in ours.warning_codes


def test_stresses_follow_an_own_wall_law_and_nothing_yields(reference):
    material = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_strength": 300}
    case = reference("plain-simple", material=material, load={"pressure": 0.01, "surface": "middle"})
    result, radius = Operators(case, wall_law=hoop_stiffened).stress(), case.hull.radius_at(0)
    hoop, middle = -0.01 * radius / case.hull.walls[0].start_thickness, result.midbay
    assert (middle.hoop_outer, middle.axial_outer) == pytest.approx((hoop, hoop / 2), rel=1e-4)
    assert middle.radial_displacement == pytest.approx(hoop * radius / 4e5, rel=1e-4)
    assert result.first_yield is None and "own-wall-law" in result.warning_codes


def test_an_own_theory_reaches_collapse():
    """Curvatures of 1.2 times their size are a bending stiffness of 1.44 times, whichever way it is said."""

    def curved(f):
        e1, e2, shear, *bending = sanders_strains(f)
        return e1, e2, shear, *(1.2 * one for one in bending)

    def law(t):
        plane = 2e5 / 0.91 * np.array([[1, 0.3, 0], [0.3, 1, 0], [0, 0, 0.35]])
        parts = (np.kron(np.diag(part), plane) for part in ([1, 0], [0, 1.44 / 12]))
        return sum(t[..., None, None] ** power * part for power, part in zip((1, 3), parts, strict=True))

    case = make_case(
        units="mm-MPa",
        material={"youngs_modulus": 2e5, "poisson_ratio": 0.3},
        segment=[{"shape": "cylinder", "radius": 100, "thickness": 1, "length": 100}],
        ends={"start": "simple", "end": "simple"},
        load={"pressure": 1, "surface": "middle"},
    )
    own = [Operators(case, strains=curved), Operators(case, wall_law=law)]
    buckling = own[0].buckle().critical.pressure
    assert buckling > 1.2 * buckle(case).critical.pressure
    assert own[1].collapse().collapse.pressure == pytest.approx(buckling, rel=0.03)
    assert own[0].collapse().collapse.pressure == pytest.approx(buckling, rel=0.03)
    with pytest.raises(InputError, match="strength"):
        Operators(vary(case, {"material.yield_strength": 300}), wall_law=law).collapse()


def test_own_strains_reach_the_first_yield_of_an_oval_tube():
    """With Donnell's curvature n² w/R², a ring buckles at D n⁴/((n² - 1) R³), and has 3/4 of the usual moment."""

    def donnell(f):
        return *sanders_strains(f)[:3], -f.ddw, f.n(f.n(f.w)) / f.r**2, 2 * f.n(f.dw) / f.r

    case = make_case(
        units="mm-MPa",
        material={"youngs_modulus": 2e5, "poisson_ratio": 0.0, "yield_strength": 100},
        segment=[{"shape": "cylinder", "radius": 300, "thickness": 6, "length": 10}],
        ends={"start": "symmetry", "end": "symmetry"},
        load={"pressure": 0.1, "kind": "lateral"},
        imperfection=[{"shape": "oval", "waves": 2, "amplitude": 1.0}],
    )
    result, critical = Operators(case, strains=donnell).collapse(), 16 / 3 * 2e5 * 0.02**3 / 12
    assert result.plastic_bifurcation.pressure == pytest.approx(critical, rel=0.005)
    first = result.first_yield.pressure
    assert 50 * first * (1 + 0.75 / (1 - first / critical)) == pytest.approx(100, rel=0.03)


def test_a_bad_theory_is_refused(reference):
    case = reference("plain-lateral")
    with pytest.raises(InputError, match="positive definite"):
        Operators(case, wall_law=lambda t: -np.ones((*t.shape, 6, 6)))
    with pytest.raises(InputError, match="couples shear"):
        Operators(case, wall_law=lambda t: hoop_stiffened(t) + 1e3)
    with pytest.raises(InputError, match="power of n"):
        Operators(case, strains=lambda f: [f.n(e) for e in sanders_strains(f)]).stiffness(2)


def test_a_result_is_a_picture_and_a_table_in_a_notebook(reference):
    result = buckle(reference("plain-lateral"), waves=5)
    for shown in (result, result.critical):
        picture, table = shown._repr_html_().split("<table>", 1)
        assert picture.count('<img src="data:image/png;base64,iVBOR') == 1
        assert f"<td>{result.critical.pressure:.5g}</td>" in table
