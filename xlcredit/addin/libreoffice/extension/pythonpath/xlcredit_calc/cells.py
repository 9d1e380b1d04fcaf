"""Reading and changing a document's cells."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Any

from com.sun.star.sheet.CellFlags import FORMULA
from com.sun.star.util.NumberFormat import DATE

from .bridge import Refusal

_MOST_CELLS = 5_000_000
# Smaller numbers are years or times.
_SERIALS = range(61, 2_957_000)


@contextmanager
def calculated_afterwards(document: Any) -> Iterator[None]:
    """For changing many cells. Nothing is drawn meanwhile, and so little is calculated.

    Automatic calculation must be on. While it is off, Calc still calculates any array formula that
    it draws, from stale cells, and then takes the result for current.
    """
    was_automatic = document.isAutomaticCalculationEnabled()
    document.enableAutomaticCalculation(True)
    document.addActionLock()
    try:
        yield
    finally:
        document.calculate()
        document.removeActionLock()
        document.enableAutomaticCalculation(was_automatic)


def day_zero(document: Any) -> tuple[int, int, int]:
    day = document.getPropertyValue("NullDate")
    return day.Year, day.Month, day.Day


def named_range(document: Any, name: str) -> Any:
    """None if the document lacks the name, or its cells were deleted."""
    names = document.NamedRanges
    return names.getByName(name).ReferredCells if names.hasByName(name) else None


def place_of(cells: Any) -> tuple[str, int, int, int, int]:
    """The sheet, then top, left, bottom and right, from 1."""
    at = cells.RangeAddress
    corners = at.StartRow + 1, at.StartColumn + 1, at.EndRow + 1, at.EndColumn + 1
    return (cells.Spreadsheet.Name, *corners)


def formula_ranges(cells: Any) -> list[Any]:
    return list(cells.queryContentCells(FORMULA))


def whole_formula(cell: Any) -> Any:
    """The cell, or all the cells of its array formula."""
    cursor = cell.Spreadsheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    return cursor


def values_of(document: Any, cells: Any) -> list[list[Any]]:
    """Empty text for an empty cell, an integer for an error, and a tuple for a date."""
    _, top, left, bottom, right = place_of(cells)
    if (bottom - top + 1) * (right - left + 1) > _MOST_CELLS:
        raise Refusal(f"{cells.AbsoluteName} has over {_MOST_CELLS:,} cells. Name the data alone.")
    rows = [list(row) for row in cells.getDataArray()]
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value is None:
                row[j] = cells.getCellByPosition(j, i).getError()
    zero = date(*day_zero(document))
    for part in cells.CellFormatRanges:
        if document.NumberFormats.getByKey(part.NumberFormat).Type & DATE:
            _, first_row, first_column, last_row, last_column = place_of(part)
            for row in rows[first_row - top : last_row - top + 1]:
                for j in range(first_column - left, last_column - left + 1):
                    if isinstance(row[j], float) and int(row[j]) in _SERIALS:
                        row[j] = (zero + timedelta(int(row[j]))).timetuple()[:3]
    return rows
