"""Lei and Hawkins' constraint: the long-run PD never falls from one curve to the next.

Every curve is fitted at a ladder of long-run PDs, and dynamic programming picks the cheapest
ordered path through those fits. The ladder is then refined round that path. Levels are
exponents, -ln(long-run PD), so they fall down the table, and 0 is certain default.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.calibration.descent import descend
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.search import FINE, ROUGH, best_fit
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.model import Model

_RUNGS = 12
_REFINEMENTS = 9
_OFFSETS = np.array([-1, -2 / 3, -1 / 3, 0, 1 / 3, 2 / 3, 1])
_BISECTIONS = 64
_SLACK = 1e-12


def exponents(model: Model, parameters: Array) -> Array:
    assert model.long_run_exponent is not None
    return model.long_run_exponent(*np.moveaxis(parameters, -1, 0))


def is_ordered(model: Model, parameters: Array) -> bool:
    return bool((np.diff(exponents(model, parameters)) <= _SLACK).all())


def ordered_fit(problem: Problem) -> tuple[Array, Array]:
    """A row of parameters per curve, and the losses."""
    model, rows = problem.space.model, np.arange(len(problem.observed))
    z, loss = best_fit(problem)
    free = problem.parameters(z, rows), loss
    if is_ordered(model, free[0]):
        return free

    own = exponents(model, free[0])
    spacing = (own.max() - own.min()) / _RUNGS
    ladder = np.append(np.linspace(own.min(), own.max(), _RUNGS + 1), 0.0)
    fits = [free, _certain_default(problem)]
    for level in np.unique(np.append(ladder, np.quantile(own, np.linspace(0, 1, _RUNGS)))):
        pinned = _pinned(problem, level)
        z, loss = best_fit(pinned, ROUGH)
        fits.append((pinned.parameters(z, rows), loss))
    path = _cheapest_path(model, fits)
    for _ in range(_REFINEMENTS):
        path = _cheapest_path(model, [path, *fits[:2], *_around(problem, path[0], spacing)])
        spacing /= 2.5
    return path


def _around(problem: Problem, parameters: Array, spacing: float) -> list[tuple[Array, Array]]:
    """Each curve refitted at levels near its own, all in one batch."""
    count = len(parameters)
    rows = np.tile(np.arange(count), len(_OFFSETS))
    levels = np.add.outer(spacing * _OFFSETS, exponents(problem.space.model, parameters)).ravel()
    pinned = _pinned(problem.for_rows(rows), np.maximum(levels, 0.0))
    everyone = np.arange(len(rows))
    z, loss = descend(pinned, pinned.space.coordinates(parameters[rows]), everyone, FINE, 30)
    found = pinned.parameters(z, everyone)
    return list(zip(np.split(found, len(_OFFSETS)), np.split(loss, len(_OFFSETS)), strict=True))


def _pinned(problem: Problem, level: Values) -> Problem:
    """The problem with one parameter no longer free, but solved to give the long-run level."""
    model, space = problem.space.model, problem.space
    lever = next((name for name in model.long_run_levers if name in space.free), None)
    if lever is None:
        raise InputError(
            "The long-run PDs cannot be put in order unless each curve has its own "
            f"{' or '.join(model.long_run_levers)}. Free one of them, or drop ordered=true."
        )
    position, search = model.parameter_names.index(lever), space.free[lever]

    def solve(values: list[Values]) -> list[Values]:
        # The level travels in the lever's place.
        target = values[position]
        unit = values[model.parameter_names.index(search.per)] if search.per else 1.0

        def with_lever(value: Values) -> list[Values]:
            return [*values[:position], value, *values[position + 1 :]]

        def exponent(value: Values) -> Values:
            assert model.long_run_exponent is not None
            return model.long_run_exponent(*with_lever(value))

        low: Values = search.bounds[0] * unit
        high: Values = search.bounds[1] * unit
        reachable = exponent(low) <= target
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            above = ~(exponent(middle) <= target)
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return with_lever(np.where(reachable, low, np.nan))

    return replace(problem.holding({lever: level}), adjust=solve)


def _certain_default(problem: Problem) -> tuple[Array, Array]:
    """The best fits among those whose long-run PD is 1."""
    exponent = problem.space.model.long_run_exponent
    assert exponent is not None

    def only_certain(values: list[Values]) -> list[Values]:
        return [np.where(exponent(*values) > 0, np.nan, values[0]), *values[1:]]

    certain = replace(problem, adjust=only_certain)
    z, loss = best_fit(certain)
    return certain.parameters(z, np.arange(len(z))), loss


def _cheapest_path(model: Model, fits: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """One of `fits` for each curve, in order, with the least total loss."""
    parameters = np.stack([fit[0] for fit in fits], axis=1)
    losses = np.stack([fit[1] for fit in fits], axis=1)
    levels = exponents(model, parameters)
    total, came_from = losses[0], []
    for curve in range(1, len(losses)):
        allowed = levels[curve - 1] >= levels[curve, :, None] - _SLACK
        totals = np.where(allowed, total, np.inf)
        came_from.append(totals.argmin(axis=1))
        total = totals.min(axis=1) + losses[curve]
    if not np.isfinite(total.min()):
        raise DomainError("No fit puts the long-run PDs in order. Widen the bounds.")
    choices = [total.argmin()]
    for previous in reversed(came_from):
        choices.append(previous[choices[-1]])
    chosen = np.arange(len(losses)), np.array(choices[::-1])
    return parameters[chosen], losses[chosen]
