"""What the firm-value functions share: the drift and a table of results."""

from collections.abc import Mapping, Sequence

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import Domain
from xlcredit_udfs.arguments import Number, Scalar
from xlcredit_udfs.cells import CellError, Grid

NO_ANSWER = "The model has no answer at these inputs. Check their sizes and units."

DRIFT = Number(
    "drift",
    "Expected return on the assets, for a real-world figure; omit it for a risk-neutral one",
    None,
    Domain("a decimal between -5 and 5 (0.08 for 8%)", -5, 5),
)


def growth(rate: Values, drift: Values) -> Values:
    return rate if drift is None else drift


def row_per_case(columns: Mapping[str, Values], failure: str = NO_ANSWER) -> Grid:
    """A header, and a row for each cell of arguments that lie along one column or one row."""
    arrays = np.broadcast_arrays(*columns.values())
    if arrays[0].ndim == 2 and min(arrays[0].shape) > 1:
        raise InputError(
            "The result has a row per case, so the ranges must all be columns or all be rows. "
            "These make a grid of {} x {}.".format(*arrays[0].shape)
        )
    table = np.column_stack([array.ravel() for array in arrays])
    rows: Grid = [list(columns), *table.tolist()]
    lacking = np.isnan(table)
    if lacking.any(axis=1).all():
        raise DomainError(failure)
    for row, column in np.argwhere(lacking):
        rows[row + 1][column] = CellError("#NUM!", failure)
    return rows


def with_warnings(table: Grid, doubts: Mapping[int, Sequence[str]]) -> Grid:
    """The table of cases, with a last column `warning` if any case has one."""
    if not doubts:
        return table
    rows = ([*row, "; ".join(doubts.get(i, ()))] for i, row in enumerate(table[1:]))
    return [[*table[0], "warning"], *rows]


def single(*arguments: Number) -> tuple[Scalar, ...]:
    """The same arguments, each for one number."""
    return tuple(Scalar(each.name, each.help, each.default, each.domain) for each in arguments)
