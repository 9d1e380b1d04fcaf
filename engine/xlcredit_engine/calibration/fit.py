"""Fit a model to a batch of curves, with no starting values."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.diagnostics import warnings_of
from xlcredit_engine.calibration.observables import YieldSpreads
from xlcredit_engine.calibration.ordering import ordered_fit
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.random_search import random_search
from xlcredit_engine.calibration.search import best_fit
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.calibration.shared import shared_fit
from xlcredit_engine.calibration.space import Space
from xlcredit_engine.calibration.uncertainty import uncertainty
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model

_POOR_FIT = 0.25


@dataclass(frozen=True, eq=False)
class Fit:
    """Arrays have a row per curve, of NaN where `failures` gives a reason.

    `fitted` covers every horizon, and `used` marks the points in the loss. `rmse` (Katz and
    Shokhirev's Eq. 39) and `mae` are weighted means over those points, in the data's units.
    `loss` is whichever mean was minimised.
    """

    model: Model
    held: tuple[str, ...]
    parameters: Array
    std_errors: Array
    fitted: Array
    used: Mask
    rmse: Array
    mae: Array
    loss: Array
    failures: list[str]
    warnings: list[list[str]]


def fit(
    model: Model,
    t: Array,
    observed: Array,
    settings: FitSettings | None = None,
    weights: Array | None = None,
) -> Fit:
    """Fit each row of `observed`, in which NaN is a missing figure."""
    settings = settings or FitSettings()
    space = _space(model, settings)
    weights = np.broadcast_to(1.0 if weights is None else weights, observed.shape)
    used = np.isfinite(observed) & (weights > 0) & (t > 0)
    used &= (t >= settings.min_t) & (t <= settings.max_t)
    if settings.loss == "relative":
        used &= observed != 0
    failures = _failures(observed, used, len(space.free) - len(settings.shared))
    rows = np.flatnonzero([not failure for failure in failures])

    parameters, errors = np.full((2, len(observed), len(model.parameters)), np.nan)
    fitted = np.full(observed.shape, np.nan)
    warnings: list[list[str]] = [[] for _ in observed]
    with np.errstate(all="ignore"):
        if rows.size:
            problem = _problem(space, settings, t, observed[rows], (weights * used)[rows])
            parameters[rows] = _solve(problem, settings)
            solved = np.flatnonzero(_is_valid(problem, parameters[rows]))
            for row in np.delete(rows, solved):
                parameters[row] = np.nan
                failures[row] = (
                    "No valid parameters give a curve. Loosen the held values or bounds."
                )
            rows = rows[solved]
        if rows.size:
            found = uncertainty(problem.for_rows(solved), parameters[rows], settings.shared)
            errors[rows] = found.std_errors
            columns = list(parameters[rows].T[..., None])
            fitted[rows] = settings.observable.predict(model, t, columns)
            said = warnings_of(model, parameters[rows], found, settings.ordered)
            for row, remarks in zip(rows, said, strict=True):
                warnings[row] = remarks
        rmse, mae = _errors_of(fitted - observed, weights * used)
        relative, _ = _errors_of(fitted / observed - 1, weights * used)
        size, _ = _errors_of(observed, weights * used)
    for row in np.flatnonzero(rmse > _POOR_FIT * size):
        warnings[row].append(
            f"a poor fit: the error is {rmse[row] / size[row]:.0%} of the data's size"
        )
    loss = {"rmse": rmse, "mae": mae, "relative": relative}[settings.loss]
    held = tuple(name for name in model.parameter_names if name in space.held)
    return Fit(model, held, parameters, errors, fitted, used, rmse, mae, loss, failures, warnings)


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
    return Space.of(model, held_values(model, settings), settings.bounds, settings.shared)


def _failures(observed: Array, used: Mask, free: int) -> list[str]:
    counts = used.sum(axis=1)
    failures = [""] * len(observed)
    for row in np.flatnonzero(~(used & (observed != 0)).any(axis=1)):
        failures[row] = (
            "Every figure in the fit is 0, which no parameters give. Use later horizons."
        )
    for row in np.flatnonzero(counts < max(free, 1)):
        failures[row] = (
            f"Too few points: {counts[row]} usable, for {free} free parameters. "
            "Add horizons, raise max_t or hold a parameter."
        )
    return failures


def _problem(
    space: Space, settings: FitSettings, t: Array, observed: Array, weights: Array
) -> Problem:
    columns: Index = np.flatnonzero(weights.any(axis=0))
    observed, weights = np.where(weights > 0, observed, 0.0)[:, columns], weights[:, columns]
    scale = weights if settings.loss == "mae" else np.sqrt(weights)
    if settings.loss == "relative":
        scale = np.where(weights > 0, scale / abs(observed), 0.0)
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
