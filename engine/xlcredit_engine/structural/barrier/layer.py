"""The initial layer: a straight barrier -alpha - beta t, matched at t0 (Eqs. 21-27)."""

from dataclasses import dataclass
from math import exp, pi, sqrt

import numpy as np
import scipy
from scipy.special import ndtri

from xlcredit_engine.arrays import Values
from xlcredit_engine.errors import DomainError
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.barrier.index import Index

# The normal density underflows beyond this many deviations.
_FARTHEST = 37.0


@dataclass(frozen=True, eq=False)
class Layer:
    """The barrier is straight in the index's variance, and so in time if sigma is steady."""

    t0: float
    alpha: float
    beta: float
    index: Index

    @classmethod
    def matching(cls, t0: float, pd: float, density: float, index: Index) -> "Layer":
        """Given the barrier's depth at t0, Eq. 23 gives alpha, which leaves Eq. 22 to solve."""
        variance = float(index.clock(t0))
        rate = density * variance / float(index.sigma(t0)) ** 2

        def start(depth: float) -> float:
            return rate * sqrt(2 * pi) * exp(depth * depth / 2)

        def miss(depth: float) -> float:
            return float(black_cox.pd(1.0, start(depth), depth - start(depth), 1.0)) / pd - 1

        low = high = -float(ndtri(pd))
        while high < _FARTHEST and miss(high) > 0:
            high += 0.5
        if not (high < _FARTHEST and miss(low) > 0):
            raise DomainError(
                f"No straight barrier has a PD of {pd:g} and a density of {density:g} at "
                f"t0 = {t0:g}. Check that both are decimals, or choose another t0."
            )
        depth = scipy.optimize.brentq(miss, low, high, xtol=1e-15)
        alpha = start(depth) * sqrt(variance)
        return cls(t0, alpha, (depth * sqrt(variance) - alpha) / t0, index)

    @property
    def _slope(self) -> float:
        """How far the barrier falls for a unit of variance."""
        return self.beta * self.t0 / float(self.index.clock(self.t0))

    def level(self, t: Values) -> Values:
        return -self.alpha - self._slope * self.index.clock(t)

    def drift(self, t: Values) -> Values:
        return -self._slope * self.index.sigma(t) ** 2 + 0 * t

    def pd(self, t: Values) -> Values:
        return black_cox.pd(self.index.clock(t), self.alpha, self._slope, 1.0)

    def density(self, t: Values, distance: Values) -> Values:
        """The survival density at `distance` above the barrier (Eq. 25)."""
        variance = self.index.clock(t)
        free = np.exp(-((distance + self.level(t)) ** 2) / (2 * variance))
        return free / np.sqrt(2 * pi * variance) * -np.expm1(-2 * self.alpha * distance / variance)
