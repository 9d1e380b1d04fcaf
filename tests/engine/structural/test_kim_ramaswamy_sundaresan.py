from itertools import pairwise
from math import exp, log, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad

import xlcredit_udfs as udfs
from tests.engine.structural.random_rate_paths import agrees, simulate
from xlcredit_engine.numerics.affine import cir_log_bond

RATES = (0.3, 0.06, 0.12)
# The barrier is 3 / 0.06 = 50.
FIRM = (100, 70, 3, 0.04, 0.25, *RATES, -0.4, 0.06)
BOND = (*FIRM, 0.4)


def constant_rate(coupon=3, payout=0.06, lgd=0.4):
    return (100, 70, coupon, 0.05, 0.25, 0.3, 0.05, 0, 0, payout, lgd)


def flat_price(t, coupon_rate, rate):
    return coupon_rate * -np.expm1(-rate * t) / rate + exp(-rate * t)


@pytest.mark.parametrize("t", [0.4, 3, 20])
@pytest.mark.parametrize("lgd", [0.1, 0.6])
def test_with_a_constant_rate_it_matches_the_law_of_first_passage(t, lgd):
    covenant = (t, 100, 70, 0.05, 0.25, 50 / 70, 0, 0.06)
    x0, a = log(2), 0.05 - 0.06 - 0.25**2 / 2

    def flows(s):
        density = x0 / 0.25 / sqrt(2 * pi * s**3) * exp(-((x0 + a * s) ** 2) / (2 * 0.25**2 * s))
        recovered = min(50 / 70, (1 - lgd) * flat_price(t - s, 3 / 70, 0.05))
        return exp(-0.05 * s) * (3 / 70 * (1 - udfs.BC_PD(s, x0, a, 0.25)) + density * recovered)

    price = quad(flows, 0, t)[0] + udfs.BC_BOND_PRICE(*covenant, 0)
    assert udfs.KRS_PRICE(t, *constant_rate(lgd=lgd)) == pytest.approx(price, abs=5e-6)
    assert udfs.KRS_PD(t, *constant_rate()[:-1]) == pytest.approx(
        udfs.BC_BOND_PD(*covenant), abs=5e-6
    )


def test_with_no_coupon_and_a_constant_rate_it_is_merton():
    times = [0, 0.01, 1, 5]
    expected = udfs.MERTON_SPREAD(times, 100, 70, 0.05, 0.25)
    assert udfs.KRS_SPREAD(times, *constant_rate(0, 0)) == pytest.approx(expected, abs=2e-6)


def test_it_matches_simulation():
    steps = simulate(8, 100, 0.04, 0.25, *RATES, -0.4, lambda *_: log(50), 0.06, cir=True)
    grid, lost = np.linspace(0, 0.6, 31), 0.0
    for before, after in pairwise(steps):
        left = 8 - (before.t + after.t) / 2
        safe = udfs.KRS_SAFE_PRICE(left, *FIRM[:3], grid, *FIRM[4:])
        safe = np.interp((before.rate + after.rate) / 2, grid, safe)
        defaults = (before.alive - after.alive) * (before.discount + after.discount) / 2
        lost = lost + defaults * (safe - np.minimum(50 / 70, 0.6 * safe))
    end = steps[-1]
    short = np.maximum(1 - np.exp(end.log_assets) / 70, 0)
    lost = lost + end.discount * end.alive * short
    assert agrees(udfs.KRS_SAFE_PRICE(8, *FIRM) - udfs.KRS_PRICE(8, *BOND), lost)
    default = 1 - end.alive * (short == 0)
    assert agrees(udfs.KRS_PD(8, *FIRM, "measure=risk-neutral"), default)
    assert agrees(
        udfs.KRS_PD(8, *FIRM) * exp(cir_log_bond(8, 0.04, *RATES)), default * end.discount
    )


def test_the_safe_bond_and_the_yields():
    def discount(s):
        return exp(cir_log_bond(s, 0.04, *RATES))

    expected = 3 / 70 * quad(discount, 0, 30)[0] + discount(30)
    assert udfs.KRS_SAFE_PRICE(30, *FIRM) == pytest.approx(expected, rel=1e-10)
    bond_yield = 0.05 + udfs.KRS_SPREAD(3, *constant_rate())
    assert flat_price(3, 3 / 70, bond_yield) == pytest.approx(udfs.KRS_PRICE(3, *constant_rate()))


