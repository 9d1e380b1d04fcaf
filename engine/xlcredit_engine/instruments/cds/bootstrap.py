"""Piecewise-constant hazards from par spreads or upfronts, for many curves at once."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.curves import HazardCurve
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.discounts import Discounts, for_rows
from xlcredit_engine.instruments.cds.legs import (
    Legs,
    Segments,
    accrual_rebate,
    settlement_discount,
)
from xlcredit_engine.instruments.cds.step import Step

_NO_KNOTS = np.empty(0)


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """A row per curve and a column per quote; NaN where there is no quote, and from a failure on.

    `hazards[i, j]` holds from the previous maturity to `times[i, j]`. `repriced` is each contract's
    par spread, and `misses` its value less the quote, as a spread. `failed_at[i]` is the first
    quote that no hazard meets, or -1; `limit[i]` and `upfront_limit[i]` are the nearest par spread
    and upfront that one can.
    """

    times: Array
    hazards: Array
    log_survival: Array
    annuities: Array
    repriced: Array
    misses: Array
    failed_at: Index
    limit: Array
    upfront_limit: Array

    def curve(self, row: int) -> HazardCurve:
        known = np.isfinite(self.hazards[row])
        return HazardCurve(self.times[row, known], self.hazards[row, known])


@np.errstate(all="ignore")
def bootstrap(
    contracts: Contracts,
    coupons: Array,
    recovery: Values,
    discounts: Discounts,
    upfronts: Values = 0.0,
) -> Bootstrap:
    """`contracts` has one for each of `coupons`, row by row. Quoted maturities rise along a row.

    A par spread is a coupon with no upfront.
    """
    count, width = coupons.shape
    hazards, log_survivals, annuities, repriced, misses = np.full((5, count, width), np.nan)
    failed_at, (limit, upfront_limit) = np.full(count, -1), np.full((2, count), np.nan)
    upfronts = np.broadcast_to(upfronts, coupons.shape)
    recovery = np.broadcast_to(recovery, count)
    # The state at the last maturity reached. `premiums` leaves out that contract's last coupon,
    # and `rollover` is what takes its place in a contract that goes on into a later period.
    reached = contracts.today[::width].copy()
    default_payment, premiums, rollover, log_survival, last_hazard, last_period = np.zeros(
        (6, count)
    )
    for j in range(width):
        rows = np.flatnonzero(np.isfinite(coupons[:, j]) & (failed_at < 0))
        if not rows.size:
            continue
        quoted, coupon = contracts.take(rows * width + j), coupons[rows, j]
        discount = for_rows(discounts, rows)
        settled = settlement_discount(quoted, discount)
        value = upfronts[rows, j] * settled
        segments = Segments.between(quoted, reached[rows], quoted.maturity, discount, _NO_KNOTS)
        premiums[rows] += np.where(quoted.last_period > last_period[rows], rollover[rows], 0.0)
        before = Legs(default_payment[rows], premiums[rows] - accrual_rebate(quoted, discount))
        step = Step(segments, before, np.exp(log_survival[rows]))
        hazard, nearest = step.solve(coupon, recovery[rows], value, guess=last_hazard[rows])
        failed = np.isnan(hazard)
        failed_at[rows[failed]] = j
        limit[rows[failed]] = nearest.par_spread(recovery[rows])[failed]
        upfront_limit[rows[failed]] = (nearest.value(coupon, recovery[rows]) / settled)[failed]

        legs = step.legs(hazard)
        elapsed = quoted.years - quoted.years_to(reached[rows])
        log_survival[rows] -= hazard * elapsed
        default_payment[rows] = legs.default_payment
        last_coupon, rollover[rows] = _ending(quoted, hazard, log_survival[rows], discount)
        premiums[rows] += legs.annuity - before.annuity - last_coupon
        last_period[rows] = quoted.last_period
        reached[rows], last_hazard[rows] = quoted.maturity, hazard
        hazards[rows, j], log_survivals[rows, j] = hazard, log_survival[rows]
        annuities[rows, j], repriced[rows, j] = legs.annuity, legs.par_spread(recovery[rows])
        misses[rows, j] = repriced[rows, j] - coupon - value / legs.annuity
    times = contracts.years.reshape(count, width)
    return Bootstrap(
        times, hazards, log_survivals, annuities, repriced, misses, failed_at, limit, upfront_limit
    )


def _ending(
    quoted: Contracts, hazard: Array, log_survival: Array, discount: Discounts
) -> tuple[Array, Array]:
    """The value of each contract's last coupon, and of what a longer one has in its place.

    If the longer one's period ends by this maturity, at `parting`, it earns that coupon, and from
    there on a default accrues from the start of the next period.
    """
    period, years = quoted.last_period, quoted.years
    end = quoted.boundaries[period] - quoted.day
    parting = np.clip(end, quoted.today, quoted.maturity)
    since = years - quoted.years_to(parting)

    def paid(until: Array, payment: Array, log_alive: Array) -> Array:
        log_discount = discount.log_discount(quoted.years_to(payment))
        return quoted.accrual(period, until) * np.exp(log_discount + log_alive)

    at_parting = log_survival + hazard * since
    sliver = Segments.between(quoted, parting, quoted.maturity, discount, _NO_KNOTS)
    not_accrued = sliver.flat_legs(hazard)[0] * np.exp(at_parting) * quoted.accrual(period, end)
    regular = np.where(end > quoted.today, paid(end, quoted.boundaries[period], at_parting), 0.0)
    last = paid(quoted.maturity, quoted.last_payment, log_survival)
    return last, np.where(end <= quoted.maturity, regular - not_accrued, 0.0)
