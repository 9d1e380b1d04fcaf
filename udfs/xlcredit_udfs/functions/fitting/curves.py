"""Fit a model to a table of curves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.fit import fit, held_values
from xlcredit_engine.calibration.result import Fit
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.fitting.data_kinds import (
    DATA_KINDS,
    given_recovery,
)
from xlcredit_udfs.functions.fitting.grades import grades_of
from xlcredit_udfs.functions.fitting.results import FittedCurves
from xlcredit_udfs.functions.fitting.settings import engine_settings, given_weights
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.curves import read_curves
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.text import counted

__all__ = ["FittedCurves", "firms_of", "fit_curves", "held_parameters", "predicted", "read_data"]


def read_data(grid: Grid, options: Mapping[str, Any]) -> CurveTable:
    """The curves in a range, as the kind of data that the options name."""
    hints = Hints.from_options(options, options["trade_date"])
    return read_curves(grid, DATA_KINDS[options["data"]].quantity, hints)


def held_parameters(model: Model, options: Mapping[str, Any]) -> dict[str, float]:
    """What a fit with these options keeps fixed."""
    observable = DATA_KINDS[options["data"]].observable(options, given_recovery(options))
    return held_values(model, replace(engine_settings(model, options), observable=observable))


def fit_curves(
    model: Model, table: CurveTable, options: Mapping[str, Any], only: Mask | None = None
) -> FittedCurves:
    """Fit every usable curve, or `only` some. `options` is what `FIT_OPTIONS.read` returns.

    On a scale, the result's table leaves out the rows that are not ratings.
    """
    settings, kind = engine_settings(model, options), DATA_KINDS[options["data"]]
    table = replace(table, extras={**table.extras, "firms": firms_of(table, options)})
    options, positions = {**options, "firms": ()}, None
    if settings.scale:
        grades = grades_of(table)
        table, positions = grades.table, grades.positions
    weights = given_weights(options, len(table.t))
    weights = table.weights if weights is None else weights
    wanted = np.array([not problem for problem in table.problems]) & (
        True if only is None else only
    )
    observed = np.where(wanted[:, None], table.values, np.nan)
    recoveries = _recoveries(model, table, options)
    pricing = {**options, "dated": table.dated}
    result = None
    for recovery, rows in _by_recovery(recoveries, settings):
        part = fit(
            model,
            table.t,
            observed[rows],
            replace(settings, observable=kind.observable(pricing, recovery)),
            weights if weights is None or weights.ndim == 1 else weights[rows],
            table.extras["firms"][rows],
            positions,
        )
        if len(rows) == len(observed):
            result = part
            break
        used = np.zeros(observed.shape, dtype=bool)
        result = result or Fit.empty(model, part.held, used, [""] * len(observed))
        result.put(rows, part)
    assert result is not None
    for row, why in enumerate(result.failures):
        place = f" The curve starts at {table.places[row]}." if why and table.places else ""
        result.failures[row] = table.problems[row] or why + place
    return FittedCurves(table, options, (model,), [result] * len(observed), recoveries)


def firms_of(table: CurveTable, options: Mapping[str, Any]) -> Array:
    """The size of each curve's cohort, by the option or else the table; NaN where unknown."""
    count, given = len(table.names), options["firms"]
    if options["data"] != "pd" and given:
        raise InputError("firms is the size of a cohort behind default rates. Drop it for spreads.")
    if len(given) not in (0, 1, count):
        raise InputError(
            f"firms has {len(given)} numbers for {counted(count, 'curve')}. Give one for all, or "
            "one for each row, without thousands separators."
        )
    if given:
        return np.broadcast_to(np.array(given), count)
    unknown = np.full(count, np.nan)
    stated = table.extras.get("firms", unknown) if options["data"] == "pd" else unknown
    return np.where(stated > 0, stated, np.nan)


def predicted(
    model: Model, table: CurveTable, options: Mapping[str, Any], parameters: Array, t: Array
) -> Array:
    """What each row of `parameters` gives at `t`, priced as the same curve of `table` was."""
    kind, pricing = DATA_KINDS[options["data"]], {**options, "dated": table.dated}
    figures = np.full((len(parameters), len(t)), np.nan)
    for recovery, rows in _by_recovery(_recoveries(model, table, options), FitSettings()):
        rows = rows[np.isfinite(parameters[rows]).all(axis=1)]
        if rows.size:
            columns = list(parameters[rows].T[:, :, None])
            with np.errstate(all="ignore"):
                figures[rows] = kind.observable(pricing, recovery).predict(model, t, columns)
                if model.negative_hazard_from is not None:
                    is_late = t > model.negative_hazard_from(*columns)
                    figures[rows] = np.where(is_late, np.nan, figures[rows])
    return figures


def _recoveries(model: Model, table: CurveTable, options: Mapping[str, Any]) -> Array:
    given, none = given_recovery(options), np.full(len(table.names), np.nan)
    has_own = options["data"] == "spread" and model.own_spread is not None
    if has_own or not DATA_KINDS[options["data"]].uses_recovery:
        return none
    found = table.extras.get("recovery", none) if given is None else np.full_like(none, given)
    usual = DATA_KINDS[options["data"]].usual_recovery
    return found if usual is None else np.where(np.isnan(found), usual, found)


def _by_recovery(recoveries: Array, settings: FitSettings) -> list[tuple[float | None, Index]]:
    distinct, group = np.unique(recoveries, return_inverse=True)
    if len(distinct) > 1 and (settings.shared or settings.ordered or settings.scale):
        raise InputError(
            "The curves have different recovery rates, so they cannot be fitted together. "
            "Give one for all with recovery=0.4, or drop scale, shared and ordered."
        )
    return [
        (None if np.isnan(recovery) else float(recovery), np.flatnonzero(group == index))
        for index, recovery in enumerate(distinct)
    ]
