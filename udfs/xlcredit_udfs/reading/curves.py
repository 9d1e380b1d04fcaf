"""A grid becomes curves, whatever its layout and units."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import Block, Body, NoTable, listing
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.figures import Figures, has_figures, not_a_tenor
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.layout import Across, Down, find_layout, holds_figures
from xlcredit_udfs.reading.long import is_long, read_long
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.reading.units import Written, to_decimals
from xlcredit_udfs.reading.wide import read_wide
from xlcredit_udfs.text import is_missing, to_text

# A computed curve may fall, or pass 1, by this much through rounding alone.
_ROUNDING = 1e-12


def read_curves(grid: Grid, quantity: str, hints: Hints = NO_HINTS) -> CurveTable:
    """The curves of `quantity` in `grid`: "pd" (cumulative), "probability", "spread" or "rate".

    A fault in one curve goes in its `problems`; a fault in the whole table is an `InputError`.
    """
    quantity = "spread" if quantity == "cds" else quantity
    return _checked(find_figures(grid, quantity, hints), quantity, hints)[0]


def read_one_curve(grid: Grid, quantity: str, hints: Hints = NO_HINTS) -> CurveTable:
    """A table of exactly one sound curve, without its missing points: `t` and `values[0]`."""
    quantity = "spread" if quantity == "cds" else quantity
    return one_curve(find_figures(grid, quantity, hints), quantity, hints)


def one_curve(figures: Figures, quantity: str, hints: Hints) -> CurveTable:
    table, impossible = _checked(figures, quantity, hints)
    if len(table.names) > 1:
        raise InputError(
            f"There are {len(table.names)} curves in {hints.name} ({listing(table.names, 4)}), "
            "and one is needed. Select the tenors and a single curve."
        )
    if problem := table.problems[0]:
        raise (DomainError if impossible else InputError)(f"In {hints.name}, {problem}")
    known = np.isfinite(table.values[0])
    weights = None if table.weights is None else table.weights[:, known]
    return replace(table, t=table.t[known], values=table.values[:, known], weights=weights)


def find_figures(grid: Grid, quantity: str, hints: Hints) -> Figures:
    block = Block.of(grid, hints)
    layout = find_layout(block, quantity)
    if isinstance(layout, Across):
        head = block.with_rows(range(layout.header + 1))
        return read_wide(_labelled_from_above(block.body(layout.header), head), head, quantity)
    body = _body_below(block, layout := _with_every_figure(block, layout))
    if not body.block.height:
        raise NoTable(f"There is a header in {hints.name} but no figures. Select both.")
    if is_long(body, layout.column, quantity):
        return read_long(body, layout.column, quantity)
    if not _is_time_or_role(first := body.block.cell(0, layout.column)):
        raise InputError(
            f"In {hints.name}, {not_a_tenor(first, body.block.where(0, layout.column))}"
        )
    rows = [*block.rows[layout.top : layout.start], *body.block.rows]
    turned = replace(block, rows=rows).turn()
    head = turned.with_rows([layout.column])
    curves = [
        i
        for i in range(turned.height)
        if i != layout.column and _is_curve(turned, i, layout.start - layout.top)
    ]
    labels = head.row(0)
    body = replace(body, block=turned.with_rows(curves), labels=labels, units=[None] * len(labels))
    return read_wide(body, head, quantity)


def _with_every_figure(block: Block, layout: Down) -> Down:
    """A first row whose tenor is spoilt must not pass for a header."""
    for i in range(layout.top, layout.start):
        row = block.row(i)
        corner = row.pop(layout.column)
        is_header = headers.key_of(corner) in headers.TIME or _is_time_or_role(corner)
        if holds_figures(row) and not is_header:
            return replace(layout, start=i)
    return layout


def _is_time_or_role(cell: Cell) -> bool:
    is_role = headers.key_of(cell) in headers.RECOVERY + headers.DATE + headers.NAME
    return is_role or headers.tenor_in(cell) is not None or is_date(cell)


def _is_curve(turned: Block, i: int, header_rows: int) -> bool:
    """A column of remarks is no curve, nor is one that only a title fills."""
    cells = turned.row(i)
    if has_figures(cells[header_rows:]):
        return True
    is_remark = headers.key_of(cells[0]) in headers.REMARK
    return not is_remark and not all(map(is_empty, cells[:header_rows]))


def _labelled_from_above(body: Body, head: Block) -> Body:
    """In a header of two rows, "Rating" often stands in the upper one."""
    if head.height < 2:
        return body
    known = headers.NAME + headers.DATE + headers.RECOVERY
    labels = [
        above if is_empty(label) and headers.key_of(above) in known else label
        for above, label in zip(head.row(head.height - 2), body.labels, strict=True)
    ]
    return replace(body, labels=labels)


def _body_below(block: Block, layout: Down) -> Body:
    if layout.top == layout.start:
        return block.body(layout.start - 1, has_header=False)
    body = block.body(layout.start - 1)
    labels, units = block.row(layout.top), body.units
    for i in range(layout.top + 1, layout.start):
        for j, cell in enumerate(block.row(i)):
            if headers.is_unit(cell):
                units[j] = cell
            elif not is_missing(cell) and cell != labels[j] and j != layout.column:
                units[j], labels[j] = labels[j], cell
    return replace(body, labels=labels, units=units, titles=block.titles(layout.top))


def _checked(figures: Figures, quantity: str, hints: Hints) -> tuple[CurveTable, bool]:
    """The table in decimals, and whether any curve's figures are numbers but impossible ones."""
    what = f"the {headers.DESCRIPTIONS[quantity]}"
    written = Written(
        figures.values,
        figures.cell_units,
        figures.header_units,
        quantity,
        what,
        figures.names,
        figures.t,
    )
    values, unit, note = to_decimals(written, hints)
    notes = [note, *figures.notes]
    later = figures.t > 0
    if not later.any():
        raise InputError(f"There is no tenor after time 0 in {hints.name}. Add a later one.")
    if not later.all():
        notes.append("Left out the figures at or before time 0.")
    impossible = _impossible(figures, values, quantity, unit, hints)
    problems = impossible | figures.faults
    for i in np.flatnonzero(np.isnan(values[:, later]).all(axis=1)).tolist():
        problems.setdefault(i, f"{figures.where(i, 0)} starts a curve with no figures. Fill it in.")
    weights = figures.weights
    if weights is not None:
        for i, j in _first_in_each_row(np.isnan(weights) & np.isfinite(values) & later):
            problems.setdefault(i, f"{figures.where(i, j)} has no weight. Enter one; 0 omits it.")
        weights = np.nan_to_num(weights[:, later])
    if quantity in ("pd", "probability"):
        values = np.where(np.abs(values - 1) < _ROUNDING, np.minimum(values, 1), values)
    firsts = np.isfinite(values).argmax(axis=1).tolist()
    table = CurveTable(
        names=figures.names,
        t=figures.t[later],
        values=values[:, later],
        problems=[problems.get(i, "") for i in range(len(values))],
        unit=unit,
        notes=tuple(notes),
        dates=figures.dates,
        weights=weights,
        extras=figures.extras,
        places=[figures.where(i, first) for i, first in enumerate(firsts)],
        dated=figures.dated,
    )
    return table, bool(impossible.keys() - figures.faults.keys())


