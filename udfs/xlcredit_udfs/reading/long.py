"""Tables with a row for each name, date and tenor."""

from collections.abc import Hashable, Iterable
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.reading import figures, headers, measures, sides
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.labels import NOTHING, understand
from xlcredit_udfs.reading.long_columns import Columns, find_columns
from xlcredit_udfs.reading.long_times import stated_maturities, times_in, without_other_rows
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.text import to_text

_MOST_POINTS = 20_000_000
# A table with more empty places than this, and mostly empty, is packed.
_ROOMY = 50_000
_ONE_PER_CURVE = ("tier", "seniority", "currency", "ccy", "docclause", "scenario", "side")


def read_long(body: Body, time_at: int, quantity: str) -> Figures:
    body = without_other_rows(body, time_at)
    at = find_columns(body, time_at, quantity)
    body, kinds = figures.rows_of_quantity(body, at.kind, quantity)
    block = body.block
    body.account_for(roles := at.roles(body, quantity))
    sides.question_unused(body, roles, quantity)

    faults = body.overflows()
    dates = None
    if at.date is not None:
        dates, date_faults = _dates(body, at.date)
        faults = date_faults | faults
    t, dated, bare = times_in(body, at, dates, faults, quantity)
    maturities = None if dated else stated_maturities(body, at.maturity, faults)
    if dates and not dated and len(set(dates)) == len(dates) > 1 and len(set(t.tolist())) > 1:
        # A date for each tenor of one curve is its maturity.
        is_one_curve = at.name is None or len(set(block.column(at.name))) == 1
        dates = None if is_one_curve else dates
    times, tenor = np.unique(t, return_inverse=True)
    names, curve, firsts = _curves(body, at, dates, tenor)
    times = times[np.isfinite(times)]

    picked = figures.picked(body, at.values)
    faults = picked.faults | faults
    rows = _rows_by_place(body, at, curve, tenor, len(times), faults)
    units = figures.row_units(body)
    units = np.where(units > 0, units, picked.header_units)
    codes = picked.measures if kinds is None else kinds
    # A ticker such as USSW5 says what its figure is, and in which unit.
    cells = block.column(time_at)
    tickers = {cell: understand(cell) for cell in set(cells)}
    tickers = {cell: label for cell, label in tickers.items() if label.measure}
    if tickers:
        said = [tickers.get(cell, NOTHING) for cell in cells]
        own = np.array([measures.MEASURES.index(label.measure) for label in said], np.int8)
        codes = np.where(measures.are_vague(codes), own, codes)
        units = np.where(
            units > 0, units, np.array([UNITS.index(each.unit) for each in said], np.int8)
        )

    def laid_out(values: Array) -> Array:
        return np.where(rows < 0, np.nan, values[rows])

    def where(i: int, j: int) -> str:
        row = rows[i, j] if rows[i, j] >= 0 else firsts[i]
        return block.where(row, picked.columns[row])

    result = Figures(
        names=[names[i] for i in firsts],
        t=times,
        values=laid_out(picked.values),
        cell_units=picked.units[rows],
        header_units=units[rows],
        measures=np.where(rows < 0, codes[0], codes[rows]),
        where=where,
        faults={},
        body=body,
        context=[each for j in at.values for each in (body.labels[j], body.units[j])]
        + [*tickers][:1],
        label=to_text(body.labels[at.values[0]]),
        dated=dated,
        are_tenors_bare=bare,
        dates=[dates[i] for i in firsts] if dates else None,
        own_t=laid_out(t) if rows.shape[1] < len(times) else None,
    )
    if maturities is not None:
        result.per_quote["maturity"] = laid_out(maturities)
    if at.weight is not None:
        weights, weight_faults = figures.weights_in(block, at.weight)
        result.weights = laid_out(weights)
        faults = weight_faults | faults
    for role, j in at.sides.items():
        name, values, bad_cells = sides.side_figures(body, role, j)
        if name == "coupon":
            result.per_quote[name] = laid_out(values)
        elif name == "firms":
            result.extras[name] = np.fmax.reduce(laid_out(values), axis=1)
        else:
            result.extras[name] = _one_per_curve(body, j, values, curve, faults)
            faults |= bad_cells
    result.faults = {int(curve[i]): faults[i] for i in sorted(faults, reverse=True)}
    _question_mixtures(result, curve, firsts)
    return result


