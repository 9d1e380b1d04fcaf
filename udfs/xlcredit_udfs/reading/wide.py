"""Tables with a curve to a row. One with a curve to a column is turned first."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import figures, headers, measures, sides
from xlcredit_udfs.reading.block import Block, NoTable
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.notation import UNITS, is_date
from xlcredit_udfs.reading.wide_columns import Chosen, choose_columns
from xlcredit_udfs.reading.wide_header import banner_of
from xlcredit_udfs.reading.wide_others import (
    check_other_columns,
    check_other_dates,
    without_recoveries,
)
from xlcredit_udfs.reading.wide_rows import wanted_rows, without_weights
from xlcredit_udfs.text import to_figure, to_text


def read_wide(body: Body, head: Block, quantity: str) -> Figures:
    """`head` ends with the row of tenors that `body.labels` holds."""
    t, dated, period = _tenors(body, head, quantity)
    if measures.family_of(quantity) == "spread" and not head.turned:
        t = without_recoveries(body, t)
    tenors = np.flatnonzero(np.isfinite(t)).tolist()
    others = np.flatnonzero(np.isnan(t)).tolist()
    check_other_columns(body, head, tenors, others)
    date_at = figures.date_column(body, others)
    side_at = sides.side_columns(body, [j for j in others if j != date_at], quantity)
    free = [j for j in others if j != date_at and j not in side_at.values()]
    kind_at = None if head.turned else figures.kind_column(body, free)
    name_at = _name_column(body, [j for j in free if j != kind_at], tenors[0])
    chosen, is_picked = choose_columns(body, head, t, tenors, quantity, name_at is not None)

    weights, row_labels = None, None
    if name_at is not None:
        body, weights = without_weights(body, name_at, chosen.columns)
        is_chosen = bool(head.hints.column) and not is_picked
        body, row_labels = wanted_rows(body, name_at, quantity, is_chosen)
    body, kinds = figures.rows_of_quantity(body, kind_at, quantity)
    if not body.block.height:
        raise NoTable(f"There are tenors in {head.hints.name} but no figures. Select both.")
    if row_labels and any(codes := [measures.code_of(each) for each in row_labels]):
        kinds = np.array(codes, np.int8) if kinds is None else kinds
    if quantity != "cds" or all(chosen.labels[j].measure == "spread" for j in chosen.columns):
        side_at.pop("coupon", None)
    named = {"date": date_at, "name": name_at, "kind of figure": kind_at, **side_at}
    roles = figures.descriptor_roles(body) | {j: role for role, j in named.items() if j is not None}
    for j in chosen.columns:
        roles[j] = f"{measures.role_for(chosen.labels[j], quantity)} at {t[j]:.4g}Y"
    if head.turned:
        _account_for_turned(body, roles, chosen, row_labels, quantity)
    else:
        body.account_for(roles, chosen.reasons)
        sides.question_unused(body, roles | chosen.reasons, quantity)

    result = _stacked(body, head, chosen, others, kinds)
    result.dated = dated
    result.are_tenors_bare = not (period or dated) and bool(to_figure(body.labels[tenors[-1]]))
    result.label = to_text(row_labels[0]) if row_labels and len(row_labels) == 1 else ""
    result.context += row_labels if row_labels and len(row_labels) == 1 else []
    if weights is not None:
        by_tenor = dict(zip(t[chosen.columns], weights, strict=True))
        result.weights = np.tile([by_tenor[each] for each in result.t], (len(result.values), 1))
    _describe(result, list(chosen.series), name_at, date_at, side_at)
    if row_labels and len(set(result.names)) < len(result.names) == len(row_labels):
        # Under a header of two rows, the lower may say only Bid or Ask.
        result.names = [to_text(label) for label in row_labels]
    if date_at is not None:
        check_other_dates(result, date_at, [j for j in others if tenors[0] < j < tenors[-1]])
    return result


def _account_for_turned(
    body: Body, roles: dict[int, str], chosen: Chosen, row_labels: list[Cell] | None, quantity: str
) -> None:
    """The source's columns are the curves here, and its rows the tenors."""
    block, (first, *_, last) = body.block, chosen.columns * 2
    block.account.add(f"{block.column_name(first)} to {block.column_name(last)}", "", "data")
    for i, header in enumerate(row_labels or [None] * block.height):
        role = measures.role_for(understand(header), quantity)
        why = "by its header" if understand(header).measure else "it is a curve beside the tenors"
        block.account.add(block.row_name(i), header, role, "", why)
    for j, header in enumerate(body.labels):
        if j not in roles and j > first:
            block.account.leave_out(
                block.column_name(j), header, chosen.reasons.get(j, "it is no tenor")
            )
        elif roles.get(j) in (*sides.SIDES, "date"):
            block.account.add(block.column_name(j), header, roles[j], "", "by its header")


