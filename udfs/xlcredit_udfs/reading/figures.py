"""Curves as they stand in a table, before units and checks, and the parts that layouts share."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import headers, measures
from xlcredit_udfs.reading.block import Block
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.gate import Doubts
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import Label, understand
from xlcredit_udfs.reading.notation import LONGEST_TENOR, UNITS, Numbers, Where, is_date
from xlcredit_udfs.reading.stated import Stated
from xlcredit_udfs.reading.units import Reading, Written, to_decimals
from xlcredit_udfs.text import DAYS_A_YEAR, POINT, TIME_UNITS, is_missing, tidy, to_figure, to_text

_MOST_KINDS = 8
_SLIPS = str.maketrans("", "", " \t\n.'=\"")
_FULL_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d\d")
_TRADE_DATES = ("trade date", "handelstag", "date de négociation")
# Maturities are at least a month apart. Dates closer than that are a history.
_CLOSEST_MATURITIES = 20 / DAYS_A_YEAR


@dataclass(eq=False)
class Figures:
    """`values[i, j]` is curve i at `t[j]`, as written at `where(i, j)`.

    `label` is the header of the values, if they have one, and `context` has the headers that may
    say what they are. `dated` says that times were dates. `may_have_gaps` lets a curve with no
    figures go unreported, as on a day when one of several names was not quoted.
    """

    names: list[str]
    t: Array
    values: Array
    cell_units: NDArray[np.int8]
    header_units: NDArray[np.int8]
    measures: NDArray[np.int8]
    where: Callable[[int, int], str]
    faults: dict[int, str]
    body: Body
    context: list[Cell]
    label: str = ""
    dated: bool = False
    are_tenors_bare: bool = False
    may_have_gaps: bool = False
    dates: list[date | None] | None = None
    weights: Array | None = None
    own_t: Array | None = None
    extras: dict[str, Array] = field(default_factory=dict)
    per_quote: dict[str, Array] = field(default_factory=dict)
    doubts: Doubts = field(default_factory=dict)

    @property
    def times(self) -> Array:
        """The time of each of `values`."""
        return np.broadcast_to(self.t, self.values.shape) if self.own_t is None else self.own_t

    def are(self, *names: str) -> NDArray[np.bool_]:
        """Which of the figures are of these measures."""
        return np.isin(self.measures, [measures.MEASURES.index(name) for name in names])


@dataclass(eq=False)
class Picked:
    """Each row's figure from the first of several columns that has one, and what goes with it."""

    values: Array
    units: NDArray[np.int8]
    header_units: NDArray[np.int8]
    measures: NDArray[np.int8]
    columns: NDArray[np.int16]
    faults: dict[int, str]


def picked(body: Body, columns: Sequence[int], labels: Sequence[Label] = ()) -> Picked:
    count = body.block.height
    units, header_units, codes = (np.zeros(count, np.int8) for _ in range(3))
    sources = np.zeros(count, np.int16)
    result = Picked(np.full(count, np.nan), units, header_units, codes, sources, {})
    for j, label in zip(
        columns, labels or [understand(body.labels[j]) for j in columns], strict=True
    ):
        numbers = numbers_in(body.block, j)
        empty = np.isnan(result.values)
        result.faults = {i: each for i, each in numbers.faults.items() if empty[i]} | result.faults
        rows = empty if j == columns[0] else empty & np.isfinite(numbers.values)
        result.values[rows], units[rows], sources[rows] = (
            numbers.values[rows],
            numbers.units[rows],
            j,
        )
        header_units[rows] = UNITS.index(body.unit(j) or label.unit)
        codes[rows] = measures.MEASURES.index(label.measure)
    return result


def numbers_in(block: Block, j: int) -> Numbers:
    return block.notation.numbers(block.column(j), partial(_in_column, block, j))


def dates_in(block: Block, j: int) -> tuple[list[date | None], dict[int, str]]:
    return block.notation.dates(block.column(j), partial(_in_column, block, j))


def _in_column(block: Block, j: int, i: int) -> str:
    return block.where(i, j)


def has_figures(cells: Sequence[Cell]) -> bool:
    return any(to_figure(cell, POINT) for cell in cells)


