"""Series and DataFrames in, and results with their labels out.

pandas is imported only once one of its objects has been seen.
"""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.arguments import Argument
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.options import Options
from xlcredit_udfs.text import to_tenor


def is_labelled(value: Any) -> bool:
    return hasattr(value, "iloc")


def grid_of(table: Any) -> Grid:
    """A table's cells as in a sheet: with its header, and its index if that holds labels."""
    is_series = table.ndim == 1
    frame = table.to_frame() if is_series else table
    header, rows = list(frame.columns), _cells(frame)
    if _has_labels(frame):
        index = frame.index
        header = [*(name or _heading_for(index) for name in index.names), *header]
        rows = [[*labels, *row] for labels, row in zip(_cells(index.to_frame()), rows, strict=True)]
    return rows if is_series and table.name is None else [header, *rows]


def frame_of(header: Sequence[Any], rows: Sequence[Sequence[Any]]) -> Any:
    """A cell with no value is NaN, and `attrs["errors"]` has its reason, by row and column."""
    import pandas

    errors = {
        (number, name): cell.reason
        for number, row in enumerate(rows)
        for name, cell in zip(header, row, strict=False)
        if isinstance(cell, CellError)
    }
    cells = [[np.nan if isinstance(c, CellError) else c for c in row] for row in rows]
    frame = pandas.DataFrame(cells, columns=list(header))
    for place in range(len(header)):
        column = frame.iloc[:, place]
        if column.dtype == object and {type(c) for c in column if c != ""} == {float}:
            frame.isetitem(place, column.mask(column == "").astype(float))
    frame.attrs["errors"] = errors
    return frame


class Labels:
    """The labels of one call's arguments, which line the arguments up and go on its result."""

    def __init__(self, arguments: Sequence[Argument], values: Sequence[Any]) -> None:
        labelled = [
            value
            for argument, value in zip(arguments, values, strict=False)
            if argument.broadcasts and is_labelled(value) and not argument.is_table(value)
        ]
        first = max(labelled, key=lambda value: value.ndim, default=None)
        self.index: Any = None if first is None else first.index
        self.columns: Any = first.columns if first is not None and first.ndim == 2 else None
        self._is_frame = self.columns is not None

    def removed(self, argument: Argument, value: Any) -> Any:
        """The value as the function takes it. Labels that differ are refused, never paired."""
        if isinstance(argument, Options) and isinstance(value, dict):
            return {name: grid_of(v) if is_labelled(v) else v for name, v in value.items()}
        if not is_labelled(value):
            is_lined_up = argument.broadcasts and self.index is not None
            return self._plain(argument.name, value) if is_lined_up else value
        if not argument.broadcasts or argument.is_table(value):
            return grid_of(value)
        if value.ndim == 2:
            value = _in_order(value, self.index, argument.name)
            return _figures(_in_order(value.T, self.columns, argument.name).T)
        if not self._is_frame or not _same_labels(value.index, self.columns):
            return _figures(_in_order(value, self.index, argument.name).to_frame())
        if len(value) > 1 and _same_labels(value.index, self.index):
            raise InputError(
                f"The labels of {argument.name} match both the rows and the columns of the "
                "DataFrame. Label them differently, or pass a column or a row as nested lists."
            )
        return _figures(_in_order(value, self.columns, argument.name).to_frame().T)

    def restored(self, result: Any, name: str) -> Any:
        import pandas

        if not isinstance(result, list):
            return result
        if isinstance(result[0], list) and isinstance(result[0][0], str):
            frame = frame_of(result[0], result[1:])
            is_row_per_label = self.index is not None and len(frame) == len(self.index)
            return frame.set_axis(self.index) if is_row_per_label else frame
        if self.index is None:
            return result
        figures = np.array(result)
        if figures.shape[1] == 1 and self.columns is None:
            return pandas.Series(figures[:, 0], self.index, name=name)
        index, columns = (
            labels if labels is not None and len(labels) == size else None
            for labels, size in zip((self.index, self.columns), figures.shape, strict=True)
        )
        return pandas.DataFrame(figures, index, columns)

    def _plain(self, name: str, value: Any) -> Any:
        """Beside a Series, a flat list pairs with it, as in pandas, and a row gives columns."""
        if self._is_frame or not np.ndim(value):
            return value
        if np.ndim(value) == 2:
            if len(value) == 1 and len(value[0]) > 1 and self.columns is None:
                self.columns = list(value[0])
            return value
        if len(value) not in (1, len(self.index)):
            raise InputError(
                f"{name} has {len(value)} values, and the Series beside it has {len(self.index)}. "
                "Give one for each, or a row such as [[1, 5, 10]] for a column of results each."
            )
        return [[cell] for cell in np.asarray(value, dtype=object).tolist()]


def _same_labels(these: Any, those: Any) -> bool:
    if these.equals(those):
        return True
    return len(these) == len(those) and these.is_unique and bool(these.isin(those).all())


def _in_order(value: Any, labels: Any, name: str) -> Any:
    if not _same_labels(value.index, labels) or not (
        labels.is_unique or labels.equals(value.index)
    ):
        raise InputError(
            f"The labels of {name} differ from those of the other arguments. Align them first, "
            "or pass .to_numpy() to pair them by position."
        )
    return value if value.index.equals(labels) else value.reindex(labels)


def _figures(frame: Any) -> Any:
    """An array where that loses nothing, and otherwise cells, of which a missing one is empty."""
    if all(dtype.kind in "fiu" for dtype in frame.dtypes) and not frame.isna().any(axis=None):
        return frame.to_numpy(dtype=float)
    return _cells(frame)


def _cells(frame: Any) -> Grid:
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def _has_labels(frame: Any) -> bool:
    """Unnamed whole numbers are only row numbers, unless they can be the missing horizons."""
    index = frame.index
    if any(index.names) or index.dtype.kind not in "iu":
        return True
    has_own_labels = "t" in frame.columns or (
        frame.size > 0 and isinstance(frame.iat[0, 0], str | date)
    )
    return not has_own_labels and list(index) != list(range(len(index)))


def _heading_for(index: Any) -> str:
    if all(isinstance(label, date) for label in index):
        return "date"
    return "t" if all(to_tenor(label) is not None for label in index) else "name"
