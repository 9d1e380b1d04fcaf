"""Cumulative default rates as what they are: one cohort of firms, followed from period to period.

The rates at two horizons share their early defaults, so their errors are far from independent. The
defaults in a period, among the firms that reached it, are. Everything here is for one firm; a
cohort of n firms multiplies a deviance by n and divides a variance by n.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask

_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Cohorts:
    """A row per curve. Each `used` horizon ends a period that began at the used one before it."""

    observed: Array
    used: Mask

    @cached_property
    def _starts(self) -> Index:
        """For each horizon, 1 + the place of the used one before it; 0 if there is none."""
        ends = np.where(self.used, np.arange(1, self.used.shape[1] + 1), 0)
        return np.pad(np.maximum.accumulate(ends, axis=1)[:, :-1], ((0, 0), (1, 0)))

    def before(self, values: Array) -> Array:
        """Figures at each period's start, from those by ..., curve and horizon."""
        padded = np.concatenate([np.zeros((*values.shape[:-1], 1)), values], axis=-1)
        return np.take_along_axis(padded, np.broadcast_to(self._starts, values.shape), axis=-1)

    def rates(self, pds: Array) -> Array:
        """The share of those at risk that default in each period."""
        before = self.before(pds)
        return np.clip((pds - before) / np.maximum(1 - before, _TINY), 0.0, 1.0)

    def rate_slopes(self, pds: Array, slopes: Array) -> Array:
        """The derivatives of `rates`, from those of `pds` by coordinate, curve and horizon."""
        surviving = np.maximum(1 - self.before(pds), 1e-12)
        return (slopes - self.before(slopes) * (1 - self.rates(pds))) / surviving

    @cached_property
    def at_risk(self) -> Array:
        return np.where(self.used, 1 - self.before(self.observed), 0.0)

    @cached_property
    def observed_rates(self) -> Array:
        return np.where(self.used, self.rates(self.observed), 0.0)

    def deviances(self, pds: Array) -> Array:
        """Signed roots of the binomial deviance: their squares sum to -2 ln(likelihood ratio)."""
        rates, seen = self._inside(pds), self.observed_rates
        half = _divergence(seen, rates - seen, rates) + _divergence(
            1 - seen, seen - rates, 1 - rates
        )
        return np.where(self.used, np.sign(rates - seen) * np.sqrt(2 * self.at_risk * half), 0.0)

    def deviance_slopes(self, pds: Array, slopes: Array) -> Array:
        """The derivatives of `deviances`, from those of `pds`."""
        rates, roots = self._inside(pds), self.deviances(pds)
        information = self.at_risk / (rates * (1 - rates))
        exact = information * (rates - self.observed_rates) / roots
        by_rate = np.where(abs(roots) > 0, exact, np.sqrt(information))
        return np.where(self.used, by_rate * self.rate_slopes(pds, slopes), 0.0)

    def _inside(self, pds: Array) -> Array:
        return np.clip(self.rates(pds), _TINY, 1 - 1e-15)


def _divergence(seen: Array, excess: Array, expected: Array) -> Array:
    """seen ln(seen / expected) + excess, which keeps its digits where the excess is small."""
    ratio = excess / seen
    series = seen * ratio**2 * (1 / 2 - ratio / 3 + ratio**2 / 4)
    plain = np.where(seen > 0, excess - seen * np.log(expected / seen), expected)
    return np.where(abs(ratio) < 1e-4, series, plain)
