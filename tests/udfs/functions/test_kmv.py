"""KMV's fit against a plain iteration and a plain likelihood search, on simulated firms."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_ndtr, ndtr

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError, InputError

DAYS = np.busday_offset("2023-01-02", np.arange(250))
RATE = np.linspace(0.02, 0.04, 250)


def call(assets, debt, sigma):
    upper = (np.log(assets / debt) + RATE) / sigma + sigma / 2
    return assets * ndtr(upper) - debt * np.exp(-RATE) * ndtr(upper - sigma), upper


def simulated(level=80):
    assets = 100 * np.exp(np.random.default_rng(5).normal(0, 0.3 / 252**0.5, 250).cumsum())
    debt = level * np.repeat([1, 1.02, 0.99, 1.03, 1], 50)
    return call(assets, debt, 0.3)[0], debt


def by_bisection(equity, debt, sigma):
    low, high = equity, equity + debt
    for _ in range(55):
        middle = (low + high) / 2
        is_low = call(middle, debt, sigma)[0] < equity
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return low


def fit(*arguments, column=1):
    return {row[0]: row[column] for row in x.KMV_FIT(1, *arguments)}


def test_the_default_point_and_its_distance():
    assert x.KMV_DEFAULT_POINT(40, 60) == 70
    assert x.KMV_DD(140, 70, 0.25) == 2


@pytest.mark.parametrize("level", [10, 80, 140])
def test_the_iteration_reaches_the_plain_one(level):
    equity, debt = simulated(level)
    sigma, before = 0.5, 0
    while abs(sigma - before) > 1e-12:
        assets = by_bisection(equity, debt, sigma)
        sigma, before = np.diff(np.log(assets)).std() * 252**0.5, sigma
    ours = fit(equity, debt, RATE)
    assert [ours["sigma"], ours["assets"]] == pytest.approx([sigma, assets[-1]], rel=1e-9)
    assert ours["pd"] == pytest.approx(x.MERTON_PD(1, assets[-1], debt[-1], 0.04, sigma), rel=1e-7)
    np.testing.assert_allclose(x.KMV_ASSETS(1, equity, debt, RATE, sigma), assets, rtol=1e-9)


def test_maximum_likelihood_and_its_errors_match_a_plain_search():
    equity, debt = simulated(110)

    def cost(point):
        drift, sigma = point
        assets = by_bisection(equity, debt, sigma)
        shocks = np.diff(np.log(assets)) - (drift - sigma**2 / 2) / 252
        change = np.log(assets) + log_ndtr(call(assets, debt, sigma)[1])
        return np.sum(np.log(sigma) + 252 * shocks**2 / (2 * sigma**2) + change[1:])

    best = minimize(cost, [0, 0.3], method="Nelder-Mead", options={"xatol": 1e-7}).x
    steps = 3e-4 * np.eye(2)
    hessian = [
        [
            cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b)
            for a in steps
        ]
        for b in steps
    ]
    expected = np.sqrt(np.diag(np.linalg.inv(hessian))) * 6e-4
    ours, errors = (fit(equity, debt, RATE, None, "method=mle", column=n) for n in (1, 2))
    assert [ours["drift"], ours["sigma"]] == pytest.approx(best, abs=1e-6)
    assert [errors["drift"], errors["sigma"]] == pytest.approx(expected, rel=1e-4)
    sigmas = best[1] + np.array([-1e-5, 1e-5])
    assets = [by_bisection(equity, debt, sigma)[-1] for sigma in sigmas]
    distances = x.MERTON_DD(1, assets, debt[-1], 0.04, sigmas)
    slopes = abs(np.diff([assets, distances]).ravel()) / 2e-5
    assert [errors["assets"], errors["dd"]] == pytest.approx(slopes * expected[1], rel=1e-4)


def test_dates_sort_the_rows_and_measure_the_gaps():
    equity, debt = simulated()
    whole = fit(equity, debt, RATE)["sigma"]
    assert fit(equity[::-1], debt[::-1], RATE[::-1], DAYS[::-1])["sigma"] == whole
    assert fit(equity * 1e9, debt * 1e9, RATE)["sigma"] == pytest.approx(whole, rel=1e-12)
    kept = abs(np.arange(250) - 120) > 20
    blank = fit(
        [value if keep else None for value, keep in zip(equity, kept, strict=True)], debt, RATE
    )
    absent = fit(equity[kept], debt[kept], RATE[kept], DAYS[kept])
    assert "41 of 250 rows" in blank["diagnostics"]
    assert blank["sigma"] == pytest.approx(absent["sigma"], rel=1e-3)
    weekly = equity[::5], debt[::5], RATE[::5]
    by_periods = fit(*weekly, None, {"periods": 365 / 7})["sigma"]
    assert fit(*weekly, DAYS[::5])["sigma"] == pytest.approx(by_periods, rel=1e-12)


def test_a_step_in_the_debt_is_reported_and_can_be_skipped():
    equity, _ = simulated(10)
    debt = np.repeat([10.0, 60], 125)
    kept, skipped = (fit(equity, debt, 0.03, None, f"debt_steps={s}") for s in ("keep", "skip"))
    assert "changes in the debt" in kept["diagnostics"]
    assert skipped["sigma"] < 0.33 < kept["sigma"]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (([5, 6, 7], 10, 0.03), DomainError, "at least 10"),
        (([5] * 30, 10, 0.03), DomainError, "never changes"),
        (([5, 6, 0] * 10, 10, 0.03), DomainError, "equity is 0 at observation 3"),
        (([5, 6] * 10, 10, 3), DomainError, "0.05 for 5%"),
        (([5, 6] * 10, [10, 11], 0.03), InputError, "one length"),
        ((["price", 6, 7], 10, 0.03), InputError, "without its header"),
        (([5, 6] * 10, 10, 0.03, ["2024-01-02"] * 20), InputError, "Two rows"),
    ],
)
def test_a_bad_history_gets_its_reason(arguments, error, words):
    with pytest.raises(error, match=words):
        fit(*arguments)


def test_edf_follows_the_users_table():
    table = [["DD", "EDF (%)"], [3, 1], [1, 16], [6, 0]]
    assert x.KMV_EDF([-5, 1, 2, 4.5, 9], table) == pytest.approx([0.16, 0.16, 0.04, 0.005, 0])
    with pytest.raises(DomainError, match="rises"):
        x.KMV_EDF(2, [[1, 0.1], [2, 0.01], [3, 0.02]])
    with pytest.raises(DomainError, match="percent"):
        x.KMV_EDF(2, [[1, 16], [2, 0.9], [3, 0.2]])


def test_edf_is_estimated_from_a_history():
    counts = [["dd", "firms", "defaults"], [1, 100, 10], [2, 100, 2], [3, 300, 9], [5, 100, 0]]
    assert x.KMV_EDF_TABLE(counts)[1:] == [[1, 0.1, 100, 10], [3.2, 0.022, 500, 11]]
    rng = np.random.default_rng(6)
    distances = rng.uniform(0, 6, 40_000)
    outcomes = np.column_stack([distances, rng.random(40_000) < 0.4 * np.exp(-distances)]).tolist()
    _, frequencies, firms, _ = np.transpose(x.KMV_EDF_TABLE(outcomes)[1:])
    assert (np.diff(frequencies) < 0).all()
    assert firms.sum() == 40_000
    assert x.KMV_EDF([1, 2], outcomes) == pytest.approx(0.4 * np.exp([-1, -2]), rel=0.15)
    with pytest.raises(DomainError, match="no default"):
        x.KMV_EDF(2, [["dd", "defaulted"], [1, 0], [2, 0]])