def times_of(
    block: Block,
    cells: Sequence[Cell],
    where: Where,
    period: str,
    origin: date | None,
    may_be_history: bool = False,
) -> tuple[Array, bool]:
    """Years for each cell, NaN if it is no tenor, and whether any were dates."""
    years: dict[Cell, float] = {}
    dated = False
    for cell in dict.fromkeys(cells):
        # A loan tape has thousands of dates, and to take each for a header first is slow.
        # A `Mapped` date is left to the header's reading, since it may carry a tenor.
        is_day = type(cell) is str and _FULL_DATE.match(cell)
        tenor = None if is_day else headers.tenor_in(cell, block.notation.marks, period)
        if tenor is not None and tenor <= LONGEST_TENOR:
            years[cell] = tenor
        elif day := block.notation.day(cell, where, cells):
            if origin is None:
                remedy = block.hints.remedy("map", "tenor=5Y")
                history = f" If it is a history of one tenor, add {remedy}."
                raise InputError(
                    f"There is a date at {where(cells.index(cell))} of {block.hints.name} in place "
                    "of a tenor, and no date to count from. Give tenors in years, or a trade date."
                    + (history if may_be_history else "")
                )
            years[cell], dated = (day - origin).days / DAYS_A_YEAR, True
    return np.array([years.get(cell, np.nan) for cell in cells]), dated


def stated_trade_date(stated: Stated, quantity: str) -> date | None:
    """The date from the user, or one stated as the trade date. Any other may be the report's."""
    fact = stated.fact("date", lambda key: quantity == "cds" and key.lower() in _TRADE_DATES)
    if fact is None:
        return None
    day = stated.block.notation.day(fact.value, lambda _: fact.where or "the map", [fact.value])
    if day:
        stated.use(fact, "date")
    return day


def not_a_tenor(cell: Cell, where: str) -> str:
    content = "is empty" if is_empty(cell) else f"is '{to_text(cell)[:40]}'"
    return f"{where} {content}, where a tenor belongs. Write one such as 5, 5Y or 6M."


def period_of(body: Body, labels: Sequence[Cell]) -> str:
    """What bare tenors count, by the user's word, their headers or a title; "" if none says."""
    asked = body.block.everywhere.get("tenor", Label()).time_unit
    return asked or headers.period_in(labels) or body.stated.time_unit()


def account_for_tenors(body: Body, period: str, dated: bool, are_bare: bool) -> None:
    account = body.block.account
    if dated:
        account.set_unit("tenor", "dates", "counted Act/365")
    elif are_bare:
        unit = f"{TIME_UNITS[period or 'y'][period != 'half']}s"
        account.set_unit("tenor", unit, "" if period else "and years are assumed")


def refuse_history(block: Block, header: Cell, t: Array, quantity: str) -> None:
    """With a trade date to count from, the days of a history must not pass for maturities."""
    times = np.unique(t[np.isfinite(t)])
    is_dense = len(times) > 1 and np.median(np.diff(times)) < _CLOSEST_MATURITIES
    is_history = is_dense or times.max(initial=0) <= 0
    if is_history and quantity in ("spread", "cds") and not headers.has_role(header, "tenor"):
        raise InputError(
            f"The dates in {block.hints.name} are a history, and nothing gives the tenor of its "
            f"figures. State it, as with {block.hints.remedy('map', 'tenor=5Y')}."
        )


def date_column(body: Body, among: Sequence[int]) -> int | None:
    """The column that dates each curve: by its header, or else by what it holds."""
    if (found := headers.surest(body.labels, "date", among)) is not None:
        return found
    for j in among:
        sample = [cell for cell in body.block.column(j, 0, 20) if not is_missing(cell)]
        is_other = understand(body.labels[j]).role == "tenor" or has_figures(sample)
        if sample and not is_other and all(map(is_date, sample)):
            return j
    return None


def name_column(body: Body, among: Sequence[int]) -> int | None:
    """The column that names each curve: by its header, or else the first of words."""
    if (found := headers.surest(body.labels, "name", among)) is not None:
        return found
    for j in among:
        sample = [cell for cell in body.block.column(j, 0, 20) if not is_missing(cell)]
        if sample and not has_figures(sample) and not all(map(headers.is_unit, sample)):
            return j
    return None


def kind_column(body: Body, among: Sequence[int]) -> int | None:
    """The column that says what each row's figures are, such as Spread or Upfront."""
    for j in among:
        label = understand(body.labels[j])
        cells = {cell for cell in body.block.column(j, 0, 1000) if not is_empty(cell)}
        if len(cells) > _MOST_KINDS or label.role in ("name", "rating", "remark", "tenor"):
            continue
        if not j and is_empty(body.labels[j]) and len(cells) == body.block.height:
            continue
        kinds = [measures.label_of_kind(cell) for cell in cells]
        if kinds and all(each.is_understood and each.measure for each in kinds):
            return j
    return None


