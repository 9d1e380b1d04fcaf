from math import exp, log

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import xlcredit_udfs as udfs


def tree(measure, *arguments):
    return getattr(udfs, f"ANDERSON_SUNDARESAN_{measure}")(*arguments)


def bargain(measure, assets, regime, power=0.6, tax=0.35):
    arguments = assets, 5, 0.06, 0.2, tax, 0.4, power, 0.03, regime
    return getattr(udfs, f"FAN_SUNDARESAN_{measure}")(*arguments)


def test_a_two_step_tree_worked_in_full():
    """Assets of 100 double or halve; a fifth is paid out; no interest; so p = 0.3 / 1.5 = 0.2.

    Face 80, coupon 10 a step, and liquidation loses half. At maturity the assets are 400, 100 or
    25, and creditors get 90, 50 or 12.5. At 200, waiting is worth 58 and liquidating 100: the
    owner pays all 10. At 50, waiting is worth 20 and liquidating 25: the owner pays 5 of the 10.
    """
    firm = (2, 100, 80, 0, log(2), -log(0.8), 10, 0.5, 0, 2)
    debt = 0.2 * 68 + 0.8 * 25
    assert tree("DEBT", *firm) == pytest.approx(debt)
    assert tree("EQUITY", *firm) == pytest.approx(100 - debt)
    assert tree("PD", *firm) == pytest.approx(1 - 0.2**2)
    assert tree("LIQUIDATION", *firm) == 0
    discount = exp(-tree("SPREAD", *firm))
    assert 10 * discount + 90 * discount**2 == pytest.approx(debt)


def test_a_two_step_tree_with_a_forced_liquidation():
    """A twentieth is paid out, so p = 0.3. Face 30, coupon 8, and liquidation costs 5.

    At maturity creditors get 38, 38 or 20. At 200 the cash of 10 pays the 8. At 50, waiting is
    worth 25.4 against 45, so all 8 are needed, from cash of 2.5: creditors take 38, the owner 7.
    """
    firm = (2, 100, 30, 0, log(2), -log(0.95), 8, 0, 5, 2)
    debt = 0.3 * 46 + 0.7 * 38
    assert tree("DEBT", *firm) == pytest.approx(debt)
    assert tree("EQUITY", *firm) == pytest.approx(100 - debt - 0.7 * 5)
    assert tree("LIQUIDATION", *firm) == tree("PD", *firm) == pytest.approx(0.7)


@pytest.mark.parametrize("cost", [0, 0.3])
def test_a_zero_coupon_bond_is_mertons_on_what_liquidation_leaves(cost):
    merton = (5, 100 * (1 - cost), 60, 0.05, 0.25, 0.02)
    firm = (5, 100, *merton[2:], 0, cost)
    assert tree("DEBT", *firm) == pytest.approx(udfs.MERTON_DEBT(*merton), rel=2e-4)
    assert tree("SPREAD", *firm) == pytest.approx(udfs.MERTON_SPREAD(*merton), abs=4e-5)
    assert tree("PD", *firm) == pytest.approx(udfs.MERTON_PD(*merton), abs=0.012)


def test_tree_ranges_and_bad_input():
    firm = (100, 50, 0.05, 0.2, 0.06, 3)
    grid = tree("SPREAD", [[2], [10]], *firm, [[0.1, 0.4]], 0, 50)
    assert grid[1][0] == pytest.approx(tree("SPREAD", 10, *firm, 0.1, 0, 50))
    assert grid[0][0] < grid[0][1]
    with pytest.raises(ValueError, match="more steps"):
        tree("DEBT", 30, 100, 50, 0.1, 0.05, 0, 3, 0.2, 0, 2)


@pytest.mark.parametrize("regime", ["swap", "service"])
@pytest.mark.parametrize("measure", ["EQUITY", "DEBT"])
def test_values_meet_at_the_barrier_and_equity_pastes_smoothly(regime, measure):
    barrier, h = bargain("BARRIER", 100, regime), 1e-6
    below, at, above = bargain(measure, [barrier - h, barrier, barrier + h], regime)
    assert above == pytest.approx(below, abs=1e-5)
    if measure == "EQUITY":
        assert (above - at) / h == pytest.approx((at - below) / h, rel=1e-5)


