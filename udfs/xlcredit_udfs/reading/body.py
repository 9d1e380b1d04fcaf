"""A table's rows of data, parted from its header and from the words above and below it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block
from xlcredit_udfs.reading.hints import column_letter
from xlcredit_udfs.reading.labels import CHANGED, understand
from xlcredit_udfs.reading.stated import Stated
from xlcredit_udfs.text import is_missing, to_figure, to_tenor, to_text

_TITLE_ROWS = 4
_NO_CORNERS = ("t", "curve", "firm", "company", "reference", "sovereign")
_MOST_ENTRIES = 60


@dataclass(frozen=True, eq=False)
class Body:
    """`labels` are the headers, and `units` a second row of them. `notes` are for the user."""

    block: Block
    labels: list[Cell]
    units: list[Cell]
    stated: Stated
    notes: list[str]

    def unit(self, j: int) -> str:
        return headers.unit_in(self.labels[j]) or headers.unit_in(self.units[j])

    def overflows(self) -> dict[int, str]:
        """Rows with a figure beyond the last header: a stray separator has shifted their cells."""
        last = max((j for j, label in enumerate(self.labels) if not is_empty(label)), default=None)
        if last is None or last + 1 == self.block.width or self.block.turned:
            return {}
        if all(understand(label).is_mapped or is_empty(label) for label in self.labels):
            return {}
        return {
            i: f"{self.block.where(i, last + 1)} holds '{to_text(cell)}' under no header, so the "
            "row's cells may have shifted. Correct the row, or give that column a header."
            for i, cell in enumerate(self.block.column(last + 1))
            if to_figure(cell, self.block.notation.marks)
        }

    def account_for(self, roles: Mapping[int, str], reasons: Mapping[int, str] = {}) -> None:
        """Enter each column with its role. One that has none is left out, for its reason."""
        block, account = self.block, self.block.account
        first, last = block.row_name(0), block.row_name(block.height - 1)
        account.add(first if first == last else f"{first} to {last}", "", "data")
        for j, header in enumerate(self.labels):
            if j not in roles:
                account.leave_out(block.column_name(j), header, reasons.get(j) or why_not(header))
            elif j < _MOST_ENTRIES or j + 1 == block.width:
                account.add(
                    block.column_name(j), header, roles[j], "", reasons.get(j) or _why(header)
                )

    def choice(self, j: int) -> str:
        """How a map names column j: by its header, or by its letter if that is not its alone."""
        header = to_text(self.labels[j])
        is_own = header and self.labels.count(self.labels[j]) == 1 and not set(header) & set('|;"')
        if is_own or self.block.turned:
            return header
        return column_letter(self.block.hints.first_column + self.block.columns[j])

    def question(self, j: int, role: str, words: Sequence[str]) -> None:
        """Warn that the header of a column in use has `words` that mean nothing to us."""
        header = to_text(self.labels[j])
        remedy = self.block.hints.remedy("map", f"{role}={self.choice(j)}")
        self.block.account.warn(
            f"'{header}' was read as {role}, but '{' '.join(words)}' is not understood: "
            f"if that is right, add {remedy}"
        )


def _why(header: Cell) -> str:
    label = understand(header)
    if label.is_mapped:
        return "as you asked"
    is_said = label.role or label.measure or headers.tenor_in(header) is not None
    return "by its header" if is_said else "by what it holds"


def why_not(header: Cell) -> str:
    label = understand(header)
    if label.measure == CHANGED:
        return "it is a change, a statistic or a book value"
    if label.role or label.measure:
        return "it is not needed"
    return "it has no header" if is_empty(header) else "it has no role here"


def body_of(block: Block, header: int, has_header: bool = True, top: int | None = None) -> Body:
    """What lies under row `header`. Rows above `top`, where the header starts, are titles."""
    labels: list[Cell] = block.row(header) if has_header else [None] * block.width
    start, stop = header + 1, block.height
    units: list[Cell] = [None] * block.width
    if start < stop and _is_row_of_units(block, start):
        units = block.row(start)
        start += 1
    while stop > start and _is_footer(block, stop - 1):
        stop -= 1
    rows: Sequence[int] = range(start, stop)
    if has_header and (repeats := _repeats_of(block, labels, start, stop)):
        rows = [i for i in rows if i not in repeats]
        block.account.leave_out(block.row_name(min(repeats)), "", "it repeats the header")
    notes = []
    if stop < block.height:
        notes.append(f"Took {block.row_name(stop)} and below for notes or totals.")
    top = top if top is not None else header if has_header else header + 1
    above = [block.line(i) for i in range(top)]
    below = [block.line(i) for i in range(stop, block.height)]
    for i in range(top, start):
        block.account.add(block.row_name(i), "", "header")
    return Body(block.with_rows(rows), labels, units, Stated(block, above, below), notes)


def _is_row_of_units(block: Block, i: int) -> bool:
    filled = [cell for cell in block.row(i) if not is_missing(cell)]
    if not filled:
        return True
    if filled == [block.cell(i, 0)]:
        return False  # BP with no quotes
    return all(map(headers.is_unit, filled[1:])) and headers.is_unit(filled[-1])


def _repeats_of(block: Block, labels: list[Cell], start: int, stop: int) -> set[int]:
    """Rows that repeat the header, as on each printed page. Raises at a second table."""
    repeats = set()
    last_gap = -_TITLE_ROWS
    for i, corner in enumerate(block.column(0, start, stop), start):
        if i > start and block.follows_gap(i):
            last_gap = i
        if corner == labels[0] and not to_figure(corner) and block.row(i) == labels:
            if i - last_gap >= _TITLE_ROWS and any(map(to_figure, block.row(i - 1))):
                repeats.add(i)
                continue
        elif i - last_gap >= _TITLE_ROWS or not _starts_table(block, i, labels):
            continue
        hints = block.hints
        remedy = f" with {hints.remedy('range', 'CELLS')}" if hints.source == "file" else ""
        raise InputError(
            f"A second table starts at {block.row_name(i)} of {hints.name}. Choose one{remedy}."
        )
    return repeats


def _starts_table(block: Block, i: int, labels: list[Cell]) -> bool:
    corner = block.cell(i, 0)
    if is_empty(corner):
        return is_empty(labels[0]) and block.width > 1 and block.cell(i, 1) == labels[1]
    if not isinstance(corner, str) or to_figure(corner):
        return False
    is_corner = headers.has_role(corner, "name", "tenor") and len(corner.split()) == 1
    return corner == labels[0] or (is_corner and headers.key_of(corner) not in _NO_CORNERS)


def _is_footer(block: Block, i: int) -> bool:
    filled = block.line(i).cells
    figures = sum(to_figure(cell) is not None for cell in filled)
    first = to_text(filled[0])
    if headers.key_of(first) in ("total", "totals", "grandtotal", "sum", "summe", "gesamt"):
        return _is_sum(block, i)
    if not any(character.isalnum() for cell in filled for character in to_text(cell)):
        return True
    if headers.is_note(first) or first.endswith(":"):
        return figures < 2 and (not figures or len(filled) < block.width or ":" in first)
    if len(filled) == 2 and i and _is_input(first):
        # Under tenors, it may be the row of several curves' recoveries.
        return block.width == 2 or block.follows_gap(i) or to_tenor(block.cell(i - 1, 0)) is None
    if figures or any(map(is_missing, filled[1:])) or not isinstance(filled[0], str):
        return False
    if len(filled) > max(2, block.width // 2):
        return False
    is_prose = ":" in first or len(first.split()) > 3 or block.follows_gap(i)
    is_prose = is_prose or (len(filled) == 1 and _is_statement(first))
    is_near_end = i > max(block.height - HEADER_DEPTH, 1)
    return is_prose or (is_near_end and _is_footer(block, i - 1))


def _is_input(key: str) -> bool:
    is_named = headers.has_role(key, "recovery", "lgd", "coupon") and len(key) > 2
    return is_named or headers.key_of(key) in ("notional", "tradedate", "riskfreerate")


def _is_statement(text: str) -> bool:
    label = understand(text)
    says = label.unit or label.scale or label.role in ("recovery", "lgd", "coupon")
    return bool(says) and label.is_understood and " " in text


def _is_sum(block: Block, i: int) -> bool:
    """A total that adds up a column is no curve; one of all issuers together is."""
    marks = block.notation.marks
    totals = [(j, each) for j, cell in enumerate(block.row(i)) if (each := to_figure(cell, marks))]
    if not totals:
        return True
    j, total = totals[-1]
    above = block.notation.numbers(block.column(j, 0, i), str).values
    sums = np.nancumsum(above[::-1])[1:]
    return bool(np.isclose(sums, total.number, rtol=1e-3, atol=0).any())
