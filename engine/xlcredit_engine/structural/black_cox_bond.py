"""Black and Cox (1976): a zero-coupon bond with a safety covenant (Slosár, section 2.3).

The firm defaults early if its assets fall to covenant * debt * exp(-gamma * time left), and late
if they are below the debt at maturity. The bond then gets a share of the assets. Every value is
a probability that y = ln(assets / debt) + gamma * time left stays above ln(covenant) and ends in
some band: under the risk-neutral measure for cash, and with assets as numeraire for assets.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from xlcredit_engine.arrays import Values, elementwise
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.parameters import FRACTION, INTEREST_RATE, Parameter, Search
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.firm import ASSETS, DEBT, HELD_RATE, PAYOUT, SIGMA

COVENANT = Parameter(
    "covenant",
    "The default barrier at maturity, as a share of the debt's face; 0 for no covenant",
    FRACTION,
    search=Search((0.3, 1), (0, 1)),
)
GAMMA = Parameter(
    "gamma",
    "Yearly rate at which the barrier rises to that level, as a decimal; 0 for a flat barrier",
    INTEREST_RATE,
    default=0.0,
)
EARLY_SHARE = Parameter(
    "early_share",
    "Share of the assets that the bond gets in a default before maturity; 1 is strict priority",
    FRACTION,
    default=1.0,
)
LATE_SHARE = Parameter(
    "late_share",
    "Share of the assets that the bond gets in a default at maturity; 1 is strict priority",
    FRACTION,
    default=1.0,
)
# Stands for ln(0): no path gets there.
_NO_BARRIER = -1e12


class _Walk(NamedTuple):
    """y over t years."""

    t: Values
    start: Values
    barrier: Values
    drift: Values
    sigma: Values

    @classmethod
    def of(
        cls,
        t: Values,
        assets: Values,
        debt: Values,
        rate: Values,
        sigma: Values,
        covenant: Values,
        gamma: Values,
        payout: Values,
    ) -> "_Walk":
        barrier = np.maximum(np.log(covenant), _NO_BARRIER)
        drift = rate - payout - gamma - sigma**2 / 2
        return cls(t, np.log(assets / debt) + gamma * t, barrier, drift, sigma)

    @property
    def distance(self) -> Values:
        return np.maximum(self.start - self.barrier, 0.0)

    def hits(self) -> Values:
        return black_cox.pd(self.t, self.distance, self.drift, self.sigma)

    def log_ends_short(self) -> Values:
        return self._log_ends_between(self.barrier, 0.0)

    def log_ends_solvent(self) -> Values:
        return self._log_ends_between(0.0, np.inf)

    def _log_ends_between(self, low: Values, high: Values) -> Values:
        """ln P(never at the barrier, and low < y < high at t), by the method of images."""
        direct = self._log_band(self.start, low, high)
        image = self._log_band(2 * self.barrier - self.start, low, high)
        image = image - 2 * self.drift * self.distance / self.sigma**2
        return np.where(self.distance == 0, -np.inf, _log_difference(direct, image))

    def _log_band(self, start: Values, low: Values, high: Values) -> Values:
        mean, deviation = start + self.drift * self.t, self.sigma * np.sqrt(self.t)
        low, high = (np.where(end == mean, 0.0, (end - mean) / deviation) for end in (low, high))
        return _log_difference(log_ndtr(np.minimum(high, -low)), log_ndtr(np.minimum(low, -high)))


def _log_difference(log_larger: Values, log_smaller: Values) -> Values:
    # fmin passes over the NaN of two zeros.
    return log_larger + np.log(-np.expm1(np.fmin(log_smaller - log_larger, 0.0)))


@elementwise
def pd(t: Values, *bond: Values) -> Values:
    walk = _Walk.of(t, *bond[:7])
    return np.minimum(walk.hits() + np.exp(walk.log_ends_short()), 1.0)


@elementwise
def early_pd(t: Values, *bond: Values) -> Values:
    return _Walk.of(t, *bond[:7]).hits()


@elementwise
def log_survival(t: Values, *bond: Values) -> Values:
    probability = pd(t, *bond)
    solvent = _Walk.of(t, *bond[:7]).log_ends_solvent()
    return np.where(probability < 0.5, np.log1p(-probability), solvent)


@elementwise
def log_relative_price(t: Values, *bond: Values) -> Values:
    """ln(risky bond / safe bond)."""
    assets, debt, rate, sigma, _, _, payout, early_share, late_share = bond
    walk = _Walk.of(t, *bond[:7])
    drift = walk.drift + sigma**2
    log_cover = np.log(assets / debt) + rate * t
    late = log_cover - payout * t + walk._replace(drift=drift).log_ends_short()
    # Discounting the time of passage at the payout rate is a change of drift.
    root = np.sqrt(drift**2 + 2 * payout * sigma**2)
    power = np.where(drift < 0, 2 * payout / (root - drift), (root + drift) / sigma**2)
    early = log_cover - power * walk.distance + np.log(walk._replace(drift=-root).hits())
    recovered = np.logaddexp(np.log(early_share) + early, np.log(late_share) + late)
    loss = pd(t, *bond) - np.exp(recovered)
    return np.where(loss < 0.5, np.log1p(-loss), np.logaddexp(walk.log_ends_solvent(), recovered))


@elementwise
def price(t: Values, assets: Values, debt: Values, rate: Values, *rest: Values) -> Values:
    return np.exp(log_relative_price(t, assets, debt, rate, *rest) - rate * t)


@elementwise
def spread(t: Values, assets: Values, debt: Values, *rest: Values) -> Values:
    value = -log_relative_price(t, assets, debt, *rest) / t
    return np.where(t == 0, np.where(assets > debt, 0.0, np.inf), value)


MODEL = Model(
    "bc_bond",
    "Black-Cox bond",
    (ASSETS, DEBT, HELD_RATE, SIGMA, COVENANT, GAMMA, PAYOUT, EARLY_SHARE, LATE_SHARE),
    pd,
    log_survival=log_survival,
    own_spread=spread,
    effort=Effort(candidates=1024, regions=8, first_starts=3),
    # Its curves lie between those of Merton and Black-Cox, which a comparison tries.
    compared_on=(),
)
