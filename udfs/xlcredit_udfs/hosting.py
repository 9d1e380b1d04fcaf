"""One call from a spreadsheet: it never raises, and dates travel as the workbook's serials."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from xlcredit_engine.errors import CreditError
from xlcredit_udfs.cells import Cell, CellError, Grid
from xlcredit_udfs.dates import DAY_ZERO_1900, LAST_SERIAL, date_of, serial_of
from xlcredit_udfs.registry import all_functions

# Smaller numbers are tenors.
_FIRST_DATE = 1000


def call_from_cell(name: str, values: Sequence[Any], day_zero: date = DAY_ZERO_1900) -> Grid:
    """The function's result as a grid. A failure is a grid of one `CellError`."""
    function = all_functions().get(name)
    if function is None:
        reason = f"This xlcredit has no {name}. Run xlcredit install, and restart the spreadsheet."
        return [[CellError("#NAME?", reason)]]
    try:
        if day_zero != DAY_ZERO_1900:
            values = [
                _to_date(value, day_zero) if argument.takes_dates else value
                for argument, value in zip(function.arguments, values, strict=False)
            ]
        result = function(*values)
    except Exception as error:
        return [[failure_of(name, error)]]
    if type(result) is float:
        return [[result]]
    if not isinstance(result, list):
        result = [[result]]
    elif not isinstance(result[0], list):
        result = [result]
    width = max(map(len, result))
    return [
        [to_serial(cell, day_zero) for cell in row] + [""] * (width - len(row)) for row in result
    ]


def failure_of(name: str, error: Exception) -> CellError:
    if isinstance(error, CreditError):
        return CellError.of(error)
    return CellError("#VALUE!", f"{name} failed unexpectedly ({error!r}). Please report this.")


def to_serial(cell: Cell, day_zero: date) -> Cell:
    """A date as its serial number; any other cell as it is."""
    return serial_of(cell, day_zero) if isinstance(cell, date) else cell


def _to_date(value: Any, day_zero: date) -> Any:
    if isinstance(value, list):
        return [_to_date(part, day_zero) for part in value]
    if type(value) is float and _FIRST_DATE <= value <= LAST_SERIAL:
        return date_of(value, day_zero)
    return value
