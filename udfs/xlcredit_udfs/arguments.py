"""The kinds of argument that a worksheet function takes, and how each is read from cells."""

from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import REAL, Domain, Parameter
from xlcredit_udfs.cells import Cell, Grid, as_grid, is_empty, pass_error
from xlcredit_udfs.text import to_date, to_number

# The default of an argument that must be given.
REQUIRED: Any = object()


@dataclass(frozen=True)
class Argument:
    """A named argument. With a `default` it is optional; a default of None means "not given"."""

    name: str
    help: str
    default: Any = REQUIRED

    broadcasts: ClassVar[bool] = False
    # A large number given for it is a date's serial, which depends on the workbook's date system.
    takes_dates: ClassVar[bool] = False

    @property
    def optional(self) -> bool:
        return self.default is not REQUIRED

    def read(self, value: Any) -> Any:
        """The typed value that the implementation receives."""
        raise NotImplementedError

    def is_table(self, frame: Any) -> bool:
        """Whether an argument that broadcasts reads this DataFrame as one table instead."""
        return False

    def _single(self, value: Any) -> Cell:
        grid = as_grid(value, self.name)
        if len(grid) > 1 or len(grid[0]) > 1:
            raise InputError(f"{self.name} takes one value, not a range. Point it at one cell.")
        pass_error(grid[0][0], self.name)
        return grid[0][0]

    def _when_empty(self) -> Any:
        if not self.optional:
            raise InputError(f"{self.name} is empty. Enter a value: {self.help}.")
        return self.default


@dataclass(frozen=True)
class Number(Argument):
    """A number or a range of them, which broadcasts. Read as a NumPy float or array."""

    domain: Domain = REAL

    broadcasts: ClassVar[bool] = True

    @classmethod
    def of(cls, parameter: Parameter) -> "Number":
        default = REQUIRED if parameter.default is None else parameter.default
        return cls(parameter.name, parameter.meaning, default, parameter.domain)

    def read(self, value: Any) -> Values:
        if type(value) is float or type(value) is int:
            if not self.domain.contains(value):
                raise self._outside(value, self.name)
            return np.float64(value)
        numbers = self._numbers(value)
        if numbers is None:
            return None
        inside = self.domain.contains(numbers)
        if not inside.all():
            position = tuple(np.argwhere(~inside)[0])
            raise self._outside(numbers[position], self._where(position, numbers.size))
        return numbers[()]

    def _numbers(self, value: Any) -> Values:
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim <= 2:
            return value.astype(float, copy=False)
        grid = as_grid(value, self.name)
        size = len(grid) * len(grid[0])
        if size == 1 and self.default is None and is_empty(grid[0][0]):
            return None
        numbers = np.array(
            [
                [
                    cell if type(cell) is float else self._number(cell, (row, column), size)
                    for column, cell in enumerate(cells)
                ]
                for row, cells in enumerate(grid)
            ]
        )
        if not isinstance(value, list | tuple | range | np.ndarray):
            return numbers.reshape(())
        is_flat = not isinstance(value[0], list | tuple | range | np.ndarray)
        return numbers[0] if is_flat else numbers

    def _number(self, cell: Cell, position: tuple[int, ...], size: int) -> float:
        if type(cell) is int:
            return float(cell)
        where = self._where(position, size)
        pass_error(cell, where)
        if is_empty(cell):
            raise InputError(f"{where} is empty, and an empty cell is not 0. Enter a number.")
        number = to_number(cell)
        if number is None:
            raise InputError(f"{where} is '{cell}', which is not a number. Enter a number.")
        return number

    def _where(self, position: tuple[int, ...], size: int) -> str:
        if size == 1:
            return self.name
        row, column = (0, *position)[-2:]
        return f"{self.name} (row {row + 1}, column {column + 1} of its range)"

    def _outside(self, value: float, where: str) -> DomainError:
        return DomainError(f"{where} is {value:g}, but it must be {self.domain.words}.")


@dataclass(frozen=True)
class Scalar(Number):
    """Exactly one number. Read as a Python float."""

    broadcasts: ClassVar[bool] = False

    def read(self, value: Any) -> float | None:
        number = super().read(self._single(value))
        return None if number is None else float(number)


@dataclass(frozen=True)
class Count(Scalar):
    """Exactly one whole number. Read as a Python int."""

    def read(self, value: Any) -> int | None:
        number = super().read(value)
        if number is not None and not number.is_integer():
            raise DomainError(f"{self.name} is {number:g}, but it must be a whole number.")
        return None if number is None else int(number)


@dataclass(frozen=True)
class Text(Argument):
    """A word or phrase. With `choices`, one of them in any letter case."""

    choices: tuple[str, ...] = ()

    def read(self, value: Any) -> str | None:
        cell = self._single(value)
        if is_empty(cell):
            return self._when_empty()
        text = f"{cell:g}" if isinstance(cell, float) else str(cell).strip()
        if not self.choices:
            return text
        for choice in self.choices:
            if _plain(choice) == _plain(text):
                return choice
        raise InputError(f"{self.name} is '{text}'. Choose one of: {', '.join(self.choices)}.")


@dataclass(frozen=True)
class Flag(Argument):
    """TRUE or FALSE."""

    def read(self, value: Any) -> bool:
        cell = self._single(value)
        if is_empty(cell):
            return self._when_empty()
        word = str(cell).strip().lower()
        if word in ("true", "yes", "1", "1.0"):
            return True
        if word in ("false", "no", "0", "0.0"):
            return False
        raise InputError(f"{self.name} is '{cell}'. Enter TRUE or FALSE.")


@dataclass(frozen=True)
class Date(Argument):
    """One date: a date cell, its serial number, or text such as 2024-05-03."""

    takes_dates = True

    def read(self, value: Any) -> date | None:
        cell = self._single(value)
        if is_empty(cell):
            return self._when_empty()
        day = to_date(cell)
        if day is None:
            raise InputError(f"{self.name} is '{cell}', which is not a date. Write 2024-05-03.")
        return day


@dataclass(frozen=True)
class Range(Argument):
    """A table, read as a grid for the table reader. There `#N/A` marks a missing value."""

    def read(self, value: Any) -> Any:
        grid = as_grid(value, self.name)
        if all(is_empty(cell) for cells in grid for cell in cells):
            return self._when_empty()
        self._pass_errors(grid)
        return grid

    def _pass_errors(self, grid: Grid) -> None:
        is_table = len(grid) * len(grid[0]) > 1
        for row, cells in enumerate(grid, 1):
            for column, cell in enumerate(cells, 1):
                if isinstance(cell, str) and not (is_table and cell == "#N/A"):
                    pass_error(cell, f"{self.name} (row {row}, column {column} of its range)")


@dataclass(frozen=True)
class AnyCell(Argument):
    """One cell as it is, error and all. A host attaches the error's reason to a `CellError`."""

    def read(self, value: Any) -> Any:
        return as_grid(value, self.name)[0][0]


def _plain(word: str) -> str:
    return word.lower().replace("_", "-").replace(" ", "-")