def rows_of_quantity(
    body: Body, kind_at: int | None, quantity: str
) -> tuple[Body, NDArray[np.int8] | None]:
    """The rows that the column `kind_at` says are wanted, and the measure of each."""
    if kind_at is None:
        return body, None
    block = body.block
    cells = block.column(kind_at)
    kinds = list(dict.fromkeys(cells))
    labels = [measures.label_of_kind(cell) for cell in kinds]
    wanted = measures.fitting(labels, quantity)
    if not wanted and not measures.asked_measure(body.stated, quantity):
        raise measures.wrong_quantity(kinds, quantity, block.hints)
    codes = {
        kinds[at]: measures.MEASURES.index(labels[at].measure) for at in wanted or range(len(kinds))
    }
    for kind in kinds:
        if kind not in codes:
            block.account.leave_out(
                f"rows by {block.column_name(kind_at)}", kind, "it is not needed"
            )
            body.notes.append(f"Left out the rows of {to_text(kind)}.")
    rows = [i for i, cell in enumerate(cells) if cell in codes]
    return replace(body, block=block.with_rows(rows)), np.array(
        [codes[cells[i]] for i in rows], np.int8
    )


def descriptor_roles(body: Body) -> dict[int, str]:
    """The columns that are consulted when needed."""
    roles = dict.fromkeys(headers.ranked(body.labels, "qualifier"), "tells curves apart")
    return roles | dict.fromkeys(headers.ranked(body.labels, "unit")[:1], "unit of the row")


def names_in(block: Block, j: int, fill_down: bool) -> list[str]:
    """With `fill_down`, an empty cell repeats the name above, as in a pivot table."""
    cells = block.column(j)
    texts = {cell: to_text(cell) for cell in set(cells)}
    names = [texts[cell] for cell in cells]
    for i, name in enumerate(names):
        if not name:
            names[i] = names[i - 1] if fill_down and i else block.row_name(i)
    return names


def one_spelling(names: list[str]) -> list[str]:
    """Names that repeat down a table, with slips of case or spacing put as the usual spelling."""
    distinct = set(names)
    letters = "\0".join(distinct).lower().translate(_SLIPS)
    if letters.isascii() and len(set(letters.split("\0"))) == len(distinct):
        return names
    usual: dict[str, str] = {}
    respelt = {}
    for name, count in Counter(names).most_common():
        key = tidy(name).casefold().rstrip(".")
        respelt[name] = usual.setdefault(key, name) if count > 1 else usual.get(key, name)
    return [respelt[name] for name in names]


def qualified(body: Body, names: list[str], taken: Sequence[int | None]) -> list[str]:
    """Names with the seniority, currency and so on that tell one name's curves apart."""
    for j, header in enumerate(body.labels):
        if headers.has_role(header, "qualifier") and j not in taken:
            words = one_spelling(list(map(to_text, body.block.column(j))))
            pairs = list(zip(names, words, strict=True))
            if len(set(pairs)) > len(set(names)):
                names = [" ".join(pair).strip() for pair in pairs]
    return names


def row_units(body: Body) -> NDArray[np.int8]:
    """The unit that a `unit` column gives to each row, or 0."""
    j = headers.surest(body.labels, "unit")
    if j is None:
        return np.zeros(body.block.height, np.int8)
    cells = body.block.column(j)
    codes = {cell: UNITS.index(headers.unit_in(cell)) for cell in set(cells)}
    return np.array([codes[cell] for cell in cells], np.int8)


def column_in_decimals(
    body: Body, j: int, kind: str, hints: Hints, role: str, factor: float = 1.0, dated: bool = False
) -> tuple[Array, dict[int, str], Reading]:
    """A column of rates or the like in decimals, its faults, and how its unit was told."""
    numbers = numbers_in(body.block, j)
    unit = body.unit(j)
    if unit:
        hints = replace(hints, unit=None)
    label = to_text(body.labels[j])
    what = f"'{label}'" if label else f"column {j + 1}"
    header_unit = np.full((1, 1), UNITS.index(unit), np.int8)
    # The option `unit` does not reach every column.
    choice = "" if kind in ("rate", "spread") or not label else f"{role}={label}"
    values = factor * numbers.values[None]
    written = Written(
        values, numbers.units[None], header_unit, kind, what, dated=dated, choice=choice
    )
    values, reading = to_decimals(written, hints)
    return values[0], numbers.faults, reading


def weights_in(block: Block, j: int) -> tuple[Array, dict[int, str]]:
    numbers = numbers_in(block, j)
    weights = np.where(numbers.units == UNITS.index("percent"), 0.01, 1.0) * numbers.values
    for i in np.flatnonzero(weights < 0).tolist():
        numbers.faults[i] = f"{block.where(i, j)} is a negative weight. Enter 0 or more."
    return weights, numbers.faults
