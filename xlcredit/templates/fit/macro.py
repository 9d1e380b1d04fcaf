"""Calibrate, for the workbook of `xlcredit fit`."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import BELOW_ONE
from xlcredit_udfs.arguments import Range, Scalar
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.functions.fitting.curves import FittedCurves, fit_curves, read_data
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.options import named_values


def outcome_of(fitted: FittedCurves, places: list[int]) -> Outcome:
    """The macro's writes, with curve i in row `places[i]`."""
    result, curves = fitted.fit, range(len(places))
    found: dict[str, Any] = {
        "fitted_names": fitted.table.labels,
        "parameters": result.parameters.tolist(),
        "std_errors": result.std_errors.tolist(),
        "rmse": result.rmse * 100,
        "mae": result.mae * 100,
        "fit_status": [fitted.status(row) for row in curves],
        "findings": [fitted.findings(row) for row in curves],
        "points": result.used.sum(axis=1),
    }
    if fitted.options["data"] != "pd":
        found["lgds"] = 1 - np.nan_to_num(fitted.recoveries)
        found["pricing"] = [fitted.pricing(row) for row in curves]
    curve_in = {place: curve for curve, place in enumerate(places)}
    values = {
        name: [
            column[curve_in[row]] if row in curve_in else [None] if name in _GRIDS else None
            for row in range(places[-1] + 1)
        ]
        for name, column in found.items()
    }
    problems = [
        f"{name}: {why}"
        for name, why in zip(fitted.table.labels, result.failures, strict=True)
        if why
    ]
    status = f"Fitted {len(places) - len(problems)} of {len(places)} curves."
    held = f" Held: {', '.join(result.held)}." if result.held else ""
    return Outcome(values, status + held, problems)


def _calibrate(ranges: Ranges) -> Outcome:
    names, observed = (
        ranges.cells("names"),
        Range("observed", "default rates").read(ranges["observed"]),
    )
    places = [row for row, cells in enumerate(observed) if not all(map(is_empty, cells))]
    for row in places:
        if is_empty(names[row]):
            raise InputError(f"Row {row + 1} of the data has no name. Enter one.")
    given = named_values(ranges["fit_options"])
    layout = {"data": ranges.text("data_kind"), "unit": "decimal", "curves_in": "rows"}
    options = FIT_OPTIONS.read({**given, **layout})
    grid = [["name", *ranges.cells("years")], *([names[row], *observed[row]] for row in places)]
    table = read_data(grid, options)
    if len(table.names) != len(places):
        raise InputError("A row of the data holds no number. Enter its figures, or clear it.")
    recovery = Scalar("A curve's recovery", "", None, BELOW_ONE)
    recoveries = [recovery.read(ranges["recoveries"][row][0]) for row in places]
    table = replace(table, extras={"recovery": np.array(recoveries, dtype=float)})
    fitted = fit_curves(model_named(ranges.text("model")), table, options)
    if all(fitted.fit.failures):
        raise InputError(f"No curve could be fitted. {fitted.fit.failures[0]}")
    return outcome_of(fitted, places)


_GRIDS = ("parameters", "std_errors")
MACRO = Macro(
    _calibrate,
    reads=("model", "data_kind", "fit_options", "names", "years", "observed", "recoveries"),
    writes=(
        *_GRIDS,
        *("fitted_names", "rmse", "mae", "fit_status", "findings", "points", "lgds", "pricing"),
    ),
)
