"""Fan and Sundaresan's Nash bargaining over Leland's perpetual debt (Slosár, 2.4).

At a barrier that the owners choose, the two sides share what liquidation would have cost, and
the owners get the fraction `power` of it. In a debt-equity swap the firm then has no debt. Under
strategic debt `service` the coupon is cut, and the tax shield suspended, while the assets stay
below the barrier.
"""

from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.parameters import FRACTION, Parameter, Rule
from xlcredit_engine.structural import black_cox, leland
from xlcredit_engine.structural.firm import ASSETS, COST, COUPON, PAYOUT, POSITIVE_RATE, SIGMA, TAX

POWER = Parameter(
    "power", "The owners' bargaining power, from 0 (none) to 1 (all)", FRACTION, held=0.5
)


class Claims(NamedTuple):
    """`service` is the yearly payment today, and `spread` the promised yield over the rate."""

    barrier: Values
    debt: Values
    equity: Values
    firm: Values
    spread: Values
    service: Values


def claims(
    assets: Values,
    coupon: Values,
    rate: Values,
    sigma: Values,
    tax: Values,
    cost: Values,
    power: Values,
    payout: Values,
    service: bool = False,
) -> Claims:
    with np.errstate(all="ignore"):
        gamma, kept = leland.exponent(rate, sigma, payout), 1 - power * cost
        barrier = leland.chosen_barrier(coupon, rate, gamma, tax * (1 - power * service)) / kept
        perpetuity, floor = coupon / rate, np.minimum(assets, barrier)
        log_price = -gamma * leland.log_distance(assets, barrier)
        price, coupons = np.exp(log_price), -np.expm1(log_price) * perpetuity
        # What is bargained over beside the assets: the tax shield that a recovery would restore.
        rising = 2 * rate / (sigma**2 * gamma)
        shield = service * tax * perpetuity * gamma / (rising + gamma)
        shield = shield * np.minimum(assets / barrier, 1.0) ** rising
        settlement = kept * floor + (1 - power) * shield
        debt = coupons + price * settlement
        firm = assets + tax * coupons + price * shield
        spread = np.where(coupon == 0, 0.0, price * (coupon - rate * settlement) / debt)
        paid = np.where(assets > barrier, coupon, kept * payout * assets)
        return Claims(barrier, debt, np.maximum(firm - debt, 0.0), firm, spread[()], paid[()])


def _curve(kernel: Kernel) -> Kernel:
    def at_swap_barrier(t: Values, *values: Values) -> Values:
        assets, _, rate, sigma, *_, payout = values
        return leland.passage(kernel, t, assets, claims(*values).barrier, rate - payout, sigma)

    return at_swap_barrier


MODEL = Model(
    "fan_sundaresan",
    "Fan-Sundaresan",
    (ASSETS, COUPON, POSITIVE_RATE, SIGMA, TAX, COST, POWER, PAYOUT),
    _curve(black_cox.pd),
    _curve(black_cox.hazard),
    _curve(black_cox.log_survival),
    rules=(
        Rule(
            lambda *values: values[5] * values[6] < 1,
            "With cost and power both 1 the owners never pay, and the debt is worthless. "
            "Lower one of them.",
        ),
    ),
    effort=Effort(candidates=1024, regions=8, first_starts=3),
    # Its default curves are those of Black-Cox.
    compared_on=(),
)
