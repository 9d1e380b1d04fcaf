"""The header of a table of records, and the column that each of its cells names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block, NoTable, listing
from xlcredit_udfs.reading.body import Body, body_of
from xlcredit_udfs.reading.columns import EXACT, PARTIAL, Column, Fit, fit_of
from xlcredit_udfs.reading.labels import NOTHING, Mapped, understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import is_missing, to_figure, to_tenor, to_text

_UNHEADED = Fit(EXACT, 0, NOTHING)
# A larger number is a date such as 20240503.
_LARGEST_SERIAL = 1e6


@dataclass(frozen=True)
class Found:
    """A column's place, how its header fits, and why it was taken if not by its header."""

    j: int
    fit: Fit = _UNHEADED
    why: str = ""


Places = dict[Column, Found]


def find_columns(block: Block, columns: Sequence[Column]) -> tuple[Body, Places]:
    header, top, labels, count = _best_header(block, columns)
    if count < 2 and block.width > 1:
        # A record to a column, with the headers down the first.
        turned = _best_header(block.turn(), columns)
        if turned[3] > 2:
            block, (header, top, labels, count) = block.turn(), turned
    if not count:
        return _by_position(block, columns)
    body = replace(body_of(block, header, top=top), labels=labels)
    if top and not any(body.units) and _are_units(block.row(top - 1)):
        body = replace(body, units=block.row(top - 1))
    places = _matched(labels, columns)
    places = _without_needless_guesses(body, places)
    _settle_twins(body, places)
    for column in columns:
        lacks_other = column.by_content_without not in {each.name for each in places}
        is_sought = column.by_content_without and lacks_other and column not in places
        if is_sought and (j := _by_content(body, column, places)) is not None:
            places[column] = Found(j, why="by what it holds")
    return body, {column: places[column] for column in columns if column in places}


def _best_header(block: Block, columns: Sequence[Column]) -> tuple[int, int, list[Cell], int]:
    """Its last row, its first, its cells, and how many columns it surely names."""
    best: tuple[int, int, list[Cell], int] = (0, 0, block.row(0), 0)
    for i in range(min(block.height, HEADER_DEPTH)):
        for top, labels in _headers_ending_at(block, i):
            count = sum(each.fit.quality < PARTIAL for each in _matched(labels, columns).values())
            if count > best[3]:
                best = i, top, labels, count
        if best[3] >= min(2, len(columns)) and _is_data(block.row(i)):
            break
    return best


def _headers_ending_at(block: Block, i: int) -> list[tuple[int, list[Cell]]]:
    """Row i alone, and joined to the row above as a header of two rows."""
    row = block.row(i)[:500]
    if not i or _is_data(row):
        return [(i, row)]
    pairs = list(zip(block.row(i - 1), row, strict=False))
    filled = [upper if is_empty(lower) else lower for upper, lower in pairs]
    joined: list[Cell] = [
        next((each for each in pair if isinstance(each, Mapped)), None)
        or " ".join(dict.fromkeys(filter(None, map(to_text, pair))))
        for pair in pairs
    ]
    return [(i, row), (i - 1, filled), (i - 1, joined)]


def _are_units(row: list[Cell]) -> bool:
    """Whether a row above the header gives columns their units. A title stands in the first."""
    filled = [cell for cell in row[1:] if not is_empty(cell)]
    return bool(filled) and all(map(headers.is_unit, filled))


def _is_data(row: list[Cell]) -> bool:
    return figures.has_figures(row) or any(is_date(cell) or to_tenor(cell) for cell in row)


def _matched(labels: list[Cell], columns: Sequence[Column]) -> Places:
    """The best fits first. A column's own name outranks another's alias."""
    fits = [
        ((fit.quality, min(fit.phrase, 1), order, len(fit.unknown), fit.phrase, j), column, fit)
        for order, column in enumerate(columns)
        for j, label in enumerate(labels)
        if (fit := fit_of(label, column))
    ]
    # "Debt (short term)" is the short-term debt, and not the debt with unknown words.
    whole = {key[-1] for key, _, fit in fits if not fit.unknown}
    fits = [each for each in fits if not (each[2].unknown and each[0][-1] in whole)]
    places: Places = {}
    taken = set()
    for (*_, j), column, fit in sorted(fits, key=lambda each: each[0]):
        if column not in places and j not in taken:
            places[column] = Found(j, fit)
            taken.add(j)
    return places


