"""Fits in which all curves share some parameters, such as Lei and Hawkins' common drift.

With the shared parameters held the curves are independent, so a small outer search over those
wraps the batch fit.
"""

from collections.abc import Callable

import numpy as np
import scipy

from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.descent import descend
from xlcredit_engine.calibration.ordering import is_ordered, ordered_fit
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.search import FINE, ROUGH, best_fit
from xlcredit_engine.calibration.space import Space

_RESTARTS = 4


def shared_fit(problem: Problem, names: tuple[str, ...], ordered: bool) -> Array:
    """A row of parameters per curve, with the least total loss."""
    model, rows = problem.space.model, np.arange(len(problem.observed))
    outer = problem.space.holding({name: 0.0 for name in problem.space.free if name not in names})

    def holding(point: Array) -> Problem:
        values = dict(zip(model.parameter_names, outer.values(point[None]), strict=True))
        return problem.holding({name: values[name].item() for name in names})

    separate = outer.coordinates(problem.parameters(best_fit(problem, ROUGH)[0], rows))
    candidates = np.vstack(
        [np.quantile(separate, np.linspace(0, 1, 7), axis=0), outer.spread_out(6 * len(names))]
    )
    point = min(candidates, key=lambda point: best_fit(holding(point), ROUGH)[1].sum())
    z, loss = best_fit(holding(point))
    for _ in range(_RESTARTS):
        point, z, loss = _refine(holding, outer, point, z, loss)
        # A curve may have a better fit elsewhere now that the shared values have moved.
        fresh_z, fresh_loss = best_fit(holding(point))
        wins = fresh_loss < loss * (1 - 1e-6)
        if not wins.any():
            break
        z[wins], loss[wins] = fresh_z[wins], fresh_loss[wins]
    parameters = holding(point).parameters(z, rows)
    if not ordered or is_ordered(model, parameters):
        return parameters
    point = _minimise(lambda point: ordered_fit(holding(point))[1].sum(), outer, point, 1e-4)
    return ordered_fit(holding(point))[0]


def _refine(
    holding: Callable[[Array], Problem], outer: Space, point: Array, z: Array, loss: Array
) -> tuple[Array, Array, Array]:
    """The nearest optimum, each curve descending from its best fit so far."""
    best = point, z, loss

    def total(trial: Array) -> float:
        nonlocal best
        found, losses = descend(holding(trial), best[1], np.arange(len(z)), FINE)
        if losses.sum() < best[2].sum():
            best = trial.copy(), found, losses
        return float(losses.sum())

    _minimise(total, outer, point, 1e-7)
    return best


def _minimise(total: Callable[[Array], float], space: Space, point: Array, within: float) -> Array:
    inward = np.where(point + 0.02 * space.widths > space.bounds[1], -0.02, 0.02) * space.widths
    return scipy.optimize.minimize(
        total,
        point,
        method="Nelder-Mead",
        bounds=space.bounds.T,
        options={
            "initial_simplex": np.vstack([point, point + np.diag(inward)]),
            "xatol": within * space.widths.min(),
            "fatol": np.inf,
        },
    ).x
