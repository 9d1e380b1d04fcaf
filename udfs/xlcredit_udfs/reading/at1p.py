"""A table of AT1P's volatilities becomes its default curve."""

import numpy as np

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import Domain
from xlcredit_engine.structural.at1p import HIGHEST_VOLATILITY, At1pCurve
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records
from xlcredit_udfs.text import to_tenor

BARRIER = Scalar(
    "barrier",
    "The default barrier over today's assets",
    0.4,
    Domain("a decimal above 0 and below 1", 0, 1),
)
SHAPE = Scalar(
    "b",
    "How far the barrier falls as variance accumulates; at 0 it grows with the expected assets",
    0.0,
    Domain("from -10 to 10", -10, 10, True, True),
)

_VOLATILITY = Domain("a decimal (0.3 for 30%)", 0, HIGHEST_VOLATILITY, True, True)
_COLUMNS = (
    Column("t", ("tenor", "years", "time"), "time"),
    Column("sigma", ("volatility", "vol"), "volatility"),
    Column("barrier", required=False),
    Column("b", required=False),
)


def is_at1p_table(grid: Grid) -> bool:
    return {"t", "sigma", "barrier", "b"} <= set(grid[0])


def read_at1p(grid: Grid, hints: Hints) -> At1pCurve:
    """From one volatility, from times and the volatility up to each, or from our own table."""
    if len(grid) == len(grid[0]) == 1:
        sigma = Scalar(hints.name, "a volatility", domain=_VOLATILITY).read(grid)
        return At1pCurve(np.ones(1), np.array([sigma]), BARRIER.default, SHAPE.default)
    if is_at1p_table(grid):
        # Our own volatilities are decimals, however large.
        places = [grid[0].index(column.name) for column in _COLUMNS]
        header: Grid = [["t", "sigma (decimal)", "barrier", "b"]]
        grid = header + [[row[j] for j in places] for row in grid[1:]]
    elif len(grid) == 2 < len(grid[0]) and to_tenor(grid[0][1]) is not None:
        grid = [list(row) for row in zip(*grid, strict=True)]
    records = read_records(grid, _COLUMNS, hints)
    records.require_sound(hints.name)
    order = np.argsort(records["t"])
    times, sigmas = records["t"][order], records["sigma"][order]
    if (np.diff(times, prepend=0) <= 0).any() or (sigmas < 0).any():
        raise DomainError(
            f"In {hints.name}, give each time once and above 0, with a volatility of 0 or more."
        )
    shape = []
    for setting in (BARRIER, SHAPE):
        given = records[setting.name] if setting.name in records else np.empty(0)
        given = np.unique(given[np.isfinite(given)]).tolist()
        if len(given) > 1:
            raise InputError(f"{hints.name} has several values of {setting.name}. Give one.")
        shape.append(setting.read(given[0]) if given else setting.default)
    return At1pCurve(times, sigmas, *shape)
