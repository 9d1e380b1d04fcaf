"""Tables with named columns and a record to a row: firms, price histories, bonds."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading import figures, headers, money
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.block import Block, NoTable, listing
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.columns import PARTIAL, Column, Kind, fit_of
from xlcredit_udfs.reading.gate import RANGES, Doubts, joined
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.labels import Label, understand
from xlcredit_udfs.reading.preparation import prepared
from xlcredit_udfs.reading.record_header import Found, Places, find_columns
from xlcredit_udfs.reading.stated import Fact, Stated
from xlcredit_udfs.text import DAYS_A_YEAR, is_missing, to_text

__all__ = ["Column", "Kind", "Records", "read_records"]

_AMOUNTS = ("number", "money", "per share", "count")
_STATED_KINDS = ("money", "rate", "spread", "volatility", "fraction", "probability", "time")


@dataclass(frozen=True, eq=False)
class Records:
    """Each column that was found, by its `Column.name`: `records["debt"]`, `"debt" in records`.

    A missing number is NaN, a missing date None and missing text "". `problems[i]` is empty or
    says what is wrong with record i, which is on row `rows[i]` of the source. `headers` has each
    column's header as written, and `amounts` the scale and currency of those that may have them.
    `mapped` names the columns that the user chose, and `assumed` those that no header names.
    """

    rows: list[int]
    problems: list[str]
    headers: dict[str, str]
    notes: list[str] = field(default_factory=list)
    numbers: dict[str, Array] = field(default_factory=dict)
    dates: dict[str, list[date | None]] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    doubts: Doubts = field(default_factory=dict)
    amounts: dict[str, money.Amounts] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)
    assumed: set[str] = field(default_factory=set)
    hints: Hints = NO_HINTS

    def warnings_of(self, row: int) -> tuple[str, ...]:
        """Why this record may have been misread."""
        return (*self.account.warnings, *self.doubts.get(row, ()))

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.headers

    def __getitem__(self, name: str) -> Any:
        columns: dict[str, Any] = {**self.numbers, **self.dates, **self.texts}
        return columns[name]

    def require_sound(self, source: str) -> None:
        """Raise the first problem, for a table that is of no use without every record."""
        if problem := next(filter(None, self.problems), ""):
            raise InputError(f"In {source}, {problem}")


def read_records(grid: Grid, columns: Sequence[Column], hints: Hints = NO_HINTS) -> Records:
    """With no header, the grid's columns are `columns` in order, or just the required ones."""
    return records_of(*find_columns(block_for(grid, columns, hints), columns), columns)


def block_for(grid: Grid, columns: Sequence[Column], hints: Hints) -> Block:
    """The grid, with the user's map. A role may go by any of its column's names."""
    roles = {}
    if hints.map:
        roles = {headers.key_of(each): c.name for c in columns[::-1] for each in c.aliases}
    return prepared(
        grid,
        hints,
        {c.name: c.name for c in columns}
        | roles
        | {headers.key_of(c.name): c.name for c in columns},
    )


def records_of(body: Body, places: Places, columns: Sequence[Column]) -> Records:
    block, hints = body.block, body.block.hints
    if not block.height:
        raise NoTable(f"There is a header in {hints.name} but no rows under it.")
    places = {column: found for column, found in places.items() if column.name not in block.given}
    facts = {c: fact for c in columns if c not in places and (fact := _fact_for(c, body.stated))}
    if lacking := [c for c in columns if c.required and c not in places and c not in facts]:
        names = "; ".join(" or ".join((each.name, *each.aliases[:3])) for each in lacking)
        raise NoTable(
            f"There is no column headed {names} in {hints.name}. Its headers are: "
            f"{listing(body.labels)}. Add one, or "
            f"{hints.remedy('map', f'{lacking[0].name}=COLUMN')}."
        )
    body.account_for(
        {found.j: column.name for column, found in places.items()},
        {
            found.j: found.why or ("" if found.fit.rest.is_mapped else "by its header")
            for found in places.values()
        },
    )
    records = read_columns(body, places)
    for column, fact in facts.items():
        _add_fact(records, column, fact, body)
    _settle_amounts(records, [*places, *facts], hints)
    for column, found in places.items():
        if found.fit.unknown and (
            column.kind not in ("text", "date") or found.fit.quality == PARTIAL
        ):
            body.question(found.j, column.name, found.fit.unknown)
    body.stated.close()
    records.account.find(lambda i: f"row {records.rows[i]}", records.problems, records.doubts)
    return records


