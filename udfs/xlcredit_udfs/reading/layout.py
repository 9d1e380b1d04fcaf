"""Where a table of curves has its header, and which way its tenors run."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block, NoTable
from xlcredit_udfs.reading.labels import CHANGED, NOTHING, PD_BASES, understand
from xlcredit_udfs.reading.measures import DESCRIPTIONS
from xlcredit_udfs.reading.notation import LONGEST_TENOR, is_date
from xlcredit_udfs.reading.tenor_lines import (
    any_figure,
    can_be_times,
    is_calendar,
    is_round,
    is_tenor_word,
    is_time,
    likeness,
    mostly_times,
    years_of,
)
from xlcredit_udfs.text import to_figure, to_tenor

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
        figures = sum(any_figure(cell) is not None for cell in row[:_SAMPLE])
        # Below rows of figures, a table starts only at a header; else they are part of it.
        may_start = not passed_figures or figures < 2 or _is_labelled(row) or block.follows_gap(i)
        if may_start and (layout := _layout_at(block, i)):
            return layout
        passed_figures = figures > 1 and holds_figures(row)
    raise NoTable(
        f"Found no table of {DESCRIPTIONS[quantity]} in {block.hints.name}. Give tenors "
        "such as 1, 5Y or 6M in a header row or in the first column, with the figures beside them. "
        f"If they are there already, add {block.hints.remedy('map', 'tenor=COLUMN')}; if all "
        f"figures have one tenor, add {block.hints.remedy('map', 'tenor=5Y')}."
    )


def holds_figures(cells: Sequence[Cell]) -> bool:
    """Whether cells that might be names hold figures other than years, dates and identifiers."""
    figures = [figure for cell in cells[:_SAMPLE] if (figure := any_figure(cell))]
    return any(each.unit or each.number < 1900 or each.number % 1 for each in figures)


def _is_labelled(row: list[Cell]) -> bool:
    return any(headers.has_role(cell, "tenor", "name", "date", "row") for cell in row[:_SAMPLE])


def _layout_at(block: Block, i: int) -> Across | Down | None:
    row = block.row(i)
    if (i, block.height, block.width) == (0, 2, 1) and any_figure(block.cell(1, 0)):
        return Across(0) if is_time(block, row[0]) and can_be_times(block, row, False) else None
    if sum(not is_empty(cell) for cell in row) < 2 and not is_tenor_word(row[-1]):
        return None
    curves_in = block.hints.curves_in
    across = _tenors_along(block, i) if curves_in != "columns" else []
    down = _named_time_column(block, i) if curves_in != "rows" else None
    if down and _has_plain_values(row) and not any(to_tenor(cell) for cell in across):
        return down
    if down:
        across = [cell for cell in across if understand(cell).measure != CHANGED]
    if down and len(across) > 1:
        times = block.column(down.column, down.start, down.start + _SAMPLE)
        if likeness(block, times) < 2 or len(across) < sum(not is_empty(c) for c in row) / 2:
            down = down if likeness(block, across) < 1.5 else None
        elif all(to_tenor(cell) is not None for cell in across) and likeness(block, across) >= 2:
            raise _either_way(block)
    if down:
        return down
    if curves_in != "rows" and (down := _times_in_first_column(block, i, across)):
        return down
    if across and _is_header(block, i, across):
        return Across(i)
    return _time_beside_names(block, i) if curves_in != "rows" else None


def _has_plain_values(row: list[Cell]) -> bool:
    labels = map(understand, row[:_SAMPLE])
    kinds = ("spread", "upfront", "pd", "survival", *PD_BASES)
    return any(e.measure in kinds and e.tenor is None and e.number is None for e in labels)


def _times_in_first_column(block: Block, i: int, across: list[Cell]) -> Down | None:
    """Tenors with no header that we know, starting in row i, if they beat that row's own."""
    row = block.row(i)
    filled = [j for j, cell in enumerate(row) if not is_empty(cell)]
    first = filled[0]
    below = block.column(first, i, i + _SAMPLE)
    if not (is_time(block, row[first]) and mostly_times(block, below)):
        return None
    has_row_names = across and first and not is_empty(block.cell(i + 1, first - 1))
    if has_row_names or not any(map(any_figure, row[first + 1 :])):
        return None
    is_pair = len(filled) == 2
    if len(across) > len(filled) / 2 and not _names_above(block, i, first):
        along, downward = likeness(block, across), likeness(block, below)
        # A block two cells wide or high is most often one curve.
        lead = downward - along + (is_pair and len(below) > 2) - (len(below) == 2 and not is_pair)
        winner, loser = (downward, along) if lead >= 0 else (along, downward)
        if winner < 1.5 and loser >= 2:
            raise _either_way(block)
        if lead < 0:
            return None
    last = block.column(first, max(i + _SAMPLE, block.height - 1)) if is_pair else []
    # Were the first column one more horizon of cumulative PDs, it would never exceed the second.
    pairs = zip(
        map(any_figure, below),
        map(any_figure, block.column(filled[1], i, i + _SAMPLE)),
        strict=True,
    )
    exceeds = likeness(block, below) >= 1 and all(a.number > b.number for a, b in pairs if a and b)
    is_said = block.hints.curves_in == "columns" or _names_above(block, i, first)
    if is_said or can_be_times(block, [*below, *last], is_pair or exceeds):
        return Down(i - _has_header(block, i, first), i, first)
    return None