def _without_needless_guesses(body: Body, places: Places) -> Places:
    """A header with unknown words is used only if the table could not be read without it."""
    sure = {column.group for column, found in places.items() if found.fit.quality < PARTIAL}
    kept = {}
    for column, found in places.items():
        is_needed = column.required or (column.group and column.group not in sure)
        if found.fit.quality < PARTIAL or is_needed:
            kept[column] = found
        elif not column.group and column.kind not in ("text", "date", "number", "time"):
            header, hints = to_text(body.labels[found.j]), body.block.hints
            remedy = hints.remedy("map", f"{column.name}={header}", f"ignore={header}")
            body.block.account.warn(
                f"'{header}' was left out, but may be the {column.name}: add {remedy}"
            )
    return kept


def _settle_twins(body: Body, places: Places) -> None:
    hints, taken = body.block.hints, {found.j for found in places.values()}
    for column, found in places.items():
        if found.fit.quality > EXACT and column.kind in ("text", "date"):
            continue
        for j, label in enumerate(body.labels):
            fit = None if j in taken else fit_of(label, column)
            if fit and fit[:2] == found.fit[:2] and len(fit.unknown) == len(found.fit.unknown):
                names = [body.block.column_name(each).split()[-1] for each in (found.j, j)]
                if to_text(label).lower() != (first := to_text(body.labels[found.j])).lower():
                    names = [first, to_text(label)]
                remedy = hints.remedy("map", *(f"{column.name}={name}" for name in names))
                raise InputError(
                    f"Two columns of {hints.name} could be {column.name}: '{first}' and "
                    f"'{to_text(label)}'. Choose one with {remedy}."
                )


def _by_content(body: Body, column: Column, places: Places) -> int | None:
    taken = {found.j for found in places.values()}
    free = [j for j in range(body.block.width) if j not in taken]
    if column.kind == "date":
        found = figures.date_column(body, free)
        return next((j for j in free if _holds_days(body, j)), None) if found is None else found
    for j in free:
        cells = [cell for cell in body.block.column(j, 0, 1000) if not is_missing(cell)]
        is_full = len(cells) == min(body.block.height, 1000)
        if is_full and not understand(body.labels[j]).role and not _is_data(cells[:20]):
            return j if j < min(taken) or j < max(taken) - 1 else None
    return None


def _holds_days(body: Body, j: int) -> bool:
    """Dates under a header such as Period, or written as numbers under one that we do not know."""
    header = body.labels[j]
    cells = [cell for cell in body.block.column(j, 0, 200) if not is_missing(cell)]
    is_other = understand(header).measure or re.search("^(mat|mty|expir)", headers.key_of(header))
    if is_other or not cells or not all(map(is_date, cells)):
        return False
    numbers = np.unique([each.number for each in map(to_figure, cells) if each])
    if not numbers.size or numbers[0] > _LARGEST_SERIAL:
        return True
    are_close = len(numbers) > 9 and np.median(np.diff(numbers)) <= 7
    return bool(are_close and not (numbers % 1).any())


def _by_position(block: Block, columns: Sequence[Column]) -> tuple[Body, Places]:
    required = [column for column in columns if column.required]
    order = required if block.width == len(required) else columns[: block.width]
    if _is_data(block.row(0)) and len(order) == block.width and set(required) <= set(order):
        places = {column: Found(j, why="by its place") for j, column in enumerate(order)}
        return body_of(block, -1, has_header=False), places
    names = ", ".join(each.name if each.required else f"[{each.name}]" for each in columns)
    raise NoTable(
        f"Found no table with the columns {names} in {block.hints.name}, which starts with: "
        f"{listing(block.row(0))}. Use those headers, or that order with no header."
    )
