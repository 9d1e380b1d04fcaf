"""Functions that stand in where the engine differs from a spreadsheet.

Each has a test that fails once the engine no longer needs it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from xlcredit.formulas.function_kinds import argument_kind
from xlcredit.formulas.patches import values
from xlcredit.formulas.patches.arithmetic import ARITHMETIC
from xlcredit.formulas.patches.borrowed import BORROWED
from xlcredit.formulas.patches.coupons import COUPONS
from xlcredit.formulas.patches.criteria import WITH_CRITERIA
from xlcredit.formulas.patches.lookups import LOOKUPS
from xlcredit.formulas.patches.ranges import Range
from xlcredit.formulas.patches.values import Failure, each, error, is_number, rows_of, stretched

# These turn an argument into the type that its function needs; see `function_kinds`.
AS_NUMBER, AS_STRICT_NUMBER = "XLCREDIT_NUMBER", "XLCREDIT_STRICT"
AS_TEXT, AS_LOGICAL = "XLCREDIT_TEXT", "XLCREDIT_LOGICAL"
WHOLE = "XLCREDIT_WHOLE"
# These note a date before March 1900, where no two programs count days alike.
EARLY_DATE, EARLY_YEAR = "XLCREDIT_EARLY", "XLCREDIT_EARLY_YEAR"
# A spreadsheet compares numbers at 15 digits, and gives 0 for a last sum that cancels to as many.
DIGITS, CANCELLED = "XLCREDIT_DIGITS", "XLCREDIT_CANCELLED"
# Copies a range out of the engine once, for all the formulas that search it.
SHARE = "XLCREDIT_SHARE"

_MARCH_1900 = 61
_SHARED = "\ue000range "
_ROUNDING_NOISE = 2.0**-50

_CELL_TESTS: dict[str, Callable[[Any], bool]] = {
    "ISNUMBER": is_number,
    "ISTEXT": lambda value: isinstance(value, str),
    "ISNONTEXT": lambda value: not isinstance(value, str),
    "ISLOGICAL": lambda value: isinstance(value, bool),
    "ISBLANK": lambda value: value is None,
    "ISERROR": lambda value: isinstance(value, dict),
    "ISNA": lambda value: isinstance(value, dict) and value["kind"] == "Na",
    "ISERR": lambda value: isinstance(value, dict) and value["kind"] != "Na",
}


def _trimmed(text: str) -> str:
    """The engine also drops tabs and the hard spaces of pasted web pages."""
    return " ".join(filter(None, text.split(" ")))


_PLAIN = ARITHMETIC | LOOKUPS | {"TRIM": _trimmed, "VALUE": float}
_DATED = WITH_CRITERIA | BORROWED | COUPONS
# These apply themselves to each cell of a range, and can search a shared range.
STAND_INS = frozenset(_PLAIN | _DATED)
PATCHED = STAND_INS | _CELL_TESTS.keys()


def patches(date1904: bool, doubts: set[str]) -> dict[str, Callable[..., Any]]:
    """The functions to give one engine. They add to `doubts` what makes a result unverified."""
    shared: dict[str, Range] = {}

    def share(number: float, beyond: float, cells: Any) -> str:
        shared[ticket := f"{_SHARED}{number}"] = Range(rows_of(cells), int(beyond))
        return ticket

    def note_early(day: Any) -> Any:
        if is_number(day) and day < _MARCH_1900 and not date1904:
            doubts.add("a date that is empty or before March 1900")
        return day

    def note_early_year(year: Any) -> Any:
        if is_number(year) and int(year) in (0, 1900):
            note_early(0)
        return year

    def read(convert: Callable[[Any, bool], Any], value: Any) -> Any:
        if isinstance(value, str):
            doubts.update(values.doubt_about_reading(value))
        return convert(value, date1904)

    by_cell: dict[str, Callable[[Any], Any]] = _CELL_TESTS | {
        AS_NUMBER: partial(read, values.as_number),
        AS_STRICT_NUMBER: partial(read, values.as_strict_number),
        AS_TEXT: values.as_text,
        AS_LOGICAL: values.as_logical,
        EARLY_DATE: note_early,
        EARLY_YEAR: note_early_year,
        WHOLE: lambda value: float(int(value)) if is_number(value) else value,
        DIGITS: values.at_15_digits,
    }
    whole = _PLAIN | {name: partial(function, date1904) for name, function in _DATED.items()}
    return {
        **{name: partial(each, function) for name, function in by_cell.items()},
        **{name: partial(_stand_in, name, function, shared) for name, function in whole.items()},
        SHARE: share,
        CANCELLED: _cancelled,
    }


def _cancelled(total: Any, term: Any) -> Any:
    is_noise = is_number(total) and is_number(term) and abs(total) < _ROUNDING_NOISE * abs(term)
    return 0.0 if is_noise else total


def _stand_in(
    name: str, function: Callable[..., Any], shared: dict[str, Range], *given: Any
) -> Any:
    kinds = [argument_kind(name, position) for position in range(len(given))]
    arguments = list(given)
    for position, value in enumerate(given):
        if kinds[position] == "r":
            known = shared.get(value) if isinstance(value, str) else None
            arguments[position] = known or Range(rows_of(value))
    grids = [argument for argument in arguments if isinstance(argument, list)]
    if not grids:
        rows = _once(function, kinds, arguments)
        return rows if len(rows) > 1 or len(rows[0]) > 1 else rows[0][0]

    def at(row: int, column: int) -> Any:
        cells = [stretched(a, row, column) if isinstance(a, list) else a for a in arguments]
        return _once(function, kinds, cells)[0][0]

    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    return [[at(row, column) for column in range(width)] for row in range(height)]


def _once(function: Callable[..., Any], kinds: list[str], arguments: list[Any]) -> values.Rows:
    for kind, argument in zip(kinds, arguments, strict=True):
        if kind != "v" and isinstance(argument, dict):
            return [[argument]]
    try:
        return rows_of(function(*arguments))
    except Failure as failure:
        return [[failure.value]]
    except (ArithmeticError, ValueError):
        return [[error("Num")]]
