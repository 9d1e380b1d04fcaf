"""Month arithmetic, rolling and day counts, on whole days from 1970."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Values

DAY_COUNTS = ("act/360", "act/365", "30/360", "30e/360", "act/act")


def add_months(day: float, months: Values) -> Values:
    """The same day of a later month, or that month's last if it has no such day."""
    month, day_of_month = _month_and_day(day)
    first, following = first_of(month + months), first_of(month + months + 1)
    return np.minimum(first + day_of_month - 1, following - 1)


def modified_following(days: Values, holidays: Sequence[date] = ()) -> Values:
    """The next business day, unless that is in another month: then the one before."""
    moved = np.busday_offset(as_days(days), 0, "modifiedfollowing", holidays=list(holidays))
    return np.asarray(moved).astype(float)


def year_fractions(days: Array, day_count: str, frequency: int, has_stub: bool = False) -> Array:
    """The length of each period between `days`.

    Under act/act a regular period is 1 / `frequency`, and a short first one is Act/365.
    """
    if day_count in ("30/360", "30e/360"):
        months, day_of_month = _month_and_day(days)
        first, last = np.minimum(day_of_month[:-1], 30), day_of_month[1:]
        last = np.where((first == 30) | (day_count == "30e/360"), np.minimum(last, 30), last)
        return (months[1:] - months[:-1]) / 12 + (last - first) / 360
    fractions = (days[1:] - days[:-1]) / (360 if day_count == "act/360" else 365)
    if day_count == "act/act":
        fractions[1 if has_stub else 0 :] = 1 / frequency
    return fractions


def as_days(days: Values) -> Values:
    return np.asarray(days).astype(np.int64).astype("datetime64[D]")


def month_of(days: Values) -> Values:
    """Months from January 1970."""
    return as_days(days).astype("datetime64[M]").astype(np.int64)


def first_of(months: Values) -> Values:
    return np.asarray(months).astype("datetime64[M]").astype("datetime64[D]").astype(float)


def _month_and_day(days: Values) -> tuple[Values, Values]:
    months = month_of(days)
    return months, days - first_of(months) + 1
