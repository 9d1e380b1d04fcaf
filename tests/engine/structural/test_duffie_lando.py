from math import exp, log, sqrt

import numpy as np
import pytest
from scipy.integrate import quad

from xlcredit_udfs import (
    BC_PD,
    CREDIT_FIT,
    DUFFIE_LANDO_DENSITY,
    DUFFIE_LANDO_HAZARD,
    DUFFIE_LANDO_INTENSITY,
    DUFFIE_LANDO_PD,
    DUFFIE_LANDO_PRICE,
    DUFFIE_LANDO_SPREAD,
)

FIRM = (86.3, 78, 0.06, 0.05, 0.04875, 0.1)
FIRMS = [
    (*FIRM, 1, 0),
    (100, 40, 0.03, 0.3, 0.01, 0.25, 2, -0.2),
    (70, 78, 0.06, 0.2, 0.0, 0.05, 0.5, -0.3),
    (100, 20, 0.05, 0.15, 0.0, 0.4, 1, 0.1),
]


def by_bayes_rule(t, assets, barrier, rate, sigma, payout, noise, elapsed, growth):
    """The killed Brownian density by images, times the report's likelihood, by quadrature."""
    drift, start = rate - payout - sigma**2 / 2, log(assets / (1 + growth) / barrier)
    variance = sigma**2 * elapsed

    def weight(x):
        direct = exp(-((x - start - drift * elapsed) ** 2) / (2 * variance))
        image = exp(
            -2 * drift * start / sigma**2 - (x + start - drift * elapsed) ** 2 / (2 * variance)
        )
        error = log(assets / barrier) - x
        return (direct - image) * exp(-((error + noise**2 / 2) ** 2) / (2 * noise**2))

    def integral(f):
        end = start + 12 * sqrt(variance)
        return quad(f, 0, end, points=end / 2.0 ** np.arange(1, 9), epsabs=0, epsrel=1e-11)[0]

    return integral(lambda x: weight(x) * BC_PD(t, x, drift, sigma)) / integral(weight)


@pytest.mark.parametrize("firm", FIRMS)
@pytest.mark.parametrize("t", [0.01, 1, 20])
def test_pd_matches_bayes_rule(t, firm):
    assert DUFFIE_LANDO_PD(t, *firm) == pytest.approx(by_bayes_rule(t, *firm), rel=1e-8, abs=0)


@pytest.mark.parametrize("noise", [0, 1e-6])
def test_black_cox_is_the_limit(noise):
    expected = BC_PD(3, log(86.3 / 78), 0.01, 0.05)
    assert DUFFIE_LANDO_PD(3, *FIRM[:5], noise) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("firm", FIRMS[:3])
def test_the_intensity_is_katz_and_shokhirevs_eq_12(firm):
    barrier, sigma, x = firm[1], firm[3], 1e-8
    slope = DUFFIE_LANDO_DENSITY(barrier * exp(x), *firm) * barrier / x
    intensity = DUFFIE_LANDO_INTENSITY(*firm)
    assert intensity == pytest.approx(sigma**2 / 2 * slope, rel=1e-5)
    assert DUFFIE_LANDO_PD(1e-10, *firm) / 1e-10 == pytest.approx(intensity, rel=1e-3)
    assert DUFFIE_LANDO_SPREAD(0, *firm, 0.6) == pytest.approx(0.6 * intensity)


def test_the_density_integrates_to_one():
    assert quad(lambda v: DUFFIE_LANDO_DENSITY(v, *FIRM), 78, 130)[0] == pytest.approx(1)
    assert DUFFIE_LANDO_DENSITY(70, *FIRM) == 0


def test_hazard_price_and_spread_follow_from_the_pd():
    before, now, after = DUFFIE_LANDO_PD([2 - 1e-4, 2, 2 + 1e-4], *FIRM)
    assert DUFFIE_LANDO_HAZARD(2, *FIRM) == pytest.approx((after - before) / 2e-4 / (1 - now))
    assert DUFFIE_LANDO_PRICE(2, *FIRM, 1, 0, 0.5) == pytest.approx(exp(-0.12) * (1 - now / 2))
    assert DUFFIE_LANDO_PD(0, *FIRM) == 0


def test_a_firm_that_had_already_defaulted_is_refused():
    with pytest.raises(ValueError, match="already defaulted"):
        DUFFIE_LANDO_PD(1, 70, *FIRM[1:])


def test_a_fit_recovers_the_parameters():
    firm = (100, 60, 0.05, 0.25, 0, 0.2)
    curve = [[t, DUFFIE_LANDO_PD(t, *firm)] for t in (0.25, 0.5, 1, 2, 3, 5, 10)]
    fitted = [row[1] for row in CREDIT_FIT("duffie_lando", curve)[1:7]]
    assert fitted == pytest.approx(firm, rel=1e-4)
