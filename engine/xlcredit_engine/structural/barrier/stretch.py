"""The Fokker-Planck problem (Eqs. 17-20) between two knots, through its Green's function.

The survival density is what the survivors at the first knot would spread to with no barrier, less
what the firms that have since defaulted would spread to. It is 0 on the barrier, which ties the
barrier to the default density: given either, collocation finds the other.

Time is s = sqrt((t - start) / length), in which both are smooth after a jump or a kink.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from math import pi, sqrt

import numpy as np
from scipy.special import ndtr, roots_jacobi

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.errors import DomainError
from xlcredit_engine.numerics.quadrature import panel_rule
from xlcredit_engine.structural.barrier.index import Index
from xlcredit_engine.structural.barrier.survivors import Start, Survivors, polynomial

NODES = 6
_MOST_TRIES = 400
_ROOT_TWO_PI = sqrt(2 * pi)
# Edges in sqrt(1 - s' / s), which close in on the kernel's peak at s' = s.
_TOWARD_NOW = (0.0, *(3.0**-power for power in range(11, 0, -1)), 0.66)


@cache
def collocation(continuous: bool) -> tuple[Array, Array]:
    """Radau's nodes on (-1, 1], after -1 if `continuous`, and the map from values to powers."""
    nodes = np.concatenate(
        [([-1.0] if continuous else []), roots_jacobi(NODES - 1, 1, 0)[0], [1.0]]
    )
    return nodes, np.linalg.inv(np.vander(nodes))


class Panels:
    """A piecewise polynomial in s, built from the left."""

    def __init__(self, terms: int) -> None:
        self.edges = np.zeros(1)
        self._powers = np.zeros((0, terms))

    def add(self, edge: float, powers: Array) -> None:
        self.edges = np.append(self.edges, edge)
        self._powers = np.vstack([self._powers, powers])

    def __call__(self, s: Values) -> Values:
        if not len(self._powers):
            return np.zeros_like(s)
        panel, x, _ = self._place(s)
        return polynomial(self._powers[panel], x)

    def slope(self, s: Values) -> Values:
        panel, x, width = self._place(s)
        factors = np.arange(self._powers.shape[1] - 1, 0, -1)
        return polynomial(self._powers[panel, :-1] * factors, x) * 2 / width

    def _place(self, s: Values) -> tuple[Values, Values, Values]:
        panel = np.searchsorted(self.edges[1:-1], s)
        low = self.edges[panel]
        width = self.edges[panel + 1] - low
        return panel, 2 * (s - low) / width - 1, width


@dataclass(eq=False)
class Stretch:
    """`rise(s)` is the barrier less its level at `start`, and `rate(s)` is the default density
    per firm alive at `start`. One of the two is `panels`, which a solver fills.
    """

    start: float
    length: float
    index: Index
    survivors: Survivors | Start
    rise: Callable[[Values], Values]
    rate: Callable[[Values], Values]
    panels: Panels

    def s_of(self, t: Values) -> Values:
        return np.sqrt(np.clip((t - self.start) / self.length, 1e-30, 1))

    def deviation(self, s: Values) -> Values:
        return np.sqrt(self.index.variance(self.start, self.length * s * s))

    def past(self, s: Array) -> tuple[Array, Array, Array]:
        """For each s, a row of earlier s', their weights in years, and the deviation since."""
        s = s[:, None]
        edges = np.empty((len(s), len(_TOWARD_NOW) + len(self.panels.edges)))
        edges[:, : len(_TOWARD_NOW)] = _TOWARD_NOW
        edges[:, len(_TOWARD_NOW) :] = np.sqrt(np.maximum(1 - self.panels.edges / s, 1e-14))
        edges.sort()
        root, weights = panel_rule(edges, 8)
        back = s * root * root
        then = s - back
        since = self.index.variance(
            self.start + self.length * then * then, self.length * back * (s + then)
        )
        return then, weights * (4 * self.length * s) * root * then, np.sqrt(since)

    def free(self, heights: Array, deviations: Array) -> tuple[Array, Array]:
        """The density with no barrier, at `heights` above its first level, and its slope."""
        y, masses = self.survivors.rule(heights, deviations)
        gaps = (y - heights[:, None]) / deviations[:, None]
        terms = np.exp(-0.5 * gaps * gaps) * masses
        scale = _ROOT_TWO_PI * deviations
        return terms.sum(axis=1) / scale, (terms * gaps).sum(axis=1) / (scale * deviations)

    def density(self, s: float, distances: Array) -> Array:
        """The survival density at `distances` above the barrier, per firm alive at `start`."""
        at = np.array([s])
        then, weights, since = (row[0] for row in self.past(at))
        heights = self.rise(at) + distances
        free, _ = self.free(heights, np.full(len(heights), self.deviation(s)))
        gaps = (heights[:, None] - self.rise(then)) / since
        lost = np.exp(-0.5 * gaps * gaps) @ (self.rate(then) * weights / (_ROOT_TWO_PI * since))
        return np.maximum(free - lost, 1e-9 * free)

    def pd(self, s: Array) -> Array:
        """Eq. 9, per firm alive at `start`: those under the barrier, or back above it."""
        heights, deviations = self.rise(s), self.deviation(s)
        y, masses = self.survivors.rule(heights, deviations)
        under = (ndtr((heights[:, None] - y) / deviations[:, None]) * masses).sum(axis=1)
        then, weights, since = self.past(s)
        back_above = ndtr((self.rise(then) - heights[:, None]) / since)
        return under + (back_above * self.rate(then) * weights).sum(axis=1)

    @cached_property
    def last_pd(self) -> float:
        """`pd` at the end, once `panels` is filled."""
        return float(self.pd(np.ones(1))[0])

    def march(
        self,
        solve: Callable[[float, float], tuple[Array, float]],
        width: float,
        longest: float = np.inf,
    ) -> None:
        """Fill `panels`, none over `longest` years. `solve` gives powers and error / tolerance."""
        low = 0.0
        for _ in range(_MOST_TRIES):
            width = min(width, sqrt(low * low + longest / self.length) - low)
            high = 1.0 if low + 1.05 * width >= 1 else low + min(width, (1 - low) * 0.6)
            powers, error = solve(low, high)
            factor = 0.85 * max(error, 1e-9) ** (-1 / NODES) if np.isfinite(error) else 0
            width = (high - low) * min(max(factor, 0.25), 3)
            if error <= 1:
                self.panels.add(high, powers)
                if high == 1:
                    return
                low = high
            elif width < 1e-13:
                break
        raise DomainError(
            f"The barrier is too nearly vertical to follow after year "
            f"{self.start + self.length * low * low:.6g}. Smooth the input there, raise the "
            "option floor, or leave out the later horizons."
        )
