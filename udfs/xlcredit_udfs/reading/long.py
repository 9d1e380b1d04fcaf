"""Tables with a row for each name, date and tenor."""

from collections.abc import Hashable, Iterable
from datetime import date
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.block import Body, NoTable, listing
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.text import to_text

_MOST_POINTS = 20_000_000

Index = NDArray[np.intp]


def is_long(body: Body, time_at: int, quantity: str) -> bool:
    """Whether some column says which curve a row is on, or one column is plainly the values."""
    others = [j for j in range(body.block.width) if j != time_at]
    keys = [body.keys[j] for j in others]
    named = [key for key in keys if key in headers.VALUES[quantity]]
    if named and len(set(named)) == len(named):
        return True
    if any(key in headers.NAME + headers.RECOVERY for key in keys):
        return True
    name_at = figures.name_column(body, others)
    return figures.date_column(body, others) is not None or (
        name_at is not None and name_at < time_at
    )


def read_long(body: Body, time_at: int, quantity: str) -> Figures:
    block, hints = body.block, body.block.hints
    others = [j for j in range(block.width) if j != time_at]
    date_at = figures.date_column(body, others)
    weight_at = headers.find(body.keys, headers.WEIGHT)
    recovery_at = headers.find(body.keys, headers.RECOVERY)
    free = [j for j in others if j not in (date_at, weight_at, recovery_at)]
    name_at = figures.name_column(body, [j for j in free if _may_name(body, j, time_at)])
    value_at = _value_column(body, [j for j in free if j != name_at], quantity)

    if name_at is None and len(set(cells := block.column(time_at))) < len(cells) / 1.5:
        name_at = next(
            (j for j in free if j < min(time_at, value_at) and _is_identifier(body, j)), None
        )
    if len(free) - (name_at is not None) > 1:
        body.notes.append(f"Read the column '{to_text(body.labels[value_at])}'.")

    faults = body.overflows()
    dates = None
    if date_at is not None:
        dates, date_faults = _dates(body, date_at)
        faults = date_faults | faults
    t, dated = _times(body, time_at, dates, faults)
    if dates and len(set(dates)) == len(dates) > 1 and len(set(t.tolist())) > 1:
        dates = None  # a date for each tenor is its maturity
    names = ["curve"] * block.height
    if name_at is not None:
        names = figures.names_in(block, name_at, fill_down=True)
    times, tenor = np.unique(t, return_inverse=True)
    names, curve, firsts = _curves(body, names, name_at, dates, tenor)
    times = times[np.isfinite(times)]
    if len(firsts) * len(times) > _MOST_POINTS:
        raise InputError(
            f"The {len(firsts):,} curves of {hints.name} have {len(times):,} different tenors "
            f"between them, past the limit of {_MOST_POINTS:,} points. Round them, or split it."
        )

    numbers = figures.numbers_in(block, value_at)
    faults = numbers.faults | faults
    placed = np.flatnonzero(np.isfinite(t))[::-1]
    rows = np.full((len(firsts), len(times)), -1)
    rows[curve[placed], tenor[placed]] = placed
    for i in placed[rows[curve[placed], tenor[placed]] != placed].tolist():
        first = rows[curve[i], tenor[i]]
        faults[i] = (
            f"{block.where(i, time_at)} repeats the tenor {to_text(block.cell(i, time_at))} of "
            f"{block.row_name(first)}. Keep one."
        )
    units = figures.row_units(body)
    units[units == 0] = UNITS.index(body.unit(value_at) or body.title_unit)
    result = Figures(
        names=[names[i] for i in firsts],
        t=times,
        values=np.where(rows < 0, np.nan, numbers.values[rows]),
        cell_units=numbers.units[rows],
        header_units=units[rows],
        where=lambda i, j: block.where(rows[i, j] if rows[i, j] >= 0 else firsts[i], value_at),
        faults={},
        notes=body.notes,
        label=to_text(body.labels[value_at]),
        dated=dated,
        dates=[dates[i] for i in firsts] if dates else None,
    )
    if weight_at is not None:
        weights, weight_faults = figures.weights_in(block, weight_at)
        result.weights = np.where(rows < 0, np.nan, weights[rows])
        faults = weight_faults | faults
    if recovery_at is not None:
        result.extras["recovery"] = _recoveries(body, recovery_at, curve, len(firsts), faults)
    result.faults = {int(curve[i]): faults[i] for i in sorted(faults, reverse=True)}
    return result


