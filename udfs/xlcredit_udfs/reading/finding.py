"""A grid becomes figures as written, whatever its layout."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import headers, measures
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.block import Block, NoTable
from xlcredit_udfs.reading.body import Body, body_of
from xlcredit_udfs.reading.figures import Figures, account_for_tenors, has_figures, not_a_tenor
from xlcredit_udfs.reading.hints import Hints, column_letter
from xlcredit_udfs.reading.labels import Mapped, understand
from xlcredit_udfs.reading.layout import Across, Down, find_layout, holds_figures
from xlcredit_udfs.reading.long import read_long
from xlcredit_udfs.reading.long_columns import is_long
from xlcredit_udfs.reading.mapping import header_row
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.reading.preparation import prepared, without_row_numbers
from xlcredit_udfs.reading.sides import SIDES
from xlcredit_udfs.reading.stated import Stated
from xlcredit_udfs.reading.wide import read_wide
from xlcredit_udfs.reading.wide_header import body_under
from xlcredit_udfs.text import is_missing, to_tenor, to_text

_USUAL_TENORS = (0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30)


def find_figures(grid: Grid, quantity: str, hints: Hints) -> Figures:
    block = prepared(_without_bonds(grid), hints, measures.roles_of(quantity), takes_tenors=True)
    block = without_row_numbers(block)
    if "tenor" in block.given:
        if (tenor := to_tenor(block.given["tenor"])) is None:
            raise InputError(f"'{block.given['tenor']}' is no tenor. Give one such as tenor=5Y.")
        return _read(_at_one_tenor(block, tenor, "map", "as you asked"), quantity)
    try:
        return _read(replace(block, account=Account(list(block.account.entries))), quantity)
    except InputError:
        if not (titled := _tenors_in_titles(block)):
            raise
        return _read(_at_one_tenor(block, *titled, "it is stated beside the table"), quantity)


def _without_bonds(grid: Grid) -> Grid:
    """A fit to bonds has a row for each, so its curve repeats where they mature together."""
    if not grid or list(grid[0][:5]) != ["t", "hazard", "pd", "survival", "bond"]:
        return grid
    return [list(point) for point in dict.fromkeys(tuple(row[:3]) for row in grid)]


def _tenors_in_titles(block: Block) -> tuple[float, str] | None:
    """The one tenor that the lines above a header without tenors name, and where."""
    top = header_row(block)
    if top is None or any(headers.tenor_in(cell) is not None for cell in block.row(top)):
        return None
    stated = Stated(block, [block.line(i) for i in range(top)], [])
    found = {c.label.tenor: c.where for c in stated.clauses if c.label.tenor is not None}
    return next(iter(found.items())) if len(found) == 1 else None


def _at_one_tenor(block: Block, tenor: float, where: str, why: str) -> Block:
    """The block with the tenor in the header of each column of figures."""
    top = header_row(block)
    if top is None:
        raise NoTable(f"The figures in {block.hints.name} have no headers. Add a row of names.")
    block.account.add(where, f"{tenor:g}Y", "tenor", "", why)
    for j, header in enumerate(block.row(top)):
        label = understand(header)
        cells = [cell for cell in block.column(j, top + 1, top + 1000) if not is_date(cell)]
        is_other = label.role in SIDES or headers.has_role(header, "name", "date", "row")
        if has_figures(cells) and not is_other and not is_empty(header):
            name = to_text(header) if is_date(header) else label.name or _name_in(header)
            said = replace(label, tenor=tenor, name=name)
            block = block.with_cell(top, j, Mapped(to_text(header), said, label.is_mapped))
    return block


def _name_in(header: Cell) -> str:
    """A header that names no measure is a name, even if we know its words, as with Target."""
    label = understand(header)
    return "" if label.measure or label.marks & {"bid", "ask"} else to_text(header)


def _read(block: Block, quantity: str) -> Figures:
    layout = find_layout(block, quantity)
    if isinstance(layout, Across):
        head = block.with_rows(range(layout.header + 1))
        return read_wide(body_under(block, layout.header), head, quantity)
    body = _body_below(block, layout := _with_banner(block, _with_every_figure(block, layout)))
    if not body.block.height:
        raise NoTable(f"There is a header in {block.hints.name} but no figures. Select both.")
    if is_long(body, layout.column, quantity):
        found = read_long(body, layout.column, quantity)
    else:
        found = _read_turned(block, body, layout, quantity)
    _question_tenors(found, block, layout.column, body.labels[layout.column], quantity)
    return found


def _read_turned(block: Block, body: Body, layout: Down, quantity: str) -> Figures:
    first = body.block.cell(0, layout.column)
    if not _is_time_or_role(first):
        raise InputError(
            f"In {block.hints.name}, {not_a_tenor(first, body.block.where(0, layout.column))}"
        )
    rows = [*block.rows[layout.top : layout.start], *body.block.rows]
    turned = replace(block, rows=rows).turn()
    head = turned.with_rows([layout.column])
    block.account.add(turned.row_name(layout.column), body.labels[layout.column], "tenor")
    curves = []
    for i in range(turned.height):
        if i != layout.column and _is_curve(turned, i, layout.start - layout.top):
            curves.append(i)
        elif i != layout.column:
            block.account.leave_out(turned.row_name(i), turned.cell(i, 0), "it has no figures")
    labels = head.row(0)
    body = replace(body, block=turned.with_rows(curves), labels=labels, units=[None] * len(labels))
    found = read_wide(body, head, quantity)
    period = headers.period_in(labels[: layout.start - layout.top])
    account_for_tenors(body, period, found.dated, bool(period) or found.are_tenors_bare)
    return found


def _question_tenors(found: Figures, block: Block, j: int, header: Cell, quantity: str) -> None:
    """Under a header that we do not know, 1, 2, 3 may be row numbers, or not be years."""
    label, hints = understand(header), block.hints
    is_plain = label.is_understood or "(" not in to_text(header)
    if not found.are_tenors_bare or (label.role == "tenor" and is_plain):
        return
    column = to_text(header) or column_letter(hints.first_column + block.columns[j])
    remedy = hints.remedy("map", f"tenor={column}:years")
    is_count = len(found.t) > 2 and np.array_equal(found.t, np.arange(1, len(found.t) + 1))
    if is_count and len(found.values) > 1 and (label.leftover or quantity in ("spread", "cds")):
        first = found.values[0]
        if np.isin(first, _USUAL_TENORS).all() and all(a < b for a, b in pairwise(first)):
            raise InputError(
                f"In {hints.name}, {block.column_name(j)} may number the rows, with the tenors "
                f"beside it. If so, add {hints.remedy('map', f'ignore={column}')}; if it holds the "
                f"tenors, add {remedy}."
            )
    if label.leftover and label.role != "name":
        block.account.warn(
            f"'{header}' is not understood, and was read as tenors in years: if that is right, "
            f"add {remedy}"
        )


def _with_banner(block: Block, layout: Down) -> Down:
    """A row over the header is part of it if it groups the columns, by their kinds or names."""
    if not 0 < layout.top < layout.start:
        return layout
    cells = [cell for cell in block.row(layout.top - 1) if not is_empty(cell)]
    kinds = {understand(cell).measure for cell in cells}
    own = [cell for cell in block.row(layout.top) if not is_empty(cell)]
    are_kinds = len(kinds) > 1 and "" not in kinds
    are_names = len(set(cells)) > 1 and len(set(own)) < len(own)
    is_banner = (are_kinds or are_names) and is_empty(block.cell(layout.top - 1, layout.column))
    return replace(layout, top=layout.top - 1) if is_banner else layout


def _with_every_figure(block: Block, layout: Down) -> Down:
    """A first row whose tenor is spoilt must not pass for a header."""
    for i in range(layout.top, layout.start):
        row = block.row(i)
        corner = row.pop(layout.column)
        is_header = headers.has_role(corner, "tenor") or _is_time_or_role(corner)
        if holds_figures(row) and not is_header:
            return replace(layout, start=i)
    return layout


def _is_time_or_role(cell: Cell) -> bool:
    is_role = headers.has_role(cell, "date", "name", *SIDES)
    return is_role or headers.tenor_in(cell) is not None or is_date(cell)


def _is_curve(turned: Block, i: int, header_rows: int) -> bool:
    """A column of remarks is no curve, nor is one that only a title fills."""
    cells = turned.row(i)
    if has_figures(cells[header_rows:]):
        return True
    is_remark = headers.has_role(cells[0], "remark")
    return not is_remark and not all(map(is_empty, cells[:header_rows]))


def _body_below(block: Block, layout: Down) -> Body:
    if layout.top == layout.start:
        return body_of(block, layout.start - 1, has_header=False)
    body = body_of(block, layout.start - 1, top=layout.top)
    labels, units = block.row(layout.top), body.units
    for i in range(layout.top + 1, layout.start):
        for j, cell in enumerate(block.row(i)):
            if headers.is_unit(cell):
                units[j] = cell
            elif (
                not is_missing(cell)
                and cell != labels[j]
                and (j != layout.column or is_empty(labels[j]))
            ):
                units[j], labels[j] = labels[j], cell
    return replace(body, labels=labels, units=units)
