"""The global search: screen many candidates, descend from the best of each region, keep the best.

What happens to one curve does not depend on the others in its batch.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.descent import descend
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.space import halton

ROUGH = 1e-4
FINE = 1e-11
# Starts that end within this of each other's loss have found the same fit.
_AGREEMENT = 2e-3
_CURVES_AT_ONCE = 1024


def best_fit(problem: Problem, tolerance: float = FINE) -> tuple[Array, Array]:
    """Coordinates and loss of the best fit to each curve. The loss is infinite if none is valid."""
    everyone = np.arange(len(problem.observed))
    if not problem.space.free:
        return descend(problem, np.empty((len(everyone), 0)), everyone, tolerance)
    screen = Screen(problem)
    parts = [
        _best_of(problem, screen.starts(rows), rows, tolerance)
        for rows in np.split(everyone, everyone[_CURVES_AT_ONCE::_CURVES_AT_ONCE])
    ]
    coordinates, losses = zip(*parts, strict=True)
    return np.concatenate(coordinates), np.concatenate(losses)


class Screen:
    """The model's curves at evenly spread candidates, computed once for the whole batch."""

    def __init__(self, problem: Problem) -> None:
        effort, size = problem.space.model.effort, len(problem.space.free)
        count = max(min(effort.candidates, 64**size), effort.regions)
        self._problem = problem
        self._sliced = effort.across is not None and effort.across[0] in problem.space.free
        if effort.across is not None and self._sliced:
            self._candidates = problem.space.slices(count, *effort.across)
            self._edges = np.linspace(
                0, len(self._candidates), len(effort.across[1]) + 1, dtype=int
            )
        else:
            order, self._edges = _regions(count, size, min(effort.regions, 4**size))
            self._candidates = problem.space.spread_out(count)[order]
        predicted = problem.predict(self._candidates, None)
        # A candidate with no curve is given one too far off to be chosen.
        predicted = np.where(np.isfinite(predicted), predicted, 1e6)
        self._powers = np.hstack([predicted**2, -2 * predicted]).T

    def starts(self, rows: Index) -> Array:
        """Each region's best candidate for each curve, in turn: by curve, start, coordinate."""
        weights = self._problem.scale[rows] ** 2
        terms = np.hstack([weights, weights * self._problem.observed[rows]])
        best, losses = [], []
        for first, end in zip(self._edges[:-1], self._edges[1:], strict=True):
            loss = terms @ self._powers[:, first:end]
            index = loss.argmin(axis=1)
            best.append(first + index)
            losses.append(loss[np.arange(len(rows)), index])
        if self._sliced:
            return self._candidates[np.transpose(best)]
        ranking = np.argsort(np.transpose(losses), axis=1, kind="stable")
        return self._candidates[np.take_along_axis(np.transpose(best), ranking, axis=1)]


@cache
def _regions(count: int, size: int, regions: int) -> tuple[Index, Index]:
    """An order that groups the candidates by the nearest of the first few; the groups' edges."""
    points = halton(count, size)
    region = ((points[:, None] - points[:regions]) ** 2).sum(axis=-1).argmin(axis=1)
    return np.argsort(region, kind="stable"), np.append(0, np.cumsum(np.bincount(region)))


def _best_of(problem: Problem, starts: Array, rows: Index, tolerance: float) -> tuple[Array, Array]:
    z, is_open = starts[:, 0].copy(), np.ones(len(rows), dtype=bool)
    if problem.space.model.effort.unrivalled and not problem.absolute:
        z, is_open = _race(problem, starts[:, : problem.space.model.effort.first_starts], rows)
    if is_open.any():
        z[is_open] = _thorough(problem, starts[is_open], rows[is_open])
    return descend(problem, z, rows, tolerance)


def _race(problem: Problem, starts: Array, rows: Index) -> tuple[Array, Mask]:
    """Each curve's winner when laggards are dropped, and whether it might have a better rival."""
    unrivalled, count = problem.space.model.effort.unrivalled, starts.shape[1]
    assert unrivalled is not None
    flat = starts.reshape(-1, starts.shape[-1])
    z, losses = descend(problem, flat, np.repeat(rows, count), ROUGH, rivals=count)
    losses = losses.reshape(-1, count)
    z = z.reshape(starts.shape)[np.arange(len(rows)), losses.argmin(axis=1)]
    is_safe = unrivalled(*problem.parameters(z, rows).T)
    return z, ~is_safe | _is_doubtful(problem, z, losses, rows)


def _thorough(problem: Problem, starts: Array, rows: Index) -> Array:
    # Under an absolute loss only an exact fit stops after the first starts, so it gets one more.
    first = problem.space.model.effort.first_starts + problem.absolute
    z, losses = _descend_all(problem, starts[:, :first], rows)
    curves = np.arange(len(rows))
    z, loss = z[curves, losses.argmin(axis=1)], losses.min(axis=1)
    doubtful = np.flatnonzero(_is_doubtful(problem, z, losses, rows))
    if doubtful.size and starts.shape[1] > first:
        more_z, more = _descend_all(problem, starts[doubtful, first:], rows[doubtful])
        wins = more.min(axis=1) < loss[doubtful]
        z[doubtful[wins]] = more_z[wins, more.argmin(axis=1)[wins]]
    return z


def _is_doubtful(problem: Problem, z: Array, losses: Array, rows: Index) -> Mask:
    """Whether an inexact fit's starts disagree, or its best, `z`, is on a bound.

    An absolute loss has so many local minima that agreement proves little.
    """
    loss = losses.min(axis=1)
    noise = problem.loss(1e-9 * problem.scale[rows] * problem.observed[rows])
    disagree = ~(losses.max(axis=1) - loss <= _AGREEMENT * loss + noise)
    on_bound = (z[:, None] == problem.space.bounds).any(axis=(1, 2))
    return (disagree | on_bound | problem.absolute) & ~(loss <= noise)


def _descend_all(problem: Problem, starts: Array, rows: Index) -> tuple[Array, Array]:
    z, rows = starts.reshape(-1, starts.shape[-1]), np.repeat(rows, starts.shape[1])
    if problem.absolute:
        # Squares are smooth, so they lead down the valleys faster; every other start takes them.
        smooth = np.arange(len(z)) % starts.shape[1] % 2 == 0
        z, squared = z.copy(), replace(problem, absolute=False)
        z[smooth], _ = descend(squared, z[smooth], rows[smooth], 10 * ROUGH)
    z, losses = descend(problem, z, rows, ROUGH)
    return z.reshape(starts.shape), losses.reshape(starts.shape[:2])
