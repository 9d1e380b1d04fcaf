"""Every model that suits the data, ranked on each curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.catalog import model_named, models
from xlcredit_engine.errors import DomainError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.functions.fitting.curves import FittedCurves, fit_curves
from xlcredit_udfs.functions.fitting.settings import FIT_SETTINGS, parameter_options
from xlcredit_udfs.options import unknown_option
from xlcredit_udfs.reading.curve_table import CurveTable

HEADER = (
    "model",
    "rank",
    "rmse",
    "mae",
    "aic",
    "free",
    "parameters",
    "status",
    "diagnostics",
    "name",
)


def compare(table: CurveTable, options: Mapping[str, Any]) -> Grid:
    chosen = [model_named(name) for name in options["models"]] or [
        model for model in models().values() if options["data"] in model.compared_on
    ]
    known = {name for model in chosen for name in parameter_options(model)}
    for name in options["others"]:
        if name not in known:
            raise unknown_option(name, ["models", *(setting.name for setting in FIT_SETTINGS)])
    fits = [fit_curves(model, table, _options_for(model, options)) for model in chosen]
    if all(all(fitted.fit.failures) for fitted in fits):
        raise DomainError(fits[0].fit.failures[0])
    grid: Grid = [[*HEADER]]
    for row, label in enumerate(table.labels):
        ranked = sorted(fits, key=lambda fitted: (_loss(fitted, row), _free(fitted)))
        grid += [[*_entry(fitted, row, rank), label] for rank, fitted in enumerate(ranked, 1)]
    return grid


def _options_for(model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    own = parameter_options(model)
    if "rate" not in own and options["data"] != "cds":
        options = {**options, "rate": None}
    return {**options, "others": {k: v for k, v in options["others"].items() if k in own}}


def _free(fitted: FittedCurves) -> int:
    return len(fitted.fit.model.parameters) - len(fitted.fit.held)


def _loss(fitted: FittedCurves, row: int) -> float:
    """The loss that was minimised, to six digits so that a tie goes to the simpler model."""
    result = fitted.fit
    return np.inf if result.failures[row] else float(f"{result.loss[row]:.5e}")


def _entry(fitted: FittedCurves, row: int, rank: int) -> list[Any]:
    result, free = fitted.fit, _free(fitted)
    verdict = fitted.status(row), fitted.diagnostics(row)
    if result.failures[row]:
        error = CellError("#NUM!", result.failures[row])
        return [result.model.name, error, error, error, error, free, "", *verdict]
    # Akaike's criterion for normal errors; an exact fit is scored as one at rounding error.
    aic = 2 * result.used[row].sum() * np.log(max(result.rmse[row], 1e-16)) + 2 * free
    pairs = zip(result.model.parameter_names, result.parameters[row], strict=True)
    parameters = "; ".join(f"{name}={value:.10g}" for name, value in pairs)
    return [
        result.model.name,
        rank,
        result.rmse[row],
        result.mae[row],
        aic,
        free,
        parameters,
        *verdict,
    ]
