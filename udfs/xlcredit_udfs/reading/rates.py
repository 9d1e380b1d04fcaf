"""A table of interest rates: what kind they are, and a curve for each date."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.curves import find_figures, one_curve
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.text import PER_UNIT, to_figure

# Dates are held as years from here until the caller says which day is today.
EPOCH = date(1900, 1, 1)
KINDS = {
    "zero": "zero rates",
    "discount": "discount factors",
    "ois": "overnight swap rates",
    "swap": "deposit and swap rates",
    "treasury": "Treasury par yields",
}
_LARGEST_FACTOR = 2.0
# A long weekend may separate a quote from the last rates before it.
_STALE_DAYS = 4


@dataclass(frozen=True, eq=False)
class RateTable:
    """`values[i, j]` is the figure of `days[i]` at `times[j]`, in decimals, or NaN.

    `kind` is one of `KINDS`, and only assumed unless `stated_kind`. `times` count from `EPOCH` if
    they were `dated`. `instruments` has "deposit", "swap" or "" for each time.
    """

    kind: str
    times: Array
    values: Array
    days: list[date] | None = None
    dated: bool = False
    instruments: tuple[str, ...] = ()
    currency: str = ""
    stated_kind: bool = False
    name: str = "rate"
    notes: tuple[str, ...] = ()
    account: Account = field(default_factory=Account)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.account.warnings)

    def on(self, day: date | None) -> "RateTable":
        """The one curve for `day`, without its gaps. A table of one curve serves every day."""
        row = 0 if len(self.values) == 1 else self._row_of(day)
        known = np.isfinite(self.values[row])
        return replace(
            self,
            times=self.times[known],
            values=self.values[row : row + 1, known],
            days=self.days and [self.days[row]],
            instruments=tuple(
                each for each, ok in zip(self.instruments, known, strict=False) if ok
            ),
        )

    def _row_of(self, day: date | None) -> int:
        days = self.days or []
        if day is None:
            raise InputError(
                f"{self.name} has a curve for each of {len(days)} dates. Give a trade date."
            )
        earlier = [each for each in days if 0 <= (day - each).days <= _STALE_DAYS]
        if not earlier:
            raise InputError(
                f"{self.name} has no rates for {day} or the {_STALE_DAYS} days before. Add them."
            )
        return days.index(max(earlier))


def read_rates(grid: Grid, hints: Hints = NO_HINTS) -> RateTable:
    filled = [cell for row in grid for cell in row if not is_empty(cell)]
    if len(filled) == 1:
        rate = np.array([[_one_rate(filled[0], hints)]])
        return RateTable("zero", np.ones(1), rate, name=hints.name)
    figures = find_figures(grid, "discount", replace(hints, origin=EPOCH))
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
    kind = "discount" if are_factors else "zero"
    return RateTable(kind, table.t, table.values, dated=figures.dated, name=hints.name)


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
