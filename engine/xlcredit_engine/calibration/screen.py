"""Starts for a descent: the best of many parameter sets, priced once for a whole batch."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.calibration.descent import descend
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.space import halton

_CANDIDATES_PER_CORNER = 64
_MOST_IF_COSTLY = 1024
# So many candidates' temporaries stay in the processor's cache.
_AT_ONCE, _COSTLY_AT_ONCE = 1024, 256
_CORNER_TOLERANCE, _CORNER_STEPS = 1e-2, 6


class Screen:
    """Starts are indexed by curve, start and coordinate."""

    def __init__(self, problem: Problem) -> None:
        space, effort = problem.space, problem.space.model.effort
        count = max(min(effort.candidates, 64 ** len(space.free)), effort.regions)
        if is_costly := getattr(problem.observable, "is_costly", False):
            count = min(count, _MOST_IF_COSTLY, 16 ** len(space.free))
        name = next((name for name in effort.across if name in space.free), None)
        if name is None:
            points = space.spread_out(count)
            regions = _regions(count, len(space.free), min(effort.regions, 4 ** len(space.free)))
            groups = [points[region] for region in regions]
        else:
            levels = effort.across[name]
            groups = [space.spread_out(count // len(levels), {name: level}) for level in levels]
        self._problem, self._is_sliced = problem, name is not None
        self._corners: list[Mapping[str, float]] = [
            corner for corner in effort.corners if corner.keys() <= space.free.keys()
        ]
        self._region_count = len(groups)
        groups += [space.spread_out(_CANDIDATES_PER_CORNER, corner) for corner in self._corners]
        self._candidates = np.vstack(groups)
        self._edges = np.cumsum([0, *map(len, groups)])
        step = _COSTLY_AT_ONCE if is_costly else _AT_ONCE
        blocks = np.split(self._candidates, range(step, len(self._candidates), step))
        predicted = np.vstack([problem.predict(block, None) for block in blocks])
        # A candidate with no curve is given one too far off to be chosen.
        predicted = np.where(np.isfinite(predicted), predicted, 1e6)
        self._powers = np.hstack([predicted**2, -2 * predicted]).T

    def starts(self, rows: Index) -> Array:
        """Each region's best candidate for each curve, the most promising first."""
        best, losses = self._best(rows, self._edges[: self._region_count + 1])
        if not self._is_sliced:
            best = np.take_along_axis(best, np.argsort(losses, axis=1, kind="stable"), axis=1)
        return self._candidates[best]

    def corner_starts(self, rows: Index) -> Array:
        """A rough fit in each of the model's corners, which a free descent might leave too soon."""
        free = self._problem.space.free
        if not self._corners:
            return np.empty((len(rows), 0, len(free)))
        starts = self._candidates[self._best(rows, self._edges[self._region_count :])[0]]
        pinned = [[name in corner for name in free] for corner in self._corners]
        z, _ = descend(
            self._problem,
            starts.reshape(-1, len(free)),
            np.repeat(rows, len(pinned)),
            _CORNER_TOLERANCE,
            _CORNER_STEPS,
            pinned=np.tile(pinned, (len(rows), 1)),
        )
        return z.reshape(starts.shape)

    def _best(self, rows: Index, edges: Index) -> tuple[Index, Array]:
        """By curve and group: the best candidate, and its squared loss less a constant."""
        weights = self._problem.scale[rows] ** 2
        terms = np.hstack([weights, weights * self._problem.observed[rows]])
        best, losses = [], []
        for first, end in pairwise(edges):
            loss = terms @ self._powers[:, first:end]
            index = loss.argmin(axis=1)
            best.append(first + index)
            losses.append(loss[np.arange(len(rows)), index])
        return np.transpose(best), np.transpose(losses)


@cache
def _regions(count: int, size: int, regions: int) -> list[Index]:
    """The candidates, grouped by the nearest of the first few."""
    points = halton(count, size)
    nearest = ((points[:, None] - points[:regions]) ** 2).sum(axis=-1).argmin(axis=1)
    return [np.flatnonzero(nearest == region) for region in range(regions)]
