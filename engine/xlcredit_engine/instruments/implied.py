"""Risk-neutral hazards from the prices of zero-coupon bonds, and their ratio to historical ones."""

import numpy as np

from xlcredit_engine.arrays import Array, Values, any_true, first_true
from xlcredit_engine.curves import DefaultCurve, DiscountCurve, HazardCurve
from xlcredit_engine.errors import DomainError

_ROUNDING = 1e-13


def implied_curve(
    times: Array, prices: Array, discount: DiscountCurve, recovery: float
) -> HazardCurve:
    """`prices` are per unit of face, and a defaulted bond pays `recovery` at its maturity."""
    discounts = discount.discount(times)
    survival = (prices / discounts - recovery) / (1 - recovery)
    before = np.concatenate([[1.0], survival[:-1]])
    if (i := first_true((survival <= 0) | (survival > before + _ROUNDING))) is not None:
        low, high = discounts[i] * (recovery + (1 - recovery) * np.array([0, before[i]]))
        implies = "certain default" if survival[i] <= 0 else "a negative intensity"
        raise DomainError(
            f"The price of {prices[i]:g} at t = {times[i]:g} implies {implies}: per unit of face "
            f"it must be above {low:.6g} and at most {high:.6g}. Check it and the rate."
        )
    return HazardCurve.from_pds(times, np.maximum.accumulate(np.maximum(1 - survival, 0)))


def risk_premium(t: Values, neutral: DefaultCurve, historical: DefaultCurve, basis: str) -> Values:
    is_instant = (t == 0) | (basis == "instant")
    above, below = (
        np.where(is_instant, curve.hazard(t), -curve.log_survival(t))
        for curve in (neutral, historical)
    )
    if any_true(below == 0):
        raise DomainError(
            f"The historical intensity is 0 at t = {np.extract(below == 0, t)[0]:g}, so there is "
            "no ratio. Use a later horizon, or a model fitted to the historical rates."
        )
    return above / below
