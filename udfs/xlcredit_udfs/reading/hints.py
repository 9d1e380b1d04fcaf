"""What the reader is told about a grid, and how its messages point back to the source."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from xlcredit_udfs.arguments import Argument, Text

_UNIT_SPELLINGS = {"%": "percent", "pct": "percent", "bps": "bp", "decimals": "decimal"}
_WITHOUT_OPTIONS = {
    "unit": "a header that names the unit, such as (%)",
    "column": "a header such as pd or rate",
    "curves_in": "names for the curves",
    "date_order": "real dates in place of text",
    "decimal_mark": "real numbers in place of text",
    "map": "a plainer header, or a row or column that says so",
}


@dataclass(frozen=True)
class _Unit(Text):
    def read(self, value: Any) -> str | None:
        return super().read(_UNIT_SPELLINGS.get(str(self._single(value)).strip().lower(), value))


@dataclass(frozen=True)
class _Choices(Text):
    """One text, or from Python a list of them or a mapping of roles to columns."""

    def read(self, value: Any) -> str | None:
        if isinstance(value, Mapping):
            value = [f"{role}={column}" for role, column in value.items()]
        if isinstance(value, list | tuple) and all(isinstance(each, str) for each in value):
            value = " | ".join(value)
        return super().read(value)


READER_SETTINGS: tuple[Argument, ...] = (
    _Unit("unit", "The unit of figures that carry no mark", None, ("decimal", "percent", "bp")),
    Text("column", "The header of the column of values, where there are several", None),
    Text("curves_in", "Which way the curves run", None, ("rows", "columns")),
    Text("date_order", "How to read text such as 01/02/2024", None, ("dmy", "mdy", "ymd")),
    Text("decimal_mark", "How to read text such as 1,234", None, ("point", "comma")),
    _Choices("map", "What a column is, as ROLE=COLUMN:UNIT, with | between several", None),
)


@dataclass(frozen=True)
class Hints:
    """None means "work it out". The first five and `map` are `READER_SETTINGS`.

    `origin` is the date from which dates in place of tenors count. `name` is the range's argument
    or the file's name. The grid's first cell is at `first_row` and `first_column` of its source.
    `takes_options` is false for an argument that no option reaches. `scope` is the flag of a
    second file, such as "rate". `sees_formats` is false for a file that hides its number formats.
    `may_pack` allows a packed `CurveTable`.
    """

    unit: str | None = None
    column: str | None = None
    curves_in: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    origin: date | None = None
    source: Literal["range", "file"] = "range"
    name: str = "the range"
    first_row: int = 1
    first_column: int = 1
    dates_from_1904: bool = False
    takes_options: bool = True
    map: str | None = None
    scope: str = ""
    sees_formats: bool = True
    may_pack: bool = False

    @classmethod
    def from_options(cls, options: Mapping[str, Any], origin: date | None = None) -> "Hints":
        """Hints from a function's options as read. Other options are ignored."""
        given: dict[str, Any] = {each.name: options.get(each.name) for each in READER_SETTINGS}
        return cls(**given, origin=origin)

    def remedy(self, setting: str, *values: str) -> str:
        """How this user says so: "--unit percent or --unit bp", or "the option unit=percent"."""
        if self.scope:
            lead = "" if setting == "map" else f"{setting}="
            return " or ".join(self._flag("map", f"{self.scope}.{lead}{each}") for each in values)
        if self.source == "file":
            return " or ".join(self._flag(setting, value) for value in values)
        if not self.takes_options:
            return _WITHOUT_OPTIONS[setting]
        return "the option " + " or ".join(f"{setting}={value}" for value in values)

    def _flag(self, setting: str, value: str) -> str:
        if self.source != "file":
            return f"the option {setting}={value}"
        is_plain = re.fullmatch(r"[\w.=:%-]+", value)
        return f"--{setting.replace('_', '-')} " + (value if is_plain else f'"{value}"')

    def where(self, row: int, column: int) -> str:
        """The place of `grid[row][column]` in its source."""
        number = self.first_column + column
        letter = f" ({column_letter(number)})" if self.source == "file" else ""
        return f"row {self.first_row + row}, column {number}{letter}"


NO_HINTS = Hints()


def column_letter(number: int) -> str:
    quotient, remainder = divmod(number - 1, 26)
    return (column_letter(quotient) if quotient else "") + chr(ord("A") + remainder)
