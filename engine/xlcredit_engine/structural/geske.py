"""Geske (1977): on each payment date the owners pay only if the equity is worth the payment.

Slosár's Eq. 2.10 runs backward over the dates. After each date, values are kept at Gauss-Legendre
nodes in ln(assets), from the default boundary up to where the remaining debt is safe. Below and
above that stretch they are linear in the assets, and integrate in closed form.
"""

from dataclasses import dataclass
from functools import partial
from math import ceil, exp, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.errors import DomainError
from xlcredit_engine.numerics.newton import falling_root
from xlcredit_engine.numerics.quadrature import panel_rule

# In standard deviations: how far above every boundary debt is safe, a panel's width, and how far
# one step can carry the assets.
_SAFE, _PANEL, _REACH = 9.0, 3.0, 13.0
_ORDER = 12
_MOST_NODES = 20_000
_BLOCK = 64


class Schedule(NamedTuple):
    """Payments above 0, at times that are above 0 and rise."""

    times: Array
    payments: Array


class Worth(NamedTuple):
    """`exposure` is d equity / d ln(assets); `put` is what the debt lacks of being safe."""

    equity: Values
    exposure: Values
    put: Values


@dataclass(frozen=True, eq=False)
class _Date:
    """The claims an instant before a payment. `owed` values it and all later ones as if safe."""

    step: float
    owed: float
    boundary: float
    top: float
    nodes: Array
    weights: Array
    worth: Array


class Firm:
    """A schedule, solved for its boundaries. They do not depend on today's assets.

    `drift` is the assets' growth for default probabilities: the rate, for risk-neutral ones.
    """

    def __init__(self, schedule: Schedule, rate: float, sigma: float, drift: float) -> None:
        self.schedule, self.rate, self.sigma, self.drift = schedule, rate, sigma, drift
        self._steps = np.diff(schedule.times, prepend=0.0)
        self._dates: list[_Date] = []
        for index in reversed(range(len(self._steps))):
            self._dates.insert(0, self._date(index))

    @property
    def boundaries(self) -> Array:
        return np.exp([date.boundary for date in self._dates])

    def worth(self, assets: Array) -> Worth:
        return Worth(*self._before(self._dates[0], np.log(assets)).T)

    def debt(self, assets: Array) -> Array:
        worth, safe = self.worth(assets), self._present_values().sum()
        return np.where(assets < safe, assets - worth.equity, safe - worth.put)

    def spread(self, assets: Array) -> Array:
        """The yield of all the payments together, over the rate."""
        values, times = self._present_values(), self.schedule.times
        debt, put = self.debt(assets), self.worth(assets).put

        def equation(spread: Array, debt: Array, put: Array) -> tuple[Array, Array]:
            exponents = -np.outer(spread, times)
            price = np.exp(exponents) @ values
            gap = np.where(put < debt, np.expm1(exponents) @ values + put, price - debt)
            return np.log1p(gap / debt), -(np.exp(exponents) @ (values * times)) / price

        return falling_root(equation, 0.0, 0.0, np.inf, debt, put)

    def marginal_pds(self, assets: float) -> tuple[Array, Array]:
        """For each date, the chances of defaulting on it and of reaching it."""
        levels, masses, safe = np.array([log(assets)]), np.ones(1), 0.0
        defaults, reached = [], []
        for date in self._dates:
            s = self.sigma * sqrt(date.step)
            centres = levels + self.drift * date.step - s * s / 2
            reached.append(safe + masses.sum())
            defaults.append(masses @ ndtr((date.boundary - centres) / s))
            safe += masses @ ndtr((centres - date.top) / s)
            levels, masses = date.nodes, date.weights * _smoothed(date.nodes, centres, s, masses)
        return np.array(defaults), np.array(reached)

    def _present_values(self) -> Array:
        return self.schedule.payments * np.exp(-self.rate * self.schedule.times)

    def _date(self, index: int) -> _Date:
        """The date before those that are solved already."""
        step, payment = self._steps[index], self.schedule.payments[index]
        if not self._dates:
            nothing = np.empty(0)
            level = log(payment)
            return _Date(step, payment, level, level, nothing, nothing, np.empty((0, 3)))
        following = self._dates[0]
        owed = payment + following.owed * exp(-self.rate * following.step)
        equation = partial(self._boundary_equation, following, payment)
        boundary = float(falling_root(equation, log(owed), log(payment), log(owed)))
        ahead = self.schedule.times[index + 1 :] - self.schedule.times[index]
        fall = (self.sigma**2 / 2 - min(self.rate, self.drift)) * ahead
        later = np.array([date.boundary for date in self._dates])
        top = max(boundary, (later + fall + _SAFE * self.sigma * np.sqrt(ahead)).max())
        panels = (top - boundary) / (_PANEL * self.sigma * sqrt(min(step, following.step)))
        if not panels * _ORDER <= _MOST_NODES:
            raise DomainError(
                f"The payment at {self.schedule.times[index]:g} years is too close to another, "
                "or to today, for so long a schedule at this sigma. Merge nearby payments."
            )
        nodes, weights = panel_rule(np.linspace(boundary, top, max(ceil(panels), 1) + 1), _ORDER)
        worth = self._before(following, nodes) - [payment, 0.0, 0.0]
        return _Date(step, owed, boundary, top, nodes, weights, worth)

    def _boundary_equation(self, date: _Date, payment: float, levels: Array) -> tuple[Array, Array]:
        equity, exposure, _ = self._before(date, levels).T
        return np.log(payment / equity), -exposure / equity

    def _before(self, date: _Date, levels: Array) -> Array:
        """A row of `Worth` for each ln(assets), one step before the date."""
        s, discount = self.sigma * sqrt(date.step), exp(-self.rate * date.step)
        centres = levels + self.rate * date.step - s * s / 2
        above, below = (centres - date.top) / s, (date.boundary - centres) / s
        assets, owed = np.exp(levels), discount * date.owed
        exposure = assets * ndtr(above + s)
        outside = exposure - owed * ndtr(above), exposure, owed * ndtr(below)
        worth = discount * _smoothed(centres, date.nodes, s, date.weights[:, None] * date.worth)
        worth += np.column_stack(outside)
        worth[:, 2] -= assets * ndtr(below - s)
        return np.maximum(worth, 0.0)


def _smoothed(targets: Array, sources: Array, s: float, amounts: Array) -> Array:
    """At each target, the amounts weighted by the normal density of the way to their sources."""
    targets, sources, reach = targets / s, sources / s, _REACH + s
    sums = np.empty((len(targets), *amounts.shape[1:]))
    for start in range(0, len(targets), _BLOCK):
        block = targets[start : start + _BLOCK]
        near = slice(*np.searchsorted(sources, [block.min() - reach, block.max() + reach]))
        density = np.exp(np.subtract.outer(block, sources[near]) ** 2 / -2)
        sums[start : start + _BLOCK] = density @ amounts[near]
    return sums / (s * sqrt(2 * pi))
