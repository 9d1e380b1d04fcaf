import numpy as np
import pytest
from scipy.optimize import lsq_linear

from xlcredit_engine.calibration.scale_descent import descend_within


def test_a_linear_problem_ends_where_scipys_does_with_unknowns_on_both_bounds():
    random = np.random.default_rng(1)
    design, target = random.normal(size=(60, 12)), random.normal(size=60)
    bounds = np.zeros(12), np.where(np.arange(12) < 6, 0.02, np.inf)
    other = lsq_linear(design, target, bounds, method="bvls")
    assert set(other.active_mask) == {-1, 0, 1}
    found, loss = descend_within(
        lambda x: design @ x - target, lambda x: design, np.full(12, 0.01), bounds, 1e-14
    )
    assert found == pytest.approx(other.x, abs=1e-6)
    assert loss == pytest.approx(2 * other.cost)


def test_it_follows_rosenbrocks_valley():
    found, _ = descend_within(
        lambda x: np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]]),
        lambda x: np.array([[-20 * x[0], 10], [-1, 0]]),
        np.array([-1.2, 1]),
        (np.full(2, -5.0), np.full(2, 5.0)),
        1e-10,
    )
    assert found == pytest.approx([1, 1])
