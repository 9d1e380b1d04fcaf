"""AT1P (Brigo, Morini and Tarenghi): Black-Cox on a variance clock, calibrated to CDS quotes.

With V(t) the assets' integrated variance, the PD is Black-Cox's at time V(t), from the distance
-ln(barrier) with drift b - 1/2 and unit volatility.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DiscountCurve, HazardCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments.cds.legs import Legs, settlement_discount
from xlcredit_engine.instruments.cds.observable import SampledLegs
from xlcredit_engine.instruments.cds.quotes import Quotes, out_of_reach, traded_terms
from xlcredit_engine.structural import black_cox

HIGHEST_VOLATILITY = 10.0
# After a rise in volatility the PD is steep, so the integrals' panels are short there.
_PANEL_ENDS = np.array([1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 1])
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class At1pCurve(DefaultCurve):
    """`sigmas[i]` holds up to `times[i]`, and the last goes on for ever."""

    times: Array
    sigmas: Array
    barrier: Values
    b: Values

    @property
    def knots(self) -> Array:
        widths = np.diff(self.times, prepend=0.0)[:, None]
        return (self.times[:, None] - widths * (1 - _PANEL_ENDS)).ravel()

    def pd(self, t: Values) -> Values:
        return black_cox.pd(*self._on_clock(t))

    def log_survival(self, t: Values) -> Values:
        return black_cox.log_survival(*self._on_clock(t))

    def hazard(self, t: Values) -> Values:
        return self._variance.hazard(t) * black_cox.hazard(*self._on_clock(t))

    @property
    def _variance(self) -> HazardCurve:
        """A variance accumulates as a hazard does."""
        return HazardCurve(self.times, self.sigmas**2)

    def _on_clock(self, t: Values) -> tuple[Values, ...]:
        return 0.0 - self._variance.log_survival(t), -np.log(self.barrier), self.b - 0.5, 1.0


def calibrate(
    quotes: Quotes, recovery: float, discount: DiscountCurve, barrier: float, b: float
) -> tuple[At1pCurve, Array, Array]:
    """The curve that reprices one row of quotes; each one's par spread on it, and its upfront."""
    contracts = quotes.contracts()
    (coupons,), (upfronts,), (failure,) = traded_terms(quotes, contracts, recovery, discount)
    if failure:
        raise DomainError(failure)
    curve = At1pCurve(contracts.years, np.zeros(len(coupons)), barrier, b)
    settled, spreads = settlement_discount(contracts, discount), np.empty(len(coupons))

    def legs_at(sigma: float, j: int, sampled: SampledLegs) -> Legs:
        curve.sigmas[j] = sigma
        return sampled.legs(curve)

    def miss(sigma: float, j: int, sampled: SampledLegs) -> float:
        value = legs_at(sigma, j, sampled).value(coupons[j], recovery)[0]
        return float(value / settled[j] - upfronts[j])

    for j in range(len(coupons)):
        step = j, SampledLegs.of(contracts.take(np.array([j])), discount, curve.knots)
        lowest, highest = miss(0.0, *step), miss(HIGHEST_VOLATILITY, *step)
        if lowest > _ROUNDING or highest < 0:
            sigma, missed = (0.0, lowest) if lowest > _ROUNDING else (HIGHEST_VOLATILITY, highest)
            limits = legs_at(sigma, *step).par_spread(recovery)[0], upfronts[j] + missed
            reason = out_of_reach(quotes, (0, j), upfronts[j], *limits, lever="variance")
            raise DomainError(f"{reason} Another barrier or b may also fit.")
        sigma = 0.0
        if lowest < 0:
            sigma = scipy.optimize.brentq(miss, 0.0, HIGHEST_VOLATILITY, step, xtol=1e-14)
        spreads[j] = legs_at(sigma, *step).par_spread(recovery)[0]
    return curve, spreads, upfronts
