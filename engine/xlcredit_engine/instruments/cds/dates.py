"""The dates of the standard CDS contract, as whole days from 1970, many at once."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from xlcredit_engine.arrays import Array, Mask, Values

DAYS_A_YEAR = 365.0
SETTLEMENT_DAYS = 3

_EPOCH = date(1970, 1, 1)
_ROLL_DAY = 20


def day_number(day: date) -> float:
    return float(day.toordinal() - _EPOCH.toordinal())


def as_date(number: float) -> date:
    return _EPOCH + timedelta(round(number))


def business_day(days: Values, holidays: Sequence[date] = (), later: int = 0) -> Array:
    """The first business day on or after each of `days`, or else the `later`-th after it."""
    moved = np.busday_offset(
        _as_days(days), later, "backward" if later else "forward", holidays=list(holidays)
    )
    return np.asarray(moved).astype(float)


def quarter_dates(first: float, last: float) -> Array:
    """The 20th of every March, June, September and December from before `first` to after `last`."""
    start = _month(first) // 3 * 3 - 4
    return _twentieth(np.arange(start, _month(last) + 7, 3))


def is_standard_tenor(years: Values) -> Mask:
    """Whether each is a whole number of quarters."""
    return np.asarray(np.abs(4 * years - np.round(4 * years)) < 1e-9)


def maturity_after(trade_day: Values, years: Values) -> Array:
    """A whole number of quarters follows the 2015 roll rule; any other time is Act/365F.

    From 20 March to 19 September tenors count from 20 June, and otherwise from 20 December.
    """
    month = _month(trade_day)
    month = month - (trade_day < _twentieth(month))
    anchor = (month - 2) // 6 * 6 + 5
    rolled = _twentieth(anchor + np.round(12 * np.asarray(years)).astype(int))
    return np.where(is_standard_tenor(years), rolled, trade_day + np.round(years * DAYS_A_YEAR))


def _as_days(days: Values) -> Values:
    return np.asarray(days).astype(np.int64).astype("datetime64[D]")


def _month(days: Values) -> Values:
    """Months from January 1970."""
    return _as_days(days).astype("datetime64[M]").astype(np.int64)


def _twentieth(months: Values) -> Array:
    firsts = np.asarray(months).astype("datetime64[M]").astype("datetime64[D]")
    return firsts.astype(float) + (_ROLL_DAY - 1)
