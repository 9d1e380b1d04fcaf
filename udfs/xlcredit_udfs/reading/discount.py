"""A discount curve from one rate, or from times or dates with zero rates or discount factors."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.curves import find_figures, one_curve
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.text import DAYS_A_YEAR, PER_UNIT, to_figure

# Dates are held as years from here until the caller says which day is today.
_EPOCH = date(1900, 1, 1)
_LARGEST_FACTOR = 2.0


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
            return _EPOCH + timedelta(round(self.times[0] * DAYS_A_YEAR))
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
        days = np.round(self.times * DAYS_A_YEAR) - (start - _EPOCH).days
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
    filled = [cell for row in grid for cell in row if not is_empty(cell)]
    if len(filled) == 1:
        return Discounting(np.ones(1), np.array([_one_rate(filled[0], hints)]), name=hints.name)
    figures = find_figures(grid, "discount", replace(hints, origin=_EPOCH))
    are_factors = _are_factors(figures, hints)
    if are_factors:
        figures.header_units = np.full((1, 1), UNITS.index("decimal"), np.int8)
        hints = replace(hints, unit=None)
        for j, factor in enumerate(figures.values[0]):
            is_percent = figures.cell_units[0, j] == UNITS.index("percent")
            if factor <= 0 or (factor > _LARGEST_FACTOR and not is_percent):
                raise DomainError(
                    f"In {hints.name}, {figures.where(0, j)} is {factor:g}, which "
                    "cannot be a discount factor. Enter one such as 0.97."
                )
    table = one_curve(figures, "rate", hints)
    return Discounting(table.t, table.values[0], are_factors, figures.dated, hints.name)


def _one_rate(cell: Cell, hints: Hints) -> float:
    figure = to_figure(cell)
    if figure is None:
        raise InputError(f"{hints.name} is '{cell}', which is not a rate. Enter one such as 0.04.")
    unit = figure.unit or hints.unit
    if not unit and abs(figure.number) > 1:
        raise DomainError(
            f"{hints.name} is {figure.number:g}, which as a decimal is {figure.number:.0%}. "
            f"Enter {figure.number / 100:g} or {figure.number:g}%."
        )
    return figure.number / PER_UNIT[unit or "decimal"]


def _are_factors(figures: Figures, hints: Hints) -> bool:
    key = headers.key_of(figures.label)
    if key in headers.FACTOR:
        return True
    values = figures.values[0][np.isfinite(figures.values[0])]
    is_rate = key in headers.VALUES["rate"][:-1] or hints.unit or figures.header_units.any()
    if is_rate or not values.size or (figures.cell_units > 1).any():
        return False
    if not (values[0] > 0.5 and values.max() < 1.1 and values[-1] < values[0] + 0.1):
        return False
    if figures.dated or (values[0] == 1 and figures.t[0] == 0):
        return True
    raise InputError(
        f"The figures in {hints.name} ({values[0]:g}, ...) could be discount factors or rates in "
        "percent. Head them 'discount' or 'rate (%)', or give zero rates in decimals."
    )
