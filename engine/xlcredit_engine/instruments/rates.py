"""Discount curves from deposits, swaps and par yields, built as the ISDA standard model does.

Every instrument is worth par: rate * annuity = D(start) - D(end). Forward rates are constant
between maturities, and the first extends back from the start to the trade date.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments import calendar
from xlcredit_engine.instruments.cds.dates import DAYS_A_YEAR, business_day, day_number
from xlcredit_engine.instruments.cds.quotes import LONGEST_MATURITY, tenor_label

# A tenor this close to whole months is meant as that, as 0.08 is for one month.
_MONTH_SLACK = 0.05
# A maturity written as a date may have rolled this far past its anniversary.
_ROLLED_DAYS = 5
_MOST_STEPS = 60


@dataclass(frozen=True)
class RateConvention:
    """Instruments start `spot_days` business days after the trade.

    Up to `deposit_months` they pay simple interest once. Longer ones pay `frequency` times a year,
    counted back from maturity. Dates that are `adjusted` roll by modified following.
    """

    spot_days: int
    frequency: int
    day_count: str
    deposit_day_count: str
    deposit_months: int = 12
    adjusted: bool = True
    holidays: Sequence[date] = ()


_OVERNIGHT = RateConvention(2, 1, "act/360", "act/360")
# By kind and currency. Each is checked against published figures or an independent library.
CONVENTIONS = {
    ("ois", "USD"): _OVERNIGHT,
    ("ois", "EUR"): _OVERNIGHT,
    ("swap", "USD"): RateConvention(2, 2, "30/360", "act/360"),
    ("swap", "EUR"): RateConvention(2, 1, "30/360", "act/360"),
    ("par", "USD"): RateConvention(0, 2, "act/act", "act/365", 6, adjusted=False),
}


def rate_curve(
    trade_date: date | None, tenors: Array, rates: Array, convention: RateConvention
) -> DiscountCurve:
    """The curve that reprices quotes at rising `tenors`, with a knot at each one's maturity.

    Without a trade date there is no calendar, and the instruments run on year fractions.
    """
    _check_tenors(tenors)
    if trade_date is None:
        return _par_curve([_on_years(t, convention) for t in tenors], rates, tenors, 0.0)
    today = day_number(trade_date)
    spot = _spot(today, convention)
    months = np.round(12 * tenors).astype(int)
    is_monthly = (np.abs(12 * tenors - months) < _MONTH_SLACK) & (months > 0)
    monthly = _rolled(calendar.add_months(spot, np.arange(months.max() + 1)), convention)
    legs = []
    for tenor, count, is_whole in zip(tenors, months, is_monthly, strict=True):
        if not is_whole:
            legs.append(_to_day(spot, spot + max(round(tenor * DAYS_A_YEAR), 1), convention))
        elif count <= convention.deposit_months:
            legs.append(_deposit(spot, monthly[count], convention))
        else:
            step = 12 // convention.frequency
            legs.append(_swap(spot, monthly[count:0:-step][::-1], count % step > 0, convention))
    return _par_curve(legs, rates, tenors, (spot - today) / DAYS_A_YEAR)


def rate_curve_to_dates(
    trade_date: date, maturities: Array, rates: Array, convention: RateConvention
) -> DiscountCurve:
    """As `rate_curve`, for instruments that mature on the given day numbers."""
    today = day_number(trade_date)
    spot, tenors = _spot(today, convention), (maturities - today) / DAYS_A_YEAR
    _check_tenors(tenors)
    legs = [_to_day(spot, day, convention) for day in maturities]
    return _par_curve(legs, rates, tenors, (spot - today) / DAYS_A_YEAR)


def _check_tenors(tenors: Array) -> None:
    if tenors[0] <= 0 or tenors[-1] > LONGEST_MATURITY:
        raise DomainError(
            f"The rate quotes run from {tenors[0]:.4g} to {tenors[-1]:.4g} years. Give tenors "
            f"above 0 and up to {LONGEST_MATURITY:g} years, such as 1M or 10Y."
        )


def _spot(today: float, convention: RateConvention) -> float:
    if not convention.spot_days:
        return today
    return float(business_day(today, convention.holidays, convention.spot_days))


def _rolled(days: Values, convention: RateConvention) -> Values:
    return calendar.modified_following(days, convention.holidays) if convention.adjusted else days


# The times of an instrument's payments, in years from its start, and the accrual of each.
_Leg = tuple[Array, Array]


def _deposit(spot: float, end: float, convention: RateConvention) -> _Leg:
    days = np.array([spot, end])
    accrual = calendar.year_fractions(days, convention.deposit_day_count, 1, has_stub=True)
    return (days[1:] - spot) / DAYS_A_YEAR, accrual


def _swap(spot: float, payments: Array, has_stub: bool, convention: RateConvention) -> _Leg:
    days = np.concatenate([[spot], payments])
    accruals = calendar.year_fractions(days, convention.day_count, convention.frequency, has_stub)
    return (payments - spot) / DAYS_A_YEAR, accruals


def _to_day(spot: float, end: float, convention: RateConvention) -> _Leg:
    if end <= calendar.add_months(spot, convention.deposit_months) + _ROLLED_DAYS:
        day = business_day(end, convention.holidays) if convention.adjusted else end
        return _deposit(spot, float(day), convention)
    back = np.arange(0, (end - spot) / 28 + 12, 12 // convention.frequency).astype(int)
    days = calendar.add_months(end, -back)
    is_paid = days > spot + _ROLLED_DAYS
    has_stub = days[~is_paid][0] < spot - _ROLLED_DAYS
    return _swap(spot, _rolled(days[is_paid][::-1], convention), has_stub, convention)


def _on_years(tenor: float, convention: RateConvention) -> _Leg:
    times, day_count = np.array([tenor]), convention.deposit_day_count
    if 12 * tenor > convention.deposit_months + _MONTH_SLACK:
        count, day_count = np.ceil(tenor * convention.frequency - 1e-9), convention.day_count
        times = tenor - np.arange(count)[::-1] / convention.frequency
    return times, np.diff(times, prepend=0.0) * (DAYS_A_YEAR / 360 if day_count == "act/360" else 1)


@np.errstate(all="ignore")
def _par_curve(legs: list[_Leg], rates: Array, tenors: Array, start: float) -> DiscountCurve:
    knots, logs, forwards = [0.0], [0.0], []
    for (times, accruals), rate, tenor in zip(legs, rates, tenors, strict=True):
        if times[-1] <= knots[-1]:
            raise DomainError(
                f"The {tenor_label(tenor)} rate matures no later than the start date or a shorter "
                "rate. Leave it out."
            )
        values = rate * accruals
        values[-1] += 1
        values *= np.exp(np.interp(times, knots, logs))
        later = times > knots[-1]
        forward = _forward(values[later], times[later] - knots[-1], 1 - values[~later].sum())
        if np.isnan(forward):
            raise DomainError(
                f"No discount factor gives the {tenor_label(tenor)} rate of {rate:.4%} after the "
                "shorter rates. Check it, and the unit of the quotes."
            )
        forwards.append(forward)
        logs.append(logs[-1] - forward * (times[-1] - knots[-1]))
        knots.append(times[-1])
    # Whole days stay exact, so that a table of dates gives the same knots back.
    ends = np.round((start + np.array(knots[1:])) * DAYS_A_YEAR, 9) / DAYS_A_YEAR
    return DiscountCurve(ends if start else np.array(knots[1:]), np.array(forwards))


def _forward(amounts: Array, times: Array, value: float) -> float:
    """The rate at which `amounts` are worth `value`, or NaN. Coupons may be negative."""
    rate = np.log(amounts.sum() / value) / times[-1]
    for _ in range(_MOST_STEPS):
        worth = amounts * np.exp(-rate * times)
        step = (worth.sum() - value) / (worth @ times)
        rate += step
        if not abs(step) > 1e-11:
            return float(rate)
    return np.nan
