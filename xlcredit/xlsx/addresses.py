"""Cells and rectangles of cells, and their A1 notation."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([1-9]\d{0,6}))?")


class Address(NamedTuple):
    """One cell. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def a1(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def area(self) -> "Area":
        return Area(self.sheet, self.row, self.column, self.row, self.column)

    def __str__(self) -> str:
        return f"{self.sheet if self.sheet.isidentifier() else quoted(self.sheet)}!{self.a1}"


class Area(NamedTuple):
    """A rectangle of cells, both corners included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def first(self) -> Address:
        return Address(self.sheet, self.top, self.left)

    @property
    def a1(self) -> str:
        last = Address(self.sheet, self.bottom, self.right)
        return self.first.a1 if self.size == 1 else f"{self.first.a1}:{last.a1}"

    @property
    def absolute(self) -> str:
        """The reference as a name or a chart holds it: 'Sheet'!$A$1:$B$2."""
        return quoted(self.sheet) + "!" + re.sub(r"([A-Z]+)", r"$\1$", self.a1)

    def rows(self) -> list[list[Address]]:
        columns = range(self.left, self.right + 1)
        return [
            [Address(self.sheet, row, column) for column in columns]
            for row in range(self.top, self.bottom + 1)
        ]

    def cells(self) -> Iterator[Address]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield Address(self.sheet, row, column)

    def holds(self, cell: Address) -> bool:
        return (
            cell.sheet == self.sheet
            and self.top <= cell.row <= self.bottom
            and self.left <= cell.column <= self.right
        )


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def split_sheet(reference: str) -> tuple[str, str]:
    """The sheet of a reference, unquoted (empty if it has none), and the rest."""
    sheet, _, rest = reference.rpartition("!")
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return sheet, rest


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    before = column_number(letters[:-1]) if len(letters) > 1 else 0
    return before * 26 + ord(letters[-1].upper()) - ord("A") + 1


def parse_cell(a1: str) -> tuple[int, int]:
    """The row and column of a plain address such as B7."""
    letters = a1.rstrip("0123456789")
    return int(a1[len(letters) :]), column_number(letters)


@lru_cache(maxsize=4096)
def parse_area(a1: str, sheet: str, down: int = 0, across: int = 0) -> Area | None:
    """A1, A1:B2, A:B or 1:2 with its relative parts moved, or None if it is none of those."""
    corners = a1.split(":")
    rows, columns = [], []
    for corner in corners:
        if not corner or not (match := _CORNER.fullmatch(corner)):
            return None
        fixed_column, letters, fixed_row, digits = match.groups()
        if int(digits or 1) > LAST_ROW or column_number(letters or "A") > LAST_COLUMN:
            return None
        if letters:
            moved = column_number(letters) + (0 if fixed_column else across)
            columns.append((moved - 1) % LAST_COLUMN + 1)
        if digits:
            rows.append((int(digits) + (0 if fixed_row else down) - 1) % LAST_ROW + 1)
    if len(corners) > 1 and len(rows) + len(columns) == len(corners) and not (rows and columns):
        rows, columns = rows or [1, LAST_ROW], columns or [1, LAST_COLUMN]
    elif not len(rows) == len(columns) == len(corners):
        return None
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))
