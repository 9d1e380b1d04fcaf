"""Leland and Leland-Toft, by differences, searches and quadrature."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError

# Rate, sigma, tax, cost and payout.
MARKETS = [(0.06, 0.2, 0.35, 0.5, 0), (0.075, 0.2, 0.35, 0.5, 0.07), (0.03, 0.35, 0.21, 0.2, 0.04)]
PAYING = MARKETS[1]
each_market = pytest.mark.parametrize("market", MARKETS)


def integral(function, end):
    return quad(function, 0, end, epsabs=0, epsrel=1e-11, limit=200)[0]


def density(t, barrier, market):
    """That of the default time, for assets of 100."""
    rate, sigma, _, _, payout = market
    distance = np.log(100 / barrier)
    gap = distance + (rate - payout - sigma**2 / 2) * t
    return distance / (sigma * np.sqrt(2 * np.pi * t**3)) * np.exp(-(gap**2) / (2 * sigma**2 * t))


def peak(function, low, high):
    found = minimize_scalar(lambda c: -function(c), bounds=(low, high), options={"xatol": 1e-9})
    return found.x, -found.fun


def slope_at(barrier, equity):
    step = 1e-5 * barrier
    return (4 * equity(barrier + step) - equity(barrier + 2 * step)) / (2 * step)


@each_market
@pytest.mark.parametrize("protected", [False, True])
def test_a_search_finds_the_same_optimum(market, protected):
    coupon, firm = peak(lambda c: x.LELAND_FIRM(100, c, *market, protected), 0.01, 10)
    optimum = dict(x.LELAND_OPTIMUM(100, *market, protected))
    assert optimum["coupon"] == pytest.approx(coupon, rel=1e-6)
    assert optimum["firm"] == pytest.approx(firm, rel=1e-12)
    assert firm == pytest.approx(100 + optimum["tax_shield"] - optimum["bankruptcy_cost"])


@each_market
def test_a_search_finds_the_same_capacity(market):
    default_coupon = 100 / x.LELAND_BARRIER(100, 1, *market)
    _, most = peak(lambda c: x.LELAND_DEBT(100, c, *market), 0, default_coupon)
    assert x.LELAND_CAPACITY(100, *market) == pytest.approx(most, rel=1e-12)


@each_market
def test_perpetual_debt_by_quadrature_and_smooth_pasting(market):
    rate, cost, barrier = market[0], market[3], x.LELAND_BARRIER(100, 4, *market)
    price = integral(lambda t: np.exp(-rate * t) * density(t, barrier, market), 2000)
    debt = 4 / rate * (1 - price) + (1 - cost) * barrier * price
    assert x.LELAND_DEBT(100, 4, *market) == pytest.approx(debt, rel=1e-10)
    assert x.LELAND_SPREAD(100, 4, *market) == pytest.approx(4 / debt - rate, rel=1e-8)
    pd = integral(lambda t: density(t, barrier, market), 10)
    assert x.LELAND_PD(10, 100, 4, *market) == pytest.approx(pd, rel=1e-10)
    assert abs(slope_at(barrier, lambda assets: x.LELAND_EQUITY(assets, 4, *market))) < 1e-7


@pytest.mark.parametrize("cost", [0, 1e-6, 0.5, 1])
def test_protected_debt_is_worth_its_barrier(cost):
    firm = (100, [1e-9, 0.5, 3, 5.9], 0.06, 0.2, 0.35, cost, 0.01, True)
    np.testing.assert_allclose(x.LELAND_DEBT(*firm), x.LELAND_BARRIER(*firm), rtol=1e-12)


def test_no_debt_no_tax_and_default():
    market = MARKETS[0]
    assert x.LELAND_COUPON(100, 0.06, 0.2, 0, 0.5) == 0
    assert dict(x.LELAND_OPTIMUM(100, 0.06, 0.2, 0, 0.5))["equity"] == 100
    assert x.LELAND_PD(5, 100, [0, 50], *market) == [0, 1]
    assert x.LELAND_DEBT(100, [0, 50], *market) == [0, 50]
    assert x.LELAND_EQUITY(100, [0, 50], *market) == [100, 0]
    with pytest.raises(DomainError, match="rate"):
        x.LELAND_COUPON(100, 0, 0.2, 0.35, 0.5)


@each_market
def test_solve_recovers_assets_and_sigma(market):
    rate, sigma, *rest = market
    firm = (1e9, [1e6, 3e7, 7e7], *market)
    equity, spread = x.LELAND_EQUITY(*firm), x.LELAND_SPREAD(*firm)
    rows = x.LELAND_SOLVE(equity, spread, firm[1], rate, *rest)[1:]
    np.testing.assert_allclose(rows, [[1e9, sigma]] * 3, rtol=1e-9)


@each_market
@pytest.mark.parametrize("maturity", [0.5, 5, 30])
def test_finite_debt_by_quadrature(market, maturity):
    firm, (rate, _, _, cost, _) = (maturity, 100, 55, 3.5, *market), market
    barrier = x.LELAND_TOFT_BARRIER(*firm)

    def safe(t):
        return 3.5 / rate + (55 - 3.5 / rate) * np.exp(-rate * t)

    def loss(t):
        """For the bond with the full maturity, from default at t."""
        lost = safe(maturity - t) - (1 - cost) * barrier
        return np.exp(-rate * t) * lost * density(t, barrier, market)

    price = (safe(maturity) - integral(loss, maturity)) / 55
    assert x.LELAND_TOFT_BOND(maturity, *firm) == pytest.approx(price, rel=1e-10)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    average = x.LELAND_TOFT_BOND(maturity * (nodes + 1) / 2, *firm) @ weights / 2
    assert x.LELAND_TOFT_DEBT(*firm) == pytest.approx(55 * average, rel=1e-10)
    promised = rate + x.LELAND_TOFT_SPREAD(*firm)
    at_yield = 3.5 / 55 / promised + (1 - 3.5 / 55 / promised) * np.exp(-promised * maturity)
    assert at_yield == pytest.approx(price, rel=1e-10)
    pd = integral(lambda t: density(t, barrier, market), 7)
    assert x.LELAND_TOFT_PD(7, *firm) == pytest.approx(pd, rel=1e-10)


@pytest.mark.parametrize("maturity", [0.25, 1, 2, 3])
def test_a_tiny_spread_keeps_its_digits(maturity):
    firm, rate = (maturity, 100, 20, 1.6, *PAYING), PAYING[0]
    barrier = x.LELAND_TOFT_BARRIER(*firm)

    def loss(t):
        left = np.exp(-rate * (maturity - t))
        promised = 0.08 / rate * (1 - left) + left
        return density(t, barrier, PAYING) * np.exp(-rate * t) * (promised - 0.5 * barrier / 20)

    def fall_in_price(spread):
        def fall(t):
            return -np.exp(-rate * t) * np.expm1(-spread * t)

        return 0.08 * integral(fall, maturity) + fall(maturity)

    spread = x.LELAND_TOFT_SPREAD(*firm)
    assert 0 < spread < 1e-4
    assert fall_in_price(spread) == pytest.approx(integral(loss, maturity), rel=1e-9, abs=0)


@each_market
@pytest.mark.parametrize("maturity", [0.5, 5, 30])
@pytest.mark.parametrize("cutoff", [False, True])
@pytest.mark.parametrize("coupon", [1, 3.5])
def test_finite_debt_pastes_smoothly(market, maturity, cutoff, coupon):
    terms = (45, coupon, *market, cutoff)
    barrier = x.LELAND_TOFT_BARRIER(maturity, 100, *terms)
    assert x.LELAND_TOFT_EQUITY(maturity, barrier * 1.001, *terms) > 0
    assert abs(slope_at(barrier, lambda a: x.LELAND_TOFT_EQUITY(maturity, a, *terms))) < 1e-6


def test_the_cut_off_tax_shield_by_quadrature():
    rate, sigma, tax, _, payout = PAYING
    firm = (5, 100, 45, 4, *PAYING, True)
    barrier, drift = x.LELAND_TOFT_BARRIER(*firm), rate - payout - sigma**2 / 2
    start, level = np.log(100 / barrier), np.log(4 / payout / barrier)

    def alive_and_covered(t):
        s = sigma * np.sqrt(t)
        image = np.exp(-2 * drift * start / sigma**2) * ndtr((drift * t - start - level) / s)
        return np.exp(-rate * t) * (ndtr((start + drift * t - level) / s) - image)

    assert level > 0
    shield = tax * 4 * integral(alive_and_covered, 600)
    assert x.LELAND_TOFT_TAX_SHIELD(*firm) == pytest.approx(shield, rel=1e-9)


@each_market
def test_a_long_maturity_gives_leland(market):
    for name in ("BARRIER", "DEBT", "EQUITY", "FIRM", "SPREAD", "LEVERAGE"):
        finite = getattr(x, f"LELAND_TOFT_{name}")(1e9, 100, 60, 4, *market)
        assert finite == pytest.approx(getattr(x, f"LELAND_{name}")(100, 4, *market), rel=1e-6)
    best = dict(zip(*x.LELAND_TOFT_OPTIMUM(1e9, 100, *market), strict=True))
    assert best["coupon"] == pytest.approx(x.LELAND_COUPON(100, *market), rel=1e-6)


@pytest.mark.parametrize("cutoff", [False, True])
@pytest.mark.parametrize("maturity", [1, 5, 20])
def test_the_par_coupon_and_the_optimum_by_search(maturity, cutoff):
    market = (*PAYING, cutoff)

    def at_par(debt):
        def premium(coupon):
            return x.LELAND_TOFT_BOND(maturity, maturity, 100, debt, coupon, *market) - 1

        return brentq(premium, 0.07 * debt, 0.11 * debt, xtol=1e-13)

    best = dict(zip(*x.LELAND_TOFT_OPTIMUM(maturity, 100, *market), strict=True))
    near = best["principal"] * 0.8, best["principal"] * 1.03
    debt, firm = peak(lambda d: x.LELAND_TOFT_FIRM(maturity, 100, d, at_par(d), *market), *near)
    assert best["principal"] == pytest.approx(debt, rel=1e-5)
    assert best["firm"] == pytest.approx(firm, rel=1e-11)
    debts = [1e-6, 10, debt]
    coupons = x.LELAND_TOFT_PAR_COUPON(maturity, 100, debts, *market)
    assert coupons[0] == pytest.approx(0.075e-6, rel=1e-9)
    assert coupons[1:] == pytest.approx([at_par(10), at_par(debt)], rel=1e-10)


def test_the_higher_of_two_peaks_is_the_optimum():
    market = 0.01, 0.46, 0.287, 0.04, 0.029, True
    debts = np.linspace(0.2, 75, 375)
    coupons = x.LELAND_TOFT_PAR_COUPON(0.836, 100, debts, *market)
    values = x.LELAND_TOFT_FIRM(0.836, 100, debts, coupons, *market)
    assert np.count_nonzero(np.diff(np.sign(np.diff(values))) < 0) == 2
    best = dict(zip(*x.LELAND_TOFT_OPTIMUM(0.836, 100, *market), strict=True))
    assert 0 <= best["firm"] - max(values) < 0.01


def test_longer_debt_is_more_levered_and_tempts_the_owners_to_take_risk():
    rows = x.LELAND_TOFT_OPTIMUM([[1], [5], [20]], 100, *PAYING, True)[1:]
    maturity, coupon, principal, *_, leverage, _ = np.transpose(rows)
    assert (np.diff(leverage) > 0).all()
    firm = maturity, 55, principal, coupon
    equity, debt = np.transpose(x.LELAND_TOFT_SUBSTITUTION(*firm, *PAYING, True)[1:])
    assert equity[0] < 0 < equity[2]
    assert debt[2] < 0
    up, down = (x.LELAND_TOFT_EQUITY(*firm, 0.075, s, *PAYING[2:], True) for s in (0.201, 0.199))
    np.testing.assert_allclose(equity, np.subtract(up, down) / 0.002, rtol=1e-3)


def test_what_has_no_answer_says_so():
    with pytest.raises(DomainError, match="debt capacity"):
        x.LELAND_TOFT_PAR_COUPON(5, 100, 95, *PAYING, True)
    with pytest.raises(DomainError, match="no peak"):
        x.LELAND_TOFT_OPTIMUM(5, 100, *MARKETS[0])
    _, short, long = x.LELAND_TOFT_OPTIMUM([5, 20], 100, *MARKETS[0])
    assert (short[1], long[1] > 0) == ("#NUM!", True)


@each_market
def test_the_shield_and_the_bankruptcy_cost_by_quadrature(market):
    rate, _, tax, cost, _ = market

    def one_at_default(barrier):
        return integral(lambda t: np.exp(-rate * t) * density(t, barrier, market), np.inf)

    perpetual, rolled = (100, 4, *market), (5, 100, 40, 3, *market)
    barrier = x.LELAND_BARRIER(*perpetual)
    price = one_at_default(barrier)
    assert x.LELAND_TAX_SHIELD(*perpetual) == pytest.approx(tax * 4 * (1 - price) / rate, rel=1e-9)
    assert x.LELAND_BANKRUPTCY_COST(*perpetual) == pytest.approx(cost * barrier * price, rel=1e-9)
    barrier = x.LELAND_TOFT_BARRIER(*rolled)
    expected = cost * barrier * one_at_default(barrier)
    assert x.LELAND_TOFT_BANKRUPTCY_COST(*rolled) == pytest.approx(expected, rel=1e-9)
