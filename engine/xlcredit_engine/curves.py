"""Default and discount curves: the one interface under every pricer."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xlcredit_engine.arrays import Array, Values


class DefaultCurve(Protocol):
    """Cumulative default probability by time in years."""

    @property
    def knots(self) -> Array:
        """Times at which the hazard may jump, so that an integral can break there."""

    def pd(self, t: Values) -> Values: ...

    def log_survival(self, t: Values) -> Values: ...


@dataclass(frozen=True, eq=False)
class _LogLinear:
    """exp(-integral of a piecewise-constant rate), with the last rate going on for ever.

    `rates[i]` holds up to `knots[i]`, which are positive and rising.
    """

    knots: Array
    rates: Array

    def _rate(self, t: Values) -> Values:
        return self.rates[self._piece(t)]

    def _piece(self, t: Values) -> Values:
        return np.minimum(np.searchsorted(self.knots, t), len(self.knots) - 1)

    def _integral(self, t: Values) -> Values:
        starts = np.concatenate([[0.0], self.knots[:-1]])
        before = np.concatenate([[0.0], np.cumsum(self.rates * (self.knots - starts))[:-1]])
        piece = self._piece(t)
        return before[piece] + self.rates[piece] * (t - starts[piece])


def _rates_between(times: Array, integrals: Array) -> Array:
    return np.diff(integrals, prepend=0.0) / np.diff(times, prepend=0.0)


class HazardCurve(_LogLinear):
    """A `DefaultCurve` with a piecewise-constant hazard: survival is log-linear."""

    @classmethod
    def flat(cls, hazard: float) -> "HazardCurve":
        return cls(np.array([1.0]), np.array([float(hazard)]))

    @classmethod
    def from_pds(cls, times: Array, pds: Array) -> "HazardCurve":
        return cls(times, _rates_between(times, -np.log1p(-pds)))

    def hazard(self, t: Values) -> Values:
        return self._rate(t)

    def pd(self, t: Values) -> Values:
        return -np.expm1(-self._integral(t))

    def log_survival(self, t: Values) -> Values:
        return -self._integral(t)


class DiscountCurve(_LogLinear):
    """Piecewise-constant forward rates: discount factors are log-linear."""

    @classmethod
    def flat(cls, rate: float) -> "DiscountCurve":
        return cls(np.array([1.0]), np.array([float(rate)]))

    @classmethod
    def from_zero_rates(cls, times: Array, zero_rates: Array) -> "DiscountCurve":
        return cls(times, _rates_between(times, zero_rates * times))

    def forward_rate(self, t: Values) -> Values:
        return self._rate(t)

    def discount(self, t: Values) -> Values:
        return np.exp(-self._integral(t))

    def log_discount(self, t: Values) -> Values:
        return -self._integral(t)
