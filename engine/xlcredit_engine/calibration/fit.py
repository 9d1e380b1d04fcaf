"""Fit a model to a batch of curves, with no starting values."""

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask, Values
from xlcredit_engine.calibration.cohorts import Cohorts
from xlcredit_engine.calibration.diagnostics import Diagnosis
from xlcredit_engine.calibration.ladder import ladder_of
from xlcredit_engine.calibration.likelihood import Likelihood, screening_scale
from xlcredit_engine.calibration.observables import YieldSpreads
from xlcredit_engine.calibration.ordering import ordered_fit
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.random_search import random_search
from xlcredit_engine.calibration.result import Fit
from xlcredit_engine.calibration.scale import Scale, fit_scale
from xlcredit_engine.calibration.search import best_fit
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.calibration.shared import shared_fit
from xlcredit_engine.calibration.space import Space
from xlcredit_engine.calibration.uncertainty import uncertainty
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model


@np.errstate(all="ignore")
def fit(
    model: Model,
    t: Array,
    observed: Array,
    settings: FitSettings | None = None,
    weights: Array | None = None,
    firms: Values = np.nan,
    positions: Array | None = None,
) -> Fit:
    """Fit each row of `observed`, in which NaN is a missing figure.

    `firms` is the size of each curve's cohort, or NaN. On a scale, `positions` places the curves:
    a lower one is a better grade. By default they are evenly spaced, best first.
    """
    settings = settings or FitSettings()
    space, firms = _space(model, settings), np.broadcast_to(firms, len(observed))
    weights = np.broadcast_to(1.0 if weights is None else weights, observed.shape)
    used = np.isfinite(observed) & (weights > 0) & (t > 0)
    used &= (t >= settings.min_t) & (t <= settings.max_t)
    if settings.loss == "relative" or (settings.scale and not settings.is_of_defaults):
        used &= observed != 0
    weights = weights * used
    held = tuple(name for name in model.parameter_names if name in space.held)
    result = Fit.empty(model, held, used, _failures(observed, used, firms, space, settings))
    rows = np.flatnonzero([not failure for failure in result.failures])
    if not rows.size:
        return result
    if settings.scale:
        places = (np.arange(len(observed)) if positions is None else positions).astype(float)
        rows = rows[np.argsort(places[rows])]
        ladder = ladder_of(space, settings, places[rows])
        scale = Scale.of(ladder, settings, t, observed[rows], weights[rows], firms[rows])
        parameters, found = fit_scale(scale)
    else:
        problem = _problem(space, settings, t, observed[rows], weights[rows], firms[rows])
        parameters = _solve(problem, settings)
        solved = np.flatnonzero(_is_valid(problem, parameters))
        for row in np.delete(rows, solved):
            result.failures[row] = (
                "No valid parameters give a curve. Loosen the held values or bounds."
            )
        rows, parameters = rows[solved], parameters[solved]
        if not rows.size:
            return result
        found = uncertainty(problem.for_rows(solved), parameters, settings.shared, firms[rows])

    observed, weights, used = observed[rows], weights[rows], used[rows]
    fitted = settings.observable.predict(model, t, list(parameters.T[..., None]))
    rmse, mae = _errors_of(fitted - observed, weights)
    share = rmse / _errors_of(observed, weights)[0]
    diagnosis = Diagnosis(
        model, settings, held, t, observed, used, firms[rows], parameters, fitted, share, found
    )
    found.wobble.dof[diagnosis.recovery_is_open] = np.nan
    loss = mae if settings.loss == "mae" else rmse
    if settings.loss == "relative":
        loss, _ = _errors_of(fitted / observed - 1, weights)
    elif settings.loss == "likelihood":
        loss, _ = _errors_of(Cohorts(np.nan_to_num(observed), used).deviances(fitted), weights)
    part = Fit(
        model, held, parameters, found.std_errors, fitted, used, rmse, mae, loss,
        found.misfit, found.spare, diagnosis.identified, found.wobble,
        [""] * len(rows), *diagnosis.remarks(),
    )  # fmt: skip
    result.put(rows, part)
    return result


