"""The two legs of a CDS, exact where the hazard and the forward rate are piecewise constant."""

from dataclasses import dataclass, fields

import numpy as np

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.curves import DiscountCurve, HazardCurve
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.discounts import Discounts, breaks

_SERIES_BELOW = 1e-5
_CONTRACTS_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Legs:
    """Present values per unit of notional: of 1 paid at default, and of a premium of 1 a year.

    `annuity` is clean: it is net of the accrued premium that the seller pays back.
    """

    default_payment: Array
    annuity: Array

    def par_spread(self, recovery: Values) -> Array:
        spread = (1 - recovery) * self.default_payment / self.annuity
        return np.where(self.annuity > 0, spread, np.nan)

    def value(self, coupon: Values, recovery: Values) -> Array:
        """The clean value to the buyer of protection."""
        return (1 - recovery) * self.default_payment - coupon * self.annuity


@dataclass(frozen=True, eq=False)
class Segments:
    """Stretches of time within one coupon period and one forward rate; a column per contract.

    `start` and `width` are in years, and `discounting` is the forward rate times the width.
    A default at the start pays the premium `accrued`, and at the end `accruing` more. `coupon`
    is the value, at the end, of the coupon that surviving the segment earns. Columns are padded
    with segments of no width.
    """

    start: Array
    width: Array
    log_discount: Array
    discounting: Array
    accrued: Array
    accruing: Array
    coupon: Array

    @classmethod
    def between(
        cls, contracts: Contracts, low: Array, high: Array, discount: Discounts, knots: Array
    ) -> "Segments":
        """Each contract from `low` to `high`, in ticks, also broken at `knots`, in years."""
        ends, last = contracts.boundaries - contracts.day, contracts.last_period
        first = np.searchsorted(ends, low, "right")
        count = (np.minimum(np.searchsorted(ends, high), last) - first).max(initial=0)
        inner = first + np.arange(count)[:, None]
        inner_ends = np.where(inner < last, ends[np.minimum(inner, last)], high)
        edges = np.vstack([low, np.minimum(inner_ends, high), high])
        knots = breaks(discount, knots)
        earliest, latest = contracts.years_to(low).min(), contracts.years_to(high).max()
        knots = knots[((knots > earliest) & (knots < latest)).any(axis=1)]
        if knots.size:
            ticks = contracts.today + knots * contracts.ticks_a_year
            edges = np.sort(np.vstack([edges, np.clip(ticks, low, high)]), axis=0)
            period = np.searchsorted(ends, edges[1:])
        else:
            period = first + np.arange(count + 1)[:, None]
        period = np.clip(period, contracts.first_period, last)

        times = contracts.years_to(edges)
        log_discounts, width = discount.log_discount(times), np.diff(times, axis=0)
        end = contracts.period_end(period)
        delay = discount.log_discount(contracts.years_to(contracts.payment(period)))
        coupon = contracts.accrual(period, end) * np.exp(delay - log_discounts[1:])
        is_real = width > 0
        return cls(
            times[:-1],
            width,
            np.where(is_real, log_discounts[:-1], -np.inf),
            np.where(is_real, -np.diff(log_discounts, axis=0), 1.0),
            # The standard model adds half a day, since the day of default accrues in full.
            contracts.accrual(period, edges[:-1] + contracts.day / 2),
            width * (contracts.ticks_a_year / contracts.accrual_basis),
            np.where(edges[1:] == end, coupon, 0.0),
        )

    def take(self, columns: Index) -> "Segments":
        return Segments(*(getattr(self, field.name)[:, columns] for field in fields(self)))

    def legs(self, hazard: Values, log_survival: Values) -> tuple[Array, Array]:
        """The default payment and the premiums, from each segment's hazard and first survival."""
        defaults = hazard * self.width
        decay = defaults + self.discounting
        change = np.expm1(-decay)
        # The means of exp(-decay u) and of u exp(-decay u) for u from 0 to 1.
        with np.errstate(all="ignore"):
            mean = -change / decay
            moment = (mean - 1 - change) / decay
        if (small := np.abs(decay) < _SERIES_BELOW).any():
            x = decay[small]
            mean[small], moment[small] = 1 - x * (1 / 2 - x / 6), 1 / 2 - x * (1 / 3 - x / 8)
        weight = np.exp(self.log_discount + log_survival)
        on_default = self.accrued * mean + self.accruing * moment
        premiums = weight * (defaults * on_default + self.coupon * (1 + change))
        return (weight * defaults * mean).sum(axis=0), premiums.sum(axis=0)

    def flat_legs(self, hazard: Array) -> tuple[Array, Array]:
        """The legs at one hazard per contract, given survival to the first segment."""
        return self.legs(hazard, hazard * (self.start[0] - self.start))


def whole_life(contracts: Contracts, discount: Discounts, knots: Values = ()) -> Segments:
    return Segments.between(
        contracts, contracts.today, contracts.maturity, discount, np.asarray(knots, dtype=float)
    )


def settlement_discount(contracts: Contracts, discount: Discounts) -> Array:
    return discount.discount(contracts.years_to(contracts.settlement))


def accrual_rebate(contracts: Contracts, discount: Discounts) -> Array:
    """The present value of the accrued premium, per unit of spread."""
    return contracts.accrued * settlement_discount(contracts, discount)


def cds_legs(contracts: Contracts, curve: HazardCurve, discount: DiscountCurve) -> Legs:
    rows = np.arange(len(contracts.maturity))
    parts = []
    for start in range(0, len(rows), _CONTRACTS_AT_ONCE):
        batch = contracts.take(rows[start : start + _CONTRACTS_AT_ONCE])
        segments = whole_life(batch, discount, curve.knots[:-1])
        hazard = curve.hazard(segments.start + segments.width / 2)
        parts.append(segments.legs(hazard, curve.log_survival(segments.start)))
    default_payment, premiums = np.hstack(parts)
    return Legs(default_payment, premiums - accrual_rebate(contracts, discount))
