"""Piecewise-constant hazards from par spreads, for many curves at once."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.curves import DiscountCurve, HazardCurve
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.legs import Legs, Segments, accrual_rebate

# A quote that is missed by less than this, as a spread, is met.
_MET = 1e-13
_NO_KNOTS = np.empty(0)
_MOST_STEPS = 200
# The secant's next error is far smaller than its last step.
_LAST_STEP = 1e-10


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """A row per curve and a column per quote; NaN where there is no quote, and from a failure on.

    `hazards[i, j]` holds from the previous maturity to `times[i, j]`. `failed_at[i]` is the first
    quote that no hazard meets, or -1, and `limit[i]` the nearest spread that one can.
    """

    times: Array
    hazards: Array
    log_survival: Array
    annuities: Array
    repriced: Array
    failed_at: Index
    limit: Array

    def curve(self, row: int) -> HazardCurve:
        known = np.isfinite(self.hazards[row])
        return HazardCurve(self.times[row, known], self.hazards[row, known])


@np.errstate(all="ignore")
def bootstrap(
    contracts: Contracts, spreads: Array, recovery: Values, discount: DiscountCurve
) -> Bootstrap:
    """`contracts` has one for each of `spreads`, row by row. Quoted maturities rise along a row."""
    count, width = spreads.shape
    hazards, log_survivals, annuities, repriced = np.full((4, count, width), np.nan)
    failed_at, limit = np.full(count, -1), np.full(count, np.nan)
    recovery = np.broadcast_to(recovery, count)
    # The state at the last maturity reached. `premiums` leaves out that contract's last coupon,
    # and `rollover` is what takes its place in a contract that goes on into a later period.
    reached = contracts.today[::width].copy()
    default_payment, premiums, rollover, log_survival, last_hazard, last_period = np.zeros(
        (6, count)
    )
    for j in range(width):
        rows = np.flatnonzero(np.isfinite(spreads[:, j]) & (failed_at < 0))
        if not rows.size:
            continue
        quoted, spread = contracts.take(rows * width + j), spreads[rows, j]
        segments = Segments.between(quoted, reached[rows], quoted.maturity, discount, _NO_KNOTS)
        premiums[rows] += np.where(quoted.last_period > last_period[rows], rollover[rows], 0.0)
        before = Legs(default_payment[rows], premiums[rows] - accrual_rebate(quoted, discount))
        step = Step(segments, before, np.exp(log_survival[rows]))
        hazard, nearest = step.solve(spread, recovery[rows], guess=last_hazard[rows])
        failed = np.isnan(hazard)
        failed_at[rows[failed]] = j
        limit[rows[failed]] = nearest.par_spread(recovery[rows])[failed]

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
    times = contracts.years.reshape(count, width)
    return Bootstrap(times, hazards, log_survivals, annuities, repriced, failed_at, limit)


def _ending(
    quoted: Contracts, hazard: Array, log_survival: Array, discount: DiscountCurve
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


@dataclass(frozen=True, eq=False)
class Step:
    """Contracts whose legs are known `before` the `segments`, which one hazard each completes."""

    segments: Segments
    before: Legs
    survival: Array

    def legs(self, hazard: Array) -> Legs:
        return self._with(*self.segments.flat_legs(hazard))

    def solve(
        self, coupon: Array, recovery: Array, value: Values = 0.0, guess: Values = 0.0
    ) -> tuple[Array, Legs]:
        """The hazard, of any size, that gives each contract its `value`.

        Where none does it is NaN, and the legs returned beside it are the nearest that can be had.
        `guess` is the answer where default is already so sure that any hazard would do.
        """
        segments = self.segments
        coupons = segments.coupon * np.exp(segments.log_discount - segments.discounting)
        never = self._with(0.0, coupons.sum(axis=0))
        first = (segments.width > 0).argmax(axis=0), np.arange(len(coupon))
        now = np.exp(segments.log_discount[first])
        at_once = self._with(now, now * segments.accrued[first])
        lowest, highest = (legs.value(coupon, recovery) - value for legs in (never, at_once))
        met = _MET * np.abs(never.annuity)

        hazard = np.where((lowest <= met) & (highest >= -met), guess, np.nan)
        hazard[(lowest >= 0) & (lowest <= met) & (highest > met)] = 0.0
        rows = np.flatnonzero((lowest < 0) & (highest > 0) & (highest - lowest > met))
        targets = np.broadcast_arrays(coupon, recovery, value, lowest, highest)
        step = self if len(rows) == len(coupon) else self._take(rows)
        hazard[rows] = step._root(*(each[rows] for each in targets))
        too_low = lowest > 0
        return hazard, Legs(
            np.where(too_low, never.default_payment, at_once.default_payment),
            np.where(too_low, never.annuity, at_once.annuity),
        )

    def _root(self, *targets: Array) -> Array:
        """A secant search, kept within a bracket, in y = h / (h + scale).

        That maps every hazard into [0, 1), and the value is close to linear in it.
        """
        coupon, recovery, value, lowest, highest = targets
        scale = 2 / self.segments.width.sum(axis=0)
        low, high = np.zeros_like(scale), np.ones_like(scale)
        previous, previous_miss = low.copy(), lowest.copy()
        chord = lowest / (lowest - highest)
        y = chord / (2 - chord)
        step, rows = self, np.arange(len(y))
        is_open = np.ones(len(y), dtype=bool)
        for _ in range(_MOST_STEPS):
            if not is_open.any():
                break
            if is_open.mean() < 0.5:
                step, rows = step._take(np.flatnonzero(is_open)), rows[is_open]
                is_open = is_open[is_open]
            at = y[rows]
            legs = step.legs(scale[rows] * at / (1 - at))
            miss = legs.value(coupon[rows], recovery[rows]) - value[rows]
            low[rows] = below = np.where(miss < 0, at, low[rows])
            high[rows] = above = np.where(miss > 0, at, high[rows])
            secant = at - miss * (at - previous[rows]) / (miss - previous_miss[rows])
            secant = np.where(miss == 0, at, secant)
            is_inside = (secant >= below) & (secant <= above) & (secant < 1)
            moved = np.where(is_inside, secant, (below + above) / 2)
            previous[rows], previous_miss[rows] = at, miss
            y[rows] = np.where(is_open, moved, at)
            is_open &= np.abs(moved - at) > np.where(is_inside, _LAST_STEP, 1e-15) * at * (1 - at)
        return scale * y / (1 - y)

    def _with(self, default_payment: Values, premiums: Values) -> Legs:
        return Legs(
            self.before.default_payment + self.survival * default_payment,
            self.before.annuity + self.survival * premiums,
        )

    def _take(self, rows: Index) -> "Step":
        before = Legs(self.before.default_payment[rows], self.before.annuity[rows])
        return Step(self.segments.take(rows), before, self.survival[rows])
