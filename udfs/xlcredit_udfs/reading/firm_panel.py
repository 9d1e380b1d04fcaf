"""Histories with the dates along one edge and the firms along the other."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import figures, headers, money
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block
from xlcredit_udfs.reading.body import Body, body_of
from xlcredit_udfs.reading.columns import PARTIAL, Column, Fit, fit_of
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.reading.record_header import Found, Places
from xlcredit_udfs.reading.records import Records, read_columns
from xlcredit_udfs.reading.wide_header import spread_right
from xlcredit_udfs.text import to_figure, to_text

_DEEPEST_HEADER = 8


def read_panel(block: Block, columns: list[Column], wanted: Sequence[str]) -> Records | None:
    """Dates down the first column, and a firm to each other column; or the same turned round."""
    if panel := _dates_down(block, columns, wanted):
        return panel
    rows = (block.row(i)[1:] for i in range(min(block.height, _DEEPEST_HEADER)))
    are_dates = [bool(row) and all(is_date(c) and not to_figure(c) for c in row) for row in rows]
    if not any(are_dates):
        return None
    top = are_dates.index(True)
    aside = (*map(block.line, range(top)), *block.aside)
    block = replace(block.with_rows(range(top, block.height)), aside=aside)
    return _dates_down(block.turn(), columns, wanted)


def _dates_down(block: Block, columns: list[Column], wanted: Sequence[str]) -> Records | None:
    depth = range(1, min(block.height, HEADER_DEPTH))
    start = next((i for i in depth if is_date(block.cell(i, 0))), None)
    if start is None or block.width < 2 or block.height - start < 2:
        return None
    top = start - 1
    while top and not block.follows_gap(top) and not any(map(is_date, block.row(top - 1))):
        if is_empty(block.cell(top - 1, 1)):
            break
        top -= 1
    account = replace(block.account, entries=list(block.account.entries), warnings=[])
    body = body_of(replace(block, account=account), start - 1, top=top)
    by_name = {column.name: column for column in columns}
    rows = [spread_right(block.row(i)) for i in range(top, start)]
    firms: dict[str, Places] = defaultdict(dict)
    usual, why = _usual_figure(body, by_name, wanted)
    for j in range(1, block.width):
        if figures.date_column(body, [j]) is not None:
            _refuse_other_dates(body, j)
        elif figures.has_figures(body.block.column(j, 0, 1000)):
            name, column, fit = _firm_and_figure([row[j] for row in rows], columns)
            column = column or (usual if name and "change" not in understand(name).marks else None)
            if column and column not in firms[name]:
                firms[name][column] = (
                    Found(j, fit, "")
                    if fit
                    else Found(j, Fit(0, 0, understand(name if " (" in name else "")), why)
                )
    shared = firms.pop("", {})
    firms = {name: own for name, own in firms.items() if own}
    if block.turned and any(column.name in wanted for column in shared):
        # One firm's balance sheet, with an item to a row.
        firms, shared = {"": shared}, {}
    if not any(column.name in wanted for own in firms.values() for column in own):
        return None
    roles = {
        found.j: f"{c.name} of {name}".removesuffix(" of ")
        for name, own in firms.items()
        for c, found in own.items()
    }
    roles |= {0: "date", **{found.j: column.name for column, found in shared.items()}}
    body.account_for(
        roles, {found.j: found.why for own in firms.values() for found in own.values()}
    )
    parts = {
        name: read_columns(body, {by_name["date"]: Found(0), **shared, **own})
        for name, own in firms.items()
    }
    body.stated.close()
    records = _stacked(parts)
    if any(found.why == "assumed" for own in firms.values() for found in own.values()):
        records.notes.append(f"Took each firm's column for its {usual.name}.")
        records.assumed.add(usual.name)
    return records


def _refuse_other_dates(body: Body, j: int) -> None:
    block = body.block
    pairs = zip(figures.dates_in(block, 0)[0], figures.dates_in(block, j)[0], strict=True)
    for i, (first, own) in enumerate(pairs):
        if own is not None and own != first:
            raise InputError(
                f"In {block.hints.name}, {block.where(i, j)} has another date than "
                f"{block.where(i, 0)}. Line the series up, with one date to a row."
            )


def _usual_figure(
    body: Body, by_name: dict[str, Column], wanted: Sequence[str]
) -> tuple[Column, str]:
    """What a column that is headed only by a firm's name holds, and how we know."""
    for name in wanted:
        if name in body.block.everywhere:
            return by_name[name], "as you asked"
    for clause in body.stated.clauses:
        if (name := clause.label.measure) in wanted:
            body.stated.use(clause, f"the figures are {name}")
            return by_name[name], "as the title says"
    return by_name["debt" if "debt" in wanted else "market_cap"], "assumed"


def _firm_and_figure(
    cells: list[Cell], columns: list[Column]
) -> tuple[str, Column | None, Fit | None]:
    """From a column's header cells, such as "F US Equity" over "CUR_MKT_CAP", or "Ford price"."""
    figure_columns = [each for each in columns if each.kind not in ("text", "date", "time")]
    names: list[str] = []
    best: tuple[Column | None, Fit | None] = None, None
    for cell in cells:
        fits = [(fit, column) for column in figure_columns if (fit := fit_of(cell, column))]
        # "F US Equity" is a ticker.
        fits = [(fit, c) for fit, c in fits if fit.quality < PARTIAL or c.name != "equity"]
        if fits:
            fit, column = min(fits, key=lambda each: (each[0].quality, len(each[0].unknown)))
            best = column, fit
            names += [" ".join(fit.unknown)] if fit.quality == PARTIAL else []
        elif (
            not is_empty(cell) and not headers.is_unit(cell) and not headers.has_role(cell, "date")
        ):
            names.append(to_text(cell))
    return next(iter(names), ""), *best


def _stacked(parts: dict[str, Records]) -> Records:
    first = next(iter(parts.values()))
    count = len(first)
    result = replace(
        first,
        rows=first.rows * len(parts),
        problems=[problem for part in parts.values() for problem in part.problems],
        headers={"name": "name", "date": "date"},
        notes=list(dict.fromkeys(first.notes)),
        numbers={},
        dates={"date": first.dates["date"] * len(parts)},
        texts={"name": [name for name in parts for _ in range(count)]},
        doubts={
            n * count + i: d for n, p in enumerate(parts.values()) for i, d in p.doubts.items()
        },
        amounts={},
        mapped=set(),
    )
    for part in parts.values():
        own = {name: each for name, each in part.amounts.items() if name not in ("price", "shares")}
        money.check_currencies(own, part.hints)
    for name in dict.fromkeys(name for part in parts.values() for name in part.numbers):
        own = {firm: part.amounts[name] for firm, part in parts.items() if name in part.amounts}
        money.to_one_scale(own)
        series = [part.numbers.get(name, np.full(count, np.nan)) for part in parts.values()]
        result.numbers[name], result.headers[name] = np.concatenate(series), name
        if own:
            marked = {
                n * count + i: own[firm].currency
                for n, firm in enumerate(parts)
                for i in range(count if firm in own and own[firm].currency else 0)
            }
            scale = next((each.scale for each in own.values() if each.scale), None)
            result.amounts[name] = money.Amounts(name, result.numbers[name], {}, scale, "", marked)
    money.to_one_scale(
        {n: each for n, each in result.amounts.items() if n not in ("price", "shares")}
    )
    return result
