"""Merton (1974): the firm defaults if its assets are below the debt's face when that falls due.

With x = ln(forward assets / debt) and s = sigma sqrt(t), the distance to default is x / s - s / 2
(Slosár, Eqs. 2.3-2.6). For real-world figures, pass the assets' expected return as `rate`.
"""

from math import sqrt

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr

from xlcredit_engine.arrays import Values, elementwise, patch
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics.erfc import tail, tail_slope
from xlcredit_engine.structural.firm import ASSETS, DEBT, HELD_RATE, PAYOUT, SIGMA

_ROOT_TWO = sqrt(2)


@elementwise
def distance(t: Values, *firm: Values) -> Values:
    return _distance(*_standardised(t, *firm))


def pd(t: Values, *firm: Values) -> Values:
    return pd_at_distance(distance(t, *firm))


def pd_at_distance(distance: Values) -> Values:
    return ndtr(-distance)


def log_survival(t: Values, *firm: Values) -> Values:
    return log_ndtr(distance(t, *firm))


@elementwise
def equity_value(
    t: Values, assets: Values, debt: Values, rate: Values, sigma: Values, payout: Values
) -> Values:
    """A call on the assets, and the payouts until t: all that the debt does not get."""
    x, s = _standardised(t, assets, debt, rate, sigma, payout)
    return assets * (np.exp(-payout * t) * unit_put(-x, s) - np.expm1(-payout * t))


@elementwise
def debt_value(
    t: Values, assets: Values, debt: Values, rate: Values, sigma: Values, payout: Values
) -> Values:
    x, s = _standardised(t, assets, debt, rate, sigma, payout)
    return debt * np.exp(_log_price(x, s) - rate * t)


@elementwise
def recovery(t: Values, *firm: Values) -> Values:
    """The expected share of the face that is paid, given default."""
    x, s = _standardised(t, *firm)
    d = _distance(x, s)
    value = np.where(
        d > 0,
        erfcx((d + s) / _ROOT_TWO) / erfcx(d / _ROOT_TWO),
        np.exp(x + log_ndtr(-d - s) - log_ndtr(-d)),
    )
    return np.where(d == np.inf, 1.0, value)


@elementwise
def spread(t: Values, *firm: Values) -> Values:
    x, s = _standardised(t, *firm)
    return np.where(t == 0, np.where(x > 0, 0.0, np.inf), -_log_price(x, s) / t)


def unit_put(x: Values, s: Values) -> Values:
    """E[max(1 - exp(x + s Z - s^2 / 2), 0)], to full relative precision far out of the money."""
    gap = s / _ROOT_TWO
    u = _distance(x, s) / _ROOT_TWO
    gauss = np.exp(-u * u)
    slope = tail_slope(0, tail(u, gauss, 0.0), tail(u + gap, gauss, x), u + gap, gap, gauss, x)
    return np.where(s == 0, -np.expm1(np.minimum(x, 0.0)), gap * slope / 2)[()]


def _standardised(
    t: Values, assets: Values, debt: Values, rate: Values, sigma: Values, payout: Values
) -> tuple[Values, Values]:
    return np.log(assets / debt) + (rate - payout) * t, sigma * np.sqrt(t)


def _distance(x: Values, s: Values) -> Values:
    return np.where(x == 0, 0.0, x / s) - s / 2


def _log_price(x: Values, s: Values) -> Values:
    """ln(risky bond / safe bond)."""
    loss = unit_put(x, s)
    return patch(np.log1p(-loss), loss > 0.5, _log_low_price, x, s)


def _log_low_price(x: Values, s: Values) -> Values:
    d = _distance(x, s)
    return np.logaddexp(log_ndtr(d), x + log_ndtr(-d - s))


MODEL = Model(
    "merton",
    "Merton",
    (ASSETS, DEBT, HELD_RATE, SIGMA, PAYOUT),
    pd,
    log_survival=log_survival,
    own_spread=spread,
    effort=Effort(candidates=1024, regions=8, first_starts=3),
    # Its PD may fall with the horizon, which no swap can be priced on.
    compared_on=("pd", "spread"),
)
