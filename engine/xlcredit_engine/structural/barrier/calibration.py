"""The barrier that reproduces a default curve: the initial layer, then the free boundary."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural.barrier import finite_difference, hull_white, integral
from xlcredit_engine.structural.barrier.index import Barrier, Index, breaks
from xlcredit_engine.structural.barrier.layer import Layer
from xlcredit_engine.structural.barrier.target import CERTAIN, Target

METHODS = ("pde", "hull-white", "finite-difference")
MOST_HORIZONS = 2_000
# Each is some seconds of work.
_MOST_STEPS = {"pde": 50_000, "hull-white": 2_500, "finite-difference": 4_000}
# A grid is refined until the barrier's estimated error is below this many volatilities.
_GRID_TOLERANCE = 4e-4


class _Solution(Protocol):
    @property
    def knots(self) -> Array: ...

    def level(self, t: Array) -> Array: ...

    def drift(self, t: Array) -> Array: ...

    def pd(self, t: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Calibrated:
    """The barrier up to `end`. `doubt` is its estimated error, if a grid left that too large."""

    index: Index
    end: float
    layer: Layer | None
    solution: _Solution | None
    doubt: float = 0.0

    @property
    def barrier(self) -> Barrier:
        parts = [self.solution.knots] if self.solution else []
        return Barrier(breaks(0.0, self.end, *parts)[1:], self.level)

    def level(self, t: Array) -> Array:
        return self._joined("level", t) + self.index.drift * t

    def drift(self, t: Array) -> Array:
        """b'(t), just before t."""
        return self._joined("drift", t) + self.index.drift

    def pd(self, t: Array) -> Array:
        return self._joined("pd", t)

    def _joined(self, measure: str, t: Array) -> Array:
        if not (self.layer and self.solution):
            return getattr(self.layer or self.solution, measure)(t)
        result, early = np.empty(np.shape(t)), t <= self.layer.t0 * (1 + 1e-12)
        for part, where in ((self.layer, early), (self.solution, ~early)):
            if where.any():
                result[where] = getattr(part, measure)(t[where])
        return result


def calibrate(
    target: Target,
    horizons: Array,
    index: Index,
    t0: float = 0.5,
    method: str = "pde",
    step: float | None = None,
) -> Calibrated:
    """The barrier up to the last of `horizons`, where the PD must be below `CERTAIN`."""
    end = float(horizons[-1])
    assert target.pd(end) < CERTAIN
    if method == "pde" and index.over == "distance":
        method = "finite-difference"
    if method == "hull-white":
        step = step or hull_white.STEP
    if step and end / step > _MOST_STEPS[method]:
        raise DomainError(
            f"step is {step:g}, which needs {end / step:.3g} steps and would not finish. "
            f"Use a step of at least {end / _MOST_STEPS[method]:.3g}, or leave it out."
        )
    if method == "hull-white":
        if index.over == "distance":
            raise InputError(
                "Hull and White's index has no volatility by distance. Use method=pde."
            )
        dates = hull_white.find_barrier(target, index, horizons, step or hull_white.STEP)
        return Calibrated(index, end, None, dates)
    layer = Layer.matching(t0, float(target.pd(t0)), float(target.density(t0)), index)
    if len(breaks(t0, end)) == 1:
        return Calibrated(index, end, layer, None)
    if method == "pde":
        return Calibrated(index, end, layer, integral.find_barrier(target, layer, end, step))
    if step:
        fineness = max(1 / (finite_difference.STEPS_A_YEAR * step), 0.5)
        grid = finite_difference.find_barrier(target, layer, end, fineness)
        return Calibrated(index, end, layer, grid)
    return Calibrated(index, end, layer, *_refined(target, layer, end))


def _refined(target: Target, layer: Layer, end: float) -> tuple[_Solution, float]:
    """Halve the steps until the barrier settles. At second order, a third of its move remains."""
    fineness = 1
    fine = finite_difference.find_barrier(target, layer, end, fineness)
    while True:
        fineness *= 2
        coarse, fine = fine, finite_difference.find_barrier(target, layer, end, fineness)
        error = float(abs(fine.level(fine.knots) - coarse.level(fine.knots)).max()) / 3
        if error < _GRID_TOLERANCE * layer.index.sigmas.max():
            return fine, 0.0
        if fine.is_large:
            return fine, error
