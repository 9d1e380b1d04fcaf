"""A worksheet function, declared once. Every host, the help and the reference derive from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from math import isfinite, isnan
from typing import Any

import numpy as np

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.arguments import AnyCell, Argument
from xlcredit_udfs.cells import Cell, CellError, Grid

_CACHED_CALLS = 256
_LARGEST_CACHED_RANGE = 20_000
# A million cells is a whole column; beyond ten of them, a row and a column met by mistake.
_LARGEST_RESULT = 10_485_760


@dataclass(frozen=True, eq=False)
class Function:
    """One worksheet function.

    `implementation` takes the arguments, read and checked, in order. It returns numbers that
    broadcast to the arguments' shape, or text, or a table as a list of rows with a header.
    `example` holds arguments that work. A `cached` function is too slow to repeat on every
    recalculation. `details` is for the reference page: columns, conventions and limits.
    `no_answer` is the reason to give where the result is NaN, if a better one is known.
    """

    name: str
    category: str
    summary: str
    arguments: tuple[Argument, ...]
    implementation: Callable[..., Any]
    example: tuple[Any, ...]
    details: str = ""
    cached: bool = False
    no_answer: str = ""

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(map(_signature_entry, self.arguments))})"

    @property
    def explains(self) -> bool:
        """Whether it takes a cell's error as its subject, where others pass the error on."""
        return any(isinstance(argument, AnyCell) for argument in self.arguments)

    @property
    def example_formula(self) -> str:
        return f"={self.name}({','.join(map(_literal, self.example))})"

    def __call__(self, *values: Any) -> Any:
        """The result, or a `CreditError`. None omits an argument; [[None]] is an empty cell."""
        if self.cached and (key := _cache_key(values)) is not None:
            result, failure = _cached_call(self, _Call(key, values))
            if failure is not None:
                raise DomainError(failure)
            return [_copy(row) for row in result] if isinstance(result, list) else result
        return self._compute(values)

    def _compute(self, values: Sequence[Any]) -> Any:
        if len(values) > len(self.arguments):
            raise InputError(f"Too many arguments. Write {self.signature}.")
        read = []
        shapes = {}
        for position, argument in enumerate(self.arguments):
            value = values[position] if position < len(values) else None
            if value is None:
                if not argument.optional:
                    raise InputError(
                        f"{argument.name} is empty or missing. Write {self.signature}."
                    )
                value = argument.default
            if value is not None:
                value = argument.read(value)
                if argument.broadcasts and type(value) is np.ndarray:
                    shapes[argument.name] = value.shape
            read.append(value)
        shape = _common_shape(shapes) if shapes else ()
        try:
            with np.errstate(all="ignore"):
                result = self.implementation(*read)
        except (OverflowError, ZeroDivisionError):
            # Python's floats raise where NumPy's give NaN.
            result = np.nan
        if isinstance(result, list):
            return [[_result_cell(cell) for cell in row] for row in result]
        if isinstance(result, str | date):
            return result
        return self._numbers(result, shape)

    def _numbers(self, result: Any, shape: tuple[int, ...]) -> Any:
        if not shape and isinstance(result, float) and isfinite(result):
            return float(result) + 0.0
        numbers = np.asarray(result, dtype=float) + 0.0  # adding 0 turns -0.0 into 0.0
        if shape:
            numbers = np.broadcast_to(numbers, shape)
        if np.isnan(numbers).any():
            raise DomainError(
                self.no_answer
                or f"{self.name} has no value at these inputs: they are beyond what the model or "
                "double precision can represent. Check their sizes and units."
            )
        if np.isinf(numbers).any():
            raise DomainError(
                f"{self.name} is infinite at these inputs; at t = 0 that means that its limit "
                "is infinite. Use a later horizon, or inputs further from default."
            )
        return numbers.tolist()


class _Call:
    """Arguments that compare by content, so that `lru_cache` can hold them."""

    def __init__(self, key: tuple[Any, ...], values: Sequence[Any]) -> None:
        self.key = key
        self.values = values

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Call) and self.key == other.key


@lru_cache(maxsize=_CACHED_CALLS)
def _cached_call(function: Function, call: _Call) -> tuple[Any, str | None]:
    """The result, or why there is none: a solver that gives up is the slowest of all."""
    try:
        return function._compute(call.values), None
    except DomainError as error:
        return None, str(error)


def _cache_key(values: Sequence[Any]) -> tuple[Any, ...] | None:
    """The arguments with their types (TRUE equals 1), or None if they should not be kept."""
    key: list[Any] = []
    pending = list(values)
    while pending:
        value = pending.pop()
        if isinstance(value, list | tuple):
            key.append(len(value))
            pending.extend(value)
        elif value is None or isinstance(value, float | int | str | date):
            key.append((type(value), value))
        else:
            return None
        if len(key) + len(pending) > _LARGEST_CACHED_RANGE:
            return None
    return tuple(key)


def _copy(row: Any) -> Any:
    return list(row) if isinstance(row, list) else row


def _common_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        sizes = ", ".join(
            "{} is {} x {}".format(name, *(1, *shape)[-2:]) for name, shape in shapes.items()
        )
        raise InputError(
            f"The ranges do not line up: {sizes}. Give ranges of one size, or a column and a row."
        ) from None
    if np.prod(shape) > _LARGEST_RESULT:
        raise InputError(
            f"The result would have {np.prod(shape):,} cells; the limit is {_LARGEST_RESULT:,}. "
            "A column against a row gives a grid: check that this is what you meant."
        )
    return shape


def _result_cell(cell: Any) -> Cell:
    if isinstance(cell, np.generic | np.ndarray):
        cell = cell.item()
    if isinstance(cell, float) and not isfinite(cell):
        if isnan(cell):
            return CellError("#N/A", "There is no value for this cell of the table.")
        return CellError("#NUM!", "This value is infinite.")
    if type(cell) in (int, float):
        return cell + 0.0
    return "" if cell is None else cell


def _signature_entry(argument: Argument) -> str:
    if not argument.optional:
        return argument.name
    if argument.default in (None, ""):
        return f"[{argument.name}]"
    return f"[{argument.name}={_literal(argument.default)}]"


def _literal(value: Cell | Grid) -> str:
    if isinstance(value, list):
        return "{" + ";".join(",".join(map(_literal, row)) for row in value) + "}"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float | int):
        return f"{value:.15g}".upper()
    return "" if value is None else '"' + str(value).replace('"', '""') + '"'