def test_a_callable_bond_matches_a_lattice_in_the_assets():
    """Constant rate. The barrier, 50, is 120 nodes below the assets."""
    step = log(2) / 120
    count = round(5 * 3 * 0.25**2 / step**2)
    dt, cover = 5 / count, 50 / 70 * np.exp(step * np.arange(600))
    move, tilt = 0.25**2 * dt / step**2 / 2, (0.05 - 0.12 - 0.25**2 / 2) * dt / step / 2
    value = np.minimum(cover, 1)
    for n in range(1, count + 1):
        held = (move + tilt) * value[2:] + (move - tilt) * value[:-2] + (1 - 2 * move) * value[1:-1]
        value[1:-1] = np.minimum(held * exp(-0.05 * dt) + 6 / 70 * dt, 1.0)
        value[0] = min(50 / 70, 0.6 * flat_price(n * dt, 6 / 70, 0.05))
    found = udfs.KRS_PRICE(5, *constant_rate(6, 0.12), 1)
    assert found == pytest.approx(value[120], abs=5e-5)
    assert found < udfs.KRS_PRICE(5, *constant_rate(6, 0.12)) - 1e-3


def test_a_callable_bond_of_a_safe_firm_matches_a_lattice_in_the_rate():
    rate, dt = np.linspace(0, 0.4, 201), 5 / 10_000
    move = 0.12**2 * rate * dt / 0.002**2 / 2
    tilt = 0.3 * (0.06 - rate) * dt / 0.002 / 2
    value = np.ones_like(rate)
    for _ in range(10_000):
        wide = np.concatenate([[2 * value[0] - value[1]], value, [2 * value[-1] - value[-2]]])
        held = (move + tilt) * wide[2:] + (move - tilt) * wide[:-2] + (1 - 2 * move) * value
        value = np.minimum(held * np.exp(-rate * dt) + 0.06 * dt, 1.01)
    bond = (1e6, 100, 6, 0.07, 0.2, *RATES, 0.3, 0.05, 0.4)
    assert udfs.KRS_PRICE(5, *bond, 1.01) == pytest.approx(value[35], abs=1e-4)


def test_a_call_out_of_reach_changes_nothing():
    plain = udfs.KRS_PRICE(5, *BOND)
    assert udfs.KRS_PRICE(5, *BOND, 3) == plain
    # Near enough to be solved with its call, on grids of its own.
    assert 0 < abs(udfs.KRS_PRICE(5, *BOND, 1.3) - plain) < 2e-5


def test_a_firm_whose_cash_flow_is_short_of_the_coupon_has_defaulted():
    bond = (45, *BOND[1:])
    assert udfs.KRS_PD([0, 5], *bond[:-1]) == [1, 1]
    assert udfs.KRS_PRICE(5, *bond) == pytest.approx(0.6 * udfs.KRS_SAFE_PRICE(5, *FIRM))


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((5, *constant_rate(payout=0)), "no cash flow"),
        ((5, *BOND, 102), "1.02 for 102"),
        ((5, *BOND[:3], -0.01, *BOND[4:]), "rate is -0.01"),
        ((5, 100, 1e8, *BOND[2:]), "units of money"),
        ((5, *BOND[:4], 1e-200, *BOND[5:]), "does not settle"),
        ((0, 60, *BOND[1:]), "infinite"),
    ],
)
def test_bad_input_is_refused_with_its_reason(arguments, reason):
    with pytest.raises(udfs.CreditError, match=reason):
        udfs.KRS_SPREAD(*arguments)


def test_a_fit_recovers_the_firm():
    years = [3, 4, 6, 8]
    pds = udfs.KRS_PD(years, 100, 10, 1, 0.05, 0.25, 0.5, 0.05, 0.05, 0, 0.02)
    curve = [list(point) for point in zip(years, pds, strict=True)]
    fit = {row[0]: row[1] for row in udfs.CREDIT_FIT("krs", curve)}
    assert [fit["coupon"], fit["sigma"]] == pytest.approx([1, 0.25], rel=1e-3)
