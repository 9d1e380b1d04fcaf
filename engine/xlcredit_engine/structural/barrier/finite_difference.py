"""Eqs. 17-20 on a grid, solving for the drift at each step (Eqs. 29-31). Any volatility will do.

Unlike the printed grid, this one has a node on the barrier, and is finest there. Steps are BDF2,
not Crank-Nicolson, which rings after a jump in the density; they are shortest after each knot.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log, sqrt

import numpy as np
import scipy

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError
from xlcredit_engine.structural.barrier.index import Barrier, Index, breaks, piece_at
from xlcredit_engine.structural.barrier.layer import Layer
from xlcredit_engine.structural.barrier.target import Target

# At fineness 1: steps in a year, and nodes for each e-fold of distance.
STEPS_A_YEAR = 10
_NODES_A_FOLD = 24
_NEWTON_STEPS = 60
_MOST_CROSSING = 20
# A grid with more nodes times steps than this is not refined again.
_LARGEST = 6e6


@dataclass(frozen=True, eq=False)
class Solution:
    """The barrier, its drift and the PD after each step, and the density after the last."""

    knots: Array
    times: Array
    levels: Array
    drifts: Array
    pds: Array
    distances: Array
    last_density: Array

    @property
    def is_large(self) -> bool:
        return len(self.times) * len(self.distances) > _LARGEST

    def level(self, t: Array) -> Array:
        return np.interp(t, self.times, self.levels)

    def drift(self, t: Array) -> Array:
        return np.interp(t, self.times, self.drifts)

    def pd(self, t: Array) -> Array:
        return np.interp(t, self.times, self.pds)


class _Grid:
    """Finite volumes, so that the mass lost in a step is exactly the flow through the barrier."""

    def __init__(self, layer: Layer, index: Index, end: float, depth: float, fineness: float):
        self._index = index
        near = 0.1 * sqrt(layer.index.clock(layer.t0))
        top = depth + 7 * index.sigmas.max() * sqrt(end)
        folds = np.arcsinh(top / near)
        self.y = near * np.sinh(np.linspace(0, folds, ceil(folds * _NODES_A_FOLD * fineness) + 1))
        self._gaps = np.diff(self.y)
        self.volumes = (self._gaps[:-1] + self._gaps[1:]) / 2
        self.first = layer.density(layer.t0, self.y[1:-1])
        self.first *= (1 - layer.pd(layer.t0)) / (self.first @ self.volumes)

    def prepare(self, t: float, span: float) -> None:
        spread = self._index.sigma(t, self.y[1:-1]) ** 2 * (span / 2)
        self._down, self._up = spread / self._gaps[:-1], spread / self._gaps[1:]
        self._diagonal = self.volumes + self._down + self._up

    def advance(self, masses: Array, rise: float) -> tuple[Array, float]:
        """The density after an implicit step in which the barrier rises, and the mass lost."""
        lower, upper = rise / 2 - self._up[:-1], -rise / 2 - self._down[1:]
        density = scipy.linalg.lapack.dgtsv(lower, self._diagonal, upper, masses)[3]
        # The barrier's half cell holds no mass, so the flow out is read at its far face.
        return density, float(density[0] * (self._down[0] + rise / 2))

    def losing(self, masses: Array, loss: float, rise: float, reach: float) -> float:
        """The rise that loses `loss`, by secants that are kept inside a bracket."""
        low, high, before = -np.inf, np.inf, None
        for _ in range(_NEWTON_STEPS):
            miss = self.advance(masses, rise)[1] / loss - 1
            low, high = (low, rise) if miss > 0 else (rise, high)
            guess = rise - np.sign(miss) * reach * min(abs(miss), 1)
            if before and miss != before[1]:
                secant = rise - miss * (rise - before[0]) / (miss - before[1])
                guess = secant if low < secant < high else rise - np.sign(miss) * reach
                guess = min(max(guess, rise - reach), rise + reach)
                if abs(miss) < 1e-5 and low <= secant <= high:
                    return secant
            if abs(miss) < 1e-9:
                return rise
            before, reach = (rise, miss), 2 * reach
            rise = guess if low < guess < high else (low + high) / 2
        return np.nan


def _steps(length: float, grading: float, fineness: float) -> Array:
    """Times from a knot, even in their root, or nearly in their logarithm if `grading` is high."""
    count = ceil(fineness * ceil(STEPS_A_YEAR * sqrt(length) * (1 + grading) + 2))
    shares = np.sinh((grading + 0.01) * np.arange(count + 1) / count)
    return length * (shares / shares[-1]) ** 2


def _difference(values: Array) -> Array:
    """What BDF2 takes for the change over each step; the first step is Euler's."""
    changes = np.diff(values)
    return changes - np.append(0.0, changes[:-1]) / 3