def _either_way(block: Block) -> InputError:
    return InputError(
        f"Both the first row and the first column of {block.hints.name} could be the tenors. "
        f"Add {block.hints.remedy('curves_in', 'rows', 'columns')}."
    )


def _tenors_along(block: Block, i: int) -> list[Cell]:
    """The cells of row i that could be tenors, if there are figures under them."""
    row = block.row(i)[:2000]
    marks = block.notation.marks
    tenors = [(j, headers.tenor_in(cell, marks)) for j, cell in enumerate(row)]
    columns = [j for j, tenor in tenors if tenor is not None and tenor <= LONGEST_TENOR]
    if not columns:
        columns = [j for j, cell in enumerate(row) if is_calendar(block, cell)]
        columns = columns if len(columns) > 1 else []
    below = (cell for j in columns for cell in block.column(j, i + 1, i + _SAMPLE))
    return [row[j] for j in columns] if any(any_figure(cell) for cell in below) else []


def _is_header(block: Block, i: int, tenors: list[Cell]) -> bool:
    """Whether a row of numbers is the tenors, and not a first curve or a line of a title."""
    row = block.row(i)
    is_labelled = _is_labelled(row)
    filled, below = (sum(not is_empty(cell) for cell in block.row(k)) for k in (i, i + 1))
    if len(tenors) == 1:
        if below > filled + 1 or (i + 2 < block.height and len(_tenors_along(block, i + 1)) > 1):
            return False
        return is_labelled or is_tenor_word(tenors[0])
    if block.hints.curves_in == "rows" or any(map(is_tenor_word, tenors)):
        return True
    if is_labelled:
        return likeness(block, tenors) >= 0.8
    if len(tenors) == filled:
        return likeness(block, tenors) >= 0.9 and can_be_times(block, tenors, i + 2 == block.height)
    # Under a label that we do not know, the row could be a curve, so its numbers must be round.
    corner = next(cell for cell in row if not is_empty(cell))
    is_repeated = corner in block.column(row.index(corner), i + 1, i + 3)
    all_round = all(map(is_round, years_of(block, tenors)))
    return all_round and not is_repeated and not headers.is_rating(corner) and not is_date(corner)


def _named_time_column(block: Block, i: int) -> Down | None:
    row = block.row(i)
    times = [j for j in headers.ranked(row[:200], "tenor") if row.index(row[j]) == j]
    for j in (*times, *headers.ranked(row[:200], "date")[:1]):
        below = block.column(j, i + 1, i + _SAMPLE)
        if (headers.period_in([row[j]]) or block.everywhere.get("tenor", NOTHING).time_unit) == "d":
            below = [to_tenor(cell, period="d") if any_figure(cell) else cell for cell in below]
        start = next((k for k, cell in enumerate(below[:4]) if is_time(block, cell)), None)
        if start is None or not mostly_times(block, below[start:]):
            continue
        # "Trade date" may be one of the inputs above the header.
        if any(headers.is_plainly(cell, "tenor") for cell in below[:start]) and j not in times:
            continue
        # So may "End date", above the dates of a history.
        if any(headers.is_plainly(cell, "date") for cell in below[:start]) and is_date(
            below[start]
        ):
            continue
        if j not in times and _tenors_along(block, i):
            continue
        first_row = block.row(i + 1 + start)
        # "Year" may be a banner over a row of tenors.
        banner = [k for k in range(j, block.width) if is_empty(row[k]) or row[k] == row[j]]
        is_banner = len(banner) > 1 or j + 1 == block.width
        under = [first_row[k] for k in [j, *banner] if not is_empty(first_row[k])]
        if is_banner and not start and len(under) > 2 and likeness(block, under[1:]) >= 1.5:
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
    if to_figure(row[0]) or not any_figure(row[-1]):
        return None
    is_long = len(set(names)) < len(names) and is_time(block, row[j])
    if is_long and all(map(is_round, years_of(block, times))) and len(set(times)) > 1:
        return Down(i - _has_header(block, i, j), i, j)
    return None


def _has_header(block: Block, start: int, column: int) -> bool:
    """Whether the row above `start` names the columns. A title fills only the first."""
    return bool(start) and any(not is_empty(cell) for cell in block.row(start - 1)[column + 1 :])


def _names_above(block: Block, start: int, column: int) -> bool:
    above = block.row(start - 1)[column + 1 :] if start else []
    are_words = all(isinstance(cell, str) and not is_empty(cell) for cell in above)
    return bool(above) and are_words and len(set(above)) == len(above)
