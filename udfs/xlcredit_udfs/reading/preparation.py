"""A grid made ready to read: without rules, row numbers and side blocks, and with `--map`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block, Line, NoTable
from xlcredit_udfs.reading.footnotes import with_footnotes_in_headers
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.mapping import header_row, with_choices
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.reading.stated import fact_in
from xlcredit_udfs.text import POINT, to_figure, to_text

_WIDEST_SIDE_BLOCK = 3
_DEEPEST_HEADER, _WIDEST_HEADER = 8, 200
_RULE = re.compile(r"[:+ ]*[-=_]{3,}[-=_:+ ]*")


def prepared(
    grid: Grid, hints: Hints, roles: Mapping[str, str], takes_tenors: bool = False
) -> Block:
    block = _without_side_blocks(_without_rules(Block.of(grid, hints)))
    block = with_footnotes_in_headers(block)
    block = _without_stated_values(block) if takes_tenors else block
    block = with_choices(_with_tickers_over_figures(block), roles, takes_tenors)
    if not block.width or not block.height:
        raise NoTable(f"There is no table in {hints.name}: it is empty.")
    return block


def without_row_numbers(block: Block) -> Block:
    """A first column that counts the rows must not pass for their tenors."""
    depth = range(min(block.height, HEADER_DEPTH))
    top = next((i for i in depth if _heads_row_numbers(block, i)), None)
    if top is None or block.width < 3:
        return block
    numbers = [to_figure(cell, POINT) for cell in block.column(0, top + 1, top + HEADER_DEPTH)]
    counts = [each.number for each in numbers if each]
    if len(counts) < 2 or counts[0] > 1 or any(b != a + 1 for a, b in pairwise(counts)):
        return block
    block.account.leave_out(block.column_name(0), block.cell(top, 0), "it numbers the rows")
    return block.without_first_column(top)


def _heads_row_numbers(block: Block, i: int) -> bool:
    corner = block.cell(i, 0)
    if headers.has_role(corner, "row"):
        return True
    is_in_use = headers.has_role(corner, "tenor", "name") and headers.key_of(corner) != "id"
    if is_in_use or _is_value(corner) or understand(corner).measure:
        return False
    return any(headers.has_role(cell, "tenor") for cell in block.row(i)[1:3])


def _without_stated_values(block: Block) -> Block:
    """A value in a header, as in "Spread (R = 25%)", is stated for the whole table."""
    top = header_row(block)
    for j, header in enumerate([] if top is None else block.row(top)[:_WIDEST_HEADER]):
        if top is None or not isinstance(header, str):
            continue
        for found in re.finditer(r"[(\[]([^)\]]*\d[^)\]]*)[)\]]", header):
            if found.start() and fact_in(found[1], ""):
                line = Line(block.where(top, j), [found[1]])
                block = block.with_cell(top, j, header.replace(found[0], "").strip())
                block = replace(block, aside=(*block.aside, line))
    return block


def _with_tickers_over_figures(block: Block) -> Block:
    """In histories side by side, each with its dates, the ticker stands over the dates."""
    for i in range(1, min(block.height, _DEEPEST_HEADER) if block.width > 3 else 0):
        dates = [
            j
            for j in headers.ranked(block.row(i)[:-1], "date")
            if not is_empty(block.cell(i - 1, j))
        ]
        if len(dates) > 1 and all(is_empty(block.cell(i - 1, j + 1)) for j in dates):
            for j in dates:
                block = block.with_cell(i - 1, j + 1, block.cell(i - 1, j)).with_cell(
                    i - 1, j, None
                )
            break
    return block


def _without_rules(block: Block) -> Block:
    rules = set()
    for i in range(min(block.height, HEADER_DEPTH)):
        texts = [to_text(cell) for cell in block.row(i) if not is_empty(cell)]
        if all(map(_RULE.fullmatch, texts)):
            rules.add(i)
            block.account.leave_out(block.row_name(i), texts[0], "it is a rule")
    if not rules or len(rules) == block.height:
        return block
    return block.without_rows(rules)


def _without_side_blocks(block: Block) -> Block:
    """Names and values, such as a recovery, that an empty column parts from the table."""
    gaps = [j for j in range(1, block.width) if block.columns[j] > block.columns[j - 1] + 1]
    if not gaps:
        return block
    parts = [range(start, stop) for start, stop in pairwise([0, *gaps, block.width])]
    found = {part: lines for part in parts if (lines := _inputs_in(block, part))}
    if not found or len(found) == len(parts):
        return block
    aside = [line for lines in found.values() for line in lines]
    block = block.without_columns({j for part in found for j in part})
    return replace(block, aside=tuple(aside))


def _inputs_in(block: Block, part: range) -> list[Line]:
    if not 2 <= len(part) <= _WIDEST_SIDE_BLOCK:
        return []
    lines, pairs, known = [], 0, 0
    for i, key in enumerate(block.column(part[0])):
        cells = [block.cell(i, j) for j in part]
        if filled := [cell for cell in cells if not is_empty(cell)]:
            lines.append(Line(block.where(i, part[0]), filled))
        if len(lines) > HEADER_DEPTH or _is_value(key) or headers.tenor_in(key) is not None:
            return []
        if _is_value(cells[1]):
            pairs += 1
            known += bool(understand(key).role) and understand(key).is_understood
    top = header_row(block)
    is_column = top is not None and headers.has_role(block.cell(top, part[0]), "name")
    return lines if known and known >= pairs / 3 and not (is_column and known < pairs) else []


def _is_value(cell: Cell) -> bool:
    return to_figure(cell, POINT) is not None or is_date(cell)
