"""Tables with a curve to a row. One with a curve to a column is turned first."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty, is_error
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.block import Block, Body, NoTable
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.notation import UNITS, is_date
from xlcredit_udfs.text import is_missing, to_figure, to_text

_SPOILT = r"(?<![\w.])\d\d?(?!\d)|^inf"
_ROLES = headers.RECOVERY + headers.DATE + headers.UNIT + headers.NAME + headers.QUALIFIER


def read_wide(body: Body, head: Block, quantity: str) -> Figures:
    """`head` ends with the row of tenors that `body.labels` holds."""
    hints = head.hints
    t, dated = _tenors(body, head)
    tenors = np.flatnonzero(np.isfinite(t)).tolist()
    others = np.flatnonzero(np.isnan(t)).tolist()
    _check_other_columns(body, head, tenors, others)
    date_at = figures.date_column(body, others)
    recovery_at = headers.find(body.keys, headers.RECOVERY)
    free = [j for j in others if j not in (date_at, recovery_at)]
    name_at = _name_column(body, free, tenors[0])
    chosen = [] if head.turned else _chosen_columns(body, head, tenors)
    columns = chosen or (tenors if head.turned else _fitting_columns(body, head, tenors, quantity))
    _refuse_duplicates(head, t, columns)
    columns.sort(key=lambda j: t[j])

    weights, label = None, ""
    if name_at is not None:
        body, weights = _without_weights(body, name_at, columns)
        body, label = _wanted_rows(body, name_at, quantity, bool(hints.column) and not chosen)
    block = body.block
    if not block.height:
        raise NoTable(f"There are tenors in {hints.name} but no figures. Select both.")

    faults = body.overflows()
    numbers = [figures.numbers_in(block, j) for j in columns]
    for each in numbers:
        faults = each.faults | faults
    result = Figures(
        names=_names(body, name_at, date_at),
        t=t[columns],
        values=np.column_stack([each.values for each in numbers]),
        cell_units=np.column_stack([each.units for each in numbers]),
        header_units=_header_units(body, head, columns, others),
        where=lambda i, j: block.where(i, columns[j]),
        faults=faults,
        notes=body.notes,
        label=label,
        dated=dated,
    )
    if weights is not None:
        result.weights = np.tile(weights, (block.height, 1))
    if date_at is not None:
        result.dates, date_faults = figures.dates_in(block, date_at)
        result.faults = date_faults | result.faults
    if recovery_at is not None:
        result.extras["recovery"], recovery_faults = figures.recoveries_in(body, recovery_at)
        result.faults = recovery_faults | result.faults
    if len(set(zip(result.names, result.dates or result.names, strict=True))) < block.height:
        result.names = figures.qualified(body, result.names, [name_at])
    return result


def _tenors(body: Body, head: Block) -> tuple[Array, bool]:
    words = [cell for cell in body.labels + body.units if _is_word(cell)]
    period = headers.period_in(cell for cell in words if headers.is_about_time(cell))
    if not head.turned and head.height > 1:
        banner = [cell for cell in head.row(head.height - 2) if headers.is_about_time(cell)]
        period = headers.period_in(banner) if period == "y" else period
    where = partial(head.where, head.height - 1)
    t, dated = figures.times_of(head, body.labels, where, period, head.hints.origin)
    if np.isnan(t).all():
        raise NoTable(
            f"Found no tenors in {head.hints.name}: "
            + figures.not_a_tenor(body.labels[-1], where(head.width - 1))
        )
    return t, dated


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and headers.tenor_in(cell) is None


def _check_other_columns(body: Body, head: Block, tenors: list[int], others: list[int]) -> None:
    """Figures among the tenors with no tenor of their own would otherwise be lost unseen."""
    for j in others:
        is_header_row = body.block.turned and j < tenors[0]
        if is_header_row or body.keys[j] in _ROLES:
            continue
        cells = body.block.column(j, 0, 1000)
        # A first column of whole numbers is an index.
        if not any(each and (j or each.number % 1) for each in map(to_figure, cells)):
            continue
        where = head.where(head.height - 1, j)
        label = to_text(body.labels[j])
        is_summary = body.keys[j] in ("total", "average", "mean", "sum")
        is_spoilt = j == tenors[0] - 1 or (j == tenors[-1] + 1 and bool(label))
        is_spoilt &= is_missing(label) or is_error(label) or bool(re.search(_SPOILT, label))
        if is_spoilt or tenors[0] < j < tenors[-1] or (body.block.turned and not is_summary):
            raise InputError(f"In {head.hints.name}, {figures.not_a_tenor(body.labels[j], where)}")
        if label and j and (j > tenors[-1] or j == tenors[0] - 1):
            body.notes.append(f"Left out '{label}' at {where}, which is not a tenor.")


def _name_column(body: Body, free: list[int], first_tenor: int) -> int | None:
    before = [j for j in free if j < first_tenor]
    if body.block.turned:
        # Of two header rows, the lower names the curves, unless it holds only units.
        before = [j for j in before[::-1] if not _only_units(body.block.column(j))]
        return next(iter(before), None)
    found = figures.name_column(body, free)
    return found if found is not None else next(iter(before), None)


def _only_units(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    return filled != ["BP"] and all(map(headers.is_unit, filled))


def _banner(head: Block) -> list[Cell]:
    """The row over the tenors, each text spread over the empty cells to its right."""
    if head.turned or head.height < 2:
        return [None] * head.width
    cells = head.row(head.height - 2)
    for j in range(1, len(cells)):
        if is_empty(cells[j]):
            cells[j] = cells[j - 1]
    return cells


def _full_labels(body: Body, head: Block, tenors: list[int]) -> dict[int, str]:
    banner = _banner(head)
    if len({banner[j] for j in tenors}) == 1:
        return {j: to_text(body.labels[j]) for j in tenors}
    return {j: f"{to_text(banner[j])} {to_text(body.labels[j])}" for j in tenors}


def _chosen_columns(body: Body, head: Block, tenors: list[int]) -> list[int]:
    """Of several sets of tenors, such as bid and ask, the one that the user asked for."""
    words = set(headers.words_of(head.hints.column))
    labels = _full_labels(body, head, tenors)
    return [j for j in tenors if words and words <= set(headers.words_of(labels[j]))]


def _fitting_columns(body: Body, head: Block, tenors: list[int], quantity: str) -> list[int]:
    labels = _full_labels(body, head, tenors)
    columns = [j for j in tenors if not headers.is_foreign(labels[j], quantity)]
    if not columns:
        raise figures.wrong_quantity(list(labels.values()), quantity, head.hints)
    return columns


def _refuse_duplicates(head: Block, t: Array, columns: list[int]) -> None:
    seen: dict[float, int] = {}
    for j in columns:
        if (first := seen.setdefault(t[j], j)) != j:
            row = head.height - 1
            choice = f", or choose one set with {head.hints.remedy('column', 'WORD')}"
            raise InputError(
                f"The tenor {to_text(head.cell(row, j))} is in {head.hints.name} twice: at "
                f"{head.where(row, first)} and at {head.where(row, j)}. "
                f"Keep one{'' if head.turned else choice}."
            )


def _without_weights(body: Body, name_at: int, columns: list[int]) -> tuple[Body, Array | None]:
    block = body.block
    names = [to_text(cell).lower() for cell in block.column(name_at)]
    at = headers.find(names, ("weight", "weights"))
    if at is None:
        return body, None
    weights, faults = figures.weights_in(block.turn().with_rows(columns), at)
    if faults:
        raise InputError(f"In {block.hints.name}, {faults[min(faults)]}")
    rest = block.with_rows([i for i in range(block.height) if i != at])
    return replace(body, block=rest), weights


def _wanted_rows(body: Body, name_at: int, quantity: str, chosen: bool) -> tuple[Body, str]:
    """Where the rows are measures of one curve (pd, hazard, ...), just the one wanted."""
    block = body.block
    labels = block.column(name_at)
    at = None
    if chosen:
        at = block.turn().chosen(labels)
    elif block.height <= 40 and (block.turned or body.keys[name_at] in ("", *headers.TIME)):
        keys = [headers.key_of(label) for label in labels]
        at = headers.find(keys, headers.VALUES[quantity])
        if at is not None and keys.count(keys[at]) > 1:
            at = None
        if at is None:
            rows = [
                i
                for i, label in enumerate(labels)
                if not headers.is_foreign(label, quantity) and keys[i] not in headers.RECOVERY
            ]
            if labels and not rows:
                raise figures.wrong_quantity(labels, quantity, block.hints)
            if left_out := [to_text(label) for i, label in enumerate(labels) if i not in rows]:
                body.notes.append(f"Left out {', '.join(left_out)}, which is another measure.")
            return replace(body, block=block.with_rows(rows)), ""
    if at is None:
        return body, ""
    return replace(body, block=block.with_rows([at])), to_text(labels[at])


def _names(body: Body, name_at: int | None, date_at: int | None) -> list[str]:
    count = body.block.height
    if name_at is not None:
        return figures.names_in(body.block, name_at, fill_down=date_at is not None)
    if count == 1 or date_at is not None:
        return ["curve"] * count
    return [f"curve {number}" for number in range(1, count + 1)]


def _header_units(
    body: Body, head: Block, columns: list[int], others: list[int]
) -> NDArray[np.int8]:
    """Each figure's unit by the nearest words: its column's, its row's, the corner's, a title's."""
    block = body.block
    corner = [body.unit(j) for j in others[:1] if body.keys[j] not in headers.RECOVERY]
    general = next(filter(None, [*corner, body.title_unit]), "")
    banner = _banner(head)
    has_groups = len(set(banner[columns[0] :])) > 1
    by_column = [
        body.unit(j) or (headers.unit_in(banner[j]) if has_groups else "") for j in columns
    ]
    by_row = figures.row_units(body)
    for j in others[::-1]:
        is_header = block.turned and j < min(columns) and body.keys[j] not in headers.RECOVERY
        if is_header or (j == 0 and block.height <= 1000):
            cells = block.column(j)
            plainly = not (is_header and _only_units(cells))
            units = [
                "" if is_date(cell) else headers.unit_in(cell, plainly and "%" not in str(cell))
                for cell in cells
            ]
            if is_header and sum(not is_empty(cell) for cell in cells) == 1:
                units = [max(units)] * len(units)
            by_row = np.where(by_row > 0, by_row, [UNITS.index(unit) for unit in units])
    codes = np.array([UNITS.index(unit) for unit in by_column])[None]
    codes = np.where(codes > 0, codes, by_row[:, None]).astype(np.int8)
    return np.where(codes > 0, codes, np.int8(UNITS.index(general)))
