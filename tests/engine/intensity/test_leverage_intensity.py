from math import exp, log

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from xlcredit_udfs import (
    CREDIT_FIT,
    LEVERAGE_INTENSITY_HAZARD,
    LEVERAGE_INTENSITY_NEGATIVE,
    LEVERAGE_INTENSITY_PD,
    LEVERAGE_INTENSITY_PRICE,
    LEVERAGE_INTENSITY_SPREAD,
)

FIRM = (0.43, 0.06, 0.17, 0.03, 0.16, 0.6, 0.04, 0.03)
HELD = "leverage=0.43; sigma=0.17"


@pytest.mark.parametrize("kappa", [0, 1e-7, 0.12, 0.13, 3])
def test_pd_and_hazard_match_the_riccati_equations(kappa):
    leverage, rate, sigma, payout, _, nu, a, c = FIRM

    def slopes(_, y):
        drift = payout + sigma**2 / 2 - rate - kappa * nu
        return [-a + drift * y[1] + (sigma * y[1]) ** 2 / 2, -c - kappa * y[1]]

    end = solve_ivp(slopes, (0, 8), [0, 0], "DOP853", rtol=1e-12, atol=1e-15).y[:, -1]
    firm, state = (*FIRM[:4], kappa, *FIRM[5:]), np.array([1, log(leverage)])
    assert LEVERAGE_INTENSITY_PD(8, *firm) == pytest.approx(1 - exp(end @ state), rel=1e-9)
    assert LEVERAGE_INTENSITY_HAZARD(8, *firm) == pytest.approx(-state @ slopes(8, end), rel=1e-9)


def test_the_chance_of_a_negative_intensity_matches_a_simulation():
    random, level, step = np.random.default_rng(0), np.full(40_000, log(0.43)), 0.025
    for _ in range(200):
        level += (0.17**2 / 2 - 0.03 - 0.16 * (0.6 + level)) * step
        level += 0.17 * np.sqrt(step) * random.normal(size=level.size)
    expected = (0.04 + 0.04 * level < 0).mean()
    assert LEVERAGE_INTENSITY_NEGATIVE(5, *FIRM[:7], 0.04) == pytest.approx(expected, abs=0.007)


def test_without_c_the_hazard_is_flat():
    flat = (*FIRM[:7], 0)
    assert LEVERAGE_INTENSITY_SPREAD([0, 5], *flat) == pytest.approx([0.04, 0.04])
    assert LEVERAGE_INTENSITY_PRICE(5, *flat) == pytest.approx(exp(-0.5))
    assert LEVERAGE_INTENSITY_NEGATIVE(5, *flat) == 0


def test_a_negative_pd_is_refused():
    with pytest.raises(ValueError, match="below 0"):
        LEVERAGE_INTENSITY_PD(1, *FIRM[:6], 0.01, 0.05)


@pytest.mark.parametrize("options", [HELD, f"{HELD}; a=0.04"])
def test_a_fit_recovers_a_and_c_and_warns_of_a_negative_intensity(options):
    curve = [[t, LEVERAGE_INTENSITY_PD(t, *FIRM)] for t in (1, 2, 3, 5, 7, 10)]
    fit = {row[0]: row[1] for row in CREDIT_FIT("leverage_intensity", curve, options)}
    assert (fit["a"], fit["c"]) == pytest.approx((0.04, 0.03), rel=1e-5)
    assert "can go negative" in fit["diagnostics"]
