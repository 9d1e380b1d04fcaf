"""References are the textbook forms in 120 digits, where their cancellation does no harm."""

from itertools import product

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from xlcredit_engine.numerics import affine

TIMES = (1e-9, 1e-3, 0.33, 0.34, 5, 60)
KAPPAS = (0, 1e-9, 1e-3, 0.3, 25)
SIGMAS = (0, 1e-8, 0.004, 0.15, 2)
ALMOST_ZERO = mp.mpf(10) ** -25


def vasicek(t, x0, kappa, theta, sigma):
    b = -mp.expm1(-kappa * t) / kappa
    return (theta - sigma**2 / (2 * kappa**2)) * (b - t) - sigma**2 * b**2 / (4 * kappa) - b * x0


def cir(t, x0, kappa, theta, sigma):
    gamma = mp.sqrt(kappa**2 + 2 * sigma**2)
    below = (gamma + kappa) * mp.expm1(gamma * t) + 2 * gamma
    level = 2 * kappa * theta / sigma**2 * (mp.log(2 * gamma / below) + (gamma + kappa) * t / 2)
    return level - 2 * mp.expm1(gamma * t) / below * x0


@pytest.mark.parametrize(
    ("textbook", "log_bond", "forward"),
    [
        (vasicek, affine.vasicek_log_bond, affine.vasicek_forward),
        (cir, affine.cir_log_bond, affine.cir_forward),
    ],
)
def test_every_digit_holds_as_time_reversion_or_volatility_vanishes(textbook, log_bond, forward):
    cases = list(product(TIMES, (0, 0.03), KAPPAS, (0.05,), SIGMAS))
    columns = np.array(cases, dtype=float).T
    with mp.workdps(120):
        for case, *found in zip(cases, log_bond(*columns), forward(*columns), strict=True):
            t, x0, kappa, theta, sigma = map(mp.mpf, case)
            rest = (x0, kappa + ALMOST_ZERO, theta, sigma + ALMOST_ZERO)
            value = textbook(t, *rest)
            slope = (textbook(t + ALMOST_ZERO, *rest) - value) / ALMOST_ZERO
            assert found == pytest.approx([float(value), float(-slope)], rel=1e-12, abs=1e-22), case
            assert log_bond(*case) == pytest.approx(found[0], rel=1e-14, abs=0)


def test_cir_solves_its_riccati_equation():
    def riccati(_, y):
        return [1 - 0.4 * y[0] - 0.3**2 / 2 * y[0] ** 2, y[0]]

    duration, integral = solve_ivp(riccati, (0, 7), [0, 0], rtol=1e-12, atol=1e-14).y[:, -1]
    assert affine.cir_duration(7, 0.4, 0.3) == pytest.approx(duration, rel=1e-10)
    assert affine.cir_duration_integral(7, 0.4, 0.3) == pytest.approx(integral, rel=1e-10)


def test_at_time_zero_the_bond_is_one_and_the_forward_rate_is_the_start():
    assert (
        affine.cir_log_bond(0, 0.03, 0, 0.05, 0) == affine.vasicek_log_bond(0, 0.03, 1, 0, 1) == 0
    )
    assert (
        affine.cir_forward(0, 0.03, 1, 0.05, 1) == affine.vasicek_forward(0, 0.03, 0, 0, 1) == 0.03
    )
