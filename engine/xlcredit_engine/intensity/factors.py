"""Independent affine factors, of which the short rate and the intensity are weighted sums.

Slosár (2018), section 3.4. An expectation of exp(-integral of a weighted sum) is the product of
one closed form per factor, so each factor needs only its own transform.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Values, any_true
from xlcredit_engine.numerics import affine
from xlcredit_engine.numerics.quadrature import graded_rule

_HALVINGS, _ORDER = 14, 8
# The hazard is searched this far, in years, for a negative value.
_LONGEST_SEARCH = 200.0


@dataclass(frozen=True)
class Factor:
    """dx = kappa (theta - x) dt + sigma sqrt(x) dW + exponential jumps; or sigma dW if `gaussian`.

    A Gaussian factor has no jumps, and it alone may have a negative weight.
    """

    x0: Values
    kappa: Values
    theta: Values
    sigma: Values
    jump_rate: Values = 0.0
    jump_mean: Values = 0.0
    rate_weight: Values = 0.0
    intensity_weight: Values = 1.0
    gaussian: bool = False

    def log_transform(self, t: Values, weight: Values) -> Values:
        """ln E[exp(-weight * integral of x)]."""
        x0, theta = weight * self.x0, weight * self.theta
        if self.gaussian:
            return affine.vasicek_log_bond(t, x0, self.kappa, theta, weight * self.sigma)
        sigma, jump_mean = np.sqrt(weight) * self.sigma, weight * self.jump_mean
        result = affine.cir_log_bond(t, x0, self.kappa, theta, sigma)
        if any_true(self.jump_rate > 0):
            jumps = affine.cir_jump_integral(t, self.kappa, sigma, jump_mean)
            result = result - self.jump_rate * jump_mean * jumps
        return result

    def tilted_mean(self, t: Values, weight: Values) -> Values:
        """The mean of x at t when each path counts exp(-weight * integral of x)."""
        if self.gaussian:
            pull = weight * (self.sigma * affine.vasicek_duration(t, self.kappa)) ** 2 / 2
            return affine.vasicek_forward(t, self.x0, self.kappa, self.theta, 0.0) - pull
        sigma = np.sqrt(weight) * self.sigma
        result = affine.cir_forward(t, self.x0, self.kappa, self.theta, sigma)
        if any_true(self.jump_rate > 0):
            jump = self.jump_mean * affine.cir_duration(t, self.kappa, sigma)
            result = result + self.jump_rate * jump / (1 + weight * jump)
        return result


@dataclass(frozen=True)
class FactorSum:
    """The intensity is `level + slope * t` plus its weighted factors.

    A method's `rate` and `intensity` are the multiples of each that it discounts at.
    """

    factors: tuple[Factor, ...]
    level: Values = 0.0
    slope: Values = 0.0

    def log_value(self, t: Values, rate: float, intensity: Values) -> Values:
        """ln E[exp(-integral of the discount rate)]."""
        fixed = intensity * t * (self.level + self.slope * t / 2)
        return sum((f.log_transform(t, w) for f, w in self._weighted(rate, intensity)), -fixed)

    def log_survival(self, t: Values) -> Values:
        return self.log_value(t, 0.0, 1.0)

    def forward_log_survival(self, t: Values) -> Values:
        """ln(price without recovery / risk-free price). Factors of the rate alone cancel."""
        total = -t * (self.level + self.slope * t / 2)
        for factor, weight in self._weighted(1.0, 1.0):
            riskless = factor.log_transform(t, factor.rate_weight)
            total = total + (factor.log_transform(t, weight) - riskless)
        return total

    def hazard(self, t: Values, rate: float = 0.0) -> Values:
        """The mean intensity of the paths that survive to t, discounted if `rate` is 1."""
        means = (f.intensity_weight * f.tilted_mean(t, w) for f, w in self._weighted(rate, 1.0))
        return sum(means, self.level + self.slope * t)

    def negative_hazard_from(self) -> Values:
        """When the hazard first falls below 0: -1 if it starts there, infinite if it never does."""
        now = self.hazard(0.0)
        low, high = np.zeros_like(now), np.full_like(now, _LONGEST_SEARCH)
        for shares in (np.linspace(0, 1, 257) ** 3, *[np.linspace(0, 1, 65)] * 4):
            t = low + np.multiply.outer(shares, high - low)
            is_negative = self.hazard(t) < 0
            found = is_negative.any(axis=0)
            if not found.any():
                break
            first = is_negative.argmax(axis=0)[None]
            low, high = (np.take_along_axis(t, i, 0)[0] for i in (np.maximum(first - 1, 0), first))
        return np.where(now < 0, -1.0, np.where(found, low, np.inf))[()]

    def survival_claim(self, t: Values) -> Values:
        """1 paid at `t` if there has been no default (Eq. 3.5)."""
        return np.exp(self.log_value(t, 1.0, 1.0))

    def default_claim(self, t: Array) -> Array:
        """1 paid at default, if that is by `t` (Eq. 3.6)."""
        return _integral(lambda s: self.hazard(s, rate=1.0) * self.survival_claim(s), t)

    def survival_stream(self, t: Array) -> Array:
        """1 a year, paid continuously until default or `t` (Eq. 3.7)."""
        return _integral(self.survival_claim, t)

    def price(self, t: Array, recovery: float, convention: str) -> Array:
        """A zero-coupon bond that recovers a share of its face, treasury or market value."""
        if convention == "market":
            return np.exp(self.log_value(t, 1.0, 1 - recovery))
        if convention == "face":
            return self.survival_claim(t) + recovery * self.default_claim(t)
        riskless = np.exp(self.log_value(t, 1.0, 0.0))
        return recovery * riskless + (1 - recovery) * self.survival_claim(t)

    def _weighted(self, rate: float, intensity: Values) -> Iterator[tuple[Factor, Values]]:
        for factor in self.factors:
            yield factor, rate * factor.rate_weight + intensity * factor.intensity_weight


def _integral(integrand: Callable[[Array], Array], t: Array) -> Array:
    nodes, weights = graded_rule(_HALVINGS, _ORDER)
    return t * (integrand(t[..., None] * nodes) @ weights)
