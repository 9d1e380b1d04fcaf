"""The filled rows and columns of a grid, which remember their places in the source."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.headers import NAME, TIME, is_note, is_unit, key_of, unit_in
from xlcredit_udfs.reading.hints import Hints, column_letter
from xlcredit_udfs.reading.notation import Notation
from xlcredit_udfs.text import is_missing, to_figure, to_text

# How far down a header is looked for.
HEADER_DEPTH = 60
_TITLE_ROWS = 4
_CORNERS = frozenset(NAME + TIME) - {"t", "curve", "firm", "company"}


class NoTable(InputError):
    """The grid holds no table of the kind wanted, so another sheet may."""


@dataclass(frozen=True, eq=False)
class Block:
    """A view of `grid`. When `turned`, its rows are the grid's columns."""

    grid: Grid
    rows: Sequence[int]
    columns: Sequence[int]
    hints: Hints
    notation: Notation
    turned: bool = False
    account: Account = field(default_factory=Account)

    @classmethod
    def of(cls, grid: Grid, hints: Hints) -> "Block":
        width = max(map(len, grid), default=0)
        if any(len(row) < width for row in grid):
            grid = [[*row, *[None] * (width - len(row))] for row in grid]
        rows = [i for i, row in enumerate(grid) if not all(map(is_empty, row))]
        columns = [j for j in range(width) if not all(is_empty(grid[i][j]) for i in rows)]
        if not rows:
            raise NoTable(f"There is no table in {hints.name}: it is empty.")
        return cls(grid, rows, columns, hints, Notation(grid, hints))

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    def cell(self, i: int, j: int) -> Cell:
        row, column = self._place(i, j)
        return self.grid[row][column]

    def row(self, i: int) -> list[Cell]:
        return self._line(self.rows[i], self.columns, across=not self.turned)

    def column(self, j: int, start: int = 0, stop: int | None = None) -> list[Cell]:
        return self._line(self.columns[j], self.rows[start:stop], across=self.turned)

    def with_rows(self, rows: Sequence[int]) -> "Block":
        return replace(self, rows=[self.rows[i] for i in rows])

    def turn(self) -> "Block":
        return replace(self, rows=self.columns, columns=self.rows, turned=not self.turned)

    def where(self, i: int, j: int) -> str:
        return self.hints.where(*self._place(i, j))

    def row_name(self, i: int) -> str:
        if self.turned:
            return f"column {self.hints.first_column + self.rows[i]}"
        return f"row {self.hints.first_row + self.rows[i]}"

    def chosen(self, labels: Sequence[Cell]) -> int:
        """The position among this block's column `labels` of the one that the user chose."""
        wanted = to_text(self.hints.column)
        for same in (lambda label: to_text(label).lower(), key_of):
            names = [same(label) for label in labels]
            if same(wanted) and same(wanted) in names:
                return names.index(same(wanted))
        first = self.hints.first_row if self.turned else self.hints.first_column
        for j, column in enumerate(self.columns):
            if wanted.upper() in (column_letter(first + column), str(first + column)):
                return j
        raise InputError(
            f"There is no column '{wanted}' in {self.hints.name}. It has: {listing(labels)}."
        )

    def titles(self, header: int) -> list[str]:
        """The text of each row above the header."""
        return [self._sentence(i) for i in range(header)]

    def body(self, header: int, has_header: bool = True) -> "Body":
        """What lies under row `header`, without a row of units, repeated headers and notes."""
        labels: list[Cell] = self.row(header) if has_header else [None] * self.width
        start, stop = header + 1, self.height
        units: list[Cell] = [None] * self.width
        if start < stop and self._is_row_of_units(start):
            units = self.row(start)
            start += 1
        while stop > start and self._is_footer(stop - 1):
            stop -= 1
        rows: Sequence[int] = range(start, stop)
        if has_header and (repeats := self._repeats_of(labels, start, stop)):
            rows = [i for i in rows if i not in repeats]
        footers = [self._sentence(i) for i in range(stop, self.height)]
        notes = []
        if footers:
            notes.append(f"Left out {self.row_name(stop)} and below as notes or totals.")
        titles = self.titles(header if has_header else header + 1)
        return Body(self.with_rows(rows), labels, units, titles, footers, notes)

    def _is_row_of_units(self, i: int) -> bool:
        filled = [cell for cell in self.row(i) if not is_missing(cell)]
        if not filled:
            return True
        if filled == [self.cell(i, 0)]:
            return False  # BP with no quotes
        return all(map(is_unit, filled[1:])) and is_unit(filled[-1])

    def _repeats_of(self, labels: list[Cell], start: int, stop: int) -> set[int]:
        """Rows that repeat the header, as on each printed page. Raises at a second table."""
        repeats = set()
        last_gap = -_TITLE_ROWS
        for i, corner in enumerate(self.column(0, start, stop), start):
            if i > start and self.rows[i] > self.rows[i - 1] + 1:
                last_gap = i
            if corner == labels[0] and not to_figure(corner) and self.row(i) == labels:
                if i - last_gap >= _TITLE_ROWS and any(map(to_figure, self.row(i - 1))):
                    repeats.add(i)
                    continue
            elif i - last_gap >= _TITLE_ROWS or not self._starts_table(i, labels):
                continue
            raise InputError(
                f"A second table starts at {self.row_name(i)} of {self.hints.name}. Choose "
                f"one{' with --range' if self.hints.source == 'file' else ''}."
            )
        return repeats

    def _starts_table(self, i: int, labels: list[Cell]) -> bool:
        corner = self.cell(i, 0)
        if is_empty(corner):
            return is_empty(labels[0]) and self.width > 1 and self.cell(i, 1) == labels[1]
        is_label = isinstance(corner, str) and not to_figure(corner) and corner == labels[0]
        return is_label or (isinstance(corner, str) and corner.strip().lower() in _CORNERS)

    def _is_footer(self, i: int) -> bool:
        filled = [cell for cell in self.row(i) if not is_empty(cell)]
        figures = sum(to_figure(cell) is not None for cell in filled)
        first = to_text(filled[0])
        if key_of(first) in ("total", "totals", "grandtotal", "sum"):
            return self._is_sum(i)
        if not any(character.isalnum() for cell in filled for character in to_text(cell)):
            return True
        if is_note(first) or first.endswith(":"):
            return figures < 2 and (not figures or len(filled) < self.width or ":" in first)
        if figures or any(map(is_missing, filled[1:])) or not isinstance(filled[0], str):
            return False
        if len(filled) > max(2, self.width // 2):
            return False
        is_prose = ":" in first or len(first.split()) > 3 or self.rows[i] > self.rows[i - 1] + 1
        return is_prose or (i > self.height - HEADER_DEPTH and i > 1 and self._is_footer(i - 1))

    def _is_sum(self, i: int) -> bool:
        """A total that adds up a column is no curve; one of all issuers together is."""
        marks = self.notation.marks
        totals = [
            (j, each) for j, cell in enumerate(self.row(i)) if (each := to_figure(cell, marks))
        ]
        if not totals:
            return True
        j, total = totals[-1]
        above = self.notation.numbers(self.column(j, 0, i), str).values
        sums = np.nancumsum(above[::-1])[1:]
        return bool(np.isclose(sums, total.number, rtol=1e-3, atol=0).any())

    def _sentence(self, i: int) -> str:
        return " ".join(dict.fromkeys(filter(None, map(to_text, self.row(i)))))

    def _place(self, i: int, j: int) -> tuple[int, int]:
        return (self.columns[j], self.rows[i]) if self.turned else (self.rows[i], self.columns[j])

    def _line(self, index: int, others: Sequence[int], across: bool) -> list[Cell]:
        grid = self.grid
        return [grid[index][k] for k in others] if across else [grid[k][index] for k in others]


@dataclass(frozen=True, eq=False)
class Body:
    """A table's rows of data, with the words above and below them."""

    block: Block
    labels: list[Cell]
    units: list[Cell]
    titles: list[str]
    footers: list[str]
    notes: list[str]

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(label) for label in self.labels]

    @cached_property
    def title_unit(self) -> str:
        """The one unit that the titles name, or failing that the notes."""
        for lines, plainly in ((self.titles, False), (self.footers, True)):
            about_figures = [line for line in lines if not line.lower().startswith("recover")]
            if units := {unit_in(line, plainly) for line in about_figures} - {""}:
                return units.pop() if len(units) == 1 else ""
        return ""

    def unit(self, j: int) -> str:
        return unit_in(self.labels[j]) or unit_in(self.units[j])

    def overflows(self) -> dict[int, str]:
        """Rows with a figure beyond the last header: a stray separator has shifted their cells."""
        last = max((j for j, label in enumerate(self.labels) if not is_empty(label)), default=None)
        if last is None or last + 1 == self.block.width or self.block.turned:
            return {}
        return {
            i: f"{self.block.where(i, last + 1)} holds '{to_text(cell)}' under no header, so the "
            "row's cells may have shifted. Correct the row, or give that column a header."
            for i, cell in enumerate(self.block.column(last + 1))
            if to_figure(cell, self.block.notation.marks)
        }


def listing(labels: Sequence[Cell], most: int = 12) -> str:
    names = [name[:40] for name in map(to_text, labels[:200]) if name]
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")
