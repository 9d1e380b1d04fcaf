"""Numbers, dates and tenors as people type them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime
from itertools import pairwise
from math import isfinite
from numbers import Real
from typing import NamedTuple

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.dates import FIRST_SERIAL, LAST_SERIAL, date_of

PER_UNIT = {"decimal": 1.0, "percent": 100.0, "bp": 10_000.0, "per mille": 1000.0}
DAYS_A_YEAR = 365.0
PER_YEAR = {"y": 1.0, "half": 2.0, "q": 4.0, "m": 12.0, "w": DAYS_A_YEAR / 7, "d": DAYS_A_YEAR}
_TIME_WORDS = {
    "y": "y year years yr yrs j jahr jahre jahren ans année années annee annees año años ano anos "
    "anno anni jaar год года лет 年",
    "half": "halfyear halfyears semester semesters semestre semestres halbjahr halbjahre",
    "q": "q quarter quarters qtr qtrs quartal quartale trimestre trimestres trimestri",
    "m": "m month months mth mths mo mos monat monate monaten mois mes meses mese mesi maand "
    "maanden мес месяц месяца месяцев 月 个月 ヶ月",
    "w": "w week weeks wk wks woche wochen semaine semaines semana semanas",
    "d": "d day days tag tage tagen jours días dias giorni dagen день дня дней 日 天",
}
TIME_UNITS = {unit: tuple(words.split()) for unit, words in _TIME_WORDS.items()}

_MISSING = frozenset(
    {"", "-", "--", "---", ".", "..", "...", "n/a", "na", "n.a.", "n.a", "#n/a", "#n/a n/a", "#na"}
    | {"nan", "null", "none", "<na>", "nat", "nm", "n.m.", "n/m", "missing", "\\n"}
    | {"nd", "n.d.", "n/d", "nq", "n.q.", "n/q", "k.a.", "n.v.", "#nv", "#n/d", "s.o.", "n.c."}
    | {"nr", "n.r.", "wr", "n.a.n.", "no data", "not available", "no quote", "@na", "nil", "?"}
)
# How Bloomberg, Datastream and Refinitiv start their words for a missing figure.
_MISSING_STARTS = ("#n/a ", "$$er", "unable to collect")
# Raised, lowered and circled digits would otherwise be normalised into the number's own.
_FOOTNOTE_SIGNS = re.compile("[\u00b9\u00b2\u00b3\u2070-\u209f\u1d2c-\u1d61\u2460-\u2473]")
_FOOTNOTE = re.compile(r"(?<=[\w%])(?: ?[*†‡]+| ?\([a-z1-9]\)| ?\[\w\])$")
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

# "An" is a year only after a number.
_UNIT_OF = {word: unit for unit, words in TIME_UNITS.items() for word in words} | {"an": "y"}
_PERIOD = rf"(?:{'|'.join(sorted(_UNIT_OF, key=len, reverse=True))})(?![a-z])\.?"
_TIME_WORD = {unit: words[0] for unit, words in TIME_UNITS.items()}
_COUNTS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen twenty",
    "first second third fourth fifth sixth seventh eighth ninth tenth",
)
_SPELT = {word: str(n) for words in _COUNTS for n, word in enumerate(words.split(), 1)}
_SPELT["thirty"] = "30"
_AMOUNT = r"\d+(?:[.,]\d+)?"


class Percent(float):
    """A decimal that a workbook shows as a percentage, so that its unit is known."""


class Suffixed(float):
    """A number that a workbook shows with a word after it, as the format 0"M" does."""

    suffix = ""

    @classmethod
    def of(cls, number: float, suffix: str) -> "Suffixed":
        made = cls(number)
        made.suffix = suffix
        return made

    def __eq__(self, other: object) -> bool:
        return float(self) == other and self.suffix == getattr(other, "suffix", self.suffix)

    def __hash__(self) -> int:
        return hash((float(self), self.suffix))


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
        text = unicodedata.normalize("NFKC", _without_raised(text)).translate(_PUNCTUATION)
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


def _without_raised(text: str) -> str:
    """Without footnote signs, though a power of ten is none and must not pass for a number."""
    return _FOOTNOTE_SIGNS.sub("^" if re.search("(?<![\\d.,])10[⁻²³⁴-⁹]", text) else "", text)


def is_missing(cell: Cell) -> bool:
    if isinstance(cell, str):
        text = tidy(cell).lower()
        return text in _MISSING or text.startswith(_MISSING_STARTS)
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
    # "(m)", "(k)" and "(b)" after an amount may be its scale.
    if text.endswith(("*", "†", "‡", ")", "]")) and not text.endswith(("(m)", "(k)", "(b)")):
        text = _FOOTNOTE.sub("", text)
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
    if isinstance(cell, Suffixed):
        period = _UNIT_OF.get(cell.suffix, period)
    if figure := to_figure(cell, marks):
        return None if figure.unit or figure.number < 0 else figure.number / PER_YEAR[period]
    if not isinstance(cell, str):
        return None
    text = tidy(cell).lower().replace("_", " ")
    if text in ("on", "o/n", "overnight"):
        return 1 / DAYS_A_YEAR
    text = re.sub(r"[a-z]{3,}", lambda word: _SPELT.get(word[0], word[0]), text.rstrip("*†"))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text)
    # 5A is five ans or años, though A5 is a name.
    text = re.sub(r"^(\d\d?)a$", r"\1y", text)
    if match := re.fullmatch(rf"({_PERIOD}|t ?=?)[ -]?({_AMOUNT})", text):
        text = match[2] + (match[1] if match[1].rstrip(".") in _UNIT_OF else _TIME_WORD[period])
    term = rf"({_AMOUNT})[ -]?({_PERIOD}) ?"
    if not re.fullmatch(f"(?:{term})+", text):
        return None
    terms = [
        (float(amount.replace(",", ".")), PER_YEAR[_UNIT_OF[word.rstrip(".")]])
        for amount, word in re.findall(term, text)
    ]
    # "3M 5Y" is a name and a tenor.
    if any(earlier[1] >= later[1] for earlier, later in pairwise(terms)):
        return None
    return sum(amount / per_year for amount, per_year in terms)


def unit_of_time(cell: Cell) -> str:
    """The key of `PER_YEAR` that a word such as "M" or "years" is, or ""."""
    return _UNIT_OF.get(to_text(cell).lower(), "")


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
