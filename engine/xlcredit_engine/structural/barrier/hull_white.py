"""Hull and White's barrier, at which a firm can default only on set dates (Figure 5)."""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.structural.barrier.index import Index, piece_at
from xlcredit_engine.structural.barrier.target import Target

STEP = 0.05
_CELLS_A_DEVIATION = 16
_DEVIATIONS = 9


@dataclass(frozen=True, eq=False)
class Solution:
    """The barrier and the PD on each of the dates in `knots`."""

    knots: Array
    levels: Array
    pds: Array

    def level(self, t: Array) -> Array:
        return np.interp(t, self.knots, self.levels)

    def drift(self, t: Array) -> Array:
        return (np.diff(self.levels) / np.diff(self.knots))[piece_at(self.knots, t)]

    def pd(self, t: Array) -> Array:
        return np.interp(t, self.knots, self.pds)


def find_barrier(target: Target, index: Index, horizons: Array, step: float) -> Solution:
    """The dates divide each period between `horizons` evenly, at most `step` years apart."""
    edges = np.append(0.0, horizons)
    counts = np.maximum(np.ceil(np.diff(edges) / step - 1e-9), 2 if len(horizons) == 1 else 1)
    dates = np.interp(np.arange(1, counts.sum() + 1), np.cumsum(np.append(0, counts)), edges)
    variances = np.diff(index.clock(dates), prepend=0.0)
    width = sqrt(variances.mean()) / _CELLS_A_DEVIATION
    half = ceil(_DEVIATIONS * sqrt(variances.sum()) / width)
    masses = np.zeros(2 * half + 1)
    masses[half] = 1.0
    levels, losses = [], []
    for variance, loss in zip(variances, np.diff(target.pd(dates), prepend=0.0), strict=True):
        reach = min(ceil(_DEVIATIONS * sqrt(variance) / width), half)
        kernel = np.exp(-((np.arange(-reach, reach + 1) * width) ** 2) / (2 * variance))
        masses = np.convolve(masses, kernel / kernel.sum(), "same")
        below = np.cumsum(masses)
        cell = min(int(np.searchsorted(below, loss)), 2 * half)
        kept = (below[cell] - loss) / masses[cell]
        levels.append((cell - half + 0.5 - kept) * width)
        losses.append(masses[:cell].sum() + (1 - kept) * masses[cell])
        masses[:cell] = 0
        masses[cell] *= kept
    return Solution(dates, np.array(levels), np.cumsum(losses))
