"""The market's conversion between a quoted spread and an upfront, through a flat hazard."""

import numpy as np

from xlcredit_engine.arrays import Array, first_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.discounts import Discounts
from xlcredit_engine.instruments.cds.legs import (
    Legs,
    accrual_rebate,
    settlement_discount,
    whole_life,
)
from xlcredit_engine.instruments.cds.step import Step


def flat_upfronts(
    contracts: Contracts, spread: Array, coupon: Array, recovery: Array, discount: Discounts
) -> tuple[Array, Array]:
    """Each upfront, or NaN where no hazard gives the spread; and the most spread that one can."""
    step = _whole_contract(contracts, discount)
    hazard, nearest = step.solve(spread, recovery)
    # At that hazard the protection is worth `spread` annuities.
    value = (spread - coupon) * step.legs(hazard).annuity
    return value / settlement_discount(contracts, discount), nearest.par_spread(recovery)


def upfront_from_spread(
    contracts: Contracts, spread: Array, coupon: Array, recovery: Array, discount: Discounts
) -> Array:
    """The clean upfront that the buyer pays on the settlement date, per unit of notional."""
    upfronts, most = flat_upfronts(contracts, spread, coupon, recovery, discount)
    if (i := first_true(np.isnan(upfronts))) is not None:
        raise DomainError(
            f"No hazard rate gives a spread of {spread[i] * 1e4:,.6g} bp at a recovery of "
            f"{recovery[i]:g}: the most is {most[i] * 1e4:,.6g} bp. "
            "Check the spread's unit, or lower the recovery."
        )
    return upfronts


def spread_from_upfront(
    contracts: Contracts, upfront: Array, coupon: Array, recovery: Array, discount: Discounts
) -> Array:
    """At negative rates two spreads can give one upfront. This is the lower."""
    step, settled = _whole_contract(contracts, discount), settlement_discount(contracts, discount)
    hazard, nearest = step.solve(coupon, recovery, upfront * settled)
    limit = nearest.value(coupon, recovery) / settled
    if (i := first_true(np.isnan(hazard))) is not None:
        is_low = upfront[i] < limit[i]
        bound = "a name that cannot default" if is_low else "default at once, or at the worst time,"
        raise DomainError(
            f"No spread gives an upfront of {upfront[i]:.4%}: {bound} gives {limit[i]:.4%}. "
            "Check its unit (0.05 for 5 points), its sign (positive when the buyer pays), the "
            "coupon and the recovery."
        )
    return step.legs(hazard).par_spread(recovery)


def _whole_contract(contracts: Contracts, discount: Discounts) -> Step:
    rebate = accrual_rebate(contracts, discount)
    before = Legs(np.zeros_like(rebate), -rebate)
    return Step(whole_life(contracts, discount), before, np.ones_like(rebate))
