"""How one table writes its numbers and dates, and whole columns of them read that way."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs import text
from xlcredit_udfs.cells import Cell, Grid, is_error
from xlcredit_udfs.dates import DAY_ZERO_1900, DAY_ZERO_1904
from xlcredit_udfs.reading.hints import Hints

# A cell's own unit is stored as its position here.
UNITS = ("", "decimal", "percent", "bp", "per mille")
LONGEST_TENOR = 1000.0
# Dates are kept as years from here until the day that they count from is known.
EPOCH = date(1900, 1, 1)

_EVIDENCE_CELLS = 20_000
_RUN = 512
_POINTED_MILLIONS = re.compile(r"\d\.\d{3}\.\d{3}")
_POINTED_THOUSANDS = re.compile(r"\D*[1-9]\d{0,2}\.\d{3}\D*")
_FROM_1904 = DAY_ZERO_1904 - DAY_ZERO_1900
# 1927 to 2173: a smaller number in a table is not a date.
_SERIALS = (10_000, 100_000)

Where = Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Numbers:
    """Figures as written (NaN if missing or bad), their own units, and what is wrong with any."""

    values: Array
    units: NDArray[np.int8]
    faults: dict[int, str]


@dataclass(frozen=True, eq=False)
class Notation:
    grid: Grid
    hints: Hints

    @cached_property
    def marks(self) -> text.Marks:
        if self.hints.decimal_mark:
            return text.COMMA if self.hints.decimal_mark == "comma" else text.POINT
        with_commas = self._texts(",", r"\d,\d")
        if not with_commas:
            return text.Marks()
        return text.marks_of(with_commas + self._texts(".", r"\d\.\d"))

    @cached_property
    def date_order(self) -> str | None:
        """The order that the table's dates prove, if they prove just one."""
        if self.hints.date_order:
            return self.hints.date_order
        pattern = re.compile(r"\W*\d\d?[-/. ]+\d\d?[-/. ]+\d\d")
        dates = {cell for cell in self._strings() if pattern.match(cell)}
        proofs = {next(iter(each)) for each in map(text.date_readings, dates) if len(each) == 1}
        proofs.discard("")
        return proofs.pop() if len(proofs) == 1 else None

    def numbers(self, cells: Sequence[Cell], where: Where) -> Numbers:
        values = np.full(len(cells), np.nan)
        result = Numbers(values, np.zeros(len(cells), np.int8), {})
        for start in range(0, len(cells), _RUN):
            self._read_clean(cells[start : start + _RUN], start, result)
        unread = np.flatnonzero(~np.isfinite(values)).tolist()
        for i in unread:
            cell = cells[i]
            values[i] = np.nan
            if cell is None or cell == "":
                continue
            if figure := text.to_figure(cell, self.marks):
                values[i], result.units[i] = figure.number, UNITS.index(figure.unit)
            elif not text.is_missing(cell):
                result.faults[i] = f"{where(i)} {self._not_a_number(cell)}"
        # Under 2.500.000, the point in 400.000 is no decimal mark.
        if any(np.isfinite(values[i]) and _POINTED_MILLIONS.search(str(cells[i])) for i in unread):
            for i, cell in enumerate(cells):
                is_thousands = isinstance(cell, str) and _POINTED_THOUSANDS.fullmatch(cell)
                if is_thousands and (figure := text.to_figure(cell, text.COMMA)):
                    values[i] = figure.number
        return result

    def dates(
        self, cells: Sequence[Cell], where: Where
    ) -> tuple[list[date | None], dict[int, str]]:
        """The dates, and what is wrong with any. Raises if day and month cannot be told apart."""
        days = {cell: self.day(cell, where, cells) for cell in dict.fromkeys(cells)}
        bad = {cell for cell, day in days.items() if day is None and not text.is_missing(cell)}
        faults = {
            i: f"{where(i)} is '{_shown(cell)}', which is not a date. Write it as 2024-05-03."
            for i, cell in enumerate(cells if bad else ())
            if cell in bad
        }
        return [days[cell] for cell in cells], faults

    def day(self, cell: Cell, where: Where, among: Sequence[Cell]) -> date | None:
        if not is_date(cell):
            return None
        readings = text.date_readings(cell, self.hints.date_order)
        if "" in readings:
            serial = text.to_number(cell) if self.hints.dates_from_1904 else None
            return readings[""] + _FROM_1904 if serial and serial < _SERIALS[1] else readings[""]
        if self.date_order:
            return readings.get(self.date_order)
        if len(set(readings.values())) > 1:
            raise InputError(
                f"The date '{cell}' at {where(among.index(cell))} could be day first or month "
                f"first. Add {self.hints.remedy('date_order', 'dmy', 'mdy')}, or write 2024-05-03."
            )
        return next(iter(readings.values()), None)

    def _read_clean(self, cells: Sequence[Any], start: int, result: Numbers) -> None:
        """Convert a run at once if it is all in one simple form; the rest go cell by cell."""
        kinds = set(map(type, cells))
        unit = "decimal" if kinds - {type(None)} == {text.Percent} else ""
        if kinds == {str}:
            joined = "\n".join(cells)
            if "_" in joined or (self.marks.decimal == "," and "." in joined):
                return
            if self.marks.decimal == ",":
                joined = joined.replace(",", ".")
            if joined.count("%\n") + joined.endswith("%") == len(cells):
                joined, unit = (joined + "\n").replace("%\n", "\n")[:-1], "percent"
            if joined.count("\n") != len(cells) - 1:
                return
            cells = [cell or "nan" for cell in joined.split("\n")]
        elif not unit and not kinds <= {float, int, type(None)}:
            return
        with suppress(ValueError, OverflowError):
            result.values[start : start + len(cells)] = np.array(cells, dtype=float)
            result.units[start : start + len(cells)] = UNITS.index(unit)

    def _not_a_number(self, cell: Cell) -> str:
        if text.to_figure(cell, text.POINT):
            remedy = self.hints.remedy("decimal_mark", "point", "comma")
            return f"is '{cell}', whose separator could mark decimals or thousands. Add {remedy}."
        if is_error(cell):
            return f"holds {cell}. Correct that cell, or clear it."
        if isinstance(cell, str) and cell.startswith("="):
            return "is a formula with no saved value. Recalculate the workbook and save it."
        return f"is '{_shown(cell)}', which is not a number. Correct it, or clear it."

    def _strings(self) -> Iterator[str]:
        return (cell for row in self.grid for cell in row if type(cell) is str)

    def _texts(self, separator: str, pattern: str) -> list[str]:
        search = re.compile(pattern).search
        found = (
            cell
            for row in self.grid
            for cell in row
            if type(cell) is str and separator in cell and search(cell)
        )
        return list(islice(found, _EVIDENCE_CELLS))


def is_date(cell: Cell) -> bool:
    """Whether the cell is a date under some reading, and not just a number that could be one."""
    figure = text.to_figure(cell)
    if figure and not (_SERIALS[0] <= figure.number < _SERIALS[1] or figure.number > 19e6):
        return False
    return bool(text.date_readings(cell) or text.date_readings(cell, "ymd"))


def _shown(cell: Cell) -> str:
    return text.to_text(cell)[:40]
