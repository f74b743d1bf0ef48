import runpy
from pathlib import Path

import numpy as np
import pytest

from ringshell import InputError, buckle
from ringshell.research import Operators, sanders_strains


@pytest.mark.parametrize("name", ["donnell", "orthotropic_wall", "frequencies"])
def test_example_meets_its_own_limit(name, capsys):
    runpy.run_path(str(Path(__file__).parents[1] / "examples" / f"{name}.py"))
    assert capsys.readouterr().out


def test_the_tensor_sums_to_the_matrix(reference):
    operators = Operators(reference("plain-lateral"))
    free = operators.free(5)
    summed = np.tensordot(5.0 ** np.arange(5), operators.tensor("geometric").todense(), 1)
    assert summed[np.ix_(free, free)] == pytest.approx(operators.geometric(5).toarray(), abs=1e-9)


def test_a_bad_theory_is_refused(reference):
    case = reference("plain-lateral")
    with pytest.raises(InputError, match="positive definite"):
        Operators(case, wall_law=lambda t: -np.ones((*t.shape, 6, 6)))
    with pytest.raises(InputError, match="power of n"):
        Operators(case, strains=lambda f: [f.n(e) for e in sanders_strains(f)]).stiffness(2)


def test_a_result_is_a_table_in_a_notebook(reference):
    result = buckle(reference("plain-lateral"))
    assert f"<td>{result.critical.pressure:.5g}</td>" in result._repr_html_()
