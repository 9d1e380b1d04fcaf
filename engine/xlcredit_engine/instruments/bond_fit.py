"""The hazard curve that best explains one issuer's bonds, despite noise, outliers and calls.

Misses are measured in yield. Both they and the hazard's steps are taken to have Student's t
distribution, and the size of the noise is estimated with the curve (MacKay's rule). So clean
prices are met almost exactly, noisy ones are smoothed, and a stray one counts for little.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.curves import DiscountCurve, HazardCurve
from xlcredit_engine.instruments.bond_list import BondList
from xlcredit_engine.instruments.bonds import Bond

# From this clean price up, a call at or near par may be holding a bond down.
NEAR_CALL = 0.97
# An outlier misses by this many times the noise, and by at least this yield.
OUTLIER_NOISES, OUTLIER_YIELD = 6.0, 15e-4
HIGHEST_HAZARD = 20.0

_TENORS = np.array([0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30])
_DEGREES_OF_FREEDOM = 2.0
# The hazard's usual change, as a share of its level, while the horizon grows by a factor of e.
_ROUGHNESS, _LEAST_LEVEL = 1.0, 0.003
# Misses within this yield are all ordinary, however exact the other prices are.
_ORDINARY_MISS = 3e-4
_FAR_TOO_DEAR = 50e-4
_LEAST_NOISE, _BUMP = 1e-8, 1e-6
_HUBER_ROUNDS, _MOST_ROUNDS = (0, 15), 300
_FEWEST_TO_JUDGE, _OUTLIER_PASSES = 3, 4


@dataclass(frozen=True, eq=False)
class BondFit:
    """`misses` are yields, positive for a cheap bond, and `noise` is their usual size.

    Bonds that are `called` (cheap, and priced near a call) or `outliers` played no part.
    """

    curve: HazardCurve
    prices: Array
    misses: Array
    noise: float
    called: Mask
    outliers: Mask


@dataclass(frozen=True, eq=False)
class BondMarket:
    """Bonds with their full `prices`. No hazard is fitted below `lowest`."""

    bonds: Sequence[Bond]
    prices: Array
    recovery: float
    discount: DiscountCurve
    convention: str = "face"
    lowest: float = 0.0

    def fit(self, is_callable: Mask) -> BondFit:
        """A call can only lower a price, so a bond near its call counts unless it is cheap."""
        scales = np.array(list(map(_price_per_yield, self.bonds, self.prices)))
        clean = self.prices - [bond.accrued for bond in self.bonds]
        near_call = is_callable & (clean >= NEAR_CALL)
        called = np.zeros_like(near_call)
        if near_call.any():
            # With too few others to judge by, the bonds near a call judge each other.
            judges = ~near_call if (~near_call).sum() >= _FEWEST_TO_JUDGE else ~called
            _, prices, noise = self._fit_to(judges, scales)
            called = near_call & ((prices - self.prices) / scales > 2 * max(noise, _ORDINARY_MISS))
            called &= not called.all()
        # No hazard explains a price well above the highest, and it would only inflate the noise.
        highest = BondList(self.bonds, np.ones(1), self.recovery, self.discount, self.convention)
        excess = (self.prices - highest.prices(np.array([self.lowest]))) / scales
        outliers = ~called & (excess > _FAR_TOO_DEAR)
        outliers &= not (called | outliers).all()
        curve, prices, noise = self._fit_to(~called & ~outliers, scales)
        # Without the worst outliers the noise is smaller, which may show up others.
        for _ in range(_OUTLIER_PASSES):
            limit = max(OUTLIER_NOISES * noise, OUTLIER_YIELD)
            found = ~called & (np.abs(prices - self.prices) / scales > limit)
            if (found == outliers).all():
                break
            outliers = found
            curve, prices, noise = self._fit_to(~called & ~outliers, scales)
        return BondFit(curve, prices, (prices - self.prices) / scales, noise, called, outliers)

    def _fit_to(self, used: Mask, scales: Array) -> tuple[HazardCurve, Array, float]:
        """The curve of the `used` bonds, every bond's price on it, and the noise."""
        knots = _knots(np.array([bond.maturity for bond in self.bonds])[used])
        pricer = BondList(self.bonds, knots, self.recovery, self.discount, self.convention)

        def misses_at(hazards: Array) -> Array:
            return ((pricer.prices(hazards) - self.prices) / scales)[..., used]

        levels = self.lowest + np.append(0.0, np.geomspace(1e-4, HIGHEST_HAZARD, 80))
        flat = np.abs(misses_at(np.outer(levels, np.ones(len(knots)))))
        best = np.minimum(flat, 1.0).mean(axis=1).argmin()
        hazards = np.full(len(knots), levels[best])
        noise = max(float(np.median(flat[best])), _ORDINARY_MISS)
        middles = knots - np.diff(knots, prepend=0.0) / 2
        # Where a flat hazard fits badly, its misses say more of the steps' size than its level.
        level = max(abs(levels[best]), 2 * noise, _LEAST_LEVEL)
        usual = _ROUGHNESS * level * np.sqrt(np.diff(np.log(middles)))
        steps = np.diff(np.eye(len(knots)), axis=0) / usual[:, None]

        # The t distribution has local optima. Starting with Huber's loss, which has none, keeps one
        # stray price from capturing a sparse part of the curve, but resists gross ones less well.
        tries = [_descend(misses_at, steps, hazards, noise, self.lowest, n) for n in _HUBER_ROUNDS]
        scale = max(min(noise for _, noise in tries), _ORDINARY_MISS)
        errors = [np.append(misses_at(each) / scale, steps @ each) for each, _ in tries]
        hazards, noise = tries[np.log(_t_weights(np.array(errors))).sum(axis=1).argmax()]
        return HazardCurve(knots, hazards), pricer.prices(hazards), noise


