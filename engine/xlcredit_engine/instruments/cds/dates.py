"""The dates of the standard CDS contract, as whole days from 1970, many at once."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from xlcredit_engine.arrays import Array, Mask, Values
from xlcredit_engine.instruments.calendar import as_days, first_of, month_of

DAYS_A_YEAR = 365.0
SETTLEMENT_DAYS = 3
ROLLS = ("auto", "quarterly", "semiannual")
SEMIANNUAL_SINCE = date(2015, 12, 20)

_EPOCH = date(1970, 1, 1)
_ROLL_DAY = 20


def day_number(day: date) -> float:
    return float(day.toordinal() - _EPOCH.toordinal())


def as_date(number: float) -> date:
    return _EPOCH + timedelta(round(number))


def business_day(days: Values, holidays: Sequence[date] = (), later: int = 0) -> Array:
    """The first business day on or after each of `days`, or else the `later`-th after it."""
    moved = np.busday_offset(
        as_days(days), later, "backward" if later else "forward", holidays=list(holidays)
    )
    return np.asarray(moved).astype(float)


def quarter_dates(first: float, last: float) -> Array:
    """The 20th of every March, June, September and December from before `first` to after `last`."""
    start = month_of(first) // 3 * 3 - 4
    return _twentieth(np.arange(start, month_of(last) + 7, 3))


def is_standard_tenor(years: Values) -> Mask:
    """Whether each is a whole number of quarters."""
    return np.asarray(np.abs(4 * years - np.round(4 * years)) < 1e-9)


def maturity_after(trade_day: Values, years: Values, roll: str = "auto") -> Array:
    """A whole number of quarters is a tenor, which rolls; any other time is Act/365F.

    On the quarterly roll, tenors count from the first quarter date after the trade. On the
    semiannual one they count from 20 June for trades from 20 March to 19 September, and otherwise
    from 20 December. "auto" is the rule that was in force on the trade date.
    """
    month = month_of(trade_day)
    month = month - (trade_day < _twentieth(month))
    is_old = trade_day < day_number(SEMIANNUAL_SINCE) if roll == "auto" else roll == "quarterly"
    step = np.where(is_old, 3, 6)
    anchor = (month - 2) // step * step + 5
    rolled = _twentieth(anchor + np.round(12 * np.asarray(years)).astype(int))
    return np.where(is_standard_tenor(years), rolled, trade_day + np.round(years * DAYS_A_YEAR))


def _twentieth(months: Values) -> Array:
    return first_of(months) + (_ROLL_DAY - 1)