def _stacked(
    body: Body, head: Block, chosen: Chosen, others: list[int], kinds: NDArray[np.int8] | None
) -> Figures:
    """The rows of the first series, then those of the next, at all of their tenors."""
    block, height = body.block, body.block.height
    times = sorted({tenor for series in chosen.series.values() for tenor in series})
    shape = height * len(chosen.series), len(times)
    values, columns = np.full(shape, np.nan), np.full(shape, chosen.columns[0], np.int16)
    cell_units, header_units, codes = (np.zeros(shape, np.int8) for _ in range(3))
    faults: dict[int, str] = {}
    overflows, by_row = body.overflows(), _row_units(body, others, chosen.columns[0])
    place = {tenor: k for k, tenor in enumerate(times)}
    for number, series in enumerate(chosen.series.values()):
        first = number * height
        faults |= {first + i: fault for i, fault in overflows.items()}
        for tenor, group in sorted(series.items()):
            picked = figures.picked(body, group, [chosen.labels[j] for j in group])
            at = slice(first, first + height), place[tenor]
            values[at], cell_units[at], columns[at] = picked.values, picked.units, picked.columns
            header_units[at] = np.where(picked.header_units > 0, picked.header_units, by_row)
            codes[at] = (
                picked.measures if kinds is None else np.where(kinds, kinds, picked.measures)
            )
            for i, fault in picked.faults.items():
                faults.setdefault(first + i, fault)
    corner = [j for j in others[:1] if understand(body.labels[j]).role not in sides.SIDES]
    context = [each for j in corner for each in (body.labels[j], body.units[j])]
    if corner:
        header_units[header_units == 0] = UNITS.index(body.unit(corner[0]))
    return Figures(
        names=[],
        t=np.array(times),
        values=values,
        cell_units=cell_units,
        header_units=header_units,
        measures=codes,
        where=lambda i, j: block.where(i % height, int(columns[i, j])),
        faults=faults,
        body=body,
        context=[*context, *(body.labels[j] for j in chosen.columns[:1] if not head.turned)],
    )


def _describe(
    result: Figures,
    series: list[str],
    name_at: int | None,
    date_at: int | None,
    side_at: dict[str, int],
) -> None:
    """Give each curve its name, its date and the figures beside it."""
    body, height = result.body, result.body.block.height
    faults: dict[int, str] = {}
    names = _names(body, name_at, date_at)
    days: list[Any] = []
    if date_at is not None:
        days, faults = figures.dates_in(body.block, date_at)
        result.dates = days * len(series)
    if len(set(zip(names, days or names, strict=True))) < height:
        names = figures.qualified(body, names, [name_at])
    if date_at is None and all(map(is_date, series)):
        # The dates of a history stand across the columns.
        days, _ = body.block.notation.dates(series, lambda _: "the header")
        result.dates = [day for day in days for _ in range(height)]
        series = [""] * len(series)
    for each in series:
        is_alone = bool(each) and name_at is None and (height == 1 or date_at is not None)
        result.names += [each] * height if is_alone else [f"{n} {each}".strip() for n in names]
    for role, j in side_at.items():
        name, values, bad_cells = sides.side_figures(body, role, j)
        values, faults = np.tile(values, len(series)), bad_cells | faults
        if name == "coupon":
            result.per_quote[name] = np.repeat(values[:, None], len(result.t), axis=1)
        else:
            result.extras[name] = values
    for first in range(0, len(result.values), height):
        result.faults = {first + i: fault for i, fault in faults.items()} | result.faults
    result.may_have_gaps = len(series) > 1


def _tenors(body: Body, head: Block, quantity: str) -> tuple[Array, bool, str]:
    words = [cell for cell in body.labels + body.units if _is_about_time(cell)]
    words += [cell for cell in dict.fromkeys(banner_of(head)) if _is_about_time(cell)]
    period = figures.period_of(body, words)
    where = partial(head.where, head.height - 1)
    origin = head.hints.origin or figures.stated_trade_date(body.stated, quantity)
    is_history = not headers.has_role(body.labels[0], "tenor")
    t, dated = figures.times_of(head, body.labels, where, period, origin, is_history)
    if np.isnan(t).all():
        raise NoTable(
            f"Found no tenors in {head.hints.name}: "
            + figures.not_a_tenor(body.labels[-1], where(head.width - 1))
        )
    if dated and head.turned:
        figures.refuse_history(head, body.labels[0], t, quantity)
    return t, dated, period


def _is_about_time(cell: Cell) -> bool:
    return bool(understand(cell).time_unit) and headers.tenor_in(cell) is None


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


def _names(body: Body, name_at: int | None, date_at: int | None) -> list[str]:
    count = body.block.height
    if name_at is not None:
        return figures.names_in(body.block, name_at, fill_down=date_at is not None)
    if count == 1 or date_at is not None:
        return ["curve"] * count
    return [f"curve {number}" for number in range(1, count + 1)]


def _row_units(body: Body, others: list[int], first_tenor: int) -> NDArray[np.int8]:
    """The unit that a `unit` column, a name or an upper header gives to each row, or 0."""
    block = body.block
    by_row = figures.row_units(body)
    for j in others[::-1]:
        is_side = understand(body.labels[j]).role in sides.SIDES
        is_header = block.turned and j < first_tenor and not is_side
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
    return by_row
