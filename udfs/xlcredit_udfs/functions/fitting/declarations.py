"""Fitting, comparing and stressing any model."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import NON_NEGATIVE, TIME, Domain
from xlcredit_udfs.arguments import Number, Range, Scalar, Text
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.fitting.automatic import fit_named
from xlcredit_udfs.functions.fitting.band import band_table
from xlcredit_udfs.functions.fitting.comparison import compare
from xlcredit_udfs.functions.fitting.curves import read_data
from xlcredit_udfs.functions.fitting.data_kinds import DATA_SETTINGS
from xlcredit_udfs.functions.fitting.rating_map import rating_map
from xlcredit_udfs.functions.fitting.results import BASIS_POINTS, cells_of
from xlcredit_udfs.functions.fitting.sensitivity import model_curve, model_of, sensitivity
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS, FIT_SETTINGS, Words
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.hints import READER_SETTINGS

CATEGORY = "Fitting"

_MODEL = Text("model", 'The prefix of the model\'s functions, such as "bc" or "rbc2", or "auto"')
LEVEL = Scalar(
    "level",
    "The chance that the limits hold the true PD",
    0.95,
    Domain("a decimal between 0 and 1 (0.95 for 95%)", 0, 1),
)
_PARAMETERS = Range(
    "parameters", "Values in the model's order, name and value pairs, or a CREDIT_FIT"
)
_CURVE = [[1, 0.0451], [2, 0.0987], [3, 0.1443], [5, 0.2058], [10, 0.2841], [20, 0.3557]]
_TABLE = [
    ["rating", 1, 2, 3, 5, 10, 20],
    ["BB", 0.0099, 0.0288, 0.0507, 0.0907, 0.1602, 0.2296],
    ["B", 0.0451, 0.0987, 0.1443, 0.2058, 0.2841, 0.3557],
]


def _fit_one(model: str, grid: Grid, options: Mapping[str, Any]) -> Grid:
    table = read_data(grid, options)
    if len(table.names) != 1:
        raise InputError(
            f"The range holds {len(table.names)} curves, and CREDIT_FIT takes one. "
            "Select one, or use CREDIT_FIT_TABLE."
        )
    fitted = fit_named(model, table, options)
    result = fitted.fit
    if result.failures[0]:
        raise DomainError(result.failures[0])
    errors = cells_of(result.std_errors[0].tolist())
    parameters = zip(result.model.parameter_names, result.parameters[0], errors, strict=True)
    rows: Grid = [
        ["name", "value", "std_error"],
        *map(list, parameters),
        ["rmse", result.rmse[0], None],
        ["mae", result.mae[0], None],
        ["status", fitted.status(0), None],
        ["diagnostics", fitted.diagnostics(0), None],
        ["points", result.used[0].sum(), None],
    ]
    if options["data"] != "pd":
        rows.append(["rmse_bp", result.rmse[0] * BASIS_POINTS, None])
        rows.append(["mae_bp", result.mae[0] * BASIS_POINTS, None])
    if fitted.is_auto:
        rows.insert(1, ["model", result.model.name, None])
    return rows


def _fit_table(model: str, grid: Grid, options: Mapping[str, Any]) -> Grid:
    fitted = fit_named(model, read_data(grid, options), options)
    if all(fitted.failures):
        raise DomainError(fitted.failures[0])
    return fitted.grid()


def _band(model: str, t: Values, grid: Grid, options: Mapping[str, Any]) -> Grid:
    fitted = fit_named(model, read_data(grid, options), options)
    return band_table(fitted, np.ravel(t), options["level"])


def _curve(model: str, t: Values, parameters: Grid, options: Mapping[str, Any]) -> Grid:
    return model_curve(model_of(model, parameters), np.ravel(t), parameters, options)


def _sensitivity(model: str, t: Values, parameters: Grid, options: Mapping[str, Any]) -> Grid:
    return sensitivity(model_of(model, parameters), np.ravel(t), parameters, options)


FUNCTIONS = [
    Function(
        "CREDIT_FIT",
        CATEGORY,
        "The parameters that best fit a model to one curve. No starting values are needed.",
        (_MODEL, Range("range", "Horizons in years, and the figure at each"), FIT_OPTIONS),
        _fit_one,
        ("ebc", _CURVE),
        "Columns `name`, `value` and `std_error`. Rows: the parameters in the model's argument "
        "order, then `rmse` and `mae` in decimals, `status`, `diagnostics` and `points`. A fit "
        "to spreads adds `rmse_bp` and `mae_bp`. With `auto`, the first row is the `model` chosen.",
        cached=True,
    ),
    Function(
        "CREDIT_FIT_TABLE",
        CATEGORY,
        "A model fitted to every curve in a table, alone or together as a rating scale.",
        (_MODEL, Range("range", "Curves in rows, in columns or in long form"), FIT_OPTIONS),
        _fit_table,
        ("bc", _TABLE, "shared=a"),
        "A row per curve: `name`, `date` for a history, `model`, the parameters, `rmse`, `mae`, "
        "`status`, `diagnostics`, `points`, then a `_std_error` per parameter. A curve that "
        "cannot be fitted gets errors and its reason; the others are still fitted. A fit to "
        "spreads adds `rmse_bp` and `mae_bp`. With `auto` there is a column for each parameter of "
        "any candidate, and a last one, `parameters`, has the row's own for `CREDIT_CURVE`.",
        cached=True,
    ),
    Function(
        "CREDIT_BAND",
        CATEGORY,
        "A fitted default probability with its confidence limits.",
        (
            _MODEL,
            Number.of(TIME),
            Range("range", "One curve to fit, or a table of them"),
            replace(FIT_OPTIONS, settings=(LEVEL, *FIT_SETTINGS)),
        ),
        _band,
        ("ebc", [[1], [5], [10]], _CURVE, "firms=1000"),
        "A row per curve and horizon: `t`, `pd`, `lower` and `upper`, then the curve's `name`, "
        "`model`, `status` and `diagnostics`. The limits cover sampling error, not the credit "
        "cycle or a wrong model. For spreads the PD is risk-neutral.",
        cached=True,
    ),
    Function(
        "CREDIT_COMPARE",
        CATEGORY,
        "Every model that suits the data, fitted and ranked from the closest fit.",
        (
            Range("range", "One curve, or a table of them"),
            replace(
                FIT_OPTIONS,
                settings=(Words("models", "The models, if not the usual ones", ()), *FIT_SETTINGS),
            ),
        ),
        lambda grid, options: compare(read_data(grid, options), options),
        (_CURVE, "models=bc,ebc"),
        "A row per curve and model: `model`, `rank` by the chosen loss, `rmse`, `mae`, `aic` "
        "(Akaike's criterion, which charges for parameters; lower is better), `free`, "
        "`parameters`, `status`, `diagnostics`, the curve's `name` and, for spreads, `rmse_bp` "
        "and `mae_bp`. Models that need a firm's "
        "or a rate's own inputs, or repeat another's curve, are left out unless named.",
        cached=True,
    ),
    Function(
        "CREDIT_CURVE",
        CATEGORY,
        "Any model's curve as a table, ready for the bond and swap functions.",
        (_MODEL, Number.of(TIME), _PARAMETERS, Options(settings=DATA_SETTINGS)),
        _curve,
        ("bc", [[1], [5], [10]], [[2.07, 0.23, 1]]),
        "A row per horizon: `t` and `pd`, or `spread` with the option `data`. Pricers take "
        "survival as log-linear between the horizons, so give them closely spaced ones.",
        cached=True,
    ),
    Function(
        "CREDIT_SENSITIVITY",
        CATEGORY,
        "A model's curve with each parameter in turn at 50% and at 150% of its value.",
        (
            _MODEL,
            Number.of(TIME),
            _PARAMETERS,
            Options(
                settings=(
                    *DATA_SETTINGS,
                    Scalar("low", "The smaller factor", 0.5, NON_NEGATIVE),
                    Scalar("high", "The larger factor", 1.5, NON_NEGATIVE),
                )
            ),
        ),
        _sensitivity,
        ("bc", [[1], [5], [10]], [[2.07, 0.23, 1]]),
        "A row per horizon: `t`, `base`, then two columns per parameter, such as `x0 50%` and "
        "`x0 150%`. A scaled value that the model cannot take gives a column of errors.",
        cached=True,
    ),
    Function(
        "RATING_MAP",
        "First passage",
        "The public rating nearest to each of your own default curves, by distance to default.",
        (
            Range("range", "Your own cumulative default curve, or a table of them"),
            Range("ratings", "An agency's cumulative default rates by rating"),
            Options(
                settings=(
                    Scalar("a", "The common drift; by default it is fitted to the ratings", None),
                    Text("loss", "What is minimised", "rmse", ("rmse", "mae", "relative")),
                    *(s for s in FIT_SETTINGS if s.name in ("max_t", "min_t")),
                    *READER_SETTINGS,
                )
            ),
        ),
        rating_map,
        ([[1, 0.02], [3, 0.07], [5, 0.12]], _TABLE),
        "A row per curve: `name`, the nearest `rating`, `x0`, the common drift `a`, `position` on "
        "the scale (1 is the best rating, 2.5 is midway from the second to the third), the "
        "`better` and `worse` neighbours, `rmse`, `status` and `diagnostics`.",
        cached=True,
    ),
]
