"""Where a table of curves has its header, and which way its tenors run."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.tables import headers
from xlcredit_udfs.tables.block import HEADER_DEPTH, Block, NoTable
from xlcredit_udfs.tables.notation import LONGEST_TENOR, is_date
from xlcredit_udfs.tables.text import POINT, Figure, to_date, to_figure, to_tenor

_SAMPLE = 40


@dataclass(frozen=True)
class Across:
    """Tenors run along row `header`, with a curve in each row below."""

    header: int


@dataclass(frozen=True)
class Down:
    """Tenors run down `column` from row `start`. Rows from `top` to there are its header."""

    top: int
    start: int
    column: int


def find_layout(block: Block, quantity: str) -> Across | Down:
    passed_figures = False
    for i in range(min(block.height, HEADER_DEPTH)):
        row = block.row(i)
        figures = sum(_figure(cell) is not None for cell in row[:_SAMPLE])
        # Below rows of figures, a table starts only at a header; else they are part of it.
        may_start = not passed_figures or figures < 2 or _is_labelled(row) or _follows_gap(block, i)
        if may_start and (layout := _layout_at(block, i)):
            return layout
        passed_figures = figures > 1
    raise NoTable(
        f"Found no table of {headers.DESCRIPTIONS[quantity]} in {block.hints.name}. Give tenors "
        "such as 1, 5Y or 6M in a header row or in the first column, with the figures beside them."
    )


def holds_figures(cells: Sequence[Cell]) -> bool:
    """Whether cells that might be names hold figures other than years, dates and identifiers."""
    figures = [figure for cell in cells[:_SAMPLE] if (figure := _figure(cell))]
    return any(each.unit or each.number < 1900 or each.number % 1 for each in figures)


def _is_labelled(row: list[Cell]) -> bool:
    keys = [headers.key_of(cell) for cell in row[:_SAMPLE] if isinstance(cell, str)]
    return any(key in headers.TIME + headers.NAME + headers.DATE for key in keys)


def _follows_gap(block: Block, i: int) -> bool:
    return block.rows[i] > block.rows[i - 1] + 1


def _layout_at(block: Block, i: int) -> Across | Down | None:
    row = block.row(i)
    if (i, block.height, block.width) == (0, 2, 1) and _figure(block.cell(1, 0)):
        return Across(0) if _is_time(block, row[0]) and _can_be_times(block, row, False) else None
    if sum(not is_empty(cell) for cell in row) < 2 and not _is_tenor_word(row[-1]):
        return None
    curves_in = block.hints.curves_in
    across = _tenors_along(block, i) if curves_in != "columns" else []
    down = _named_time_column(block, i) if curves_in != "rows" else None
    if down and len(across) > 1:
        times = block.column(down.column, down.start, down.start + _SAMPLE)
        if _likeness(block, times) < 2 or len(across) < sum(not is_empty(c) for c in row) / 2:
            down = down if _likeness(block, across) < 1.5 else None
        elif all(to_tenor(cell) is not None for cell in across) and _likeness(block, across) >= 2:
            raise InputError(
                f"Both the header and the first column of {block.hints.name} could be the tenors. "
                f"Add {block.hints.remedy('curves_in', 'rows', 'columns')}."
            )
    if down:
        return down
    first = next(j for j, cell in enumerate(row) if not is_empty(cell))
    below = block.column(first, i, i + _SAMPLE)
    starts_with_time = _is_time(block, row[first]) and _mostly_times(block, below)
    has_figures = any(_figure(cell) for cell in row[first + 1 :])
    has_row_names = across and first and not is_empty(block.cell(i + 1, first - 1))
    if starts_with_time and has_figures and not has_row_names and curves_in != "rows":
        along, downward = _likeness(block, row[first:]), _likeness(block, below)
        pairs = sum(not is_empty(cell) for cell in row) == 2
        along += len(below) == 2 and not pairs
        downward += pairs and len(below) > 2
        is_down = not across or downward >= along or _names_above(block, i, first)
        if is_down and _can_be_times(block, below, pairs):
            return Down(i - _has_header(block, i, first), i, first)
    if across and _is_header(block, i, across):
        return Across(i)
    return _time_beside_names(block, i) if curves_in != "rows" else None


def _tenors_along(block: Block, i: int) -> list[Cell]:
    """The cells of row i that could be tenors, if there are figures under them."""
    row = block.row(i)[:2000]
    marks = block.notation.marks
    tenors = [(j, headers.tenor_in(cell, marks)) for j, cell in enumerate(row)]
    columns = [j for j, tenor in tenors if tenor is not None and tenor <= LONGEST_TENOR]
    if not columns:
        columns = [j for j, cell in enumerate(row) if _is_calendar(block, cell)]
        columns = columns if len(columns) > 1 else []
    below = (cell for j in columns for cell in block.column(j, i + 1, i + _SAMPLE))
    return [row[j] for j in columns] if any(_figure(cell) for cell in below) else []


def _is_header(block: Block, i: int, tenors: list[Cell]) -> bool:
    """Whether a row of numbers is the tenors, and not a first curve or a line of a title."""
    row = block.row(i)
    is_labelled = _is_labelled(row)
    filled, below = (sum(not is_empty(cell) for cell in block.row(k)) for k in (i, i + 1))
    if len(tenors) == 1:
        if below > filled + 1 or (i + 2 < block.height and len(_tenors_along(block, i + 1)) > 1):
            return False
        return is_labelled or _is_tenor_word(tenors[0])
    if block.hints.curves_in == "rows" or any(map(_is_tenor_word, tenors)):
        return True
    if is_labelled:
        return _likeness(block, tenors) >= 0.8
    if len(tenors) == filled:
        return _likeness(block, tenors) >= 0.9 and _can_be_times(
            block, tenors, i + 2 == block.height
        )
    # Under a label that we do not know, the row could be a curve, so its numbers must be round.
    corner = next(cell for cell in row if not is_empty(cell))
    is_repeated = corner in block.column(row.index(corner), i + 1, i + 3)
    is_round = all(map(_is_round, _years(block, tenors)))
    return is_round and not is_repeated and not headers.is_rating(corner) and not is_date(corner)


def _named_time_column(block: Block, i: int) -> Down | None:
    row = block.row(i)
    keys = [headers.key_of(cell) if isinstance(cell, str) else "" for cell in row[:200]]
    for key in (*headers.TIME, *headers.DATE):
        if key not in keys:
            continue
        j = keys.index(key)
        below = block.column(j, i + 1, i + _SAMPLE)
        start = next((k for k, cell in enumerate(below[:4]) if _is_time(block, cell)), None)
        if start is None or not _mostly_times(block, below[start:]):
            continue
        if key in headers.DATE and _tenors_along(block, i):
            continue
        first_row = block.row(i + 1 + start)
        # "Year" may be a banner over a row of tenors.
        banner = [k for k in range(j, block.width) if is_empty(row[k]) or row[k] == row[j]]
        is_banner = len(banner) > 1 or j + 1 == block.width
        under = [first_row[k] for k in [j, *banner] if not is_empty(first_row[k])]
        if is_banner and not start and len(under) > 2 and _likeness(block, under[1:]) >= 1.5:
            continue
        if block.width > 1:
            return Down(i, i + 1 + start, j)
    return None


def _time_beside_names(block: Block, i: int) -> Down | None:
    """A long table whose tenors have no header that we know: name, [date], tenor, value."""
    if block.width not in (3, 4) or i + 1 >= block.height:
        return None
    row, j = block.row(i), block.width - 2
    names, times = block.column(0, i, i + _SAMPLE), block.column(j, i, i + _SAMPLE)
    if to_figure(row[0]) or not _figure(row[-1]):
        return None
    is_long = len(set(names)) < len(names) and _is_time(block, row[j])
    if is_long and all(map(_is_round, _years(block, times))) and len(set(times)) > 1:
        return Down(i - _has_header(block, i, j), i, j)
    return None


def _has_header(block: Block, start: int, column: int) -> bool:
    """Whether the row above `start` names the columns. A title fills only the first."""
    return bool(start) and any(not is_empty(cell) for cell in block.row(start - 1)[column + 1 :])


def _names_above(block: Block, start: int, column: int) -> bool:
    above = block.row(start - 1)[column + 1 :] if start else []
    are_words = all(isinstance(cell, str) and not is_empty(cell) for cell in above)
    return bool(above) and are_words and len(set(above)) == len(above)


def _can_be_times(block: Block, cells: Sequence[Cell], has_one_curve: bool) -> bool:
    """Numbers with no header may be one more curve, selected without its tenors."""
    years = _years(block, cells)
    if any(_is_tenor_word(cell) or is_date(cell) for cell in cells):
        return True
    if sum(map(_is_round, years)) >= 0.8 * len(years) or (has_one_curve and max(years) >= 1):
        return True
    steps = [later - earlier for earlier, later in pairwise([0.0, *filter(None, years)])]
    return len(steps) > 4 and max(steps) - min(steps) < 1e-9


def _is_tenor_word(cell: Cell) -> bool:
    return _figure(cell) is None and headers.tenor_in(cell) is not None


def _figure(cell: Cell) -> Figure | None:
    """Enough to tell a figure from a word; its value waits for the table's own separators."""
    return to_figure(cell, POINT)


