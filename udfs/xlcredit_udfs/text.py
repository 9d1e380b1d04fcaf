"""Numbers, dates and tenors as people type them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime
from math import isfinite
from numbers import Real
from typing import NamedTuple

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.dates import FIRST_SERIAL, LAST_SERIAL, date_of

PER_UNIT = {"decimal": 1.0, "percent": 100.0, "bp": 10_000.0}
DAYS_A_YEAR = 365.0
PER_YEAR = {"y": 1.0, "m": 12.0, "w": DAYS_A_YEAR / 7, "d": DAYS_A_YEAR}

_MISSING = frozenset(
    {"", "-", "--", "---", ".", "..", "...", "n/a", "na", "n.a.", "n.a", "#n/a", "#n/a n/a", "#na"}
    | {"nan", "null", "none", "<na>", "nat", "nm", "n.m.", "n/m", "missing", "\\n"}
)
_PUNCTUATION = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", "")
    | {"\u2019": "'"}
)
_CURRENCY = r"(?:[$€£¥]|us\$|usd|eur|gbp|chf|jpy)"
_NUMBER = (
    rf"(?P<sign>[-+]?) ?{_CURRENCY}? ?(?P<late_sign>-?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?P<exponent>e[-+]?\d+)?(?P<last_sign>-?) ?"
    rf"(?:(?P<percent>%|pct|per ?cent)|(?P<bp>bps?|basis points?)|{_CURRENCY})?"
)
_GROUPED = r"[1-9]\d{0,2}(?:([.,' ])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})"
_EITHER_WAY = r"[1-9]\d{0,2}[.,]\d{3}"

_MONTHS = (
    "january february march april may june july august september october november december"
)  # fmt: skip
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
_TIME_OF_DAY = (
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+][\d:]+)?$"
)
_LAST_SHORT_YEAR = 69

_PERIOD = r"(?:y(?:ears?|rs?)?|m(?:onths?|ths?|os?)?|w(?:eeks?|ks?)?|d(?:ays?)?)(?![a-z])\.?"
_AMOUNT = r"\d+(?:[.,]\d+)?"


class Percent(float):
    """A decimal that a workbook shows as a percentage, so that its unit is known."""


class Figure(NamedTuple):
    """A number as written, and the unit that it is marked with, if any."""

    number: float
    unit: str = ""


class Marks(NamedTuple):
    """What the separator in a number such as 1,234 is known to mean."""

    decimal: str = "."
    thousands: str = ""


POINT = Marks(".", ",")
COMMA = Marks(",", ".")
_UNKNOWN = Marks()


def tidy(text: str) -> str:
    """Text without stray spaces, invisible marks, typographic dashes or Excel's text guards."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PUNCTUATION)
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


def is_missing(cell: Cell) -> bool:
    if isinstance(cell, str):
        return tidy(cell).lower() in _MISSING
    return cell is None or cell != cell


def to_number(cell: Cell) -> float | None:
    """The cell as a number, with a unit such as % applied, or None if it is not one."""
    if isinstance(cell, float):
        return float(cell)
    figure = to_figure(cell)
    return None if figure is None else figure.number / PER_UNIT.get(figure.unit, 1.0)


def to_figure(cell: Cell, marks: Marks = _UNKNOWN) -> Figure | None:
    """The cell's finite number and unit, or None if it has none or could be read two ways."""
    if isinstance(cell, str):
        figure = _figure_in(cell, marks)
    elif isinstance(cell, Real) and not isinstance(cell, bool):
        figure = Figure(float(cell), "decimal" if isinstance(cell, Percent) else "")
    else:
        return None
    return figure if figure and isfinite(figure.number) else None


def marks_of(cells: Iterable[str]) -> Marks:
    """The separators that a table uses, judged by the numbers that can be read only one way."""
    seen: Counter[str] = Counter()
    for cell in cells:
        match = re.fullmatch(_NUMBER, tidy(cell).lower().strip("()"))
        if match and not re.fullmatch(_EITHER_WAY, digits := match["digits"]):
            seen.update(
                mark
                for mark, other in (".,", ",.")
                if _plain_digits(digits, mark) and (mark in digits or other in digits)
            )
    if seen[","] > seen["."]:
        return Marks(",", "" if seen["."] else ".")
    return Marks(".", "," if seen["."] and not seen[","] else "")


