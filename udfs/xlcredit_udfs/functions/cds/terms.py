"""The arguments that describe a CDS, and the contracts that they make."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Values, first_true
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.cds import dates as cds_dates
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.quotes import LONGEST_MATURITY
from xlcredit_engine.parameters import NON_NEGATIVE, Domain
from xlcredit_udfs.arguments import Date, Number, Range, Text
from xlcredit_udfs.cells import Cell, is_empty, is_error
from xlcredit_udfs.dates import serial_of
from xlcredit_udfs.reading.arguments import DiscountRange
from xlcredit_udfs.reading.notation import LONGEST_TENOR
from xlcredit_udfs.text import to_date, to_number, to_tenor

# What a fit or a batch assumes, and says so, when it is given neither.
USUAL_RECOVERY = 0.4
USUAL_RATE = 0.0

_TRADE_YEARS = range(1950, 2200)


@dataclass(frozen=True)
class Maturity(Number):
    """Tenors such as 5 or "6M", or dates. A date is read as its serial number."""

    domain: Domain = NON_NEGATIVE

    takes_dates = True

    def _number(self, cell: Cell, position: tuple[int, ...], size: int) -> float:
        if is_empty(cell) or is_error(cell) or to_number(cell) is not None:
            return super()._number(cell, position, size)
        if (tenor := to_tenor(cell)) is not None:
            return tenor
        if day := to_date(cell):
            return serial_of(day)
        raise InputError(
            f"{self._where(position, size)} is '{cell}', which is neither a tenor nor a date. "
            "Write 5, 5Y, 6M or 2029-06-20."
        )


@dataclass(frozen=True)
class TradeDate(Date):
    def read(self, value: Any) -> date | None:
        day = super().read(value)
        if day is not None and day.year not in _TRADE_YEARS:
            raise DomainError(f"{self.name} reads as {day}. Enter a date such as 2024-05-03.")
        return day


@dataclass(frozen=True)
class Holidays(Range):
    """Dates in any shape; empty cells and a heading are left out."""

    takes_dates = True

    def read(self, value: Any) -> tuple[date, ...]:
        cells = [cell for row in super().read(value) or () for cell in row if not is_empty(cell)]
        if len(cells) > 1 and not any(map(str.isdigit, str(cells[0]))):
            del cells[0]
        days = []
        for cell in cells:
            if (day := to_date(cell)) is None:
                raise InputError(f"{self.name} holds '{cell}', which is not a date. Correct it.")
            days.append(day)
        return tuple(days)


SPREAD = Domain("a decimal from 0 to under 5 (0.01 for 100 bp)", 0, 5, includes_low=True)
COUPON = Domain("a decimal from 0 to under 1 (0.05 for 5% or 500 bp)", 0, 1, includes_low=True)

DISCOUNT = DiscountRange(
    "rate",
    "One continuously compounded rate, or a range of times or dates with zero rates or "
    "discount factors, such as the result of RATE_CURVE",
)
TRADE_DATE = TradeDate(
    "trade_date",
    "The trade date of a standard contract; without it, the swap runs for exact numbers of years",
    None,
)
HOLIDAYS = Holidays("holidays", "Dates that are not business days, besides weekends", None)
ROLL = Text(
    "roll",
    "When tenors move on to the next maturity; auto is quarterly for trades before 20 December "
    "2015, and semiannual since",
    "auto",
    cds_dates.ROLLS,
)


def maturity_days(trade_date: date, t: Values, roll: str) -> Array:
    """The maturity of each tenor or serial date in `t`, as a day number."""
    t, today = np.ravel(t), cds_dates.day_number(trade_date)
    days = cds_dates.maturity_after(today, np.minimum(t, LONGEST_TENOR), roll)
    for place in np.flatnonzero(t > LONGEST_TENOR):
        if (day := to_date(float(t[place]))) is None:
            raise DomainError(
                f"The maturity {t[place]:g} is neither a tenor nor a date. Correct it."
            )
        days[place] = cds_dates.day_number(day)
    if (i := first_true((days <= today) | (t == 0))) is not None:
        what = "A tenor of 0" if t[i] == 0 else f"The maturity {cds_dates.as_date(days[i])}"
        raise DomainError(f"{what} is not after the trade date {trade_date}. Give a later one.")
    return days


def contracts_for(
    t: Values, trade_date: date | None, holidays: Sequence[date] | None = None, roll: str = "auto"
) -> Contracts:
    """A contract for each of the tenors or serial dates in `t`, flattened."""
    t = np.ravel(t).astype(float)
    if trade_date is not None:
        days, today = maturity_days(trade_date, t, roll), cds_dates.day_number(trade_date)
        _refuse_too_long((days.max() - today) / 365.25 - 1)
        return Contracts.standard(today, days, holidays or ())
    refuse_calendar(holidays, roll)
    if t.max() > LONGEST_TENOR:
        raise InputError(
            "A maturity date needs a trade date. Give trade_date, or use tenors in years alone."
        )
    if not t.all():
        raise DomainError("A swap of 0 years has no premium leg. Give a later maturity.")
    _refuse_too_long(t.max())
    return Contracts.textbook(t)


def note_column(rows: int, notes: Sequence[str], warnings: Sequence[str] = ()) -> list[str]:
    """A table's last words: any warnings and then the notes, in the first of its `rows`."""
    doubts = f"Warning: {'; '.join(warnings)}." if warnings else ""
    return [" ".join(filter(None, [doubts, *notes])), *[""] * (rows - 1)]


def refuse_calendar(holidays: Sequence[date] | None, roll: str) -> None:
    """For swaps with no trade date, which would silently ignore these."""
    if holidays:
        raise InputError("Holidays need a trade date. Give trade_date, or leave them out.")
    if roll != "auto":
        raise InputError("The option roll needs a trade date. Give trade_date, or leave it out.")


def _refuse_too_long(years: float) -> None:
    if years > LONGEST_MATURITY:
        raise DomainError(
            f"A maturity is more than {LONGEST_MATURITY:g} years away. Give tenors in years."
        )
