"""Functions that stand in where the engine differs from a spreadsheet, on the engine's values."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

# Applies a built-in function to each cell; see `function_kinds`.
EACH = "XLCREDIT_EACH"
# A spreadsheet compares numbers, and joins them to text, at 15 digits.
DIGITS = "XLCREDIT_DIGITS"


def each(convert: Callable[[Any], Any], value: Any) -> Any:
    """`convert` applied to one value, or to every cell of a grid."""
    if isinstance(value, list):
        return [[convert(cell) for cell in row] for row in value]
    return convert(value)


def error(kind: str, message: str = "") -> dict[str, str]:
    return {"type": "Error", "kind": kind, "message": message}


def rows_of(value: Any) -> list[list[Any]]:
    return value if isinstance(value, list) else [[value]]


def stretched(grid: list[list[Any]], row: int, column: int) -> Any:
    """A cell of a grid whose single row or column repeats, or #N/A beyond the grid."""
    row, column = row if len(grid) > 1 else 0, column if len(grid[0]) > 1 else 0
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else error("Na")


def _is_number(value: Any) -> bool:
    return type(value) in (float, int)


def _first_error(*values: Any) -> Any:
    cells = (cell for value in values for row in rows_of(value) for cell in row)
    return next((cell for cell in cells if isinstance(cell, dict)), None)


def _sum_of_pairs(term: Callable[[float, float], float], xs: Any, ys: Any) -> Any:
    """The engine drops blanks from each range apart, which pairs the wrong cells."""
    x, y = ([cell for row in rows_of(value) for cell in row] for value in (xs, ys))
    if len(x) != len(y):
        return error("Na")
    pairs = [pair for pair in zip(x, y, strict=True) if all(map(_is_number, pair))]
    return _first_error(xs, ys) or (sum(term(*pair) for pair in pairs) if pairs else error("Div"))


def _of_matrices(operation: Callable[..., Any], *values: Any) -> Any:
    matrices = [rows_of(value) for value in values]
    if not all(_is_number(cell) for matrix in matrices for row in matrix for cell in row):
        return _first_error(*values) or error("Value")
    try:
        return operation(*(np.array(matrix, dtype=float) for matrix in matrices)).tolist()
    except ValueError as failure:
        return error("Num" if "Singular" in str(failure) else "Value")


_CELL_TESTS: dict[str, Callable[[Any], bool]] = {
    "ISNUMBER": _is_number,
    "ISTEXT": lambda value: isinstance(value, str),
    "ISNONTEXT": lambda value: not isinstance(value, str),
    "ISLOGICAL": lambda value: isinstance(value, bool),
    "ISBLANK": lambda value: value is None,
    "ISERROR": lambda value: isinstance(value, dict),
    "ISNA": lambda value: isinstance(value, dict) and value["kind"] == "Na",
    "ISERR": lambda value: isinstance(value, dict) and value["kind"] != "Na",
}

STAND_INS: dict[str, Callable[..., Any]] = {
    **{name: partial(each, test) for name, test in _CELL_TESTS.items()},
    "SUMXMY2": partial(_sum_of_pairs, lambda x, y: (x - y) ** 2),
    "SUMX2MY2": partial(_sum_of_pairs, lambda x, y: x * x - y * y),
    "SUMX2PY2": partial(_sum_of_pairs, lambda x, y: x * x + y * y),
    "MMULT": partial(_of_matrices, np.matmul),
    "MINVERSE": partial(_of_matrices, np.linalg.inv),
    "MDETERM": partial(_of_matrices, np.linalg.det),
    DIGITS: lambda value: float(f"{value:.15g}") if isinstance(value, float) else value,
}
