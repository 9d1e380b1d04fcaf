"""Every model that suits the data, ranked on each curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.catalog import models
from xlcredit_engine.errors import DomainError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.functions.fitting.automatic import models_named
from xlcredit_udfs.functions.fitting.curves import FittedCurves, fit_curves
from xlcredit_udfs.functions.fitting.results import BASIS_POINTS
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
_IN_BASIS_POINTS = ("rmse_bp", "mae_bp")


def compare(table: CurveTable, options: Mapping[str, Any]) -> Grid:
    plain = {**options, "others": {}, "shared": (), "ordered": False}
    named = [model for name in options["models"] for model in models_named(name, plain)]
    chosen = list(dict.fromkeys(named)) or [
        model
        for model in models().values()
        if options["data"] in model.compared_on and (model.grading or not options["scale"])
    ]
    known = {name for model in chosen for name in parameter_options(model)}
    for name in options["others"]:
        if name not in known:
            raise unknown_option(name, ["models", *(setting.name for setting in FIT_SETTINGS)])
    fits = [fit_curves(model, table, _options_for(model, options)) for model in chosen]
    if all(all(fitted.fit.failures) for fitted in fits):
        raise DomainError(fits[0].fit.failures[0])
    grid: Grid = [[*HEADER, *(() if options["data"] == "pd" else _IN_BASIS_POINTS)]]
    for row, label in enumerate(fits[0].table.labels):
        ranked = sorted(fits, key=lambda fitted: (_loss(fitted, row), fitted.fit.free))
        for rank, fitted in enumerate(ranked, 1):
            entry = _entry(fitted, row, rank)
            in_bp = [
                miss * BASIS_POINTS if isinstance(miss, float) else miss for miss in entry[2:4]
            ]
            grid.append([*entry, label, *in_bp][: len(grid[0])])
    return grid


def _options_for(model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    own = parameter_options(model)
    if "rate" not in own and options["data"] != "cds":
        options = {**options, "rate": None}
    return {**options, "others": {k: v for k, v in options["others"].items() if k in own}}


def _loss(fitted: FittedCurves, row: int) -> float:
    """The loss that was minimised, to six digits so that a tie goes to the simpler model."""
    result = fitted.fit
    return np.inf if result.failures[row] else float(f"{result.loss[row]:.5e}")


def _entry(fitted: FittedCurves, row: int, rank: int) -> list[Any]:
    result, free = fitted.fit, fitted.fit.free
    verdict = fitted.status(row), fitted.diagnostics(row)
    if result.failures[row]:
        error = CellError("#NUM!", result.failures[row])
        return [result.model.name, error, error, error, error, free, "", *verdict]
    # Akaike's criterion for normal errors; an exact fit is scored as one at rounding error.
    aic = 2 * result.used[row].sum() * np.log(max(result.rmse[row], 1e-16)) + 2 * free
    if fitted.options["loss"] == "likelihood":
        firms = fitted.table.extras["firms"][row]
        aic = firms * result.used[row].sum() * result.loss[row] ** 2 + 2 * free
    return [
        result.model.name,
        rank,
        result.rmse[row],
        result.mae[row],
        aic,
        free,
        fitted.parameters_as_text(row),
        *verdict,
    ]
