"""The default index of Eq. 1, which starts at 0, and a barrier under it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlcredit_engine.arrays import Array, Values


@dataclass(frozen=True, eq=False)
class Index:
    """The volatility is linear between `sigmas` at `points`, and level beyond them.

    The solvers take the index as driftless: a `drift` only tilts the barrier (footnote 4).
    """

    sigmas: Array
    points: Array
    over: Literal["time", "distance"] = "time"
    drift: float = 0.0

    @classmethod
    def constant(cls, sigma: float = 1.0, drift: float = 0.0) -> "Index":
        return cls(np.array([sigma]), np.zeros(1), "time", drift)

    @property
    def knots(self) -> Array:
        """The times at which the volatility has a kink."""
        return self.points if self.over == "time" else np.zeros(0)

    def sigma(self, t: Values, distance: Values = 0.0) -> Values:
        return np.interp(t if self.over == "time" else distance, self.points, self.sigmas)

    def variance(self, t: Values, span: Values) -> Values:
        """The variance at the barrier over `span` years from t, with no knot inside them."""
        if len(self.sigmas) == 1:
            return self.sigmas[0] ** 2 * span
        first, last = self.sigma(t), self.sigma(t + span)
        return span * (first * first + first * last + last * last) / 3

    def clock(self, t: Values) -> Values:
        """The variance at the barrier from time 0 to t."""
        knots = np.union1d(0.0, self.knots)
        before = np.append(0.0, np.cumsum(self.variance(knots[:-1], np.diff(knots))))
        piece = np.searchsorted(knots, t, "right") - 1
        return before[piece] + self.variance(knots[piece], t - knots[piece])

    def after(self, start: float) -> "Index":
        """The same index, with time counted from `start`."""
        if self.over == "distance":
            return self
        points = np.union1d(start, self.points[self.points > start])
        return replace(self, points=points - start, sigmas=self.sigma(points))


@dataclass(frozen=True, eq=False)
class Barrier:
    """b(t), from time 0 to the last of `knots`. It is smooth between them."""

    knots: Array
    level: Callable[[Array], Array]

    @classmethod
    def through(cls, times: Array, levels: Array) -> "Barrier":
        """Straight between points, of which the first is at time 0."""
        return cls(times[1:], lambda t: np.interp(t, times, levels))

    @property
    def end(self) -> float:
        return float(self.knots[-1])

    @property
    def distance(self) -> float:
        """The distance to default at time 0."""
        return -float(self.level(np.zeros(1))[0])

    def tilted(self, slope: float) -> "Barrier":
        return Barrier(self.knots, lambda t: self.level(t) + slope * t)

    def after(self, start: float) -> "Barrier":
        """The barrier from `start`, for a firm that is then as far from it as today (Eq. 33)."""
        shift = self.level(np.array([start]))[0] + self.distance
        return Barrier(
            self.knots[self.knots > start] - start, lambda t: self.level(t + start) - shift
        )


def breaks(start: float, end: float, *knots: Values) -> Array:
    """`start`, the knots inside, and `end`, without those that differ only by rounding."""
    gap = 1e-10 * end
    inside = np.unique(np.concatenate([np.zeros(0), *map(np.ravel, knots)]))
    inside = inside[(inside > start + gap) & (inside < end - gap)]
    inside = inside[np.diff(inside, prepend=start) > gap]
    return np.concatenate([[start], inside, [end] if end > start + gap else []])


def piece_at(edges: Array, t: Values) -> Values:
    """Which interval between `edges` holds t. An edge belongs to the interval before it."""
    return np.searchsorted(edges[1:-1], t - 1e-12 * edges[-1])
