import numpy as np
import pytest

from ringshell.solvers.conjugate import Directions


@pytest.mark.parametrize("lowest", [0.1, -0.1])
def test_shared_directions_solve_every_load_and_show_the_sign_of_the_matrix(lowest):
    random = np.random.default_rng(1)
    axes, loads = np.linalg.qr(random.normal(size=(20, 20)))[0], random.normal(size=(2, 20))
    matrix = axes * np.linspace(lowest, 5, 20) @ axes.T
    directions = Directions(lambda vector: matrix @ vector, loads)
    for count in range(20):
        directions.add(directions.residuals[count % 2].copy())
    assert directions.solutions == pytest.approx(np.linalg.solve(matrix, loads.T).T)
    assert directions.definite == (lowest > 0)
