"""The engine's values, and how a spreadsheet turns one type into another.

A value is a float, text, a bool, None for an empty cell, a dict for an error, or rows of those.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from xlcredit_udfs.dates import day_zero_of, serial_with_time

Rows = list[list[Any]]

ERROR_KINDS = {
    "#NULL!": "Null", "#DIV/0!": "Div", "#VALUE!": "Value", "#REF!": "Ref", "#NAME?": "Name",
    "#NUM!": "Num", "#N/A": "Na", "#SPILL!": "Spill", "#CALC!": "Calc",
}  # fmt: skip
ERROR_CODES = {kind: code for code, kind in ERROR_KINDS.items()}
# The engine's error for what it cannot evaluate. It is never written to a cell.
NOT_IMPLEMENTED = "NImpl"

LOGICALS = {"true": True, "false": False}
_NUMBER = re.compile(
    r"([-+]?)\$?([-+]?)((?:\d+(?:,\d{3})*\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?) *(%?)", re.I | re.ASCII
)
_DAYS = (
    "%Y-%m-%d", "%Y/%m/%d", "%m/%d/%Y", "%m/%d/%y", "%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y",
    "%b %d, %Y", "%B %d, %Y", "%b %Y", "%B %Y", "%b-%Y",
)  # fmt: skip
_TIMES = ("%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_REGIONAL = re.compile(
    rf"""\d\d?[-/.]\d\d?[-/.]\d{{2,4}}(\ .*)?               # 1/2/2024
    | \d+[-/]\d+ | \d+\ \d+/\d+                          # 1-2, 2024-05 and 1 1/2
    | {_MONTH}[-/\ ]?\d\d? | \d\d?[-/\ ]?{_MONTH}        # Jun-28
    | [-+]?\d+,(\d\d?|\d{{4,}})%? | -?[€£¥]\ ?[\d.,]+ | [-\d.,]+\ ?[€£]  # 1,5 and €5
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LONGEST_PLAIN_NUMBER = 20


class Failure(Exception):
    """Ends a function with a spreadsheet's error, such as Failure("Na")."""

    def __init__(self, kind: str | dict[str, str]) -> None:
        self.value = error(kind) if isinstance(kind, str) else kind


class GivingUp(Exception):
    """A patch cannot tell what a spreadsheet would give, so the formula is not evaluated."""


def error(kind: str, message: str = "") -> dict[str, str]:
    return {"type": "Error", "kind": kind, "message": message}


def raise_first_error(*values: Any) -> None:
    cells = (cell for value in values for row in rows_of(value) for cell in row)
    if found := next((cell for cell in cells if isinstance(cell, dict)), None):
        raise Failure(found)


def each(convert: Callable[[Any], Any], value: Any) -> Any:
    """`convert` applied to one value, or to every cell of a grid."""
    if isinstance(value, list):
        return [[convert(cell) for cell in row] for row in value]
    return convert(value)


def rows_of(value: Any) -> Rows:
    return value if isinstance(value, list) else [[value]]


def stretched(grid: Rows, row: int, column: int) -> Any:
    """A cell of a grid whose single row or column repeats, or #N/A beyond the grid."""
    row, column = row if len(grid) > 1 else 0, column if len(grid[0]) > 1 else 0
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else error("Na")


def is_number(value: Any) -> bool:
    return type(value) in (float, int)


def at_15_digits(value: Any) -> Any:
    return float(f"{value:.15g}") if isinstance(value, float) else value


@lru_cache(maxsize=65536)
def number_in(text: str, date1904: bool) -> float | None:
    """The number, date or time that a spreadsheet set to US English reads in `text`."""
    text = text.strip(" ")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if (match := _NUMBER.fullmatch(text)) and not (match[1] and match[2]):
        number = Decimal(match[1] + match[2] + match[3].replace(",", ""))
        return float(number.scaleb(-2) if match[4] else number)
    if not re.fullmatch(r"(\d+[-/: ]|[A-Za-z]{3,9}[- ]\d).*", text):
        return None
    day, clock = re.split(r"(?= ?\b\d\d?:)|$", text, maxsplit=1)
    start, time = _parsed(day, _DAYS), _parsed(clock.strip(), _TIMES)
    if (day and not start) or (clock and not time):
        return None
    serial = serial_with_time(start, day_zero_of(date1904)) if start else 0.0
    return serial + ((time.hour * 3600 + time.minute * 60 + time.second) / 86400 if time else 0.0)


def doubt_about_reading(text: str) -> Iterator[str]:
    """What a spreadsheet makes of some text depends on the computer, which no file records."""
    if _REGIONAL.fullmatch(text.strip(" ")):
        yield "text that a spreadsheet reads by the computer's region or date"


def _parsed(text: str, layouts: tuple[str, ...]) -> datetime | None:
    for layout in layouts:
        with suppress(ValueError):
            return datetime.strptime(text, layout)
    return None


def as_number(value: Any, date1904: bool) -> Any:
    if isinstance(value, str):
        number = number_in(value, date1904)
        return error("Value") if number is None else number
    return value if isinstance(value, dict) else float(value or 0)


def as_strict_number(value: Any, date1904: bool) -> Any:
    return error("Value") if isinstance(value, bool) else as_number(value, date1904)


def as_logical(value: Any) -> Any:
    if isinstance(value, str):
        return LOGICALS.get(value.lower(), error("Value"))
    return value if isinstance(value, dict) else bool(value)


def as_text(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).upper()
    if not is_number(value):
        return value or ""
    number = Decimal(f"{value + 0.0:.15g}").normalize()
    if len(f"{abs(number):f}") <= _LONGEST_PLAIN_NUMBER:
        return f"{number:f}"
    return f"{number.scaleb(-number.adjusted()):f}E{number.adjusted():+03d}"
