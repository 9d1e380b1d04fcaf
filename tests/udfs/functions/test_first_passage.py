import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

import xlcredit_udfs as udfs
from xlcredit.published.datasets import KATZ_SHOKHIREV_TABLE_1

B = (1.09, 0.14, 0.25, 1)


@pytest.mark.parametrize(
    ("rating", "model", "parameters"),
    [
        ("B", "bc", (2.0690, 0.2254)),
        ("B", "ebc", (1.0903, 0.1435, 0.2431)),
        ("BB", "bc", (2.8551, 0.2404)),
        ("BB", "ebc", (1.7223, 0.1493, 0.1715)),
    ],
)
def test_the_papers_model_columns(rating, model, parameters):
    pds = getattr(udfs, f"{model.upper()}_PD")(list(range(1, 21)), *parameters, 1)
    assert np.array(pds) * 100 == pytest.approx(KATZ_SHOKHIREV_TABLE_1[rating, model], abs=0.011)


def test_limits_at_time_zero():
    assert udfs.EBC_PD(0, *B) == udfs.EBC_HAZARD(0, *B) == udfs.EBC_SPREAD(0, *B) == 0
    assert udfs.BC_PD(0, 1, 0.1, 1) == udfs.BC_SPREAD(0, 1, 0.1, 1) == 0
    for method in ("shift", "exact"):
        assert udfs.EBC_PD(0, *B, 0.5, method) == 0
        near = udfs.EBC_SPREAD(1e-12, *B, 0.5, 0.6, method)
        assert udfs.EBC_SPREAD(0, *B, 0.5, 0.6, method) == pytest.approx(near, rel=1e-5)
    with pytest.raises(ValueError, match="limit is infinite"):
        udfs.EBC_HAZARD(0, 0, 0.1, 0.25, 1)


def test_a_reflecting_barrier_never_defaults():
    for function in (udfs.EBC_PD, udfs.EBC_HAZARD, udfs.EBC_SPREAD):
        assert function([1e-6, 1, 200], 0.5, [[-0.3], [0], [0.3]], 0, 0.2) == [[0, 0, 0]] * 3
    assert udfs.EBC_PD_LIMIT(1, -0.3, 0, 1) == 0


def test_a_start_on_an_absorbing_barrier_is_default():
    assert udfs.BC_PD([0, 1], 0, 0.1, 1) == [1, 1]
    assert udfs.BC_SPREAD(2, 0, 0.1, 1, 0.6) == pytest.approx(-math.log(0.4) / 2)


def test_spread_keeps_its_digits_when_survival_underflows():
    integral = quad(lambda t: udfs.BC_HAZARD(t, 1, -0.5, 0.1), 0, 200, points=[2, 5])[0]
    assert udfs.BC_SPREAD(200, 1, -0.5, 0.1) == pytest.approx(integral / 200, rel=1e-9)


@pytest.mark.parametrize("a", [-0.2, 0.2])
def test_long_run_pd_is_the_curves_limit(a):
    assert udfs.BC_PD_LIMIT(1.5, a, 0.8) == pytest.approx(udfs.BC_PD(1e4, 1.5, a, 0.8))
    assert udfs.EBC_PD_LIMIT(1.5, a, 0.3, 0.8) == pytest.approx(udfs.EBC_PD(1e4, 1.5, a, 0.3, 0.8))


@pytest.mark.parametrize("a", [-0.3, 0.3])
def test_mean_time_is_conditional_on_default(a):
    limit = udfs.BC_PD_LIMIT(2, a, 0.7)
    mean = quad(lambda t: 1 - udfs.BC_PD(t, 2, a, 0.7) / limit, 0, 1000, points=[5, 50])[0]
    assert udfs.BC_MEAN_TIME(2, a, 0.7) == pytest.approx(mean, rel=1e-8)


def test_mean_time_without_drift_is_infinite():
    with pytest.raises(ValueError, match="infinite"):
        udfs.BC_MEAN_TIME(2, 0, 1)


def test_density_integrates_to_survival_and_leaks_at_rate_k():
    survival = 1 - udfs.EBC_PD(3, *B)
    assert quad(lambda x: udfs.EBC_DENSITY(3, x, *B), 0, 30)[0] == pytest.approx(
        survival, rel=1e-10
    )
    assert 0.25 * udfs.EBC_DENSITY(3, 0, *B) == pytest.approx(udfs.EBC_HAZARD(3, *B) * survival)


def test_the_shift_is_refused_where_it_would_start_below_the_barrier():
    with pytest.raises(ValueError, match="exact"):
        udfs.EBC_PD(1, 0.5, 0.3, 0.25, 0.2, 0.4)
    assert 0 < udfs.EBC_PD(1, 0.5, 0.3, 0.25, 0.2, 0.4, "exact") < 1


def creditgrades_closed_form(t, equity, equity_vol, debt, rate, recovery=0.5, mean=0.5, lam=0.3):
    """Survival and par spread in closed form, where the product integrates."""
    sigma = equity_vol * equity / (equity + mean * debt)
    d = (equity + mean * debt) / (mean * debt) * math.exp(lam**2)
    xi, z = lam**2 / sigma**2, math.sqrt(0.25 + 2 * rate / sigma**2)

    def survival(time):
        root = math.sqrt(sigma**2 * time + lam**2)
        return ndtr(-root / 2 + math.log(d) / root) - d * ndtr(-root / 2 - math.log(d) / root)

    def g(u):
        root = sigma * math.sqrt(u)
        return sum(d ** (0.5 + s * z) * ndtr(-math.log(d) / root - s * z * root) for s in (1, -1))

    h = math.exp(rate * xi) * (g(t + xi) - g(xi))
    annuity = (survival(0) - survival(t) * math.exp(-rate * t) - h) / rate
    return survival(t), (1 - recovery) * (1 - survival(0) + h) / annuity


@pytest.mark.parametrize(
    "arguments", [(5, 25, 0.4, 30, 0.05), (0.5, 1, 0.8, 4, 0.01), (30, 2, 0.25, 1, 0.08)]
)
def test_creditgrades_agrees_with_its_closed_form(arguments):
    survival, spread = creditgrades_closed_form(*arguments)
    assert udfs.CREDITGRADES_PD(*arguments[:4]) == pytest.approx(1 - survival, rel=1e-10)
    assert udfs.CREDITGRADES_SPREAD(*arguments) == pytest.approx(spread, rel=1e-10)


def test_creditgrades_spread_passes_smoothly_through_a_zero_rate():
    below, at, above = udfs.CREDITGRADES_SPREAD(5, 25, 0.4, 30, [-1e-4, 0, 1e-4])
    assert at == pytest.approx((below + above) / 2, rel=1e-7)
