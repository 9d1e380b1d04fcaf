"""Both directions of the problem, a stretch at a time, where sigma depends on time alone."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from math import log, log1p, pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.structural.barrier.index import Barrier, Index, breaks, piece_at
from xlcredit_engine.structural.barrier.layer import Layer
from xlcredit_engine.structural.barrier.stretch import (
    NODES,
    Panels,
    Stretch,
    collocation,
)
from xlcredit_engine.structural.barrier.survivors import Start, Survivors, roughness
from xlcredit_engine.structural.barrier.target import Target

# For a panel's last Chebyshev terms: the barrier's, in deviations of the index over the stretch,
# and the default density's, as a probability. The errors that remain are far smaller.
_BARRIER_TOLERANCES = (5e-5, 1e-6)
_PD_TOLERANCE = 1e-7
# A stretch whose PD misses the target by more is solved again, to the second tolerance.
_MOST_MISSED = 3e-8
_NEWTON_STEPS = 16
_PANELS_IN_A_STRETCH = 8
_ROWS_AT_ONCE = 512


@dataclass(eq=False)
class Solution:
    """The stretches between `knots`, with the barrier and ln(survival) at the start of each."""

    knots: Array
    levels: list[float]
    log_survivals: list[float]
    stretches: list[Stretch] = field(default_factory=list)

    def level(self, t: Array) -> Array:
        return self._each(t, lambda i, s: self.levels[i] + self.stretches[i].rise(s))

    def drift(self, t: Array) -> Array:
        return self._each(
            t, lambda i, s: self.stretches[i].panels.slope(s) / (2 * s * self.stretches[i].length)
        )

    def pd(self, t: Array) -> Array:
        def pd(i: int, s: Array) -> Array:
            stretch = self.stretches[i]
            within = stretch.last_pd if (s == 1).all() else stretch.pd(s)
            return -np.expm1(self.log_survivals[i] + _log_survival(within))

        return self._each(t, pd)

    def density(self, t: float, distances: Array) -> Array:
        i = piece_at(self.knots, t)
        stretch = self.stretches[i]
        blocks = np.array_split(distances, len(distances) // _ROWS_AT_ONCE + 1)
        values = [stretch.density(stretch.s_of(t), block) for block in blocks]
        return np.exp(self.log_survivals[i]) * np.concatenate(values)

    def add(self, stretch: Stretch) -> None:
        self.stretches.append(stretch)
        self.levels.append(self.levels[-1] + float(stretch.rise(np.ones(1))[0]))
        self.log_survivals.append(self.log_survivals[-1] + _log_survival(stretch.last_pd))

    def survivors(self) -> Survivors:
        """The firms left at the end of the last stretch."""
        last = self.stretches[-1]
        before, now = last.rise(np.array([1 - 1e-4, 1]))
        deviation = float(last.deviation(1.0))
        # A barrier that moves fast has a thin boundary layer.
        finest = deviation / (1.5 + abs(now - before) / (1e-4 * deviation))
        variance = float(last.index.clock(last.start + last.length))
        density = partial(last.density, 1.0)
        return Survivors(density, self.levels[-1], variance, self.log_survivals[-1], finest)

    def _each(self, t: Array, measure: Callable[[int, Array], Array]) -> Array:
        flat = np.ravel(t)
        result, pieces = np.empty(len(flat)), piece_at(self.knots, flat)
        for i in np.unique(pieces):
            places = np.flatnonzero(pieces == i)
            for first in range(0, len(places), _ROWS_AT_ONCE):
                rows = places[first : first + _ROWS_AT_ONCE]
                result[rows] = measure(i, self.stretches[i].s_of(flat[rows]))
        return result.reshape(np.shape(t))


def find_barrier(target: Target, layer: Layer, end: float, step: float | None) -> Solution:
    """The barrier from t0 to `end`. Its nodes are on average at most `step` years apart."""
    index, t0 = layer.index, layer.t0
    longest = NODES * step if step else np.inf
    restarts = np.arange(t0, end, min(_PANELS_IN_A_STRETCH * longest, end))
    knots = breaks(t0, end, target.knots(end), index.knots, restarts)
    level, log_survival = float(layer.level(t0)), log1p(-float(layer.pd(t0)))
    solution = Solution(knots, [level], [log_survival])
    variance = float(index.clock(t0))
    finest = min(sqrt(variance), variance / layer.alpha) / 2
    survivors = Survivors(partial(layer.density, t0), level, variance, log_survival, finest)
    for start, length in zip(knots[:-1], np.diff(knots), strict=True):
        if solution.stretches:
            survivors = solution.survivors()
        piece = piece_at(target.times, start + length / 2)
        densities = target.density(np.array([start, start + length]), piece)
        rate = partial(_straight_in_time, *densities / (1 - target.pd(start)))
        # After a jump in the density the barrier moves as the root of time, at about this pace.
        jump = densities[0] / target.density(start)
        pace = sqrt(jump) - 1 if jump > 1 else 1 - sqrt(1 - 1.5 * log(jump))
        for tolerance in _BARRIER_TOLERANCES:
            panels = Panels(NODES + 1)
            stretch = Stretch(start, length, index, survivors, panels, rate, panels)
            solve = partial(_barrier_panel, stretch, pace, tolerance)
            stretch.march(solve, 1 / max(pace, 1), longest)
            miss = stretch.last_pd * (1 - target.pd(start)) - length * densities.mean()
            if abs(miss) < _MOST_MISSED:
                break
        solution.add(stretch)
    return solution


def find_defaults(barrier: Barrier, index: Index, end: float) -> Solution:
    """The defaults up to `end` at a given barrier."""
    knots = breaks(0.0, end, barrier.knots, index.knots)
    solution = Solution(knots, [-barrier.distance], [0.0])
    for start, length in zip(knots[:-1], np.diff(knots), strict=True):
        survivors = solution.survivors() if solution.stretches else Start(barrier.distance)
        rise = partial(_rise, barrier, start, length, solution.levels[-1])
        panels = Panels(NODES)
        stretch = Stretch(start, length, index, survivors, rise, panels, panels)
        # The first panel must not step over a burst of defaults at the start.
        deviation = stretch.deviation(1.0)
        width = deviation / (deviation + abs(rise(np.ones(1))[0]))
        if not solution.stretches:
            width = min(width, barrier.distance / (4 * deviation))
        stretch.march(partial(_default_panel, stretch), width / 2)
        solution.add(stretch)
    return solution


def _log_survival(pd: Values) -> Values:
    return np.log1p(-np.clip(pd, 0, 1 - 1e-16))


def _straight_in_time(first: float, last: float, s: Values) -> Values:
    return first + (last - first) * s * s


def _rise(barrier: Barrier, start: float, length: float, level: float, s: Array) -> Array:
    return barrier.level(start + length * s * s) - level


def _basis(then: Array, low: float, high: float, continuous: bool) -> Array:
    """The weight of each node of the panel in its polynomial at `then`; 0 before the panel."""
    nodes, to_powers = collocation(continuous)
    inside = then > low
    basis = np.zeros((*then.shape, len(nodes)))
    basis[inside] = np.vander(2 * (then[inside] - low) / (high - low) - 1, len(nodes)) @ to_powers
    return basis


def _barrier_panel(
    stretch: Stretch, pace: float, tolerance: float, low: float, high: float
) -> tuple[Array, float]:
    """Newton's method on ln(free density / lost density) = 0 at the panel's nodes."""
    nodes, to_powers = collocation(True)
    s = low + (high - low) * (nodes[1:] + 1) / 2
    deviations = stretch.deviation(s)
    then, weights, since = stretch.past(s)
    weights = weights * stretch.rate(then) / (sqrt(2 * pi) * since)
    basis = _basis(then, low, high, True)
    first, known, heights = 0.0, np.zeros_like(then), pace * deviations
    if low:
        first = stretch.panels(np.float64(low))
        known = np.where(then > low, first * basis[..., 0], stretch.panels(np.minimum(then, low)))
        heights = first + stretch.panels.slope(np.float64(low)) * (s - low)
    basis = basis[..., 1:]
    for _ in range(_NEWTON_STEPS):
        free, free_slope = stretch.free(heights, deviations)
        gaps = (heights[:, None] - known - basis @ heights) / since
        terms = np.exp(-0.5 * gaps * gaps) * weights
        lost = terms.sum(axis=1)
        pulls = terms * gaps / (since * lost[:, None])
        jacobian = np.diag(free_slope / free + pulls.sum(axis=1)) - (pulls[:, None] @ basis)[:, 0]
        miss = np.log(free / lost)
        if not np.isfinite(miss.sum() + jacobian.sum()):
            break
        try:
            change = np.linalg.solve(jacobian, miss)
        except np.linalg.LinAlgError:
            break
        size = (abs(change) / (deviations + abs(heights - first) / 2)).max()
        heights = heights - change / max(size, 1)
        if size < 3e-5:
            powers = to_powers @ np.append(first, heights)
            return powers, roughness(powers) / (tolerance * stretch.deviation(1.0))
    return nodes, np.inf


def _default_panel(stretch: Stretch, low: float, high: float) -> tuple[Array, float]:
    """With the barrier known, the same equation is linear in the default density."""
    nodes, to_powers = collocation(False)
    s = low + (high - low) * (nodes + 1) / 2
    heights = stretch.rise(s)
    then, weights, since = stretch.past(s)
    gaps = (heights[:, None] - stretch.rise(then)) / since
    terms = np.exp(-0.5 * gaps * gaps) * weights / (sqrt(2 * pi) * since)
    known = np.where(then > low, 0.0, stretch.panels(np.minimum(then, low)))
    free, _ = stretch.free(heights, stretch.deviation(s))
    matrix = (terms[:, None] @ _basis(then, low, high, False))[:, 0]
    try:
        powers = to_powers @ np.linalg.solve(matrix, free - (terms * known).sum(axis=1))
    except np.linalg.LinAlgError:
        return nodes, np.inf
    return powers, roughness(powers) * stretch.length * (high * high - low * low) / _PD_TOLERANCE
