from math import exp, log, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad

import xlcredit_udfs as udfs
from tests.engine.structural.random_rate_paths import agrees, simulate
from xlcredit_engine.numerics.affine import vasicek_duration, vasicek_log_bond

TIMES = [0.02, 0.5, 3, 10, 40]


def by_quadrature(t, assets, debt, rate, sigma, covenant, gamma, payout, early, late):
    """PD and loss as a share of the safe bond, from the densities of passage and of survivors."""
    barrier = covenant * debt
    x0, a = log(assets / barrier) + gamma * t, rate - payout - gamma - sigma**2 / 2

    def passage(s):
        return x0 / sigma / sqrt(2 * pi * s**3) * exp(-((x0 + a * s) ** 2) / (2 * sigma**2 * s))

    def survivors(x):
        free = exp(-((x - x0 - a * t) ** 2) / (2 * sigma**2 * t)) / sigma / sqrt(2 * pi * t)
        return free * -np.expm1(-2 * x * x0 / (sigma**2 * t))

    def total(at_barrier, at_maturity):
        tight = {"epsabs": 0, "epsrel": 1e-12, "limit": 200}
        before = quad(lambda s: passage(s) * at_barrier(s), 0, t, **tight)[0]
        return before + quad(lambda x: survivors(x) * at_maturity(x), 0, -log(covenant), **tight)[0]

    return total(lambda s: 1, lambda x: 1), total(
        lambda s: 1 - early * covenant * exp((rate - gamma) * (t - s)),
        lambda x: 1 - late * covenant * exp(x),
    )


@pytest.mark.parametrize("t", TIMES)
@pytest.mark.parametrize(
    "bond",
    [
        (140, 100, 0.05, 0.25, 0.7, 0.05, 0.0, 1, 1),
        (140, 100, 0.03, 0.3, 0.9, 0.08, 0.04, 0.6, 0.8),
        (95, 100, -0.01, 0.1, 0.5, 0.0, 0.09, 0.3, 1),
        (120, 100, 0.06, 0.6, 1.0, 0.01, 0.02, 0.5, 0.2),
    ],
)
def test_the_black_cox_bond_matches_quadrature_far_into_the_tail(t, bond):
    pd, loss = by_quadrature(t, *bond)
    assert udfs.BC_BOND_PD(t, *bond) == pytest.approx(pd, rel=1e-10, abs=0)
    assert udfs.BC_BOND_SPREAD(t, *bond) == pytest.approx(-np.log1p(-loss) / t, rel=1e-9, abs=0)
    assert udfs.BC_BOND_PRICE(t, *bond) == pytest.approx(exp(-bond[2] * t) * (1 - loss), rel=1e-9)


@pytest.mark.parametrize("covenant", [0, 1e-12])
def test_with_no_covenant_it_is_merton(covenant):
    firm = (140, 100, 0.05, 0.25)
    for ours, merton in (
        (udfs.BC_BOND_PD, udfs.MERTON_PD),
        (udfs.BC_BOND_SPREAD, udfs.MERTON_SPREAD),
    ):
        expected = merton([0, *TIMES], *firm, 0.03)
        assert ours([0, *TIMES], *firm, covenant, 0.02, 0.03) == pytest.approx(expected, 1e-9, 0)


def test_a_covenant_raises_the_pd_and_protects_the_bond():
    covenants = [0, 0.4, 0.8, 1]
    assert np.all(np.diff(udfs.BC_BOND_PD(5, 140, 100, 0.05, 0.3, covenants, 0.05)) > 0)
    spreads = udfs.BC_BOND_SPREAD(5, 140, 100, 0.05, 0.3, covenants, 0.05)
    assert np.all(np.diff(spreads) < 0)
    assert spreads[-1] == pytest.approx(0, abs=1e-15)


def test_the_early_pd_is_the_first_passage():
    expected = udfs.BC_PD(5, log(2) + 0.2, 0.05 - 0.01 - 0.04 - 0.045, 0.3)
    assert udfs.BC_BOND_EARLY_PD(5, 140, 100, 0.05, 0.3, 0.7, 0.04, 0.01) == pytest.approx(expected)


def test_a_firm_below_its_barrier_is_wound_up_today():
    bond = (5, 50, 100, 0.05, 0.3, 0.8, 0, 0.02, 0.6)
    assert udfs.BC_BOND_PD(*bond) == 1
    assert udfs.BC_BOND_PRICE(*bond) == pytest.approx(0.3)


def test_at_time_zero():
    assert udfs.BC_BOND_PD(0, [140, 90, 50], 100, 0.05, 0.3, 0.8) == [0, 1, 1]
    prices = udfs.BRIYS_PRICE(0, [140, 90, 50], 100, 0.05, 0.3, 1, 0.05, 0.01, 0, 0.8, 0.5, 0.9)
    assert prices == pytest.approx([1, 0.81, 0.25])
    with pytest.raises(udfs.CreditError, match="infinite"):
        udfs.BC_BOND_SPREAD(0, 90, 100, 0.05, 0.3, 0.8)


def test_briys_with_a_constant_rate_is_the_black_cox_bond():
    for measure in ("PD", "EARLY_PD", "PRICE", "SPREAD"):
        briys, bond = (getattr(udfs, f"{name}_{measure}") for name in ("BRIYS", "BC_BOND"))
        expected = bond(TIMES, 140, 100, 0.05, 0.25, 0.8, 0.05, 0, 0.6, 0.7)
        found = briys(TIMES, 140, 100, 0.05, 0.25, 0.3, 0.05, 0, 0.5, 0.8, 0.6, 0.7)
        assert found == pytest.approx(expected, rel=1e-10, abs=0)


def test_briys_matches_simulation():
    t, sigma, rates, rho = 8, 0.2, (0.15, 0.06, 0.03), 0.5

    def net_sigma(s):
        bond = rates[2] * vasicek_duration(t - s, rates[0])
        return sqrt(sigma**2 + 2 * rho * sigma * bond + bond**2)

    def log_barrier(s, rate, *_):
        return log(70) + vasicek_log_bond(t - s, rate, *rates)

    end = simulate(t, 110, 0.04, sigma, *rates, rho, log_barrier, net_sigma=net_sigma)[-1]
    cover = np.exp(end.log_assets) / 100
    paid = (1 - end.alive) * 0.5 * 0.7 + end.alive * np.where(cover < 1, 0.8 * cover, 1)
    price = udfs.BRIYS_PRICE(t, 110, 100, 0.04, sigma, *rates, rho, 0.7, 0.5, 0.8)
    safe = exp(vasicek_log_bond(t, 0.04, *rates))
    assert agrees(safe - price, end.discount * (1 - paid))


@pytest.mark.parametrize(
    ("model", "inputs"),
    [("bc_bond", (0.05, 0.25, 0.8)), ("briys", (0.05, 0.25, 0.5, 0.05, 0.01, 0, 0.8))],
)
def test_a_fit_recovers_the_firm(model, inputs):
    years = list(range(1, 11))
    pds = getattr(udfs, f"{model.upper()}_PD")(years, 100, 60, *inputs)
    curve = [list(point) for point in zip(years, pds, strict=True)]
    fit = {row[0]: row[1] for row in udfs.CREDIT_FIT(model, curve)}
    assert [fit["debt"], fit["sigma"], fit["covenant"]] == pytest.approx([60, 0.25, 0.8], rel=1e-4)
