"""How much a line of cells looks like tenors."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import Block
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.notation import LONGEST_TENOR, is_date
from xlcredit_udfs.text import POINT, Figure, to_date, to_figure, to_tenor


def can_be_times(block: Block, cells: Sequence[Cell], has_one_curve: bool) -> bool:
    """Numbers with no header may be one more curve, selected without its tenors."""
    years = years_of(block, cells)
    if any(is_tenor_word(cell) or is_calendar(block, cell) for cell in cells):
        return True
    if sum(map(is_round, years)) >= 0.8 * len(years) or (has_one_curve and max(years) >= 1):
        return True
    steps = [later - earlier for earlier, later in pairwise([0.0, *filter(None, years)])]
    return len(steps) > 4 and max(steps) - min(steps) < 1e-9


def is_tenor_word(cell: Cell) -> bool:
    return any_figure(cell) is None and headers.tenor_in(cell) is not None


def any_figure(cell: Cell) -> Figure | None:
    """Enough to tell a figure from a word; its value waits for the table's own separators."""
    return to_figure(cell, POINT)


def is_calendar(block: Block, cell: Cell) -> bool:
    """A bare number is a date only if we have a date to count from."""
    return is_date(cell) and (block.hints.origin is not None or to_figure(cell) is None)


def is_time(block: Block, cell: Cell) -> bool:
    tenor = to_tenor(cell, block.notation.marks)
    if tenor is None and isinstance(cell, str) and understand(cell).measure:
        tenor = understand(cell).tenor  # a ticker, such as "F CDS USD SR 5Y"
    return (tenor is not None and tenor <= LONGEST_TENOR) or is_calendar(block, cell)


def mostly_times(block: Block, cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    times = [k for k, cell in enumerate(filled) if is_time(block, cell)]
    return bool(times) and len(times) > (times[-1] + 1) / 2 and not _names_follow(filled, times)


def _names_follow(cells: list[Cell], times: list[int]) -> bool:
    """One tenor over a column of names is a curve called 3M, or a line of a title."""
    return len(times) == 1 and len(cells) > 1 and not any(map(headers.is_note, cells[1:2]))


def years_of(block: Block, cells: Sequence[Cell]) -> list[float]:
    years = []
    for cell in cells:
        if is_calendar(block, cell):
            # Only their order and roundness matter here.
            years.append(((to_date(cell) or date.min).toordinal() - 693_000) / 4_000)
        elif (tenor := headers.tenor_in(cell, block.notation.marks)) is not None:
            years.append(tenor)
    return years


def is_round(years: float) -> bool:
    return years <= 50 and abs(years * 12 - round(years * 12)) < 0.005


def likeness(block: Block, cells: Sequence[Cell]) -> float:
    """How much a line looks like tenors: a point each for round, rising and spelt out."""
    years = years_of(block, cells)
    if not years:
        return 0.0
    spelt = sum(is_tenor_word(cell) or is_calendar(block, cell) for cell in cells) / len(years)
    rounded = max(spelt, sum(map(is_round, years)) / len(years))
    steps = [later > earlier for earlier, later in pairwise(years)]
    rising = sum(steps) / len(steps) if steps else 1.0
    return spelt + rounded + rising - (1 - len(set(years)) / len(years))
