"""Tables with named columns and a record to a row: firms, price histories, bonds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any, Literal

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block, Body, NoTable, listing
from xlcredit_udfs.reading.gate import Doubts, Plausible
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.notation import UNITS, is_date
from xlcredit_udfs.text import PER_UNIT, is_missing, to_tenor, to_text

Kind = Literal[
    "number",
    "money",
    "rate",
    "spread",
    "volatility",
    "fraction",
    "probability",
    "time",
    "date",
    "text",
]

_MONEY_SCALES = {
    "thousands": r"k|000s?|thousands?",
    "millions": r"m|mm|mn|mln|mio|millions?",
    "billions": r"bn|bln|billions?",
}
_MONEY_WORDS = "|".join([*_MONEY_SCALES.values(), "usd|eur|gbp|chf|jpy|in"])


@dataclass(frozen=True)
class Column:
    """A column to look for, under its name or else the first of its `aliases` that is there.

    Case, spacing and units in a header do not matter: rf_pct and "RF (%)" both match "rf".
    A rate, spread, volatility or fraction is turned into decimals; each has its own usual size.
    A time is years, from a tenor or from a date and `Hints.origin`.
    """

    name: str
    aliases: tuple[str, ...] = ()
    kind: Kind = "number"
    required: bool = True
    plausible: Plausible | None = None


@dataclass(frozen=True, eq=False)
class Records:
    """Each column that was found, by its `Column.name`: `records["debt"]`, `"debt" in records`.

    A missing number is NaN, a missing date None and missing text "". `problems[i]` is empty or
    says what is wrong with record i, which is on row `rows[i]` of the source. `headers` has each
    column's header as written.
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

    def warnings_of(self, row: int) -> tuple[str, ...]:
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
    body, places = _find_columns(Block.of(grid, hints), columns)
    block = body.block
    if not block.height:
        raise NoTable(f"There is a header in {hints.name} but no rows under it.")
    _check_money_scales(body, places)
    records = Records(
        rows=[hints.first_row + row for row in block.rows],
        problems=[""] * block.height,
        headers={column.name: to_text(body.labels[j]) for column, j in places.items()},
        notes=body.notes,
    )
    faults = body.overflows()
    gaps: dict[int, str] = {}
    for column, j in places.items():
        missing, bad_cells = _read_column(body, j, column, records)
        faults = bad_cells | faults
        for i in missing if column.required else ():
            gaps.setdefault(i, f"{block.where(i, j)} has no {column.name}. Fill it in.")
    for i, problem in (gaps | faults).items():
        records.problems[i] = problem
    return records


def _read_column(
    body: Body, j: int, column: Column, records: Records
) -> tuple[list[int], dict[int, str]]:
    """Store the column in `records`; return the rows without a value, and the faults."""
    block = body.block
    faults: dict[int, str]
    if column.kind == "text":
        texts = records.texts[column.name] = figures.one_spelling(
            list(map(to_text, block.column(j)))
        )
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
    elif column.kind in ("number", "money"):
        numbers = figures.numbers_in(block, j)
        divisors = np.array([PER_UNIT.get(unit, 1.0) for unit in UNITS])
        values, faults = numbers.values / divisors[numbers.units], numbers.faults
    else:
        # One unit cannot speak for every column, so it is for those whose size may not tell.
        hints = (
            block.hints if column.kind in ("rate", "spread") else replace(block.hints, unit=None)
        )
        values, faults, note = figures.column_in_decimals(body, j, column.kind, hints)
        records.notes.append(note)
    records.numbers[column.name] = values
    return np.flatnonzero(np.isnan(values)).tolist(), faults