def _solve(
    grid: _Grid,
    layer: Layer,
    knots: Array,
    offsets_of: Callable[[float, float], Array],
    rises_of: Callable[[float, Array], Callable[[int, Array, float], float]],
) -> Solution:
    density = grid.first
    rows = [(layer.t0, layer.level(layer.t0), layer.drift(layer.t0), layer.pd(layer.t0))]
    for start, length in zip(knots[:-1], np.diff(knots), strict=True):
        offsets = offsets_of(start, length)
        rise_at = rises_of(start, offsets)
        before, rise, moved, lost = density, 0.0, 0.0, 0.0
        for n, span in enumerate(_difference(offsets)):
            masses = (density + (density - before) / 3) * grid.volumes
            grid.prepare(start + offsets[n + 1], span)
            rise = rise_at(n, masses, rise)
            if not np.isfinite(rise):
                raise DomainError(
                    f"The barrier is too nearly vertical for a grid after year {start:g}. Raise "
                    "the option floor, or use a volatility that does not depend on distance."
                )
            before, (density, loss) = density, grid.advance(masses, rise)
            moved, lost = rise + moved / 3, loss + lost / 3
            _, level, _, pd = rows[-1]
            rows.append((start + offsets[n + 1], level + moved, rise / span, pd + lost))
    times, levels, drifts, pds = np.array(rows, dtype=float).T
    return Solution(knots, times, levels, drifts, pds, grid.y, np.pad(density, 1))


def find_barrier(target: Target, layer: Layer, end: float, fineness: float) -> Solution:
    """Doubling `fineness` halves every step, in time and in distance."""
    index = layer.index
    grid = _Grid(layer, index, end, 6 * index.sigmas.max() * sqrt(end), fineness)

    def densities(start: float, offsets: Array) -> Array:
        return target.density(start + offsets, piece_at(target.times, start + offsets[-1] / 2))

    def offsets_of(start: float, length: float) -> Array:
        jump = densities(start, np.array([0, length]))[0] / target.density(start)
        return _steps(length, 0.8 * abs(log(jump)), fineness)

    def rises_of(start: float, offsets: Array) -> Callable[[int, Array, float], float]:
        rates = densities(start, offsets)
        losses = _difference(offsets * (rates[0] + rates) / 2)
        reaches = index.sigma(start) * np.sqrt(np.diff(offsets))
        return lambda n, masses, rise: grid.losing(masses, losses[n], rise, reaches[n])

    knots = breaks(layer.t0, end, target.knots(end), index.knots)
    return _solve(grid, layer, knots, offsets_of, rises_of)


def find_defaults(
    barrier: Barrier, layer: Layer, index: Index, end: float, fineness: float
) -> Solution:
    """The defaults from the end of `layer` to `end`, at a given barrier."""
    knots = breaks(layer.t0, end, barrier.knots, index.knots)
    grid = _Grid(layer, index, end, max(-barrier.level(knots).min(), 0), fineness)

    def offsets_of(start: float, length: float) -> Array:
        # The density must cross the grid in steps that are small beside its own width.
        move = np.ptp(barrier.level(np.array([start, start + length])))
        crossing = min(move / sqrt(index.clock(start + length)), _MOST_CROSSING)
        return _steps(length, max(log(length / start), 0) / 2, fineness * (1 + crossing))

    def rises_of(start: float, offsets: Array) -> Callable[[int, Array, float], float]:
        rises = _difference(barrier.level(start + offsets))
        return lambda n, masses, rise: rises[n]

    return _solve(grid, layer, knots, offsets_of, rises_of)
