from math import exp, log

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

from xlcredit_udfs import (
    BC_PD,
    CREDIT_FIT,
    ZHOU_HAZARD,
    ZHOU_PD,
    ZHOU_PRICE,
    ZHOU_RECOVERY,
    ZHOU_SPREAD,
)

FIRM = (100, 50, 0.05, 0.15, 0, 0.05, 0, 0.5)
JUMPY = (100, 60, 0.03, 0.1, 0.02, 0.8, -0.3, 0.35)
ONE_SIZE = (100, 50, 0.05, 0.2, 0, 0.3, -0.3, 0)


def simulated_losses(t, assets, barrier, rate, sigma, payout, jump_rate, mean, vol, paths=400_000):
    """Exact paths from jump to jump, with the Brownian bridge's chance of touching between."""
    random = np.random.default_rng(1)
    drift = rate - payout - sigma**2 / 2 - jump_rate * np.expm1(mean + vol**2 / 2)
    x, left, alive = np.full(paths, log(assets / barrier)), np.full(paths, t), np.arange(paths)
    loss = np.zeros(paths)
    while alive.size:
        wait = np.minimum(random.exponential(1 / jump_rate, alive.size), left)
        end = x + drift * wait + sigma * np.sqrt(wait) * random.normal(size=alive.size)
        touched = np.log(random.random(alive.size)) < -2 * x * end / (sigma**2 * wait)
        jumps = ~touched & (wait < left)
        x = end + random.normal(mean, vol, alive.size)
        fell = jumps & (x <= 0)
        loss[alive[touched]] = 0.4
        loss[alive[fell]] = np.minimum(1.4 - np.exp(x[fell]), 1)
        going = jumps & ~fell
        x, left, alive = x[going], (left - wait)[going], alive[going]
    return loss


@pytest.mark.parametrize("firm", [FIRM, JUMPY, ONE_SIZE])
def test_pd_and_price_match_a_simulation(firm):
    loss = simulated_losses(5.0, *firm)
    ours = ZHOU_PD(5, *firm), 1 - ZHOU_PRICE(5, *firm) * exp(5 * firm[2])
    for value, sample in zip(ours, (loss > 0, loss), strict=True):
        assert abs(value - sample.mean()) < 3.5 * sample.std() / np.sqrt(len(loss))


def test_the_pd_matches_its_transform_when_all_jumps_are_upward():
    """With no downward jump, E exp(-s tau) = exp(-root x0), where the root solves psi = s."""
    sigma, jump_rate, mean, vol, root = 0.3, 0.5, 0.4, 0.05, 4.0
    drift = 0.02 - sigma**2 / 2 - jump_rate * np.expm1(mean + vol**2 / 2)
    jumps = jump_rate * np.expm1(-root * mean + (root * vol) ** 2 / 2)
    s = -root * drift + (root * sigma) ** 2 / 2 + jumps
    nodes, weights = np.polynomial.legendre.leggauss(80)
    t = 8 * (nodes + 1) ** 2
    pd = ZHOU_PD(t, 100, 60, 0.02, sigma, 0, jump_rate, mean, vol)
    transform = (weights * 16 * (nodes + 1) * s * np.exp(-s * t)) @ pd
    assert transform == pytest.approx(0.6**root, rel=1e-7)


@pytest.mark.parametrize("jump_rate", [0, 1e-10])
def test_black_cox_is_the_limit(jump_rate):
    expected = BC_PD([1, 5, 30], log(2), 0.05 - 0.25**2 / 2, 0.25)
    pd = ZHOU_PD([1, 5, 30], 100, 50, 0.05, 0.25, 0, jump_rate, 0, 0.5)
    assert pd == pytest.approx(expected, abs=1e-8)
    assert ZHOU_RECOVERY(5, 100, 50, 0.05, 0.25, 0, jump_rate, 0, 0.5) == pytest.approx(0.6)


def test_the_short_spread_is_the_jump_rate_times_the_loss_from_one_jump():
    def loss(jump):
        return min(1, 1.4 - 2 * exp(jump)) * exp(-2 * jump**2) / np.sqrt(np.pi / 2)

    expected = 0.05 * quad(loss, -6, log(0.5), points=[log(0.2)])[0]
    assert ZHOU_SPREAD(0, *FIRM) == pytest.approx(expected, rel=1e-9)
    assert ZHOU_SPREAD(1e-4, *FIRM) == pytest.approx(expected, rel=1e-2)
    assert ZHOU_HAZARD(0, *FIRM) == pytest.approx(0.05 * ndtr(log(0.5) / 0.5))


def test_hazard_and_recovery_follow_from_the_pd_and_the_price():
    before, now, after = ZHOU_PD([3 - 1e-3, 3, 3 + 1e-3], *JUMPY)
    assert ZHOU_HAZARD(3, *JUMPY) == pytest.approx((after - before) / 2e-3 / (1 - now), rel=1e-5)
    loss = 1 - exp(-3 * ZHOU_SPREAD(3, *JUMPY))
    assert ZHOU_RECOVERY(3, *JUMPY) == pytest.approx(1 - loss / now)


def test_a_firm_below_its_barrier_has_defaulted():
    assert ZHOU_PD([0, 1], 45, *FIRM[1:]) == [1, 1]
    assert ZHOU_RECOVERY(1, 45, *FIRM[1:]) == pytest.approx(0.5)


def test_an_unresolved_case_is_refused():
    with pytest.raises(ValueError, match="jump_vol"):
        ZHOU_PD(5, 100, 55, 0.05, 0.002, 0, 5, -0.05, 0)


def test_a_fit_recovers_the_parameters():
    firm = (100, 50, 0.05, 0.2, 0, 0.1, 0, 0.5)
    curve = [[t, ZHOU_PD(t, *firm)] for t in (0.5, 1, 2, 3, 5, 7, 10)]
    assert [row[1] for row in CREDIT_FIT("zhou", curve)[1:9]] == pytest.approx(firm, rel=1e-3)
