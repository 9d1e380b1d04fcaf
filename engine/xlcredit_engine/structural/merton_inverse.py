"""The assets behind a market value of equity, in Merton's model (Slosár, Eqs. 2.3 and 2.9).

Amounts are divided by the debt's present value first, so the unit of money cannot matter.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, ndtr

from xlcredit_engine.arrays import Values, patch
from xlcredit_engine.numerics.newton import falling_root

_ROOT_TWO_PI = sqrt(2 * pi)
# Below this volatility the equation's terms cancel more than its midpoint form errs.
_NARROW = 1e-4


class Solution(NamedTuple):
    """NaN for a firm with no answer. `distance` is risk-neutral."""

    assets: Values
    sigma: Values
    distance: Values

    def distance_at(self, t: Values, excess_return: Values) -> Values:
        """The distance to default if the assets earn this much over the risk-free rate."""
        return self.distance + excess_return * np.sqrt(t) / self.sigma


def solve(t: Values, equity: Values, equity_vol: Values, debt: Values, rate: Values) -> Solution:
    """Assets and their volatility from equity and its volatility.

    With e = equity / discounted debt, a distance to default d fixes both unknowns:
    s = equity_vol sqrt(t) e / (e + N(d)) and assets = (e + N(d)) / N(d + s). That leaves one
    equation, the definition of d, whose root lies below the d of a firm with safe debt.
    """
    with np.errstate(all="ignore"):
        strike = debt * np.exp(-rate * t)
        e, v = equity / strike, equity_vol * np.sqrt(t)
        least = v * e / (1 + e)
        safe = np.log1p(e) / least - least / 2
        d = falling_root(_distance_equation, safe, -38 - v, safe, e, v, tolerance=1e-8)
        cover = e + ndtr(d)
        s = v * e / cover
        return Solution(strike * cover / ndtr(d + s), s / np.sqrt(t), d)


def _distance_equation(d: Values, e: Values, v: Values) -> tuple[Values, Values]:
    survival = ndtr(d)
    cover = e + survival
    s = v * e / cover
    upper = d + s
    delta = ndtr(upper)
    growth = np.exp(-d * d / 2) / (_ROOT_TWO_PI * cover)
    mills = np.exp(-upper * upper / 2) / (_ROOT_TWO_PI * delta)
    value = np.log(cover / delta) - s * (d + s / 2)
    slope = growth - mills - s + s * growth * (mills + upper)
    return patch(value, s < _NARROW, _narrow_equation, d, s, e / survival), slope


def _narrow_equation(d: Values, s: Values, ratio: Values) -> Values:
    middle = d + s / 2
    return np.log1p(ratio) - s * (middle + 2 / (_ROOT_TWO_PI * erfcx(-middle / sqrt(2))))


def log_assets(e: Values, s: Values, start: Values = np.inf) -> Values:
    """ln(assets / discounted debt), from e = equity / discounted debt and s = sigma sqrt(t)."""
    high = np.log1p(e)
    low = np.maximum(np.log(e), -s * (37 + s))
    return falling_root(_price_equation, np.minimum(start, high), low, high, e, s, tolerance=1e-10)


def implied_assets(t: Values, equity: Values, debt: Values, rate: Values, sigma: Values) -> Values:
    strike = debt * np.exp(-rate * t)
    return strike * np.exp(log_assets(equity / strike, sigma * np.sqrt(t)))


def _price_equation(x: Values, e: Values, s: Values) -> tuple[Values, Values]:
    d = x / s - s / 2
    exposure = np.exp(x) * ndtr(d + s)
    call = np.maximum(exposure - ndtr(d), 0.0)
    return np.log(e / call), -exposure / call
