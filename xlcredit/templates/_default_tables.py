"""What the templates that fit an agency's table of default rates have in common."""

from typing import Any

import numpy as np

from xlcredit.kit import Entry, Formula, Input
from xlcredit.macros import Ranges
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_udfs.arguments import Range, Text
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.functions.fitting.curves import FittedCurves, fit_curves, read_data
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.reading.curve_table import CurveTable

SETTINGS = ("unit", "fit_horizon", "loss")
IS_DECIMAL = 'unit="decimal"'
RATE_AXIS = "Cumulative default rate, in the table's unit"
_SCALES = {"percent": 100.0, "decimal": 1.0}


def settings(horizon: float | None) -> list[Entry]:
    return [
        Input("Unit of the table", "unit", "percent", choices=tuple(_SCALES),
              note="percent for 4.51; decimal for 0.0451 or 4.51%"),
        Formula("100% in that unit", "scale", '=IF(unit="percent",100,1)'),
        Input("Fit up to year", "fit_horizon", horizon, note="Empty for every year"),
        Input("Error to minimise", "loss", "rmse", choices=("rmse", "mae", "relative")),
    ]  # fmt: skip


def scale(ranges: Ranges) -> float:
    return _SCALES[_unit(ranges)]


def read_table(grid: Grid, curves_in: str, ranges: Ranges) -> CurveTable:
    """The curves of a grid that has the years and ratings in its first row and column."""
    if all(is_empty(cell) for row in grid[1:] for cell in row[1:]):
        raise InputError("The table of default rates is empty. Enter at least one rating's.")
    lines = grid if curves_in == "rows" else [list(line) for line in zip(*grid, strict=True)]
    for name, *rates in lines[1:]:
        for year, rate in zip(lines[0][1:], rates, strict=True):
            # The fit could read a year such as "5Y", but the sheet's own formulas could not.
            if not is_empty(rate) and not isinstance(year, float):
                raise InputError(
                    f"{name} has the rate {rate} beside no year. Enter the year as a number."
                )
    checked = Range("The table", "").read(grid)
    return read_data(checked, FIT_OPTIONS.read({"unit": _unit(ranges), "curves_in": curves_in}))


def read_ratings(ranges: Ranges) -> tuple[CurveTable, list[int]]:
    """The curves in the ranges ratings, years and observed, and the row that each came from."""
    rows = [
        [name, *rates]
        for name, rates in zip(ranges.cells("ratings"), ranges["observed"], strict=False)
    ]
    used = [index for index, row in enumerate(rows) if not all(map(is_empty, row))]
    for index in used:
        if is_empty(rows[index][0]) or all(map(is_empty, rows[index][1:])):
            raise InputError(
                f"Row {index + 1} of the table needs a rating and its rates, or neither."
            )
    table = read_table([["Rating", *ranges.cells("years")], *rows], "rows", ranges)
    if len(table.names) != len(used):
        raise InputError("A row of the table holds no number. Enter its rates, or clear it.")
    return table, used


def fit_table(model: str, table: CurveTable, ranges: Ranges, **more: Any) -> FittedCurves:
    """Fit every curve. One that cannot be fitted fails the whole calibration."""
    given = {"max_t": ranges.number("fit_horizon", None), "loss": ranges.text("loss", None), **more}
    fitted = fit_curves(model_named(model), table, FIT_OPTIONS.read(given))
    for name, failure in zip(table.names, fitted.fit.failures, strict=True):
        if failure:
            raise InputError(f"{name} cannot be fitted. {failure}")
    return fitted


def unit_statement(table: CurveTable, ranges: Ranges) -> str:
    """How the figures were read, with a warning if they look like the other unit."""
    if _unit(ranges) == "percent" and np.nanmax(table.values) < 0.01:
        return "CHECK THE UNIT: the rates were read as percent, so all are below 1%."
    return f"Rates read as {_unit(ranges)}."


def _unit(ranges: Ranges) -> str:
    unit = Text("The unit of the table", "percent or decimal", choices=tuple(_SCALES))
    return str(unit.read(ranges["unit"]))
