"""Rating histories: a row for each firm and rating action."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, first_true
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.transitions.estimation import Histories
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.reading.headers import period_in
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, Records, read_records
from xlcredit_udfs.reading.states import defaults_among, in_order, is_withdrawn
from xlcredit_udfs.text import DAYS_A_YEAR, to_date, to_number

_COLUMNS = (
    Column("name", ("customer",), "text"),
    Column("date", ("rating date", "action date"), "date", required=False),
    Column("t", ("time", "year", "years", "month", "months", "quarter", "days"), required=False),
    Column("rating", ("new rating", "state"), "text"),
)
_LONGEST_YEARS = 200
_IN_A_YEAR = {"y": 1, "q": 4, "m": 12, "w": 52, "d": DAYS_A_YEAR}
# Times such as 2.1 - 0.1 must fall on the cohort's date.
_DIGITS = 9


@dataclass(frozen=True, eq=False)
class RatingHistories:
    """`states` are the ratings from the best down, then default."""

    states: list[str]
    histories: Histories


def read_histories(
    grid: Grid, hints: Hints, start: Cell, end: Cell, default: str | None
) -> RatingHistories:
    """`start` and `end` bound the observation; by default they are the first and last rows'."""
    records = read_records(grid, _COLUMNS, hints)
    records.require_sound(hints.name)
    if doubts := records.account.warnings:
        raise InputError(f"In {hints.name}, {doubts[0]}.")
    times, length = _times(records, hints, start, end)
    labels = list(dict.fromkeys(records["rating"]))
    defaults = defaults_among(labels, default)
    if not defaults:
        raise InputError(
            f"No firm in {hints.name} is rated D or Default, so every PD would be 0. Name the "
            "state with an option such as default=8."
        )
    ratings = in_order([each for each in labels if not (each in defaults or is_withdrawn(each))])
    codes = {label: len(ratings) + (label not in defaults) for label in labels}
    codes |= {label: place for place, label in enumerate(ratings)}
    firms = np.unique([name.casefold() for name in records["name"]], return_inverse=True)[1]
    order = np.lexsort((times, firms))
    firms, times = firms[order], times[order]
    states = np.array([codes[label] for label in records["rating"]])[order]
    clash = first_true((np.diff(firms) == 0) & (np.diff(times) == 0) & (np.diff(states) != 0))
    if clash is not None:
        first, second = order[clash], order[clash + 1]
        raise InputError(
            f"In {hints.name}, rows {records.rows[first]} and {records.rows[second]} give "
            f"{records['name'][first]} two ratings at one time. Keep the later one."
        )
    histories = Histories(firms, times, states, len(ratings), length)
    return RatingHistories([*ratings, min(defaults)], histories)


def _times(records: Records, hints: Hints, start: Cell, end: Cell) -> tuple[Array, float]:
    """Years from the start, of each action and of the end."""
    if "date" in records:
        days = records["date"]
        _require_all(records, [day is not None for day in days], hints)
        first = min(days) if start is None else _day(start, "start")
        last = max(days) if end is None else _day(end, "end")
        years = {day: _years_between(first, day) for day in {*days, last}}
        times, length = np.array([years[day] for day in days]), years[last]
    elif "t" in records:
        _require_all(records, np.isfinite(records["t"]).tolist(), hints)
        origin = records["t"].min() if start is None else _number(start, "start")
        finish = records["t"].max() if end is None else _number(end, "end")
        in_a_year = _IN_A_YEAR[period_in([records.headers["t"]]) or "y"]
        times = ((records["t"] - origin) / in_a_year).round(_DIGITS)
        length = round((finish - origin) / in_a_year, _DIGITS)
    else:
        raise InputError(f"There is no column headed date or t in {hints.name}. Add one.")
    if not 0 < length <= _LONGEST_YEARS:
        raise DomainError(
            f"The histories are observed for {length:g} years. Check the options start and end, "
            "and head a column of dates 'date' and one of years 't'."
        )
    return times, float(length)


def _require_all(records: Records, is_there: list[bool], hints: Hints) -> None:
    if not all(is_there):
        row = records.rows[is_there.index(False)]
        raise InputError(f"In {hints.name}, row {row} has no date or time. Fill it in.")


def _years_between(start: date, day: date) -> float:
    """Whole on each anniversary, so that cohorts form on the same day of every year."""

    def anniversary(years: int) -> date:
        is_leap_day = (start.month, start.day) == (2, 29)
        return date(start.year + years, start.month, 28 if is_leap_day else start.day)

    if day == start:
        return 0.0
    years = day.year - start.year
    if anniversary(years) > day:
        years -= 1
    return years + (day - anniversary(years)) / (anniversary(years + 1) - anniversary(years))


def _day(cell: Cell, name: str) -> date:
    day = to_date(cell)
    if day is None or day.year < 1910:
        raise InputError(f"The histories have dates, so {name} must be one, such as 2024-12-31.")
    return day


def _number(cell: Cell, name: str) -> float:
    number = to_number(cell)
    if number is None:
        raise InputError(f"The histories have times, not dates, so {name} must be a number.")
    return number
