"""The market's conversion between a quoted spread and an upfront, through a flat hazard."""

import numpy as np

from xlcredit_engine.arrays import Array, first_true
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments.cds.bootstrap import Step
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.legs import (
    Legs,
    accrual_rebate,
    settlement_discount,
    whole_life,
)


def upfront_from_spread(
    contracts: Contracts, spread: Array, coupon: Array, recovery: Array, discount: DiscountCurve
) -> Array:
    """The clean upfront that the buyer pays on the settlement date, per unit of notional."""
    step = _whole_contract(contracts, discount)
    hazard, nearest = step.solve(spread, recovery)
    if (i := first_true(np.isnan(hazard))) is not None:
        raise DomainError(
            f"No hazard rate gives a spread of {spread[i] * 1e4:,.6g} bp at a recovery of "
            f"{recovery[i]:g}: the most is {nearest.par_spread(recovery)[i] * 1e4:,.6g} bp. "
            "Check the spread's unit, or lower the recovery."
        )
    # At that hazard the protection is worth `spread` annuities.
    return (spread - coupon) * step.legs(hazard).annuity / settlement_discount(contracts, discount)


def spread_from_upfront(
    contracts: Contracts, upfront: Array, coupon: Array, recovery: Array, discount: DiscountCurve
) -> Array:
    step, settled = _whole_contract(contracts, discount), settlement_discount(contracts, discount)
    hazard, nearest = step.solve(coupon, recovery, upfront * settled)
    limit = nearest.value(coupon, recovery) / settled
    if (i := first_true(np.isnan(hazard))) is not None:
        bound = "a name that cannot default" if upfront[i] < limit[i] else "default at once"
        raise DomainError(
            f"No spread gives an upfront of {upfront[i]:.4%}: {bound} gives {limit[i]:.4%}. "
            "Check its sign (positive when the buyer pays), the coupon and the recovery."
        )
    return step.legs(hazard).par_spread(recovery)


def _whole_contract(contracts: Contracts, discount: DiscountCurve) -> Step:
    rebate = accrual_rebate(contracts, discount)
    before = Legs(np.zeros_like(rebate), -rebate)
    return Step(whole_life(contracts, discount), before, np.ones_like(rebate))