def read_columns(body: Body, places: Places) -> Records:
    block = body.block
    first = block.hints.first_column if block.turned else block.hints.first_row
    records = Records(
        rows=[first + row for row in block.rows],
        problems=[""] * block.height,
        headers={column.name: to_text(body.labels[found.j]) for column, found in places.items()},
        notes=body.notes,
        account=block.account,
        mapped={column.name for column, found in places.items() if found.fit.rest.is_mapped},
        hints=block.hints,
    )
    faults = body.overflows()
    gaps: dict[int, str] = {}
    for column, found in places.items():
        missing, bad_cells = _read_column(body, found, column, records)
        faults = bad_cells | faults
        for i in missing if column.required else ():
            gaps.setdefault(i, f"{block.where(i, found.j)} has no {column.name}. Fill it in.")
    for i, problem in (gaps | faults).items():
        records.problems[i] = problem
    return records


def _read_column(
    body: Body, found: Found, column: Column, records: Records
) -> tuple[list[int], dict[int, str]]:
    """Store the column in `records`; return the rows without a value, and the faults."""
    block, j = body.block, found.j
    faults: dict[int, str]
    if column.kind == "text":
        texts = figures.one_spelling(list(map(to_text, block.column(j))))
        records.texts[column.name] = texts
        return [i for i, text in enumerate(texts) if not text], {}
    if column.kind == "date":
        records.dates[column.name], faults = figures.dates_in(block, j)
        return [i for i, day in enumerate(records.dates[column.name]) if day is None], faults
    if column.kind == "time":
        cells, where = block.column(j), partial(block.turn().where, j)
        period = headers.period_in([body.labels[j], body.units[j]])
        values, _ = figures.times_of(block, cells, where, period, block.hints.origin)
        bad = [i for i in np.flatnonzero(np.isnan(values)).tolist() if not is_missing(cells[i])]
        faults = {i: figures.not_a_tenor(cells[i], where(i)) for i in bad}
    elif column.kind in _AMOUNTS:
        amounts = money.amounts_in(body, j, found.fit.rest, column)
        records.amounts[column.name] = amounts
        values, faults = amounts.values, amounts.faults
        block.account.set_unit(column.name, amounts.unit, "")
    else:
        values, faults = _in_decimals(body, j, column, found.fit.rest, records)
    if gate := column.plausible or RANGES.get(column.kind):
        doubts = gate.doubts(f"the {column.name}", values)
        records.doubts.update(joined({i: records.doubts.get(i, ()) for i in doubts}, doubts))
    records.numbers[column.name] = values
    return np.flatnonzero(np.isnan(values)).tolist(), faults


