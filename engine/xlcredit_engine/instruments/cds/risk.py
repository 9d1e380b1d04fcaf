"""How a CDS position's value moves when the quotes, the rates or the recovery do."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.cds.bootstrap import bootstrap
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.legs import cds_legs

BASIS_POINT = 1e-4
RECOVERY_POINT = 0.01


@dataclass(frozen=True, eq=False)
class Risk:
    """Changes in the buyer's clean value per unit of notional; NaN if no curve fits the move."""

    value: float
    cs01: float
    cs01_by_tenor: Array
    ir01: float
    recovery01: float
    jump_to_default: float


def cds_risk(
    trade: Contracts,
    coupon: float,
    quoted: Contracts,
    spreads: Array,
    recovery: float,
    discount: DiscountCurve,
) -> Risk:
    """Each input is raised, and the curve bootstrapped again from the quotes.

    Where no curve fits the raised input, the change is minus that from lowering it.
    """

    def value(spreads: Array = spreads, recovery: float = recovery, shift: float = 0.0) -> float:
        shifted = DiscountCurve(discount.knots, discount.rates + shift)
        fitted = bootstrap(quoted, spreads[None], recovery, shifted)
        if fitted.failed_at[0] >= 0 or recovery >= 1:
            return np.nan
        return float(cds_legs(trade, fitted.curve(0), shifted).value(coupon, recovery)[0])

    base = value()

    def change(moved: Callable[[float], float]) -> float:
        raised = moved(1.0)
        return base - moved(-1.0) if np.isnan(raised) else raised - base

    def cs01(bumps: Array) -> float:
        return change(lambda sign: value(spreads=spreads + sign * BASIS_POINT * bumps))

    return Risk(
        base,
        cs01(np.ones(len(spreads))),
        np.array([cs01(bumps) for bumps in np.eye(len(spreads))]),
        change(lambda sign: value(shift=sign * BASIS_POINT)),
        change(lambda sign: value(recovery=recovery + sign * RECOVERY_POINT)),
        # The accrued premium is owed with or without a default, so it drops out.
        1 - recovery - base,
    )