def _descend(
    misses_at: Callable[[Array], Array],
    steps: Array,
    hazards: Array,
    noise: float,
    lowest: float,
    huber_rounds: int,
) -> tuple[Array, float]:
    """Reweighted Gauss-Newton steps from `hazards`, each with a new estimate of the noise."""
    for rounds in range(_MOST_ROUNDS):
        misses = misses_at(hazards)
        slopes = (misses_at(hazards + _BUMP * np.eye(len(hazards))) - misses).T / _BUMP
        weigh = _huber_weights if rounds < huber_rounds else _t_weights
        weights = weigh(misses / max(noise, _ORDINARY_MISS))
        smoothing = noise * _t_weights(steps @ hazards)[:, None] * steps
        system = np.vstack([weights[:, None] * slopes, smoothing])
        target = system @ (hazards - lowest) - np.append(weights * misses, smoothing @ hazards)
        move = scipy.optimize.nnls(system, target, maxiter=1000)[0] + lowest - hazards
        # Half a step, a quarter and so on, since a distressed price is far from linear.
        tried = np.minimum(hazards + 0.5 ** np.arange(12)[:, None] * move, HIGHEST_HAZARD)
        costs = np.hstack([weights * misses_at(tried), tried @ smoothing.T]) ** 2
        hazards, before = tried[costs.sum(axis=1).argmin()], np.append(hazards, noise)

        fitted = (np.linalg.qr(system)[0][: len(misses)] ** 2).sum()
        squares = ((weights * misses_at(hazards)) ** 2).sum()
        noise = max(float(np.sqrt(squares / max(len(misses) - fitted, 1e-6))), _LEAST_NOISE)
        if rounds > huber_rounds and np.allclose(np.append(hazards, noise), before, 1e-7, 1e-10):
            break
    return hazards, noise


def _knots(maturities: Array) -> Array:
    """Every maturity if there are few, or else those nearest to the usual tenors."""
    maturities = np.unique(maturities)
    if len(maturities) <= len(_TENORS):
        return maturities
    nearest = np.abs(maturities - _TENORS[:, None]).argmin(axis=1)
    return np.unique(maturities[[*nearest, -1]])


def _t_weights(standardised: Array) -> Array:
    """On the errors themselves, not their squares."""
    return np.sqrt((_DEGREES_OF_FREEDOM + 1) / (_DEGREES_OF_FREEDOM + standardised**2))


def _huber_weights(standardised: Array) -> Array:
    return np.maximum(np.abs(standardised), 1.0) ** -0.5


def _price_per_yield(bond: Bond, price: float) -> float:
    """Price times duration. A year is the least, or a cent on a very short bond would dominate."""
    values = bond.payments * np.exp(-bond.yield_at(price) * bond.times)
    return max(float(values @ bond.times), price)
