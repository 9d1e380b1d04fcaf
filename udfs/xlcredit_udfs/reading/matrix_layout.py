"""Where a transition matrix stands in a grid, and the state that each row and column is for."""

from dataclasses import dataclass

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.reading.block import Block, NoTable
from xlcredit_udfs.reading.hints import NO_HINTS
from xlcredit_udfs.reading.states import defaults_among, is_withdrawn, state_key
from xlcredit_udfs.text import POINT, is_missing, to_figure, to_text

_HEADER_DEPTH, _LABEL_COLUMNS = 20, 3


@dataclass(frozen=True)
class MatrixLayout:
    """Labels by their places in the block. `titles` are the rows of words above the figures."""

    rows: dict[int, str]
    columns: dict[int, str]
    titles: list[str]


def is_matrix(grid: Grid) -> bool:
    """Whether the same ratings label rows and columns, with a column for default."""
    block = Block.of(grid[: _HEADER_DEPTH * 4], NO_HINTS)
    corner = _corner(block)
    return corner is not None and bool(defaults_among(map(to_text, block.row(corner[0]))))


def find_matrix(block: Block) -> MatrixLayout:
    """Labels may stand on both sides, on one or on none."""
    corner = _corner(block)
    if corner is None:
        return _partly_labelled(block)
    top, left = corner
    rows = [i for i in range(top + 1, block.height) if _is_data(block.row(i)[left + 1 :])]
    # Under each rate, S&P prints its standard deviation in brackets, in a row with no label.
    rows = [i for i in rows if to_text(block.cell(i, left)) or not _is_bracketed(block.row(i))]
    return MatrixLayout(
        {i: to_text(block.cell(i, left)) for i in rows},
        {
            j: to_text(block.cell(top, j)) or (to_text(block.cell(top - 1, j)) if top else "")
            for j in range(left + 1, block.width)
            if _is_data([block.cell(i, j) for i in rows]) or to_text(block.cell(top, j))
        },
        [*block.titles(top), to_text(block.cell(top, left))],
    )


def _corner(block: Block) -> tuple[int, int] | None:
    """Where the row of labels meets the column of them."""
    shared = {
        (i, j): _shared_labels(block, i, j)
        for i in range(min(block.height - 1, _HEADER_DEPTH))
        for j in range(min(block.width - 1, _LABEL_COLUMNS))
    }
    return max(shared, key=shared.__getitem__) if any(shared.values()) else None


def _shared_labels(block: Block, i: int, j: int) -> int:
    if _is_figure(block.cell(i, j)):
        return 0
    across, down = block.row(i)[j + 1 :], block.column(j, i + 1, i + 1 + block.width * 2)
    keys = [{state_key(to_text(cell)) for cell in cells} - {""} for cells in (across, down)]
    return len(keys[0] & keys[1])


def _partly_labelled(block: Block) -> MatrixLayout:
    rows = [i for i in range(block.height) if _is_data(block.row(i))]
    if not rows or block.width < 2:
        raise _no_matrix(block)
    titles = block.titles(rows[0])
    has_row_labels = not any(_is_figure(block.cell(i, 0)) for i in rows)
    if not has_row_labels and rows[0] and all(map(to_text, block.row(rows[0] - 1))):
        columns = dict(enumerate(map(to_text, block.row(rows[0] - 1))))
        states = [label for label in columns.values() if not is_withdrawn(label)]
        if len(states) - len(rows) not in (0, 1):
            raise _no_matrix(block)
        return MatrixLayout(dict(zip(rows, states, strict=False)), columns, titles[:-1])
    places = range(1 if has_row_labels else 0, block.width)
    labels = [
        to_text(block.cell(i, 0)) if has_row_labels else f"R{number}"
        for number, i in enumerate(rows, 1)
    ]
    if len(places) == len(rows):
        if not has_row_labels:
            labels[-1] = "D"
        states = labels
    elif len(places) == len(rows) + 1 and not defaults_among(labels):
        states = [*labels, "D"]
        # A last row that never leaves is default, so the last column would be the withdrawn.
        moves = [to_figure(block.cell(rows[-1], j), POINT) for j in places if j != places[-2]]
        if not any(move and move.number for move in moves):
            raise _no_matrix(block)
    else:
        raise _no_matrix(block)
    return MatrixLayout(
        dict(zip(rows, labels, strict=True)), dict(zip(places, states, strict=True)), titles
    )


def _is_figure(cell: Cell) -> bool:
    return to_figure(cell, POINT) is not None


def _is_data(cells: list[Cell]) -> bool:
    return any(map(_is_figure, cells))


def _is_bracketed(cells: list[Cell]) -> bool:
    """A spreadsheet turns (7.14) into a negative number."""
    figures = [to_figure(cell, POINT) for cell in cells if not is_missing(cell)]
    return all(figure is not None and figure.number <= 0 for figure in figures)


def _no_matrix(block: Block) -> InputError:
    return NoTable(
        f"Found no transition matrix in {block.hints.name}. Give the ratings down the first "
        "column, and the same ratings along the first row, then D and, if there is one, NR."
    )
