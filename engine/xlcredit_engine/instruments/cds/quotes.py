"""A table of CDS quotes becomes hazard curves, with a reason for each that cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Mask, Values
from xlcredit_engine.instruments.cds import dates as cds_dates
from xlcredit_engine.instruments.cds.bootstrap import Bootstrap, bootstrap
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.discounts import Discounts, for_rows
from xlcredit_engine.instruments.cds.upfront import flat_upfronts

LONGEST_MATURITY = 100.0


@dataclass(frozen=True, eq=False)
class Quotes:
    """`spreads[i, j]` is curve i at the tenor `t[j]`, or at `t[i, j]`; NaN where there is none.

    It is a par spread unless it has one of `coupons` beside it. Then it is a quoted spread, or
    else one of `upfronts` stands in its place.

    With `trade_days`, one per curve, the contracts are standard. Tenors that were written as dates
    are `exact`: they count days, and do not roll. A day in `maturities` wins over its tenor.
    """

    t: Array
    spreads: Array
    trade_days: Array | None = None
    holidays: Sequence[date] = ()
    exact: bool = False
    roll: str = "auto"
    maturities: Values = np.nan
    coupons: Values = np.nan
    upfronts: Values = np.nan

    def each(self, figures: Values) -> Array:
        """One of the fields above, with a figure for every quote."""
        return np.broadcast_to(figures, self.spreads.shape)

    @property
    def is_given(self) -> Mask:
        return np.isfinite(self.spreads) | np.isfinite(self.upfronts)

    def contracts(self) -> Contracts:
        """A contract for each of `spreads`, row by row."""
        t = np.minimum(np.nan_to_num(self.t, nan=1.0), LONGEST_MATURITY)
        if self.trade_days is None:
            return Contracts.textbook(self.each(t).ravel())
        today = self.trade_days[:, None]
        if self.exact:
            days = today + np.round(t * cds_dates.DAYS_A_YEAR)
        else:
            days = cds_dates.maturity_after(today, t, self.roll)
        latest = today + 366 * (LONGEST_MATURITY + 1)
        days = np.where(np.isnan(self.maturities), days, np.clip(self.maturities, today, latest))
        return Contracts.standard(self.each(today).ravel(), days.ravel(), self.holidays)

    def label(self, i: int, j: int) -> str:
        return tenor_label(self.each(self.t)[i, j])


@dataclass(frozen=True, eq=False)
class HazardCurves:
    """`failures[i]` is empty, or says why curve i stops short.

    Each quote was met as one of `coupons` with one of `upfronts`, which is 0 for a par spread.
    `par_spreads` are the quotes in that one form.
    """

    contracts: Contracts
    fitted: Bootstrap
    failures: list[str]
    coupons: Array
    upfronts: Array
    par_spreads: Array


@np.errstate(all="ignore")
def hazard_curves(quotes: Quotes, recovery: Values, discount: Discounts) -> HazardCurves:
    contracts = quotes.contracts()
    coupons, upfronts, failures = traded_terms(quotes, contracts, recovery, discount)
    fitted = bootstrap(contracts, coupons, recovery, discount, upfronts)
    for i in np.flatnonzero(fitted.failed_at >= 0).tolist():
        j = fitted.failed_at[i]
        limits = fitted.limit[i], fitted.upfront_limit[i]
        failures[i] = out_of_reach(quotes, (i, j), upfronts[i, j], *limits)
    par_spreads = np.where(np.isnan(quotes.coupons), quotes.spreads, fitted.repriced)
    return HazardCurves(contracts, fitted, failures, coupons, upfronts, par_spreads)


def traded_terms(
    quotes: Quotes, contracts: Contracts, recovery: Values, discount: Discounts
) -> tuple[Array, Array, list[str]]:
    """Each quote as a coupon and an upfront, and why a curve has none (its coupons are NaN)."""
    failures = _misplaced(quotes, contracts.years.reshape(quotes.spreads.shape))
    is_usable = quotes.is_given & np.array([not failure for failure in failures])[:, None]
    has_coupon = quotes.each(np.isfinite(quotes.coupons))
    coupons = np.where(is_usable, np.where(has_coupon, quotes.coupons, quotes.spreads), np.nan)
    upfronts = np.where(has_coupon, quotes.upfronts, 0.0)
    recovery, width = np.broadcast_to(recovery, len(coupons)), coupons.shape[1]
    # A column at a time, since a batch takes as much work as its longest contract.
    for j in range(width):
        rows = np.flatnonzero(np.isfinite(coupons[:, j]) & np.isnan(upfronts[:, j]))
        if not rows.size:
            continue
        terms = quotes.spreads[rows, j], coupons[rows, j], recovery[rows]
        quoted = contracts.take(rows * width + j)
        upfronts[rows, j], most = flat_upfronts(quoted, *terms, for_rows(discount, rows))
        for k in np.flatnonzero(np.isnan(upfronts[rows, j])):
            coupons[rows[k]] = np.nan
            failures[rows[k]] = (
                f"The {quotes.label(rows[k], j)} quoted spread of {_bp(terms[0][k])} is too high "
                f"for any hazard rate: the most is {_bp(most[k])}. Check its unit."
            )
    return coupons, upfronts, failures


def tenor_label(years: float) -> str:
    months = years * 12
    if abs(months - round(months)) < 1e-6 and 0 < round(months) < 24 and round(months) != 12:
        return f"{round(months)}M"
    return f"{years:.4g}Y"


def out_of_reach(
    quotes: Quotes,
    place: tuple[int, int],
    upfront: float,
    spread_limit: float,
    upfront_limit: float,
    lever: str = "hazard rate",
) -> str:
    """Why no value of the `lever` meets a quote, given the nearest that one can."""
    tenor, spread = quotes.label(*place), quotes.spreads[place]
    check = "the quote"
    if np.isnan(coupon := quotes.each(quotes.coupons)[place]):
        quote, limit = f"quote of {_bp(spread)}", _bp(spread_limit)
        is_low = spread < spread_limit
    else:
        quote, limit = (
            f"upfront of {_points(upfront)} with {_bp(coupon)} running",
            _points(upfront_limit),
        )
        if np.isnan(quotes.each(quotes.upfronts)[place]):
            quote = f"quoted spread of {_bp(spread)} (an {quote})"
        is_low, check = upfront < upfront_limit, "the quote and its unit"
    if is_low:
        return (
            f"The {tenor} {quote} needs a negative {lever}: after the shorter quotes it must be "
            f"at least {limit}. Check it and the quote before it, or leave one out."
        )
    return (
        f"The {tenor} {quote} is too high for any {lever}: after the shorter quotes it can be at "
        f"most {limit}. Check {check}, or lower the recovery."
    )


def _misplaced(quotes: Quotes, years: Array) -> list[str]:
    """Rolling can bring a tenor onto, or before, the maturity of a shorter one."""
    failures = [""] * len(years)
    years = np.where(quotes.is_given, years, np.nan)
    before = np.fmax.accumulate(np.pad(years[:, :-1], ((0, 0), (1, 0))), axis=1)
    too_long = (quotes.t > LONGEST_MATURITY) & np.isfinite(years) | (years > LONGEST_MATURITY + 1)
    for i, j in np.argwhere((years <= before) | too_long)[::-1]:
        failures[i] = f"The {quotes.label(i, j)} quote " + (
            f"is for more than {LONGEST_MATURITY:g} years. Give tenors in years."
            if too_long[i, j]
            else "matures no later than the trade date or a shorter quote. Leave one out."
        )
    return failures


def _bp(spread: float) -> str:
    return f"{spread * 1e4:.6g} bp"


def _points(upfront: float) -> str:
    return f"{upfront * 100:.6g} points"