def _impossible(
    figures: Figures, values: Array, quantity: str, unit: str, hints: Hints
) -> dict[int, str]:
    problems: dict[int, str] = {}

    def report(mask: NDArray[np.bool_], reason: str) -> None:
        for i, j in _first_in_each_row(mask):
            problems.setdefault(i, f"{figures.where(i, j)} is {figures.values[i, j]:g}, {reason}")

    if quantity == "spread":
        report(values < 0, "but a spread cannot be negative. Correct it, or clear it.")
    if quantity in ("pd", "probability"):
        report(values < 0, "but a probability cannot be negative. Correct it, or clear it.")
        remedy = f", or add {hints.remedy('unit', 'percent')} if the table is in percent"
        remedy = remedy if unit == "decimal" else ""
        report(values > 1 + _ROUNDING, f"which is past 100%. Correct it{remedy}.")
        report((values > 0) & (figures.t == 0), "but nothing defaults by time 0. Enter 0.")
    if quantity == "pd":
        for i, j in _first_in_each_row(values < np.fmax.accumulate(values, axis=1) - _ROUNDING):
            peak = int(np.nanargmax(values[i, :j]))
            problems.setdefault(
                i,
                f"{figures.where(i, j)} falls to {to_text(figures.values[i, j])} at "
                f"t = {figures.t[j]:g} from {to_text(figures.values[i, peak])} at "
                f"t = {figures.t[peak]:g}, but a cumulative default probability cannot fall. "
                "Correct it, or cumulate the figures if they are per year.",
            )
    return problems


def _first_in_each_row(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    rows = np.flatnonzero(mask.any(axis=1))
    return list(zip(rows.tolist(), mask[rows].argmax(axis=1).tolist(), strict=True))