def _is_calendar(block: Block, cell: Cell) -> bool:
    """A bare number is a date only if we have a date to count from."""
    return is_date(cell) and (block.hints.origin is not None or to_figure(cell) is None)


def _is_time(block: Block, cell: Cell) -> bool:
    return to_tenor(cell, block.notation.marks) is not None or is_date(cell)


def _mostly_times(block: Block, cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    times = [k for k, cell in enumerate(filled) if _is_time(block, cell)]
    return bool(times) and len(times) > (times[-1] + 1) / 2 and not _names_follow(filled, times)


def _names_follow(cells: list[Cell], times: list[int]) -> bool:
    """One tenor over a column of names is a curve called 3M, or a line of a title."""
    return len(times) == 1 and len(cells) > 1 and not any(map(headers.is_note, cells[1:2]))


def _years(block: Block, cells: Sequence[Cell]) -> list[float]:
    years = []
    for cell in cells:
        if is_date(cell):
            # Only their order and roundness matter here.
            years.append(((to_date(cell) or date.min).toordinal() - 693_000) / 4_000)
        elif (tenor := headers.tenor_in(cell, block.notation.marks)) is not None:
            years.append(tenor)
    return years


def _is_round(years: float) -> bool:
    return years <= 50 and abs(years * 12 - round(years * 12)) < 0.005


def _likeness(block: Block, cells: Sequence[Cell]) -> float:
    """How much a line looks like tenors: a point each for round, rising and spelt out."""
    years = _years(block, cells)
    if not years:
        return 0.0
    spelt = sum(_is_tenor_word(cell) or is_date(cell) for cell in cells) / len(years)
    rounded = max(spelt, sum(map(_is_round, years)) / len(years))
    steps = [later > earlier for earlier, later in pairwise(years)]
    rising = sum(steps) / len(steps) if steps else 1.0
    return spelt + rounded + rising - (1 - len(set(years)) / len(years))