def _may_name(body: Body, j: int, time_at: int) -> bool:
    # Words after the tenors are remarks, such as the status column of one of our own tables.
    return j < time_at or body.keys[j] in headers.NAME


def _is_identifier(body: Body, j: int) -> bool:
    """A column of numbers that repeat, before the tenors."""
    return len(set(body.block.column(j))) < body.block.height / 1.5


def _value_column(body: Body, free: list[int], quantity: str) -> int:
    block, hints = body.block, body.block.hints
    if hints.column:
        return block.chosen(body.labels)
    found = headers.find([body.keys[j] for j in free], headers.VALUES[quantity])
    if found is not None:
        fitting = [j for j in free if body.keys[j] == body.keys[free[found]]]
    else:
        numeric = [j for j in free if figures.has_figures(block.column(j, 0, 1000))]
        numeric = [j for j in numeric if not is_empty(body.labels[j])] or numeric
        numeric = [j for j in numeric if body.keys[j] not in headers.NAME + headers.TIME]
        if not numeric:
            raise NoTable(f"There are tenors in {hints.name} but no figures. Select both.")
        fitting = [j for j in numeric if not headers.is_foreign(body.labels[j], quantity)]
        if not fitting:
            raise figures.wrong_quantity([body.labels[j] for j in numeric], quantity, hints)
    if len(fitting) > 1:
        raise InputError(
            f"Several columns of {hints.name} could be the {headers.DESCRIPTIONS[quantity]}: "
            f"{listing([body.labels[j] for j in fitting])}. "
            f"Choose one with {hints.remedy('column', 'HEADER')}."
        )
    return fitting[0]


def _dates(body: Body, j: int) -> tuple[list[date | None], dict[int, str]]:
    dates, faults = figures.dates_in(body.block, j)
    if None in dates:
        for i, cell in enumerate(body.block.column(j)):
            if i and is_empty(cell):
                dates[i] = dates[i - 1]
    return dates, faults


def _times(
    body: Body, j: int, dates: list[date | None] | None, faults: dict[int, str]
) -> tuple[Array, bool]:
    block = body.block
    cells = block.column(j)
    origin = block.hints.origin or (dates[0] if dates and len(set(dates)) == 1 else None)
    period = headers.period_in([body.labels[j], body.units[j]])
    where = partial(block.turn().where, j)
    t, dated = figures.times_of(block, cells, where, period, origin)
    for i in np.flatnonzero(np.isnan(t)).tolist():
        faults[i] = figures.not_a_tenor(cells[i], where(i))
    if np.isnan(t).all():
        raise NoTable(f"Found no tenors in {block.hints.name}: {faults[0]}")
    return t, dated


def _curves(
    body: Body, names: list[str], name_at: int | None, dates: list[date | None] | None, tenor: Index
) -> tuple[list[str], Index, list[int]]:
    """Each row's name and curve, and each curve's first row."""

    def grouped(names: list[str]) -> tuple[int, list[str], Index, list[int]]:
        curve, firsts = _groups(zip(names, dates, strict=True) if dates else names)
        points = np.sort(curve * (tenor.max() + 1) + tenor)
        return int(np.count_nonzero(np.diff(points) == 0)), names, curve, firsts

    best = grouped(figures.one_spelling(names))
    # Tenors that then repeat mean that Aaa and AAA, or senior and subordinated, are two curves.
    if best[0]:
        others = (grouped(names), grouped(figures.qualified(body, names, [name_at])))
        best = min(best, *others, key=lambda grouping: grouping[0])
    return best[1:]


def _groups(keys: Iterable[Hashable]) -> tuple[Index, list[int]]:
    """Each row's group, numbered in order of appearance, and each group's first row."""
    numbers: dict[Hashable, int] = {}
    groups = np.fromiter((numbers.setdefault(key, len(numbers)) for key in keys), np.intp)
    return groups, np.unique(groups, return_index=True)[1].tolist()


def _recoveries(body: Body, j: int, curve: Index, count: int, faults: dict[int, str]) -> Array:
    values, bad_cells = figures.recoveries_in(body, j)
    given = np.flatnonzero(np.isfinite(values))[::-1]
    recoveries = np.full(count, np.nan)
    recoveries[curve[given]] = values[given]
    for i in given[values[given] != recoveries[curve[given]]].tolist():
        faults.setdefault(
            i, f"{body.block.where(i, j)} gives this curve a second recovery. Use one throughout."
        )
    faults.update(bad_cells)
    return recoveries
