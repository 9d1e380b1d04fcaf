"""A calibration macro: a pure function from a workbook's named ranges to cell writes.

Hosts call `xlcredit.jobs.calibration`. A template declares its own `Macro`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.arguments import REQUIRED, Scalar, Text
from xlcredit_udfs.cells import Cell, Grid, as_grid, is_empty, is_error

# The named cells that say what a workbook is, and the one that shows its macro's report.
TEMPLATE = "xlcredit_template"
FORMAT = "xlcredit_format"
STATUS = "calibration_status"
# In format 1 the macro writes its report in STATUS. Since format 2 it writes it here, with a copy
# of each input, and STATUS is a formula that says when an input differs from its copy.
REPORT = "_calibration_report"
ERROR_IN_COPY = "(error)"

FORMAT_VERSION = 2


def copy_name(name: str) -> str:
    """The name of the range that keeps an input as it was last calibrated."""
    return f"_calibrated_{name}"


class Ranges(dict[str, Grid]):
    """The macro's inputs: a grid for each name that it reads."""

    def cells(self, name: str) -> list[Cell]:
        """The range as a flat list, blanks included."""
        return [cell for row in self[name] for cell in row]

    def number(self, name: str, default: Any = REQUIRED) -> Any:
        """One cell's number. An empty cell is refused unless there is a `default`."""
        return Scalar(name, f"the cell named {name}", default).read(self[name])

    def text(self, name: str, default: Any = REQUIRED) -> Any:
        return Text(name, f"the cell named {name}", default).read(self[name])

    def rows(self, *names: str) -> Grid:
        """Columns side by side, down to the last row that holds anything."""
        rows = [list(row) for row in zip(*map(self.cells, names), strict=False)]
        while rows and all(map(is_empty, rows[-1])):
            rows.pop()
        return rows


@dataclass(frozen=True)
class Outcome:
    """What a macro found: for each name that it writes, a value, a list or a list of rows.

    The rest of each range is cleared, as are None, NaN and error values. `problems` lists the
    rows that failed while the others succeeded.
    """

    values: Mapping[str, Any]
    status: str
    problems: Sequence[str] = ()


class Write(NamedTuple):
    """New values for every cell of a named range. None clears a cell; text is never a formula."""

    name: str
    values: Grid


@dataclass(frozen=True)
class Calibration:
    writes: list[Write]
    status: str
    problems: Sequence[str]


@dataclass(frozen=True)
class Macro:
    """`function` raises a `CreditError` if it cannot calibrate, and then nothing is written."""

    function: Callable[[Ranges], Outcome]
    reads: Sequence[str]
    writes: Sequence[str]
    # Those of them that a workbook may lack, such as ones that a later release added.
    optional: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        """What a host reads: the inputs, and the outputs for their sizes."""
        return [*self._declared, REPORT, *map(copy_name, self.reads)]

    @property
    def _declared(self) -> list[str]:
        return list(dict.fromkeys([*self.reads, *self.writes, STATUS]))

    def run(self, ranges: Mapping[str, Any]) -> Calibration:
        required = [name for name in self._declared if name not in self.optional]
        if missing := [name for name in required if ranges.get(name) is None]:
            raise InputError(
                f"The workbook has no range named {', '.join(missing)}; its cells may have been "
                "deleted. Restore the name, or copy the data into a new template."
            )
        present = [name for name in self.names if ranges.get(name) is not None]
        grids = {name: as_grid(ranges[name], name) for name in present}
        reads, writes = ([n for n in names if n in grids] for names in (self.reads, self.writes))
        outcome = self.function(Ranges({name: as_grid(grids[name], name) for name in reads}))
        if undeclared := set(outcome.values) - set(self.writes):
            raise KeyError(f"The macro does not declare that it writes {sorted(undeclared)}")
        new = {name: _fitted(outcome.values.get(name), grids[name], name) for name in writes}
        for name in reads:
            if (copy := copy_name(name)) in grids:
                new[copy] = _copied(new.get(name, grids[name]), grids[copy], copy)
        report = REPORT if REPORT in grids else STATUS
        new[report] = _fitted(outcome.status, grids[report], report)
        return Calibration([Write(*pair) for pair in new.items()], outcome.status, outcome.problems)


def _copied(source: Grid, target: Grid, name: str) -> Grid:
    """As much as fits. The status says so if an input has outgrown its copy."""
    rows = (row[: len(target[0])] for row in source[: len(target)])
    marked = [[ERROR_IN_COPY if is_error(cell) else cell for cell in row] for row in rows]
    return _fitted(marked, target, name)


def _fitted(value: Any, target: Grid, name: str) -> Grid:
    rows, columns = len(target), len(target[0])
    is_nothing = np.iterable(value) and not list(value)
    grid: Grid = [[None]] if is_nothing else as_grid(value, name)
    if len(grid) == 1 and columns == 1:
        grid = [[cell] for cell in grid[0]]
    if len(grid) > rows or len(grid[0]) > columns:
        raise InputError(
            f"The results need {len(grid)} x {len(grid[0])} cells, but the range {name} has "
            f"{rows} x {columns}. Insert rows inside it, or give less data."
        )
    grid += [[] for _ in range(rows - len(grid))]
    return [[_plain(cell) for cell in row] + [None] * (columns - len(row)) for row in grid]


def _plain(cell: Any) -> Cell:
    if isinstance(cell, np.generic | np.ndarray):
        cell = cell.item()
    if type(cell) in (int, float):
        return cell + 0.0 if np.isfinite(cell) else None
    return None if is_error(cell) or cell == "" else cell
