"""A table of par spreads becomes hazard curves, with a reason for each that cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.cds import dates as cds_dates
from xlcredit_engine.instruments.cds.bootstrap import Bootstrap, bootstrap
from xlcredit_engine.instruments.cds.contracts import Contracts

LONGEST_MATURITY = 100.0


@dataclass(frozen=True, eq=False)
class Quotes:
    """`spreads[i, j]` is curve i at the tenor `t[j]`, or NaN.

    With `trade_days`, one per curve, the contracts are standard. Tenors that were written as dates
    are `exact`: they count days, and do not roll.
    """

    t: Array
    spreads: Array
    trade_days: Array | None = None
    holidays: Sequence[date] = ()
    exact: bool = False

    def contracts(self) -> Contracts:
        """A contract for each of `spreads`, row by row."""
        t = np.minimum(self.t, LONGEST_MATURITY)
        if self.trade_days is None:
            return Contracts.textbook(np.tile(t, len(self.spreads)))
        today = self.trade_days[:, None]
        if self.exact:
            maturities = today + np.round(t * cds_dates.DAYS_A_YEAR)
        else:
            maturities = cds_dates.maturity_after(today, t)
        return Contracts.standard(np.repeat(today, len(t)), maturities.ravel(), self.holidays)


@dataclass(frozen=True, eq=False)
class HazardCurves:
    """`failures[i]` is empty, or says why curve i stops short."""

    contracts: Contracts
    fitted: Bootstrap
    failures: list[str]


def hazard_curves(quotes: Quotes, recovery: Values, discount: DiscountCurve) -> HazardCurves:
    contracts = quotes.contracts()
    failures = _misplaced(quotes, contracts.years.reshape(quotes.spreads.shape))
    usable = np.array([not failure for failure in failures])
    spreads = np.where(usable[:, None], quotes.spreads, np.nan)
    fitted = bootstrap(contracts, spreads, recovery, discount)
    for i in np.flatnonzero(fitted.failed_at >= 0):
        j = fitted.failed_at[i]
        failures[i] = _out_of_reach(quotes.t[j], spreads[i, j], fitted.limit[i])
    return HazardCurves(contracts, fitted, failures)


def tenor_label(years: float) -> str:
    months = years * 12
    if abs(months - round(months)) < 1e-6 and 0 < round(months) < 24 and round(months) != 12:
        return f"{round(months)}M"
    return f"{years:.4g}Y"


def _misplaced(quotes: Quotes, years: Array) -> list[str]:
    """Rolling can bring a tenor onto, or before, the maturity of a shorter one."""
    failures = [""] * len(years)
    years = np.where(np.isnan(quotes.spreads), np.nan, years)
    before = np.fmax.accumulate(np.pad(years[:, :-1], ((0, 0), (1, 0))), axis=1)
    too_long = (quotes.t > LONGEST_MATURITY) & np.isfinite(years)
    for i, j in np.argwhere((years <= before) | too_long)[::-1]:
        failures[i] = f"The {tenor_label(quotes.t[j])} quote " + (
            f"is for more than {LONGEST_MATURITY:g} years. Give tenors in years."
            if too_long[i, j]
            else "matures no later than the trade date or a shorter quote. Leave one out."
        )
    return failures


def _out_of_reach(tenor: float, spread: float, limit: float) -> str:
    quote = f"The {tenor_label(tenor)} quote of {spread * 1e4:.6g} bp"
    if spread < limit:
        return (
            f"{quote} needs a negative hazard rate: after the shorter quotes it must be at least "
            f"{limit * 1e4:.6g} bp. Check it and the quote before it, or leave one out."
        )
    return (
        f"{quote} is too high for any hazard rate: after the shorter quotes, certain default "
        f"gives {limit * 1e4:.6g} bp. Check the quote, or lower the recovery."
    )
