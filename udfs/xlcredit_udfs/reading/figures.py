"""Curves as they stand in a table, before units and checks, and the parts that layouts share."""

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
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import Block, Body, NoTable, listing
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.notation import LONGEST_TENOR, UNITS, Numbers, Where, is_date
from xlcredit_udfs.reading.units import Written, to_decimals
from xlcredit_udfs.text import DAYS_A_YEAR, POINT, is_missing, tidy, to_figure, to_text


@dataclass(eq=False)
class Figures:
    """`values[i, j]` is curve i at `t[j]`, as written at `where(i, j)`.

    `label` is the header of the values, if they have one. `dated` says that times were dates.
    """

    names: list[str]
    t: Array
    values: Array
    cell_units: NDArray[np.int8]
    header_units: NDArray[np.int8]
    where: Callable[[int, int], str]
    faults: dict[int, str]
    notes: list[str]
    label: str = ""
    dated: bool = False
    dates: list[date | None] | None = None
    weights: Array | None = None
    extras: dict[str, Array] = field(default_factory=dict)


def numbers_in(block: Block, j: int) -> Numbers:
    return block.notation.numbers(block.column(j), partial(_in_column, block, j))


def dates_in(block: Block, j: int) -> tuple[list[date | None], dict[int, str]]:
    return block.notation.dates(block.column(j), partial(_in_column, block, j))


def _in_column(block: Block, j: int, i: int) -> str:
    return block.where(i, j)


def has_figures(cells: Sequence[Cell]) -> bool:
    return any(to_figure(cell, POINT) for cell in cells)


def times_of(
    block: Block, cells: Sequence[Cell], where: Where, period: str, origin: date | None
) -> tuple[Array, bool]:
    """Years for each cell, NaN if it is no tenor, and whether any were dates."""
    years: dict[Cell, float] = {}
    dated = False
    for cell in dict.fromkeys(cells):
        tenor = headers.tenor_in(cell, block.notation.marks, period)
        if tenor is not None and tenor <= LONGEST_TENOR:
            years[cell] = tenor
        elif day := block.notation.day(cell, where, cells):
            if origin is None:
                raise InputError(
                    f"There is a date at {where(cells.index(cell))} of {block.hints.name} in place "
                    "of a tenor, and no date to count from. Give tenors in years, or a trade date."
                )
            years[cell], dated = (day - origin).days / DAYS_A_YEAR, True
    return np.array([years.get(cell, np.nan) for cell in cells]), dated


def not_a_tenor(cell: Cell, where: str) -> str:
    content = "is empty" if is_empty(cell) else f"is '{to_text(cell)[:40]}'"
    return f"{where} {content}, where a tenor belongs. Write one such as 5, 5Y or 6M."


def date_column(body: Body, among: Sequence[int]) -> int | None:
    """The column that dates each curve: by its header, or else by what it holds."""
    found = headers.find([body.keys[j] for j in among], headers.DATE)
    if found is not None:
        return among[found]
    for j in among:
        sample = [cell for cell in body.block.column(j, 0, 20) if not is_missing(cell)]
        is_other = body.keys[j] in headers.TIME + headers.NAME or has_figures(sample)
        if sample and not is_other and all(map(is_date, sample)):
            return j
    return None


def name_column(body: Body, among: Sequence[int]) -> int | None:
    """The column that names each curve: by its header, or else the first of words."""
    found = headers.find([body.keys[j] for j in among], headers.NAME)
    if found is not None:
        return among[found]
    for j in among:
        sample = [cell for cell in body.block.column(j, 0, 20) if not is_missing(cell)]
        if sample and not has_figures(sample) and not all(map(headers.is_unit, sample)):
            return j
    return None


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
    usual: dict[str, str] = {}
    respelt = {}
    for name, count in Counter(names).most_common():
        key = tidy(name).casefold().rstrip(".")
        respelt[name] = usual.setdefault(key, name) if count > 1 else usual.get(key, name)
    return [respelt[name] for name in names]


def qualified(body: Body, names: list[str], taken: Sequence[int | None]) -> list[str]:
    """Names with the seniority, currency and so on that tell one name's curves apart."""
    for j, key in enumerate(body.keys):
        if key in headers.QUALIFIER and j not in taken:
            words = one_spelling(list(map(to_text, body.block.column(j))))
            pairs = list(zip(names, words, strict=True))
            if len(set(pairs)) > len(set(names)):
                names = [" ".join(pair).strip() for pair in pairs]
    return names


def row_units(body: Body) -> NDArray[np.int8]:
    """The unit that a `unit` column gives to each row, or 0."""
    j = headers.find(body.keys, headers.UNIT)
    if j is None:
        return np.zeros(body.block.height, np.int8)
    cells = body.block.column(j)
    codes = {cell: UNITS.index(headers.unit_in(cell)) for cell in set(cells)}
    return np.array([codes[cell] for cell in cells], np.int8)


def column_in_decimals(
    body: Body, j: int, kind: str, hints: Hints
) -> tuple[Array, dict[int, str], str]:
    """A column of rates or the like in decimals, its faults, and how its unit was told."""
    numbers = numbers_in(body.block, j)
    unit = body.unit(j)
    if unit:
        hints = replace(hints, unit=None)
    label = to_text(body.labels[j])
    what = f"'{label}'" if label else f"column {j + 1}"
    header_unit = np.full((1, 1), UNITS.index(unit), np.int8)
    written = Written(numbers.values[None], numbers.units[None], header_unit, kind, what)
    values, _, note = to_decimals(written, hints)
    return values[0], numbers.faults, note


def recoveries_in(body: Body, j: int) -> tuple[Array, dict[int, str]]:
    # The unit that the user gives is that of the curves.
    values, faults, _ = column_in_decimals(
        body, j, "fraction", replace(body.block.hints, unit=None)
    )
    for i in np.flatnonzero((values < 0) | (values > 1)).tolist():
        faults[i] = (
            f"{body.block.where(i, j)} gives a recovery of {100 * values[i]:g}%. "
            "It must be from 0 to 100%, in the unit of the other rows."
        )
    return values, faults


def weights_in(block: Block, j: int) -> tuple[Array, dict[int, str]]:
    numbers = numbers_in(block, j)
    weights = np.where(numbers.units == UNITS.index("percent"), 0.01, 1.0) * numbers.values
    for i in np.flatnonzero(weights < 0).tolist():
        numbers.faults[i] = f"{block.where(i, j)} is a negative weight. Enter 0 or more."
    return weights, numbers.faults


def wrong_quantity(labels: Sequence[Cell], quantity: str, hints: Hints) -> NoTable:
    return NoTable(
        f"Expected {headers.DESCRIPTIONS[quantity]} in {hints.name}, but its figures are headed "
        f"{listing(labels, 6)}. Say what kind of data it is, or add "
        f"{hints.remedy('column', 'HEADER')} to read a column as it stands."
    )
