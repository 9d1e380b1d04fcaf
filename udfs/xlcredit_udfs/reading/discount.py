"""A discount curve from one rate, zero rates, discount factors, swap rates or par yields."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.cds.dates import day_number
from xlcredit_engine.instruments.rates import rate_curve, rate_curve_to_dates
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.rate_terms import QUOTED_KINDS, RateTerms
from xlcredit_udfs.reading.rates import EPOCH, KINDS, RateTable, read_rates
from xlcredit_udfs.text import DAYS_A_YEAR, counted


@dataclass(frozen=True, eq=False)
class Discounting:
    """A table of rates, which gives a curve once the day is known."""

    table: RateTable
    terms: RateTerms = field(default_factory=RateTerms)

    @property
    def is_quoted(self) -> bool:
        return self.table.kind in QUOTED_KINDS.values()

    @property
    def is_flat(self) -> bool:
        return self.table.kind == "zero" and self.table.values.size == 1

    @property
    def depends_on_day(self) -> bool:
        return self.table.dated or self.is_quoted or len(self.table.values) > 1

    def warnings(self, day: date | None = None) -> tuple[str, ...]:
        return tuple(f"in {self.table.name}, {each}" for each in self.table.warnings_on(day))

    def curve(self, origin: date | None = None) -> DiscountCurve:
        """The curve in years from `origin` (Act/365F)."""
        table = self.table.on(origin)
        own_day = table.days[0] if table.days else None
        if self.is_quoted:
            return self._bootstrapped(table, origin or own_day)
        if not table.dated:
            return _from_times(table, table.times)
        if table.kind == "discount" and table.values[0, 0] == 1:
            own_day = EPOCH + timedelta(round(table.times[0] * DAYS_A_YEAR))
        start = _counted_from(table, own_day or origin)
        days = np.round(table.times * DAYS_A_YEAR) - (start - EPOCH).days
        curve = _from_times(table, days / DAYS_A_YEAR)
        if origin is None or origin == start:
            return curve
        # Seen from another day, the forward rates between the table's dates are the same.
        knots = (days[days > 0] - (origin - start).days) / DAYS_A_YEAR
        _need_one(table, knots > 0)
        return DiscountCurve(knots[knots > 0], curve.rates[knots > 0])

    def description(self) -> str:
        """What the figures were taken for, as a phrase."""
        table = self.table
        words = KINDS[table.kind]
        if days := table.days:
            words += (
                f" of {days[0]}" if len(days) == 1 else f" for each of {len(set(days)):,} dates"
            )
        if not self.is_quoted:
            return words
        terms = self.terms.convention(table)
        return (
            f"{table.currency or 'USD'} {words} (start after "
            f"{counted(terms.spot_days, 'business day')}, simple {terms.deposit_day_count} up to "
            f"{terms.deposit_months} months, then {counted(terms.frequency, 'payment')} a year, "
            f"{terms.day_count})"
        )

    def _bootstrapped(self, table: RateTable, day: date | None) -> DiscountCurve:
        convention = self.terms.convention(table)
        if not table.dated:
            return rate_curve(day, table.times, table.values[0], convention)
        maturities = day_number(EPOCH) + np.round(table.times * DAYS_A_YEAR)
        day = _counted_from(table, day)
        return rate_curve_to_dates(day, maturities, table.values[0], convention)


def read_discounting(grid: Grid, hints: Hints = NO_HINTS) -> Discounting:
    return Discounting(read_rates(grid, hints))


def _counted_from(table: RateTable, day: date | None) -> date:
    if day is None:
        raise InputError(
            f"{table.name} holds dates, with none to count from. Give a trade date, or start "
            "the table with the valuation date and a discount factor of 1."
        )
    return day


def _from_times(table: RateTable, times: Array) -> DiscountCurve:
    _need_one(table, later := times > 0)
    times, values = times[later], table.values[0, later]
    rates = -np.log(values) / times if table.kind == "discount" else values
    return DiscountCurve.from_zero_rates(times, rates)


def _need_one(table: RateTable, later: Mask) -> None:
    if not later.any():
        raise DomainError(f"{table.name} ends on or before the valuation date. Extend it.")