def _figure_in(text: str, marks: Marks) -> Figure | None:
    text = tidy(text).lower()
    bracketed = text.startswith("(") and text.endswith(")")
    match = re.fullmatch(_NUMBER, text[1:-1].strip() if bracketed else text)
    if not match:
        return None
    digits = match["digits"]
    if re.fullmatch(_EITHER_WAY, digits):
        plain = _plain_digits(digits, marks.decimal) if digits[-4] in marks else None
    else:
        plain = _plain_digits(digits, ".") or _plain_digits(digits, ",")
    signs = match["sign"] + match["late_sign"] + match["last_sign"] + ("-" if bracketed else "")
    if plain is None or len(signs) > 1:
        return None
    unit = "percent" if match["percent"] else "bp" if match["bp"] else ""
    return Figure(float(signs + plain + (match["exponent"] or "")), unit)


def _plain_digits(digits: str, decimal_mark: str) -> str | None:
    whole, _, fraction = digits.partition(decimal_mark)
    if fraction and not fraction.isdecimal():
        return None
    if whole and not whole.isdecimal():
        if not re.fullmatch(_GROUPED, whole):
            return None
        whole = re.sub(r"\D", "", whole)
    return f"{whole}.{fraction}"


def counted(count: int, noun: str) -> str:
    """Such as "1 curve" or "2,504 curves"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def to_date(cell: Cell) -> date | None:
    """The cell as a date, or None if it is not one or could be either of two."""
    readings = set(date_readings(cell).values())
    return readings.pop() if len(readings) == 1 else None


def date_readings(cell: Cell, order: str | None = None) -> dict[str, date]:
    """Each date that the cell could be, by its order ("dmy", "mdy"; "" if only one is usual)."""
    if isinstance(cell, date):
        if cell != cell:  # pandas' missing date
            return {}
        return {"": cell.date() if isinstance(cell, datetime) else cell}
    if figure := to_figure(cell):
        serial = int(figure.number)
        if figure.unit or not FIRST_SERIAL <= serial < 10**8:
            return {}
        if serial <= LAST_SERIAL:
            return {"": date_of(serial)}
        return _valid({"": (serial // 10_000, serial // 100 % 100, serial % 100)})
    if not isinstance(cell, str):
        return {}
    text = re.sub(_TIME_OF_DAY, "", re.sub(_WEEKDAY, "", tidy(cell).lower()))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b(?: of)?", "", text)
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) != 3 or max(map(len, parts)) > 9 or re.search(r"[^\w ,./年月日-]", text):
        return {}
    return _valid(_orderings(parts, order))


def _orderings(parts: list[str], order: str | None) -> dict[str, tuple[int, int, int]]:
    numbers = [part for part in parts if part.isdecimal()]
    year_first = len(parts[0]) == 4 and parts[0].isdecimal()
    year_first |= order == "ymd" and len(parts[2]) == 2
    if len(numbers) == 3:
        first, second, third = map(int, numbers)
        if year_first:
            return {"": (_year(numbers[0]), second, third)}
        year = _year(numbers[2])
        return {"dmy": (year, second, first), "mdy": (year, first, second)}
    if len(numbers) == 2:
        word = next(part for part in parts if not part.isdecimal())
        day, digits = reversed(numbers) if year_first else numbers
        for month, name in enumerate(_MONTHS.split(), 1):
            if len(word) >= 3 and name.startswith(word):
                return {"": (_year(digits), month, int(day))}
    return {}


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        return year + (2000 if year <= _LAST_SHORT_YEAR else 1900)
    return year


def _valid(candidates: dict[str, tuple[int, int, int]]) -> dict[str, date]:
    readings = {}
    for order, (year, month, day) in candidates.items():
        try:
            if year >= 1900:
                readings[order] = date(year, month, day)
        except ValueError:
            continue
    return readings


def to_tenor(cell: Cell, marks: Marks = _UNKNOWN, period: str = "y") -> float | None:
    """Years from 5, "5Y", "6M", "1Y6M", "10 yr" or "Year 5". A bare number counts `period`s."""
    if figure := to_figure(cell, marks):
        return None if figure.unit or figure.number < 0 else figure.number / PER_YEAR[period]
    if not isinstance(cell, str):
        return None
    text = tidy(cell).lower().replace("_", " ")
    if text in ("on", "o/n", "overnight"):
        return 1 / DAYS_A_YEAR
    if match := re.fullmatch(rf"({_PERIOD}|t ?=?)[ -]?({_AMOUNT})", text):
        text = match[2] + (period if match[1].startswith("t") else match[1])
    term = rf"({_AMOUNT})[ -]?({_PERIOD}) ?"
    if not re.fullmatch(f"(?:{term})+", text):
        return None
    terms = re.findall(term, text)
    return sum(float(amount.replace(",", ".")) / PER_YEAR[word[0]] for amount, word in terms)


def to_text(cell: Cell) -> str:
    """The cell as a name: 27000000.0 is "27000000"."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip("\u200b\ufeff")
        return cell.strip()
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.15g}"
    if isinstance(cell, date):
        return str(to_date(cell) or "")
    return "" if cell is None else str(cell)
