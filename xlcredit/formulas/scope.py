"""What the formulas of one workbook share while they are translated."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from xlcredit.formulas.cell_sets import CellSet
from xlcredit.formulas.patches import SHARE
from xlcredit.formulas.patches.values import at_15_digits, doubt_about_reading, number_in
from xlcredit.formulas.syntax import Node, Unevaluable, parse
from xlcredit.xlsx.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Address,
    Area,
    parse_area,
    quoted,
    split_sheet,
)
from xlcredit.xlsx.contents import Contents
from xlcredit_udfs.declaration import Function

# No sheet of a user's can be called this: a spreadsheet allows 31 characters.
SHARED_SHEET = "xlcredit_ranges_that_formulas_share"
_SMALLEST_SHARED = 16
_KEPT_REFERENCES = 4096
_TYPES: dict[type, str] = {float: "n", str: "t", bool: "l"}
_WORKBOOK_NAME = re.compile(r"\.xl\w+$")
_FIGURE = re.compile(r"(?=.*[,$(])[-+\d.,$()% ]+")


class Term(NamedTuple):
    """Part of a formula. It is `many` if it may hold several values.

    `type` is "n", "t" or "l" if it is known to be a number, text or a logical value, or an error.
    """

    text: str
    many: bool = False
    area: Area | None = None
    type: str = ""


@dataclass(frozen=True)
class Call:
    """One call to a function of ours. `sources` has the arguments that are plain references."""

    function: Function
    cell: Address
    skipped: set[int]
    sources: dict[int, Area]


class Scope:
    """`shared` has the formulas of SHARED_SHEET, each of which hands one range to our patches."""

    empty_cell = f"{SHARED_SHEET}!B1"

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.calls: list[Call] = []
        self.shared: dict[Address, str] = {}
        self._tickets: dict[Area, Address] = {}
        self._seen: set[Area] = set()
        # A workbook's formulas name the same few ranges many times over.
        self.meaning = lru_cache(_KEPT_REFERENCES)(partial(_meaning, contents))
        self.term = lru_cache(_KEPT_REFERENCES)(partial(_term, contents, self.computed))

    def constant(self, term: Term) -> float | None:
        """The whole number that is typed in a formula, or in the cell that it refers to."""
        if term.area and term.type == "n":
            return float(str(self.contents.values[term.area.first]))
        return float(term.text) if term.text.isdecimal() else None

    def is_typed_in(self, area: Area) -> bool:
        """Whether a range holds only constants, none of them of more than 15 digits."""
        return not self._not_typed_in.one_in([area])

    def ticket(self, area: Area) -> str | None:
        """The cell that stands for a range, if it is worth copying out of the engine only once."""
        if area not in self._tickets:
            used = self._used_part(area)
            if used == area and (area.size < _SMALLEST_SHARED or area not in self._seen):
                self._seen.add(area)
                return None
            cell = self._tickets[area] = Address(SHARED_SHEET, len(self._tickets) + 1, 1)
            cells = f"{quoted(area.sheet)}!{used.a1}"
            self.shared[cell] = f"={SHARE}({cell.row},{area.size - used.size},{cells})"
        return f"{SHARED_SHEET}!{self._tickets[area].a1}"

    def subtotalled(self, area: Area, visible_only: bool) -> Iterator[Area]:
        """The parts of a range that SUBTOTAL counts: no other subtotals, and no filtered rows."""
        area, contents = self._used_part(area), self.contents
        rows = (contents.hidden_rows if visible_only else contents.filtered_rows).get(
            area.sheet, ()
        )
        hidden = {row for row in rows if area.top <= row <= area.bottom}
        for column in range(area.left, area.right + 1):
            gaps = hidden | self._subtotals.get((area.sheet, column), set())
            top = area.top
            for gap in [*sorted(g for g in gaps if top <= g <= area.bottom), area.bottom + 1]:
                if gap > top:
                    yield Area(area.sheet, top, column, gap - 1, column)
                top = gap + 1

    @cached_property
    def computed(self) -> set[Address]:
        formulas = self.contents.formulas
        arrays = (formula.area for formula in formulas.values() if formula.kind != "plain")
        return {*formulas, *(cell for area in arrays for cell in area.cells())}

    @cached_property
    def has_figures_as_text(self) -> bool:
        """Whether any cell holds text such as "1,000", "(5)" or "Jun-28"."""
        texts = {value for value in self.contents.values.values() if type(value) is str}
        return any(
            any(doubt_about_reading(text))
            or (_FIGURE.fullmatch(text) and number_in(text, False) is not None)
            for text in texts
        )

    @cached_property
    def _not_typed_in(self) -> CellSet:
        values = self.contents.values.items()
        long = [cell for cell, value in values if at_15_digits(value) != value]
        return CellSet(sorted([*long, *self.computed]))

    @cached_property
    def _subtotals(self) -> dict[tuple[str, int], set[int]]:
        rows = defaultdict(set)
        for cell, formula in self.contents.formulas.items():
            if any(name in formula.text.upper() for name in ("SUBTOTAL(", "AGGREGATE(")):
                rows[cell.sheet, cell.column].add(cell.row)
        return rows

    @cached_property
    def _end(self) -> tuple[int, int]:
        cells = [*self.contents.values, *self.computed]
        return max(cell.row for cell in cells), max(cell.column for cell in cells)

    def _used_part(self, area: Area) -> Area:
        """Ranges to a sheet's edge are all cut at one place, so that their shapes stay alike."""
        if area.bottom == LAST_ROW:
            area = area._replace(bottom=min(LAST_ROW, area.top + self._end[0]))
        if area.right == LAST_COLUMN:
            area = area._replace(right=min(LAST_COLUMN, area.left + self._end[1]))
        return area


def _meaning(
    contents: Contents, text: str, on_sheet: str, down: int, across: int
) -> tuple[Area, ...] | Node:
    """The cells of a reference on each of its sheets, or the formula of a name."""
    prefix, rest = split_sheet(text)
    if "[" in text or _WORKBOOK_NAME.search(prefix):
        raise Unevaluable(f"{text} is in another workbook or an unknown table")
    sheets = _sheets(contents, prefix) if prefix else [on_sheet]
    if area := parse_area(rest, sheets[0], down, across):
        return area, *(area._replace(sheet=sheet) for sheet in sheets[1:])
    for owner in (sheets[0], ""):
        if (formula := contents.names.get((owner, rest.lower()))) is not None:
            return parse(formula)
    raise Unevaluable(f"the name {text} is not defined")


def _sheets(contents: Contents, prefix: str) -> list[str]:
    """One sheet, or those from one to another."""
    order = list(contents.sheets)
    ends = []
    for name in prefix.split(":"):
        if (sheet := contents.sheet_called(name)) is None:
            raise Unevaluable(f"there is no sheet '{name}'")
        ends.append(order.index(sheet))
    return order[min(ends) : max(ends) + 1]


def _term(contents: Contents, computed: set[Address], area: Area, on_sheet: str) -> Term:
    a1 = re.sub(r"\d", "", area.a1) if area.shape[0] == LAST_ROW else area.a1
    text = a1 if area.sheet == on_sheet else f"{quoted(area.sheet)}!{a1}"
    if area.size > 1 or area.first in computed:
        return Term(text, area.size > 1, area)
    return Term(text, False, area, _TYPES.get(type(contents.values.get(area.first)), ""))
