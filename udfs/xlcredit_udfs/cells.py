"""What a cell can hold, and the grid that a range or a file becomes."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Self, TypeAlias

import numpy as np

from xlcredit_engine.errors import CreditError, InputError

Cell: TypeAlias = float | str | bool | date | None
Grid: TypeAlias = list[list[Cell]]

ERROR_CODES = frozenset(
    {
        "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA",
        "#SPILL!", "#CONNECT!", "#BLOCKED!", "#UNKNOWN!", "#FIELD!", "#CALC!", "#BUSY!",
    }
)  # fmt: skip


class CellError(str):
    """An error value such as `#NUM!`, with the reason if we know it. Hosts show a real error."""

    reason: str

    def __new__(cls, code: str, reason: str = "") -> Self:
        error = super().__new__(cls, code)
        error.reason = reason
        return error

    @classmethod
    def of(cls, error: CreditError) -> Self:
        return cls(error.code, str(error))


class PassedError(CreditError):
    """An input cell holds an error, which the result repeats."""

    def __init__(self, message: str, code: str = "#VALUE!") -> None:
        super().__init__(message)
        self.code = code


def is_error(cell: object) -> bool:
    return isinstance(cell, CellError) or (isinstance(cell, str) and cell in ERROR_CODES)


def is_empty(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def pass_error(cell: Cell, where: str) -> None:
    """Raise `PassedError` if `cell` holds an error."""
    if is_error(cell):
        reason = getattr(cell, "reason", "") or "Correct that cell first."
        raise PassedError(f"{where} holds {cell}. {reason}", str(cell))


def as_grid(value: Any, name: str) -> Grid:
    """A rectangular grid from one value, a flat list (one row), nested lists or an array."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        return [[value]]
    rows: list[Any] = [row.tolist() if isinstance(row, np.ndarray) else row for row in value]
    nested = [isinstance(row, list | tuple | range) for row in rows]
    if not any(nested):
        rows = [rows]
    elif not all(nested):
        raise InputError(f"{name} mixes rows and single values. Give a list of rows.")
    width = max(map(len, rows))
    if not width:
        raise InputError(f"{name} is empty. Give it at least one cell.")
    return [[*row, *[None] * (width - len(row))] for row in rows]


def table_of(columns: Mapping[str, Any]) -> Grid:
    """A header, and a row per cell of the first column. A single value fills its column."""
    count = len(next(iter(columns.values())))
    filled = [c if isinstance(c, list | np.ndarray) else [c] * count for c in columns.values()]
    return [list(columns), *map(list, zip(*filled, strict=True))]
