"""Fitting, comparing and stressing any model."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import NON_NEGATIVE, TIME
from xlcredit_udfs.arguments import Number, Range, Scalar, Text
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.fitting.comparison import compare
from xlcredit_udfs.functions.fitting.curves import fit_curves, read_data
from xlcredit_udfs.functions.fitting.data_kinds import DATA_SETTINGS
from xlcredit_udfs.functions.fitting.rating_map import rating_map
from xlcredit_udfs.functions.fitting.sensitivity import model_curve, sensitivity
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS, FIT_SETTINGS, Words
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.hints import READER_SETTINGS

CATEGORY = "Fitting"

_MODEL = Text("model", 'The prefix of the model\'s functions, such as "bc", "ebc" or "rbc2"')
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
    fitted = fit_curves(model_named(model), table, options)
    result = fitted.fit
    if result.failures[0]:
        raise DomainError(result.failures[0])
    parameters = zip(
        result.model.parameter_names, result.parameters[0], fitted.std_errors(0), strict=True
    )
    return [
        ["name", "value", "std_error"],
        *map(list, parameters),
        ["rmse", result.rmse[0], None],
        ["mae", result.mae[0], None],
        ["status", fitted.status(0), None],
        ["diagnostics", fitted.diagnostics(0), None],
        ["points", result.used[0].sum(), None],
    ]


def _fit_table(model: str, grid: Grid, options: Mapping[str, Any]) -> Grid:
    fitted = fit_curves(model_named(model), read_data(grid, options), options)
    if all(fitted.fit.failures):
        raise DomainError(fitted.fit.failures[0])
    return fitted.grid()


def _sensitivity(model: str, t: Values, parameters: Grid, options: Mapping[str, Any]) -> Grid:
    return sensitivity(model_named(model), np.ravel(t), parameters, options)


FUNCTIONS = [
    Function(
        "CREDIT_FIT",
        CATEGORY,
        "The parameters that best fit a model to one curve. No starting values are needed.",
        (_MODEL, Range("range", "Horizons in years, and the figure at each"), FIT_OPTIONS),
        _fit_one,
        ("ebc", _CURVE),
        "Columns `name`, `value` and `std_error`. Rows: the parameters in the model's argument "
        "order, then `rmse` and `mae` in decimals, `status`, `diagnostics` and `points`.",
        cached=True,
    ),
    Function(
        "CREDIT_FIT_TABLE",
        CATEGORY,
        "A model fitted to every curve in a table, alone or with parameters in common.",
        (_MODEL, Range("range", "Curves in rows, in columns or in long form"), FIT_OPTIONS),
        _fit_table,
        ("bc", _TABLE, "shared=a"),
        "A row per curve: `name`, `date` for a history, `model`, the parameters, `rmse`, `mae`, "
        "`status`, `diagnostics`, `points`, then a `_std_error` per parameter. A curve that "
        "cannot be fitted gets errors and its reason; the others are still fitted.",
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
        "`parameters`, `status`, `diagnostics` and the curve's `name`. Models that need a firm's "
        "or a rate's own inputs, or repeat another's curve, are left out unless named.",
        cached=True,
    ),
    Function(
        "CREDIT_CURVE",
        CATEGORY,
        "Any model's curve as a table, ready for the bond and swap functions.",
        (_MODEL, Number.of(TIME), _PARAMETERS, Options(settings=DATA_SETTINGS)),
        lambda model, t, *rest: model_curve(model_named(model), np.ravel(t), *rest),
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
                    *(s for s in FIT_SETTINGS if s.name in ("loss", "max_t", "min_t")),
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
