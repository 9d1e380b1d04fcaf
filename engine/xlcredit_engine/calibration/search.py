"""The global search: screen many candidates, descend from the best of each region, keep the best.

What happens to one curve does not depend on the others in its batch.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.descent import SLIGHT, Race, descend
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.screen import Screen
from xlcredit_engine.model import StandIn

ROUGH = 1e-4
FINE = 1e-11
# Starts that end within this of each other's loss have found the same fit.
_AGREEMENT = 2e-3
_CURVES_AT_ONCE = 1024
# A stand-in has misled if the real model's misses differ from its own by this share of them, beyond
# its declared error.
_MISLED = 0.02


def best_fit(problem: Problem, tolerance: float = FINE) -> tuple[Array, Array]:
    """Coordinates and loss of the best fit to each curve. The loss is infinite if none is valid."""
    everyone = np.arange(len(problem.observed))
    if not problem.space.free:
        return descend(problem, np.empty((len(everyone), 0)), everyone, tolerance)
    return _best_fit(
        problem, everyone, () if problem.adjust else problem.space.model.stand_ins, tolerance
    )


def _best_fit(
    problem: Problem, rows: Index, stand_ins: tuple[StandIn, ...], tolerance: float
) -> tuple[Array, Array]:
    """Search a stand-in and polish on the real model. Curves that it misleads go to the next."""
    if not stand_ins:
        return _search(problem, rows, tolerance)
    stand_in, others = stand_ins[0], stand_ins[1:]
    space = problem.space.of_stand_in(stand_in)
    if space is None:
        return _best_fit(problem, rows, others, tolerance)
    # Only the stand-in's error will be left to mend, and the real kernel's noise limits that.
    attainable = max(tolerance, problem.space.model.effort.step / 100)
    quick = replace(problem, space=space)
    z, promised = _search(quick, rows, tolerance if stand_in.error < 0.01 else attainable)
    parameters = quick.parameters(z, rows)
    if stand_in.restore is not None:
        parameters = np.transpose(stand_in.restore(*parameters.T))
    start = problem.space.coordinates(parameters)
    z, loss = descend(problem, start, rows, attainable, first_damping=SLIGHT)

    power = 1.0 if problem.absolute else 0.5
    error = problem.loss(stand_in.error * problem.scale[rows] * problem.observed[rows]) ** power
    agree = abs(loss**power - promised**power) <= _MISLED * promised**power + error
    if (misled := np.flatnonzero(~agree)).size:
        other, other_loss = _best_fit(problem, rows[misled], others, tolerance)
        wins = other_loss < loss[misled]
        z[misled[wins]], loss[misled[wins]] = other[wins], other_loss[wins]
    return z, loss


def _search(problem: Problem, curves: Index, tolerance: float) -> tuple[Array, Array]:
    screen = Screen(problem)
    parts = [
        _best_of(problem, screen, rows, tolerance)
        for rows in np.split(curves, range(_CURVES_AT_ONCE, len(curves), _CURVES_AT_ONCE))
    ]
    coordinates, losses = zip(*parts, strict=True)
    return np.concatenate(coordinates), np.concatenate(losses)


def _best_of(
    problem: Problem, screen: Screen, rows: Index, tolerance: float
) -> tuple[Array, Array]:
    starts = screen.starts(rows)
    z, is_open = starts[:, 0].copy(), np.ones(len(rows), dtype=bool)
    if problem.space.model.effort.unrivalled and not problem.absolute:
        z, is_open = _race(problem, starts[:, : problem.space.model.effort.first_starts], rows)
    if is_open.any():
        z[is_open] = _thorough(
            problem, starts[is_open], screen.corner_starts(rows[is_open]), rows[is_open]
        )
    return descend(problem, z, rows, tolerance, first_damping=SLIGHT)


def _race(problem: Problem, starts: Array, rows: Index) -> tuple[Array, Mask]:
    """Each curve's winner when laggards are dropped, and whether it might have a better rival."""
    unrivalled, count = problem.space.model.effort.unrivalled, starts.shape[1]
    assert unrivalled is not None
    flat = starts.reshape(-1, starts.shape[-1])
    z, losses = descend(
        problem, flat, np.repeat(rows, count), ROUGH, race=Race(count, patience=10, behind=4)
    )
    losses = losses.reshape(-1, count)
    z = z.reshape(starts.shape)[np.arange(len(rows)), losses.argmin(axis=1)]
    is_safe = unrivalled(*problem.parameters(z, rows).T)
    return z, ~is_safe | _is_doubtful(problem, z, losses, rows)


def _thorough(problem: Problem, starts: Array, corners: Array, rows: Index) -> Array:
    # Under an absolute loss only an exact fit stops after the first starts, so it gets one more.
    first = problem.space.model.effort.first_starts + problem.absolute
    z, losses = _descend_all(problem, np.hstack([starts[:, :first], corners]), rows)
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
    race = None
    if problem.absolute:
        # Squares are smooth, so they lead down the valleys faster, but lose the starts' variety.
        smoothed, _ = _descend_all(replace(problem, absolute=False), starts[:, ::2], rows)
        starts = np.hstack([starts, smoothed])
    else:
        race = Race(starts.shape[1], patience=100, behind=3)
    flat = starts.reshape(-1, starts.shape[-1])
    z, losses = descend(problem, flat, np.repeat(rows, starts.shape[1]), ROUGH, race=race)
    return z.reshape(starts.shape), losses.reshape(starts.shape[:2])
