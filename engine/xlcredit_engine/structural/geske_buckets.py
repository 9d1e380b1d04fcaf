"""Delianedis and Geske: short and long debt, so that equity is a call on a call."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Values
from xlcredit_engine.numerics.bivariate import bivariate_normal
from xlcredit_engine.numerics.newton import falling_root
from xlcredit_engine.structural import merton_inverse

_SLOPE_STEP = 1e-6


class Buckets(NamedTuple):
    short_t: Values
    long_t: Values
    short_debt: Values
    long_debt: Values
    rate: Values

    @property
    def present_values(self) -> tuple[Values, Values]:
        return (
            self.short_debt * np.exp(-self.rate * self.short_t),
            self.long_debt * np.exp(-self.rate * self.long_t),
        )

    @property
    def correlation(self) -> Values:
        return np.sqrt(self.short_t / self.long_t)

    def boundary(self, sigma: Values) -> Values:
        """The assets at which what is left of the equity is just worth the short debt."""
        return merton_inverse.implied_assets(
            self.long_t - self.short_t, self.short_debt, self.long_debt, self.rate, sigma
        )

    def distances(
        self, assets: Values, sigma: Values, boundary: Values, growth: Values
    ) -> list[Values]:
        return [
            (np.log(assets / level) + (growth - sigma**2 / 2) * t) / (sigma * np.sqrt(t))
            for level, t in ((boundary, self.short_t), (self.long_debt, self.long_t))
        ]

    def equity(self, assets: Values, sigma: Values, boundary: Values) -> tuple[Values, Values]:
        """Its value, and its slope in ln(assets)."""
        short, long = self.distances(assets, sigma, boundary, self.rate)
        upper = short + sigma * np.sqrt(self.short_t), long + sigma * np.sqrt(self.long_t)
        exposure = assets * bivariate_normal(*upper, self.correlation)
        first, second = self.present_values
        paid = first * ndtr(short) + second * bivariate_normal(short, long, self.correlation)
        return np.maximum(exposure - paid, 0.0), exposure

    def pds(
        self, assets: Values, sigma: Values, boundary: Values, growth: Values
    ) -> tuple[Values, Values, Values]:
        """Default on the short debt; on the long debt, given that the short is paid; on either."""
        short, long = self.distances(assets, sigma, boundary, growth)
        later = bivariate_normal(short, -long, -self.correlation)
        return ndtr(-short), later / ndtr(short), np.minimum(ndtr(-short) + later, 1.0)


def solve(buckets: Buckets, equity: Values, equity_vol: Values) -> tuple[Values, Values]:
    """Assets and their volatility from equity and its volatility, or NaN."""
    with np.errstate(all="ignore"):
        high = np.log(equity_vol)
        low = high - np.log1p(sum(buckets.present_values) / equity)
        sigma = np.exp(
            falling_root(_volatility_equation, low, low, high, equity, equity_vol, *buckets)
        )
        assets, gearing = _implied(buckets, equity, sigma)
        is_solved = abs(gearing * sigma / equity_vol - 1) < 1e-7
        return np.where(is_solved, assets, np.nan)[()], np.where(is_solved, sigma, np.nan)[()]


def _implied(buckets: Buckets, equity: Values, sigma: Values) -> tuple[Values, Values]:
    """The assets that give this equity, and d ln(equity) / d ln(assets) there."""
    boundary, unit = buckets.boundary(sigma), equity + sum(buckets.present_values)
    arguments = unit, equity, sigma, boundary, *buckets
    low = np.log(equity / unit)
    assets = unit * np.exp(falling_root(_price_equation, 0, low, 0, *arguments, tolerance=1e-10))
    return assets, buckets.equity(assets, sigma, boundary)[1] / equity


def _price_equation(
    x: Values, unit: Values, equity: Values, sigma: Values, boundary: Values, *buckets: Values
) -> tuple[Values, Values]:
    value, exposure = Buckets(*buckets).equity(unit * np.exp(x), sigma, boundary)
    return np.log(equity / value), -exposure / value


def _volatility_equation(
    log_sigma: Values, equity: Values, equity_vol: Values, *buckets: Values
) -> tuple[Values, Values]:
    sigmas = np.exp([log_sigma, log_sigma + _SLOPE_STEP])
    here, beyond = np.log(equity_vol / (sigmas * _implied(Buckets(*buckets), equity, sigmas)[1]))
    return here, (beyond - here) / _SLOPE_STEP
