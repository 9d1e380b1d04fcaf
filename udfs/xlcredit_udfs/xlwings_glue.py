"""What the add-in's VBA calls through xlwings' `CallUDF`, and the form that values take on the way.

xlwings' default converters read an error cell as an empty one and cannot return an error, so
everything passes raw. A reply is one flat list, which COM carries without guessing at a shape.
"""

import inspect
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import xlwings

from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.dates import day_zero_of
from xlcredit_udfs.hosting import call_from_cell

# VBA's CVErr numbers. COM delivers an error cell as the integer COM_ERROR + its number.
ERROR_NUMBERS = {
    "#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029,
    "#NUM!": 2036, "#N/A": 2042, "#GETTING_DATA": 2043, "#SPILL!": 2045, "#CONNECT!": 2046,
    "#BLOCKED!": 2047, "#UNKNOWN!": 2048, "#FIELD!": 2049, "#CALC!": 2050, "#BUSY!": 2051,
}  # fmt: skip
COM_ERROR = -2146828288
_ERROR_CODES = {COM_ERROR + number: code for code, number in ERROR_NUMBERS.items()}
# Longer text in an array that VBA returns turns the whole array into #VALUE!.
_LONGEST_TEXT_IN_TABLE = 255


def exposed(function: Callable[..., list[list[Any]]]) -> Callable[..., list[list[Any]]]:
    """Let `CallUDF` reach `function`, which returns its reply as the only row of a grid."""
    for name in inspect.signature(function).parameters:
        function = xlwings.arg(name, "raw")(function)
    return xlwings.func(xlwings.ret("raw")(function))


@exposed
def call(name: str, date1904: bool, reasons: Any, *values: Any) -> list[list[Any]]:
    """Run a worksheet function. `reasons` explains each argument that is an error, if VBA can."""
    arguments = [from_excel(*pair) for pair in zip(values, reasons, strict=False)]
    grid = call_from_cell(name, arguments, day_zero_of(date1904))
    if len(grid) > 1 or len(grid[0]) > 1:
        grid = [[_short_enough(cell) for cell in row] for row in grid]
    return [flattened(grid)]


def from_excel(value: Any, reason: str | None = None) -> Any:
    """A value as COM delivers it, as cells: a tuple becomes a list and an error a `CellError`."""
    if type(value) is float:
        return value
    if isinstance(value, tuple | list):
        return [part if type(part) is float else from_excel(part) for part in value]
    if type(value) is int and 0 <= value - COM_ERROR < 0x10000:
        return CellError(_ERROR_CODES.get(value, "#UNKNOWN!"), reason or "")
    if type(value) is int or isinstance(value, Decimal):
        return float(value)
    if isinstance(value, datetime):
        return date(value.year, value.month, value.day)
    return value


def flattened(grid: Grid) -> list[Any]:
    """Rows, columns, each cell by rows, then the index, number and reason of each error.

    An empty cell travels as empty text, because COM would hand None to VBA as Null.
    """
    cells = ["" if cell is None else cell for row in grid for cell in row]
    errors: list[Any] = []
    for index, cell in enumerate(cells):
        if isinstance(cell, CellError):
            errors += [float(index), float(ERROR_NUMBERS[cell]), cell.reason]
            cells[index] = ""
    return [float(len(grid)), float(len(grid[0])), *cells, *errors]


def _short_enough(cell: Any) -> Any:
    if isinstance(cell, str) and len(cell) > _LONGEST_TEXT_IN_TABLE:
        return cell[: _LONGEST_TEXT_IN_TABLE - 3] + "..."
    return cell
