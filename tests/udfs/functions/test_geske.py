"""Geske's recursion and the two-bucket closed form, against each other and other routes."""

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.numerics.bivariate import bivariate_normal

BOND = [[n / 2, 2 + 60 * (n == 20)] for n in range(1, 21)]


def named(table):
    return {name: np.array(cells) for name, *cells in zip(*table, strict=True)}


@pytest.mark.parametrize(
    ("h", "k", "rho"),
    [(0.3, -1, 0.45), (-6, -7, 0.7), (8, -8.5, -0.45), (1, -1.001, -0.99), (2, 2.01, 0.9995)],
)
def test_the_bivariate_normal_keeps_its_digits(h, k, rho):
    with mp.workdps(25):
        root, scale = mp.sqrt(1 - mp.mpf(rho) ** 2), mp.ncdf(min(h, k))
        edges = [k - width for width in (14, 4, 2, 1, 0.3, 0.1, 0.03, 0)]
        exact = scale * mp.quad(lambda y: mp.npdf(y) * mp.ncdf((h - rho * y) / root) / scale, edges)
    assert bivariate_normal(h, k, rho) == pytest.approx(float(exact), rel=1e-12, abs=0)


def test_one_payment_is_merton():
    assets, merton = [[30], [100], [400]], (80, 0.05, [[0.1, 0.3]])
    for name in ("EQUITY", "DEBT", "SPREAD"):
        np.testing.assert_allclose(
            getattr(x, f"GESKE_{name}")([[2, 80]], assets, *merton[1:]),
            getattr(x, f"MERTON_{name}")(2, assets, *merton),
            rtol=1e-9,
        )
    assert x.GESKE_PD([1.9, 2], [[2, 80]], 100, 0.05, 0.3) == pytest.approx(
        [0, x.MERTON_PD(2, 100, 80, 0.05, 0.3)]
    )


def test_two_buckets_by_quadrature():
    def left(assets):
        return x.MERTON_EQUITY(4, assets, 50, 0.05, 0.25) - 20

    def weighted(z):
        return left(100 * np.exp(0.05 - 0.25**2 / 2 + 0.25 * z)) * np.exp(-z * z / 2 - 0.05)

    boundary = brentq(left, 20, 80, xtol=1e-13)
    start = (np.log(boundary / 100) - 0.05 + 0.25**2 / 2) / 0.25
    equity = quad(weighted, start, 12, epsrel=1e-12)[0] / np.sqrt(2 * np.pi)
    ours = named(x.GESKE_BUCKETS(1, 5, 100, 20, 50, 0.05, 0.25))
    assert [ours["boundary"][0], ours["equity"][0]] == pytest.approx([boundary, equity], rel=1e-11)


@pytest.mark.parametrize(
    ("short_t", "long_t", "assets", "sigma", "drift"),
    [
        (1, 5, 100, 0.25, None),
        (0.02, 20, 50, 0.6, 0.1),
        (4.9, 5, 60, 0.05, -0.1),
        (1, 3, 40, 0.2, 0),
    ],
)
def test_the_recursion_matches_the_closed_form(short_t, long_t, assets, sigma, drift):
    closed = named(x.GESKE_BUCKETS(short_t, long_t, assets, 20, 50, 0.03, sigma, drift))
    firm = [[short_t, 20], [long_t, 50]], assets, 0.03, sigma
    steps = named(x.GESKE_BOUNDARIES(*firm, drift))
    ours = [x.GESKE_EQUITY(*firm), x.GESKE_DEBT(*firm), steps["boundary"][0], *steps["pd"]]
    names = "equity", "debt", "boundary", "short_pd", "total_pd", "forward_pd"
    assert [*ours, steps["forward_pd"][1]] == pytest.approx(
        [closed[n][0] for n in names], rel=1e-10
    )


def test_twenty_payments_by_simulation_and_by_the_boundary_condition():
    steps = named(x.GESKE_BOUNDARIES(BOND, 100, 0.05, 0.25))
    shocks = np.random.default_rng(3).normal(size=(100_000, 20))
    paths = 100 * np.exp(np.cumsum((0.05 - 0.25**2 / 2) / 2 + 0.25 * 0.5**0.5 * shocks, axis=1))
    alive = np.cumprod(paths > steps["boundary"], axis=1)
    np.testing.assert_allclose(steps["pd"], 1 - alive.mean(axis=0), atol=4e-3)
    discounts = np.exp(-0.05 * steps["t"])
    taken = -np.diff(alive, prepend=1) * paths
    debt = ((alive * steps["payment"] + taken) @ discounts).mean()
    assert x.GESKE_DEBT(BOND, 100, 0.05, 0.25) == pytest.approx(debt, abs=0.1)
    rest = [[t - 0.5, payment] for t, payment in BOND[1:]]
    assert x.GESKE_EQUITY(rest, steps["boundary"][0], 0.05, 0.25) == pytest.approx(2, rel=1e-11)


def test_equity_is_its_exposure_less_the_expected_payments():
    """Ties the backward pass to the forward one: equity is homogeneous in assets and payments."""
    low, equity, high = x.GESKE_EQUITY(BOND, [99.999, 100, 100.001], 0.05, 0.25)
    steps = named(x.GESKE_BOUNDARIES(BOND, 100, 0.05, 0.25))
    paid = steps["payment"] * np.exp(-0.05 * steps["t"]) @ (1 - steps["pd"])
    assert equity == pytest.approx(100 * (high - low) / 0.002 - paid, rel=1e-9)


def test_solve_recovers_known_firms():
    rng = np.random.default_rng(4)
    assets, sigma = 10 ** rng.uniform(0, 12, 60), rng.uniform(0.03, 0.6, 60)
    debt, share = assets * rng.uniform(0.05, 1.1, 60), rng.uniform(0.02, 0.98, 60)
    debts = debt * share, debt * (1 - share), 0.03
    firms = named(x.GESKE_BUCKETS(1, 4, assets, *debts, sigma))
    found = named(x.GESKE_SOLVE(1, 4, firms["equity"], firms["equity_vol"], *debts))
    np.testing.assert_allclose([found["assets"], found["sigma"]], [assets, sigma], rtol=1e-9)


def test_a_schedule_may_be_untidy_but_not_wrong():
    untidy = [["Years", "Amount"], [5, 30], ["1Y", 20], [3, 0], [5, 20]]
    tidy = x.GESKE_EQUITY([[1, 20], [5, 50]], 100, 0.05, 0.25)
    assert x.GESKE_EQUITY(untidy, 100, 0.05, 0.25) == tidy
    with pytest.raises(DomainError, match="none below 0"):
        x.GESKE_EQUITY([[1, -20], [5, 50]], 100, 0.05, 0.25)
    with pytest.raises(InputError, match="no payment"):
        x.GESKE_EQUITY([[1, 20], [2, None], [5, 50]], 100, 0.05, 0.25)
    with pytest.raises(DomainError, match="Merge"):
        x.GESKE_EQUITY([[1, 20], [1 + 1e-8, 20], [30, 50]], 100, 0.05, 0.25)
    with pytest.raises(DomainError, match="later than"):
        x.GESKE_BUCKETS(5, 5, 100, 20, 50, 0.05, 0.25)
