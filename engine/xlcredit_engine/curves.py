"""Default and discount curves: the one interface under every pricer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Values, any_true
from xlcredit_engine.errors import DomainError


class DefaultCurve(ABC):
    """Default risk by time in years. A curve gives `log_survival` and `hazard`; the rest follow."""

    @property
    def knots(self) -> Array:
        """Times at which the hazard may jump, so that an integral can break there."""
        return np.empty(0)

    @abstractmethod
    def log_survival(self, t: Values) -> Values: ...

    @abstractmethod
    def hazard(self, t: Values) -> Values:
        """The instantaneous rate of default among survivors; at a knot, the one just before."""

    def pd(self, t: Values) -> Values:
        return -np.expm1(self.log_survival(t))

    def survival(self, t: Values) -> Values:
        return np.exp(self.log_survival(t))

    def forward_pd(self, t: Values, start: Values) -> Values:
        """Default by `t`, given survival to `start`."""
        if any_true(start > t):
            raise DomainError(
                "start is after t. Give the period's end as t, and its start as start."
            )
        return -np.expm1(self.log_survival(t) - self.log_survival(start))

    def spread(self, t: Values, lgd: Values = 1.0) -> Values:
        """The yield spread of a zero-coupon bond that loses `lgd` at maturity."""
        loss = lgd * self.pd(t)
        deep = np.logaddexp(np.log1p(-lgd), np.log(lgd) + self.log_survival(t))
        log_price = np.where(loss > 0.5, deep, np.log1p(-loss))
        return np.where(t == 0, lgd * self.hazard(t), -log_price / t)


@dataclass(frozen=True, eq=False)
class FlatHazard(DefaultCurve):
    """One hazard for ever. An array of rates is as many curves."""

    rate: Values

    def log_survival(self, t: Values) -> Values:
        return -self.rate * t

    def hazard(self, t: Values) -> Values:
        return self.rate + 0 * t


@dataclass(frozen=True, eq=False)
class _LogLinear:
    """exp(-integral of a piecewise-constant rate), with the last rate going on for ever.

    `rates[i]` holds up to `times[i]`, which are positive and rising.
    """

    times: Array
    rates: Array

    @property
    def knots(self) -> Array:
        return self.times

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


class HazardCurve(_LogLinear, DefaultCurve):
    """A piecewise-constant hazard: survival is log-linear."""

    @classmethod
    def flat(cls, hazard: float) -> "HazardCurve":
        return cls(np.array([1.0]), np.array([float(hazard)]))

    @classmethod
    def from_pds(cls, times: Array, pds: Array) -> "HazardCurve":
        return cls(times, _rates_between(times, -np.log1p(-pds)))

    def hazard(self, t: Values) -> Values:
        return self._rate(t)

    def log_survival(self, t: Values) -> Values:
        return -self._integral(t)


@dataclass(frozen=True, eq=False)
class DensityCurve(DefaultCurve):
    """A density of default that is constant up to each of `times`.

    The last density goes on until default is certain.
    """

    times: Array
    pds: Array

    @property
    def densities(self) -> Array:
        return np.diff(self.pds, prepend=0.0) / np.diff(self.times, prepend=0.0)

    @property
    def knots(self) -> Array:
        last = self.densities[-1]
        certain = [self.times[-1] + (1 - self.pds[-1]) / last] if last > 0 else []
        return np.append(self.times, certain)

    def pd(self, t: Values) -> Values:
        beyond = self.densities[-1] * np.maximum(t - self.times[-1], 0)
        return np.minimum(np.interp(t, [0, *self.times], [0, *self.pds]) + beyond, 1.0)

    def log_survival(self, t: Values) -> Values:
        with np.errstate(divide="ignore"):
            return np.log1p(-self.pd(t))

    def hazard(self, t: Values) -> Values:
        piece = np.minimum(np.searchsorted(self.times, t), len(self.times) - 1)
        with np.errstate(all="ignore"):
            return self.densities[piece] / (1 - self.pd(t))


# The curves that a table of points can stand for.
TableCurve = HazardCurve | DensityCurve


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
