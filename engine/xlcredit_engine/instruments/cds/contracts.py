"""When a CDS pays: the textbook swap on year fractions, and the standard contract on dates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.instruments.cds import dates as cds_dates


@dataclass(frozen=True, eq=False)
class Contracts:
    """A batch of swaps on one grid of quarterly `boundaries`.

    Instants are in ticks: days for standard contracts, where a date stands for the end of that
    day, and years for textbook ones. Period k accrues from `boundaries[k - 1]` and is paid at
    `boundaries[k]`, but a contract's last period runs through its `maturity` and is paid at
    `last_payment`. `day` is one day in ticks, or 0 where conventions of a day do not apply.
    """

    boundaries: Array
    today: Array
    maturity: Array
    last_payment: Array
    settlement: Array
    day: float = 0.0
    ticks_a_year: float = 1.0
    accrual_basis: float = 1.0

    @classmethod
    def textbook(cls, years: Array) -> "Contracts":
        """Quarterly premiums from time 0, with a short last period if one is needed."""
        boundaries = np.arange(np.ceil(4 * years.max(initial=0)) + 2) / 4
        return cls(boundaries, np.zeros_like(years), years, years, np.zeros_like(years))

    @classmethod
    def standard(
        cls, trade_day: Values, maturity: Array, holidays: Sequence[date] = ()
    ) -> "Contracts":
        today = np.broadcast_to(np.asarray(trade_day, dtype=float), maturity.shape)
        quarters = cds_dates.quarter_dates(today.min(), max(maturity.max(), today.max()))
        return cls(
            cds_dates.business_day(quarters, holidays),
            today,
            maturity,
            cds_dates.business_day(maturity, holidays),
            cds_dates.business_day(today, holidays, cds_dates.SETTLEMENT_DAYS),
            day=1.0,
            ticks_a_year=cds_dates.DAYS_A_YEAR,
            accrual_basis=360.0,
        )

    def take(self, rows: Index) -> "Contracts":
        each = ("today", "maturity", "last_payment", "settlement")
        return replace(self, **{name: getattr(self, name)[rows] for name in each})

    def years_to(self, ticks: Values) -> Values:
        return (ticks - self.today) / self.ticks_a_year

    @property
    def years(self) -> Array:
        return self.years_to(self.maturity)

    @cached_property
    def last_period(self) -> Index:
        return np.searchsorted(self.boundaries, self.maturity)

    @cached_property
    def first_period(self) -> Index:
        """The period that holds the step-in date, the day after the trade."""
        holding = np.searchsorted(self.boundaries, self.today + self.day, "right")
        return np.minimum(holding, self.last_period)

    @property
    def accrued(self) -> Array:
        """The part of the first coupon, per unit of spread, that the seller pays back."""
        start = self.boundaries[self.first_period - 1]
        return (self.today + self.day - start) / self.accrual_basis

    def period_end(self, period: Index) -> Array:
        """The last instant that a period covers. Its coupon is due if the name survives it."""
        regular = self.boundaries[period] - self.day
        return np.where(period == self.last_period, self.maturity, regular)

    def payment(self, period: Index) -> Array:
        return np.where(period == self.last_period, self.last_payment, self.boundaries[period])

    def accrual(self, period: Index, until: Values) -> Array:
        """The premium per unit of spread from the period's start through `until`."""
        return (until + self.day - self.boundaries[period - 1]) / self.accrual_basis