def held_values(model: Model, settings: FitSettings) -> dict[str, float]:
    freed = (*settings.freed, *settings.bounds, *settings.shared)
    if isinstance(settings.observable, YieldSpreads):
        freed += model.freed_by_spreads
    return {
        parameter.name: parameter.held_value
        for parameter in model.parameters
        if parameter.held_value is not None and parameter.name not in freed
    } | dict(settings.fixed)


def _space(model: Model, settings: FitSettings) -> Space:
    for name in settings.fixed:
        if name in settings.shared or name in settings.bounds:
            raise InputError(f"{name} is held at a value, so it cannot also be shared or bounded.")
    if settings.ordered and model.long_run_exponent is None:
        raise InputError(f"The {model.title} model has no long-run PD to order. Drop ordered=true.")
    if settings.method == "random" and (settings.shared or settings.ordered):
        raise InputError("method=random fits each curve alone. Drop it, or shared and ordered.")
    if settings.loss == "likelihood" and not settings.is_of_defaults:
        raise InputError("loss=likelihood counts defaults, so it does not suit spreads. Drop it.")
    return Space.of(model, held_values(model, settings), settings.bounds, settings.shared)


def _failures(
    observed: Array, used: Mask, firms: Array, space: Space, settings: FitSettings
) -> list[str]:
    counts, is_zero = used.sum(axis=1), ~(used & (observed != 0)).any(axis=1)
    free = len(space.free) - len(settings.shared)
    if settings.scale:
        # One grade may have few figures, or only zeros, if the others make up for it.
        counts, is_zero = np.where(counts > 0, counts.max(), 0), is_zero & is_zero.all()
    failures = [""] * len(observed)
    for row in np.flatnonzero(is_zero):
        failures[row] = (
            "Every figure in the fit is 0, which no parameters give. Use later horizons, or fit "
            "it among other ratings with scale=true."
        )
    for row in np.flatnonzero(np.isnan(firms) & (settings.loss == "likelihood")):
        failures[row] = "loss=likelihood needs the size of the cohort. Add firms=1000, for example."
    for row in np.flatnonzero(counts < max(free, 1)):
        failures[row] = (
            f"Too few points: {counts[row]} usable, for {free} free parameters. "
            "Add horizons, raise max_t or hold a parameter."
        )
    return failures


def _problem(
    space: Space, settings: FitSettings, t: Array, observed: Array, weights: Array, firms: Array
) -> Problem:
    columns: Index = np.flatnonzero(weights.any(axis=0))
    observed, weights = np.where(weights > 0, observed, 0.0)[:, columns], weights[:, columns]
    scale = weights if settings.loss == "mae" else np.sqrt(weights)
    if settings.loss == "relative":
        scale = np.where(weights > 0, scale / abs(observed), 0.0)
    if settings.loss == "likelihood":
        scale = scale * np.sqrt(firms / firms.mean())[:, None] * screening_scale(observed)
        return Likelihood(space, settings.observable, t[columns], observed, scale)
    return Problem(space, settings.observable, t[columns], observed, scale, settings.loss == "mae")


def _solve(problem: Problem, settings: FitSettings) -> Array:
    if settings.shared:
        return shared_fit(problem, settings.shared, settings.ordered)
    if settings.ordered:
        return ordered_fit(problem)[0]
    if settings.method == "random" and problem.space.free:
        z, _ = random_search(problem, settings.trials, settings.seed)
    else:
        z, _ = best_fit(problem)
    return problem.parameters(z, np.arange(len(z)))


def _is_valid(problem: Problem, parameters: Array) -> Mask:
    residuals = problem.residuals(problem.space.coordinates(parameters), np.arange(len(parameters)))
    return np.isfinite(problem.loss(residuals))


def _errors_of(misses: Array, weights: Array) -> tuple[Array, Array]:
    shares = weights / weights.sum(axis=1, keepdims=True)
    misses = np.where(weights > 0, misses, 0.0)
    return np.sqrt((shares * misses**2).sum(axis=1)), (shares * abs(misses)).sum(axis=1)