def _find_columns(block: Block, columns: Sequence[Column]) -> tuple[Body, dict[Column, int]]:
    required = [column for column in columns if column.required]
    best: dict[Column, int] = {}
    header, labels = 0, block.row(0)
    for i in range(min(block.height, HEADER_DEPTH)):
        for candidate in _headers_ending_at(block, i):
            places = _match(candidate, columns)
            if len(places) > len(best):
                best, header, labels = places, i, candidate
        if best and _is_data(block.row(i)):
            break
    if best:
        if lacking := [column for column in required if column not in best]:
            names = "; ".join(" or ".join((each.name, *each.aliases[:3])) for each in lacking)
            raise NoTable(
                f"There is no column headed {names} in {block.hints.name}. "
                f"Its headers are: {listing(labels)}. Add or rename a column."
            )
        _refuse_twins(block, header, labels, best)
        return replace(block.body(header), labels=labels), best
    return _by_position(block, columns, required)


def _by_position(
    block: Block, columns: Sequence[Column], required: list[Column]
) -> tuple[Body, dict[Column, int]]:
    order = required if block.width == len(required) else columns[: block.width]
    if _is_data(block.row(0)) and len(order) == block.width and set(required) <= set(order):
        return block.body(-1, has_header=False), {column: j for j, column in enumerate(order)}
    names = ", ".join(each.name if each.required else f"[{each.name}]" for each in columns)
    raise NoTable(
        f"Found no table with the columns {names} in {block.hints.name}, which starts with: "
        f"{listing(block.row(0))}. Use those headers, or that order with no header."
    )


def _is_data(row: list[Cell]) -> bool:
    return figures.has_figures(row) or any(is_date(cell) or to_tenor(cell) for cell in row)


def _headers_ending_at(block: Block, i: int) -> list[list[Cell]]:
    """Row i alone, and joined to the row above as a header of two rows."""
    row = block.row(i)
    if not i or _is_data(row):
        return [row]
    above = block.row(i - 1)
    joined: list[Cell] = [
        " ".join(dict.fromkeys(filter(None, map(to_text, pair))))
        for pair in zip(above, row, strict=True)
    ]
    filled = [upper if is_empty(lower) else lower for upper, lower in zip(above, row, strict=True)]
    return [row, filled, joined]


def _key(label: Cell) -> str:
    words = " ".join(headers.words_of(re.sub(r"(?<=.)[(\[].*?[)\]]", " ", to_text(label))))
    return headers.key_of(re.sub(rf"(?: (?:{_MONEY_WORDS}))+$", "", words))


def _match(labels: list[Cell], columns: Sequence[Column]) -> dict[Column, int]:
    keys = [_key(label) if isinstance(label, str) else "" for label in labels]
    places = {}
    # A column's own name outranks another's alias.
    for by_alias in (False, True):
        for column in columns:
            names = column.aliases if by_alias else (column.name,)
            if column not in places and (j := headers.find(keys, map(_key, names))) is not None:
                places[column], keys[j] = j, ""
    return {column: places[column] for column in columns if column in places}


def _refuse_twins(block: Block, header: int, labels: list[Cell], places: dict[Column, int]) -> None:
    keys = [_key(label) for label in labels]
    for column, j in places.items():
        for other, key in enumerate(keys):
            if key == keys[j] and other not in places.values():
                raise InputError(
                    f"Two columns of {block.hints.name} could be {column.name}: "
                    f"{block.where(header, j)} and {block.where(header, other)}. Rename one."
                )


def _check_money_scales(body: Body, places: dict[Column, int]) -> None:
    labels = [
        f"{to_text(a)} {to_text(b)}".strip() for a, b in zip(body.labels, body.units, strict=True)
    ]
    scales = {
        scale: labels[j]
        for column, j in places.items()
        for scale, pattern in _MONEY_SCALES.items()
        if column.kind in ("number", "money")
        and any(re.fullmatch(pattern, word) for word in headers.words_of(labels[j])[1:])
    }
    if len(scales) > 1:
        found = " and ".join(f"'{label}' is in {scale}" for scale, label in scales.items())
        raise InputError(f"In {body.block.hints.name}, {found}. Put all amounts in one unit.")