def _in_decimals(
    body: Body, j: int, column: Column, said: Label, records: Records
) -> tuple[Array, dict[int, str]]:
    """A volatility or a rate for a day or a month becomes one for a year."""
    hints, kind, account = body.block.hints, column.kind, body.block.account
    # One unit cannot speak for every column, so it is for those whose size may not tell.
    hints = hints if kind in ("rate", "spread") else replace(hints, unit=None)
    periods = max(said.period, understand(body.units[j]).period)
    if kind == "volatility" and periods == 1 and "annual" not in said.marks:
        periods = body.stated.period_of(kind)
    if kind == "volatility" and said.tenor == 1 / DAYS_A_YEAR and "annual" not in said.marks:
        periods = 252.0
    factor = {"volatility": periods**0.5, "rate": periods}.get(kind, 1.0)
    read = partial(figures.column_in_decimals, body, j, kind, hints, column.name)
    dated = bool(records.dates) or figures.date_column(body, range(body.block.width)) is not None
    values, faults, reading = read(factor, dated)
    header = to_text(body.labels[j])
    if factor != 1 and np.isfinite(values).any():
        # "Daily" may only say how often it was observed.
        if not said.is_mapped and np.nanmedian(values) > RANGES[kind].high:
            values, faults, reading = read(1.0, dated)
            records.notes.append(f"Took '{header}' as annual, since it is too large not to be.")
        else:
            records.notes.append(f"Made '{header}' annual, at {periods:g} periods a year.")
            reading = reading._replace(reason=f"{reading.reason}, times {factor:.4g} for a year")
            _question_period(body, column, said, header, float(np.nanmedian(values)) / factor)
    records.notes.append(reading.note)
    account.set_unit(column.name, reading.unit, reading.reason)
    if reading.doubt:
        account.warn(reading.doubt)
    return values, faults


def _question_period(
    body: Body, column: Column, said: Label, header: str, as_written: float
) -> None:
    least = RANGES["volatility"].low * 2 if column.kind == "volatility" else 0.001
    if as_written > least and not said.is_mapped:
        remedy = body.block.hints.remedy("map", f"{column.name}={header}:annual")
        body.block.account.warn(
            f"'{header}' was made annual, but may be so already: if it is, add {remedy}"
        )


def _fact_for(column: Column, stated: Stated) -> Fact | None:
    def fits(key: str) -> bool:
        fit = fit_of(key, column) if column.kind in _STATED_KINDS else None
        return fit is not None and not fit.unknown and headers.key_of(key) != "year"

    return stated.fact(column.name, fits)


def _add_fact(records: Records, column: Column, fact: Fact, body: Body) -> None:
    """One value for every record, read as a table of its own."""
    hints = replace(body.block.hints, unit=None, source="file" if fact.where else "range")
    block = Block.of([[fact.value]], hints)
    alone = Body(block, [fact.key], [None], body.stated, [])
    fit = fit_of(fact.key, column)
    single = read_columns(alone, {column: Found(0, fit) if fit else Found(0)})
    if single.problems[0]:
        if not fact.where:
            raise InputError(f"'{fact.value}' is no {column.name}. Give a column or a value.")
        body.stated.doubt(fact, column.name, "which was not used")
        return
    body.stated.use(fact, column.name)
    records.headers[column.name] = fact.key
    records.notes.append(f"The {column.name} is {to_text(fact.value)} throughout, as stated.")
    records.numbers.update(
        {name: each.repeat(len(records)) for name, each in single.numbers.items()}
    )
    records.dates.update({name: each * len(records) for name, each in single.dates.items()})
    records.texts.update({name: each * len(records) for name, each in single.texts.items()})
    for name, amounts in single.amounts.items():
        records.amounts[name] = replace(amounts, values=records.numbers[name], marked={})
    for warning in single.warnings_of(0):
        records.account.warn(warning)


def _settle_amounts(records: Records, columns: Sequence[Column], hints: Hints) -> None:
    def of_kind(kind: str) -> dict[str, money.Amounts]:
        return {
            c.name: records.amounts[c.name] for c in columns if c.kind == kind and c.name in records
        }

    for i, fault in money.check_currencies(of_kind("money"), hints).items():
        records.problems[i] = records.problems[i] or f"in row {records.rows[i]}, {fault}"
    records.notes.extend(money.to_one_scale(of_kind("money")))
    scales = {each.scale: each.header for each in of_kind("number").values() if each.scale}
    if len(scales) > 1:
        found = " and ".join(
            f"'{h}' is in {money.scale_name(scale)}" for scale, h in scales.items()
        )
        raise InputError(f"In {hints.name}, {found}. Put all amounts in one unit.")
