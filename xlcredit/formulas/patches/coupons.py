"""A bond's coupon dates, price, yield and duration, by Excel's definitions.

The engine has only PRICE and YIELD, which are wrong on Actual/360. IronCalc lets a maturity on the
30th slip to the 28th once its coupons have passed a February.
"""

from calendar import monthrange
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np
import scipy

from xlcredit.formulas.patches.values import Failure
from xlcredit_udfs.dates import day_zero_of

_US_30_360, _ACTUAL, _ACTUAL_365, _EUROPEAN_30_360 = 0, 1, 3, 4


def _is_month_end(day: date) -> bool:
    return day.day == monthrange(day.year, day.month)[1]


def _months_before(maturity: date, months: int) -> date:
    year, month = divmod(maturity.year * 12 + maturity.month - 1 - months, 12)
    last = monthrange(year, month + 1)[1]
    return date(year, month + 1, last if _is_month_end(maturity) else min(maturity.day, last))


def _days(start: date, end: date, basis: int) -> int:
    if basis not in (_US_30_360, _EUROPEAN_30_360) or start == end:
        return (end - start).days
    first, last = min(start.day, 30), min(end.day, 30)
    if basis == _US_30_360:
        last = last if start.day >= 30 else end.day
        first = 30 if _is_month_end(start) else first
    return (end.year - start.year) * 360 + (end.month - start.month) * 30 + last - first


class _Period:
    """The coupon period that holds the settlement date. `count` coupons are left."""

    def __init__(
        self, date1904: bool, settlement: float, maturity: float, frequency: float, basis: float = 0
    ) -> None:
        self.frequency, basis = int(frequency), int(basis)
        if not (0 <= int(settlement) < int(maturity) and int(frequency) in (1, 2, 4)):
            raise Failure("Num")
        if not 0 <= basis <= _EUROPEAN_30_360:
            raise Failure("Num")
        zero = date.fromordinal(day_zero_of(date1904).toordinal())
        today, end = (zero + timedelta(int(serial)) for serial in (settlement, maturity))
        step = 12 // self.frequency
        self.count = ((end.year - today.year) * 12 + end.month - today.month) // step
        while (start := _months_before(end, self.count * step)) > today:
            self.count += 1
        following = _months_before(end, (self.count - 1) * step)
        self.start, self.end = (start - zero).days, (following - zero).days
        self.elapsed = _days(start, today, basis)
        year = 365 if basis == _ACTUAL_365 else 360
        self.length = self.end - self.start if basis == _ACTUAL else year / self.frequency

    def flows(self, coupon: float, redemption: float) -> tuple[Any, Any]:
        """Each payment's time in periods, and its amount."""
        amounts = np.full(self.count, 100 * coupon / self.frequency)
        amounts[-1] += redemption
        return np.arange(1, self.count + 1) - self.elapsed / self.length, amounts

    def price(self, coupon: float, rate: float, redemption: float) -> float:
        times, amounts = self.flows(coupon, redemption)
        rate /= self.frequency
        growth = (1 + rate) ** times if self.count > 1 else 1 + rate * times
        accrued = 100 * coupon / self.frequency * self.elapsed / self.length
        return float(np.sum(amounts / growth) - accrued)


def _of_period(name: str, date1904: bool, *terms: float) -> float:
    return float(getattr(_Period(date1904, *terms), name))


def _price(
    date1904: bool,
    start: float,
    end: float,
    coupon: float,
    rate: float,
    final: float,
    *terms: float,
) -> float:
    if coupon < 0 or rate < 0 or final <= 0:
        raise Failure("Num")
    return _Period(date1904, start, end, *terms).price(coupon, rate, final)


def _yield(
    date1904: bool,
    start: float,
    end: float,
    coupon: float,
    price: float,
    final: float,
    *terms: float,
) -> float:
    if coupon < 0 or price <= 0 or final <= 0:
        raise Failure("Num")
    period = _Period(date1904, start, end, *terms)
    with np.errstate(all="ignore"):
        return scipy.optimize.brentq(
            lambda rate: period.price(coupon, rate, final) - price, -0.9, 1e4, xtol=1e-15
        )


def _duration(
    modified: bool,
    date1904: bool,
    start: float,
    end: float,
    coupon: float,
    rate: float,
    *terms: float,
) -> float:
    if coupon < 0 or rate < 0:
        raise Failure("Num")
    period = _Period(date1904, start, end, *terms)
    times, amounts = period.flows(coupon, 100)
    growth = 1 + rate / period.frequency
    years = np.average(times, weights=amounts * growth**-times) / period.frequency
    return float(years / growth if modified else years)


# Each takes the date system first.
COUPONS: dict[str, Callable[..., Any]] = {
    "COUPPCD": partial(_of_period, "start"),
    "COUPNCD": partial(_of_period, "end"),
    "COUPNUM": partial(_of_period, "count"),
    "COUPDAYBS": partial(_of_period, "elapsed"),
    "COUPDAYS": partial(_of_period, "length"),
    "PRICE": _price,
    "YIELD": _yield,
    "DURATION": partial(_duration, False),
    "MDURATION": partial(_duration, True),
}
