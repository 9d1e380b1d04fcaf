"""Leland's default curve with the coupon set by a rule, so that only sigma is left to fit.

This is the set-up of Slosár (2018), chapter 4. A rule takes the leverage, then Leland's rate,
sigma, tax, cost and payout.
"""

import numpy as np

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.model import Model
from xlcredit_engine.structural import leland
from xlcredit_engine.structural.collin_dufresne_goldstein import LEVERAGE

ASSETS = 100.0


def optimal_coupon(leverage: Values, *values: Values) -> Values:
    return leland.optimal_coupon(ASSETS, *values)


def coupon_for_leverage(leverage: Values, *values: Values) -> Values:
    """By bisection: leverage rises from 0 to 1 as the coupon brings the barrier to the assets."""
    rate, sigma, tax, _, payout = values
    step = coupon = (
        ASSETS / leland.chosen_barrier(1.0, rate, leland.exponent(rate, sigma, payout), tax) / 2
    )
    for _ in range(52):
        step = step / 2
        coupon = coupon + step * np.sign(leverage - leland.claims(ASSETS, coupon, *values).leverage)
    return coupon


def model_with(rule: Kernel) -> Model:
    return Model(
        "leland",
        "Leland",
        (LEVERAGE, *leland.MODEL.parameters[2:]),
        lambda t, *values: leland.MODEL.pd(t, ASSETS, rule(*values), *values[1:]),
    )