def _rows_by_place(
    body: Body, at: Columns, curve: Index, tenor: Index, tenors: int, faults: dict[int, str]
) -> Index:
    """The row of each curve's figure at each tenor, or -1. If packed, at each of its own."""
    block, hints = body.block, body.block.hints
    curves, placed = int(curve.max()) + 1, np.flatnonzero(tenor < tenors)[::-1]
    place, width = tenor[placed], tenors
    if hints.may_pack and curves * tenors > max(_ROOMY, 4 * len(placed)):
        points, which = np.unique(curve[placed] * tenors + place, return_inverse=True)
        owners = points // tenors
        place = (np.arange(len(points)) - np.searchsorted(owners, owners))[which]
        width = int(place.max()) + 1
    if curves * width > _MOST_POINTS:
        raise InputError(
            f"The {curves:,} curves of {hints.name} have {tenors:,} different tenors "
            f"between them, past the limit of {_MOST_POINTS:,} points. Round them, or split it."
        )
    rows = np.full((curves, width), -1)
    rows[curve[placed], place] = placed
    kept = rows[curve[placed], place]
    for i, first in zip(
        placed[kept != placed].tolist(), kept[kept != placed].tolist(), strict=True
    ):
        faults[i] = (
            f"{block.where(i, at.time)} repeats the tenor {to_text(block.cell(i, at.time))} of "
            f"{block.row_name(first)}. Keep one."
        )
    return rows


def _dates(body: Body, j: int) -> tuple[list[date | None], dict[int, str]]:
    dates, faults = figures.dates_in(body.block, j)
    if None in dates:
        for i, cell in enumerate(body.block.column(j)):
            if i and is_empty(cell):
                dates[i] = dates[i - 1]
    return dates, faults


def _curves(
    body: Body, at: Columns, dates: list[date | None] | None, tenor: Index
) -> tuple[list[str], Index, list[int]]:
    """Each row's name and curve, and each curve's first row."""

    def grouped(names: list[str]) -> tuple[int, list[str], Index, list[int]]:
        curve, firsts = _groups(zip(names, dates, strict=True) if dates else names)
        points = np.sort(curve * (tenor.max() + 1) + tenor)
        return int(np.count_nonzero(np.diff(points) == 0)), names, curve, firsts

    if at.name is not None:
        names = figures.names_in(body.block, at.name, fill_down=True)
    else:
        # A ticker such as "F CDS USD SR 5Y" holds both the name and the tenor.
        cells = body.block.column(at.time)
        tickers = [cell for cell in set(cells) if understand(cell).tenor is not None]
        own = {cell: understand(cell).name for cell in tickers}
        names = [own.get(cell) or "curve" for cell in cells]
    best = grouped(figures.one_spelling(names))
    # Tenors that then repeat mean that Aaa and AAA, or senior and subordinated, are two curves.
    if best[0]:
        others = (grouped(names), grouped(figures.qualified(body, names, [at.name])))
        best = min(best, *others, key=lambda grouping: grouping[0])
    return best[1:]


def _groups(keys: Iterable[Hashable]) -> tuple[Index, list[int]]:
    """Each row's group, numbered in order of appearance, and each group's first row."""
    numbers: dict[Hashable, int] = {}
    groups = np.fromiter((numbers.setdefault(key, len(numbers)) for key in keys), np.intp)
    return groups, np.unique(groups, return_index=True)[1].tolist()


def _one_per_curve(
    body: Body, j: int, values: Array, curve: Index, faults: dict[int, str]
) -> Array:
    given = np.flatnonzero(np.isfinite(values))[::-1]
    recoveries = np.full(curve.max() + 1, np.nan)
    recoveries[curve[given]] = values[given]
    for i in given[values[given] != recoveries[curve[given]]].tolist():
        faults.setdefault(
            i, f"{body.block.where(i, j)} gives this curve a second recovery. Use one throughout."
        )
    return recoveries


def _question_mixtures(result: Figures, curve: Index, firsts: list[int]) -> None:
    """Senior and subordinated quotes at different tenors would otherwise pass for one curve."""
    body = result.body
    for j, header in enumerate(body.labels):
        if headers.key_of(header) in _ONE_PER_CURVE:
            words = figures.one_spelling(list(map(to_text, body.block.column(j))))
            kinds, _ = _groups(words)
            for i in np.flatnonzero(kinds != kinds[firsts][curve]).tolist():
                if words[i] and (first := words[firsts[curve[i]]]):
                    result.doubts[int(curve[i])] = (
                        f"the curve mixes {first} and {words[i]} under '{header}': if they are "
                        "different curves, give them different names",
                    )