@pytest.mark.parametrize(("regime", "assets"), [("swap", 100), ("service", 100), ("service", 30)])
def test_each_claim_earns_the_rate(regime, assets):
    paid, shield = bargain("SERVICE", assets, regime), 0.35 * 5 * (assets == 100)
    for measure, income in (("DEBT", paid), ("FIRM", 0.03 * assets + shield)):
        low, value, high = bargain(measure, assets * np.array([0.9999, 1, 1.0001]), regime)
        gain = 0.02 * (high - 2 * value + low) / 1e-8 + 0.03 * (high - low) / 2e-4
        assert gain + income == pytest.approx(0.06 * value, rel=1e-6)


def test_the_swap_barrier_is_the_owners_best():
    gamma = -np.roots([0.02, 0.01, -0.06]).min()

    def equity(barrier):
        owed = 0.65 * 5 / 0.06
        return 100 - owed + (owed - (1 - 0.24) * barrier) * (barrier / 100) ** gamma

    best = minimize_scalar(lambda b: -equity(b), bounds=(1, 99), method="bounded")
    assert bargain("BARRIER", 100, "swap") == pytest.approx(best.x, rel=1e-5)
    assert bargain("EQUITY", 100, "swap") == pytest.approx(-best.fun)


def test_below_the_barrier_the_surplus_is_shared_by_power():
    surplus = bargain("FIRM", 30, "service") - 0.6 * 30
    assert bargain("EQUITY", 30, "service") == pytest.approx(0.6 * surplus)


@pytest.mark.parametrize("measure", ["BARRIER", "DEBT", "EQUITY", "FIRM", "SPREAD"])
def test_leland_without_costs_is_the_limit_of_no_power(measure):
    expected = getattr(udfs, f"LELAND_{measure}")(100, 5, 0.06, 0.2, 0.35, 0, 0.03)
    assert bargain(measure, 100, "swap", power=0) == pytest.approx(expected)
    assert bargain(measure, 100, "swap", tax=0) == pytest.approx(
        bargain(measure, 100, "service", tax=0)
    )


def test_no_debt_and_no_bargain():
    assert udfs.FAN_SUNDARESAN_EQUITY(100, 0, 0.06, 0.2, 0.35, 0.5, 0.5, 0, "service") == 100
    with pytest.raises(ValueError, match="never pay"):
        udfs.FAN_SUNDARESAN_DEBT(100, 5, 0.06, 0.2, 0.35, 1, 1)


def test_a_fit_recovers_the_parameters():
    firm = (100, 4, 0.05, 0.25, 0.35, 0.5, 0.5, 0)
    curve = [[t, udfs.FAN_SUNDARESAN_PD(t, *firm)] for t in (1, 2, 3, 5, 10)]
    fitted = [row[1] for row in udfs.CREDIT_FIT("fan_sundaresan", curve)[1:9]]
    assert fitted == pytest.approx(firm, rel=1e-5)


@pytest.mark.parametrize("regime", ["swap", "service"])
@pytest.mark.parametrize("growth", [None, 0.1])
def test_the_pd_is_the_integral_of_the_density_of_passage(regime, growth):
    x0, drift = log(100 / bargain("BARRIER", 100, regime)), (growth or 0.06) - 0.03 - 0.2**2 / 2

    def density(t):
        return x0 / (0.2 * np.sqrt(2 * np.pi * t**3)) * exp(-((x0 + drift * t) ** 2) / (0.08 * t))

    pd = udfs.FAN_SUNDARESAN_PD(7, 100, 5, 0.06, 0.2, 0.35, 0.4, 0.6, 0.03, regime, growth)
    assert pd == pytest.approx(quad(density, 0, 7)[0], rel=1e-8)
