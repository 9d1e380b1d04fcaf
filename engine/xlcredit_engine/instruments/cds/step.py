"""One step of a bootstrap: the hazard that gives each of many contracts its value."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask, Values
from xlcredit_engine.instruments.cds.legs import Legs, Segments

# A quote that is missed by less than this, as a spread, is met.
_MET = 1e-13
_MOST_STEPS = 200
# The secant's next error is far smaller than its last step.
_LAST_STEP = 1e-10
# Where a peak is looked for: hazards over their scale, and then ever closer around the best.
_SCAN = np.geomspace(0.02, 2e4, 61)
_ZOOM, _ZOOMS = np.linspace(-1, 1, 9), 10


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
        """The hazard, of any size, that gives each contract its `value`; of two, the lower.

        Where none does it is NaN, and the legs returned beside it are the nearest that can be had.
        `guess` is the answer where default is already so sure that any hazard would do.
        """
        segments, value = self.segments, np.broadcast_to(value, coupon.shape)
        coupons = segments.coupon * np.exp(segments.log_discount - segments.discounting)
        never = self._with(0.0, coupons.sum(axis=0))
        first = (segments.width > 0).argmax(axis=0), np.arange(len(coupon))
        now = np.exp(segments.log_discount[first])
        most = self._with(now, now * segments.accrued[first])
        lowest, highest = (legs.value(coupon, recovery) - value for legs in (never, most))
        met = _MET * np.abs(never.annuity)

        # At negative rates a later default can be worth more than one at once.
        ceiling = np.full(len(coupon), np.inf)
        if (rows := np.flatnonzero((lowest < -met) & (highest <= met))).size:
            step, terms = self._take(rows), (coupon[rows], recovery[rows])
            ceiling[rows] = step._climb(*terms, value[rows] - met[rows] / 2)
            legs = step.legs(ceiling[rows])
            miss = legs.value(*terms) - value[rows]
            is_higher = miss > highest[rows] - met[rows]
            most.default_payment[rows[is_higher]] = legs.default_payment[is_higher]
            most.annuity[rows[is_higher]] = legs.annuity[is_higher]
            highest[rows] = miss

        settled = np.where(np.isfinite(ceiling), ceiling, guess)
        hazard = np.where((lowest <= met) & (highest >= -met), settled, np.nan)
        hazard[(lowest >= 0) & (lowest <= met) & (highest > met)] = 0.0
        rows = np.flatnonzero((lowest < 0) & (highest > 0) & (highest - lowest > met))
        targets = np.broadcast_arrays(coupon, recovery, value, lowest, highest, ceiling)
        step = self if len(rows) == len(coupon) else self._take(rows)
        hazard[rows] = step._root(*(each[rows] for each in targets))
        too_low = lowest > 0
        return hazard, Legs(
            np.where(too_low, never.default_payment, most.default_payment),
            np.where(too_low, never.annuity, most.annuity),
        )

    @property
    def _scale(self) -> Array:
        return 2 / self.segments.width.sum(axis=0)

    def _climb(self, coupon: Array, recovery: Array, enough: Array) -> Array:
        """A low hazard at which the value is `enough`, or else the one at which it peaks."""
        columns = np.arange(len(coupon))

        def best_of(hazards: Array) -> tuple[Array, Mask]:
            values = np.array([self.legs(each).value(coupon, recovery) for each in hazards])
            best = np.minimum(values, enough).argmax(axis=0), columns
            return hazards[best], values[best] >= enough

        hazard, is_enough = best_of(_SCAN[:, None] * self._scale)
        for zoom in range(_ZOOMS):
            if is_enough.all():
                break
            reach = np.where(is_enough, 1.0, _SCAN[1] / _SCAN[0]) ** 0.25**zoom
            hazard, is_enough = best_of(hazard * reach ** _ZOOM[:, None])
        return hazard

    def _root(self, *targets: Array) -> Array:
        """A secant search, kept within a bracket, in y = h / (h + scale).

        That maps every hazard into [0, 1), and the value is close to linear in it.
        """
        coupon, recovery, value, lowest, highest, ceiling = targets
        scale = self._scale
        low, high = np.zeros_like(scale), 1 / (1 + scale / ceiling)
        previous, previous_miss = low.copy(), lowest.copy()
        chord = lowest / (lowest - highest)
        y = high * chord / (2 - chord)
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
