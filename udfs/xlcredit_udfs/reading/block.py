"""The filled rows and columns of a grid, which remember their places in the source."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.headers import has_role, key_of
from xlcredit_udfs.reading.hints import Hints, column_letter
from xlcredit_udfs.reading.labels import Label
from xlcredit_udfs.reading.notation import Notation
from xlcredit_udfs.text import to_figure, to_text

# How far down a header is looked for.
HEADER_DEPTH = 60


class NoTable(InputError):
    """The grid holds no table of the kind wanted, so another sheet may."""


class Line(NamedTuple):
    """The filled cells of a title, a note or a row of a side block."""

    where: str
    cells: list[Cell]

    @property
    def text(self) -> str:
        return " ".join(dict.fromkeys(map(to_text, self.cells)))


@dataclass(frozen=True, eq=False)
class Block:
    """A view of `grid`. When `turned`, its rows are the grid's columns.

    `aside` has the lines of side blocks. From the user's map, `given` has a value for a role, and
    `everywhere` what was said of all of a role's columns.
    """

    grid: Grid
    rows: Sequence[int]
    columns: Sequence[int]
    hints: Hints
    notation: Notation
    turned: bool = False
    account: Account = field(default_factory=Account)
    aside: tuple[Line, ...] = ()
    given: Mapping[str, str] = field(default_factory=dict)
    everywhere: Mapping[str, Label] = field(default_factory=dict)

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

    def without_rows(self, rows: Collection[int]) -> "Block":
        return self.with_rows([i for i in range(self.height) if i not in rows])

    def without_columns(self, columns: Collection[int]) -> "Block":
        """Rows that only those columns filled go too."""
        rest = self.turn().without_rows(columns).turn()
        return rest.with_rows(
            [i for i in range(rest.height) if not all(map(is_empty, rest.row(i)))]
        )

    def without_first_column(self, header: int) -> "Block":
        """Titles and notes start in the first column, and stay when it goes."""
        block, pairs = self, []
        for i in (*range(header), *range(max(header + 1, self.height - HEADER_DEPTH), self.height)):
            first, *rest = self.row(i)
            filled = [cell for cell in rest if not is_empty(cell)]
            if not isinstance(first, str) or is_empty(first) or to_figure(first) or not rest:
                continue
            if is_empty(rest[0]) and (i < header or not filled):
                block = block.with_cell(i, 1, first)
            elif len(filled) == 1 and (i < header or has_role(first, "recovery", "lgd", "coupon")):
                pairs.append(i)
        block = replace(block, aside=(*self.aside, *map(self.line, pairs)))
        return block.without_rows(pairs).without_columns({0})

    def with_cell(self, i: int, j: int, cell: Cell) -> "Block":
        row, column = self._place(i, j)
        grid = list(self.grid)
        grid[row] = [*grid[row][:column], cell, *grid[row][column + 1 :]]
        return replace(self, grid=grid)

    def turn(self) -> "Block":
        return replace(self, rows=self.columns, columns=self.rows, turned=not self.turned)

    def where(self, i: int, j: int) -> str:
        return self.hints.where(*self._place(i, j))

    def row_name(self, i: int) -> str:
        return self.turn().column_name(i) if self.turned else f"row {self.row_number(i)}"

    def row_number(self, i: int) -> int:
        return self.hints.first_row + self.rows[i]

    def column_name(self, j: int) -> str:
        if self.turned:
            return self.turn().row_name(j)
        number = self.hints.first_column + self.columns[j]
        return f"column {column_letter(number) if self.hints.source == 'file' else number}"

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

    def line(self, i: int) -> Line:
        return Line(self.row_name(i), [cell for cell in self.row(i) if not is_empty(cell)])

    def titles(self, header: int) -> list[str]:
        """The text of each row above the header."""
        return [self.line(i).text for i in range(header)]

    def follows_gap(self, i: int) -> bool:
        return self.rows[i] > self.rows[i - 1] + 1

    def _place(self, i: int, j: int) -> tuple[int, int]:
        return (self.columns[j], self.rows[i]) if self.turned else (self.rows[i], self.columns[j])

    def _line(self, index: int, others: Sequence[int], across: bool) -> list[Cell]:
        grid = self.grid
        return [grid[index][k] for k in others] if across else [grid[k][index] for k in others]


def listing(labels: Sequence[Cell], most: int = 12) -> str:
    names = [name[:40] for name in map(to_text, labels[:200]) if name]
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")
