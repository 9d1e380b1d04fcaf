"""Calibrate, for the workbook of `xlcredit fit`."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import BELOW_ONE, POSITIVE
from xlcredit_udfs.arguments import Range, Scalar
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.functions.fitting.automatic import fit_named
from xlcredit_udfs.functions.fitting.curves import FittedCurves, read_data
from xlcredit_udfs.functions.fitting.grades import LEFT_OUT, grades_of
from xlcredit_udfs.functions.fitting.results import BASIS_POINTS
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.options import named_values
from xlcredit_udfs.text import to_number

LEVEL = 0.95


def outcome_of(fitted: FittedCurves, places: list[int], years: Array) -> Outcome:
    """The macro's writes, with curve i in row `places[i]` and the limits at `years`."""
    curves, rmse, mae = range(len(places)), fitted.figures("rmse"), fitted.figures("mae")
    limits = np.where(np.isfinite(years), fitted.band(np.nan_to_num(years), LEVEL), np.nan)
    found: dict[str, Any] = {
        "fitted_names": fitted.table.labels,
        "models": [result.model.name for result in fitted.fits],
        "parameters": fitted.by_parameter("parameters").tolist(),
        "std_errors": fitted.by_parameter("std_errors").tolist(),
        "rmse": rmse * 100,
        "mae": mae * 100,
        "rmse_bp": rmse * BASIS_POINTS,
        "mae_bp": mae * BASIS_POINTS,
        "fit_status": [fitted.status(row) for row in curves],
        "findings": [fitted.findings(row) for row in curves],
        "points": fitted.figures("used").sum(axis=1),
        **dict(zip(_BAND, limits.tolist(), strict=True)),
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
        for name, why in zip(fitted.table.labels, fitted.failures, strict=True)
        if why
    ]
    status = f"Fitted {len(places) - len(problems)} of {len(places)} curves."
    if not fitted.is_auto and fitted.fit.held:
        status += f" Kept fixed: {', '.join(fitted.fit.held)}."
    left_out = [note for note in fitted.table.notes if note.startswith(LEFT_OUT)]
    return Outcome(values, " ".join([status, *left_out]), problems)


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
    extras = {
        "recovery": _column(
            ranges, "recoveries", places, Scalar("A curve's recovery", "", None, BELOW_ONE)
        ),
        "firms": _column(ranges, "firms", places, Scalar("A curve's firms", "", None, POSITIVE)),
    }
    table, model = replace(table, extras=extras), ranges.text("model")
    fitted = fit_named(model, table, options)
    if all(fitted.failures):
        raise InputError(f"No curve could be fitted. {fitted.failures[0]}")
    if options["scale"]:
        places = [places[row] for row in grades_of(table).rows]
    years = np.array([to_number(cell) for cell in ranges.cells("years")], dtype=float)
    return outcome_of(fitted, places, years)


def _column(ranges: Ranges, name: str, places: list[int], kind: Scalar) -> Array:
    cells = [ranges[name][row][0] if name in ranges else None for row in places]
    return np.array([kind.read(cell) for cell in cells], dtype=float)


_BAND = ("fitted_pds", "lower_limits", "upper_limits")
_GRIDS = ("parameters", "std_errors", *_BAND)
MACRO = Macro(
    _calibrate,
    reads=(
        "model",
        "data_kind",
        "fit_options",
        "names",
        "years",
        "observed",
        "recoveries",
        "firms",
    ),
    writes=(
        *_GRIDS,
        *("fitted_names", "rmse", "mae", "fit_status", "findings", "points", "lgds", "pricing"),
        *("models", "rmse_bp", "mae_bp"),
    ),
    optional=("firms", "models", "rmse_bp", "mae_bp", *_BAND),
)
