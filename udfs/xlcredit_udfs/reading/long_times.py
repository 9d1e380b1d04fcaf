"""The tenors and maturities down a column."""

from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.block import NoTable
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.labels import CHANGED, understand
from xlcredit_udfs.reading.long_columns import Columns
from xlcredit_udfs.reading.notation import EPOCH, is_date
from xlcredit_udfs.text import DAYS_A_YEAR, PER_YEAR, to_figure, to_text, unit_of_time


def without_other_rows(body: Body, time_at: int) -> Body:
    """A row such as "1D Chg" or "5Y average" is no tenor."""
    block = body.block
    cells = block.column(time_at)
    worded = {cell: understand(cell) for cell in set(cells) if _has_words(cell)}
    others = {
        cell
        for cell, label in worded.items()
        if label.measure == CHANGED or "average" in label.marks
    }
    rows = {i for i, cell in enumerate(cells if others else ()) if cell in others}
    if len(rows) in (0, block.height):
        return body
    for i in sorted(rows)[:20]:
        block.account.leave_out(block.row_name(i), cells[i], "it is a change or a statistic")
    body.notes.append(f"Left out '{to_text(cells[min(rows)])}', which is not a tenor.")
    return replace(body, block=block.without_rows(rows))


def _has_words(cell: object) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def times_in(
    body: Body, at: Columns, dates: list[date | None] | None, faults: dict[int, str], quantity: str
) -> tuple[Array, bool, bool]:
    """Each row's years, whether they came from dates, and whether nothing gave their unit."""
    block, j = body.block, at.time
    cells, where = block.column(j), partial(block.turn().where, j)
    period = figures.period_of(body, [body.labels[j], body.units[j]])
    is_history = not headers.has_role(body.labels[j], "tenor")
    origin = block.hints.origin or (dates[0] if dates and len(set(dates)) == 1 else None)
    origin = origin or (None if dates else figures.stated_trade_date(body.stated, quantity))
    if origin is None and dates and all(map(is_date, set(cells))):
        t, dated = figures.times_of(block, cells, where, period, EPOCH)
        since = [np.nan if day is None else (day - EPOCH).days for day in dates]
        t = (np.round(t * DAYS_A_YEAR) - since) / DAYS_A_YEAR
    else:
        t, dated = figures.times_of(block, cells, where, period, origin, is_history)
    if at.time_unit is not None:
        units = [unit_of_time(cell) or "y" for cell in block.column(at.time_unit)]
        is_bare = [to_figure(cell) is not None for cell in cells]
        t = np.where(is_bare, t * PER_YEAR[period or "y"] / [PER_YEAR[each] for each in units], t)
    if dated:
        figures.refuse_history(block, body.labels[j], t, quantity)
    for i in np.flatnonzero(np.isnan(t)).tolist():
        faults[i] = figures.not_a_tenor(cells[i], where(i))
    if np.isnan(t).all():
        raise NoTable(f"Found no tenors in {block.hints.name}: {faults[0]}")
    is_bare_number = any(to_figure(cell) for cell in cells[:50])
    figures.account_for_tenors(body, period, dated, is_bare_number)
    return t, dated, is_bare_number and not (period or dated or at.time_unit is not None)


def stated_maturities(body: Body, j: int | None, faults: dict[int, str]) -> Array | None:
    """The ordinal of each row's maturity date."""
    if j is None:
        return None
    days, bad_cells = figures.dates_in(body.block, j)
    faults.update(bad_cells)
    return np.array([np.nan if day is None else day.toordinal() for day in days])
