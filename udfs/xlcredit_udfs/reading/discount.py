"""A discount curve from one rate, or from times or dates with zero rates or discount factors."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.rates import EPOCH, KINDS, read_rates
from xlcredit_udfs.text import DAYS_A_YEAR


@dataclass(frozen=True, eq=False)
class Discounting:
    """Zero rates or discount factors at `times`, which count from 1900 if they were `dated`."""

    times: Array
    values: Array
    are_factors: bool = False
    dated: bool = False
    name: str = "rate"

    @property
    def origin(self) -> date | None:
        """The table's own valuation date: a first date whose discount factor is 1."""
        if self.dated and self.are_factors and self.values[0] == 1:
            return EPOCH + timedelta(round(self.times[0] * DAYS_A_YEAR))
        return None

    def curve(self, origin: date | None = None) -> DiscountCurve:
        """The curve in years from `origin` (Act/365F), which matters only to a table of dates."""
        if not self.dated:
            return self._from_times(self.times)
        start = self.origin or origin
        if start is None:
            raise InputError(
                f"{self.name} holds dates, with none to count from. Give a trade date, or start "
                "the table with the valuation date and a discount factor of 1."
            )
        days = np.round(self.times * DAYS_A_YEAR) - (start - EPOCH).days
        curve = self._from_times(days / DAYS_A_YEAR)
        if origin is None or origin == start:
            return curve
        # Seen from another day, the forward rates between the table's dates are the same.
        knots = (days[days > 0] - (origin - start).days) / DAYS_A_YEAR
        self._need_one(knots > 0)
        return DiscountCurve(knots[knots > 0], curve.rates[knots > 0])

    def _from_times(self, times: Array) -> DiscountCurve:
        self._need_one(later := times > 0)
        times, values = times[later], self.values[later]
        rates = -np.log(values) / times if self.are_factors else values
        return DiscountCurve.from_zero_rates(times, rates)

    def _need_one(self, later: NDArray[np.bool_]) -> None:
        if not later.any():
            raise DomainError(f"{self.name} ends on or before the valuation date. Extend it.")


def read_discounting(grid: Grid, hints: Hints = NO_HINTS) -> Discounting:
    table = read_rates(grid, hints)
    if table.kind not in ("zero", "discount"):
        raise InputError(
            f"{hints.name} holds {KINDS[table.kind]}. Give zero rates or discount factors."
        )
    table = table.on(None)
    are_factors = table.kind == "discount"
    return Discounting(table.times, table.values[0], are_factors, table.dated, hints.name)
