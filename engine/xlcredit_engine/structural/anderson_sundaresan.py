"""Anderson and Sundaresan's game of strategic debt service, on a binomial tree (Slosár, 2.4).

At each step the owner offers the least that leaves creditors no better off by liquidating. If
the step's cash flow cannot pay even that, the firm is liquidated.
"""

from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Values

# A payment is short only if it misses by more than rounding, as a share of the face value.
_ROUNDING = 1e-12


class Claims(NamedTuple):
    """Values today, and the probabilities of a short payment and of liquidation by maturity."""

    debt: Values
    equity: Values
    pd: Values
    liquidation: Values


def up_probability(step: Values, rate: Values, sigma: Values, payout: Values) -> Values:
    move = sigma * np.sqrt(step)
    return (np.expm1((rate - payout) * step) - np.expm1(-move)) / (2 * np.sinh(move))


def claims(*arguments: Values, steps: int) -> Claims:
    """Arguments: t, assets, debt, rate, sigma, payout, coupon, cost, fixed_cost.

    Assets at a node include that step's cash flow. The first payment is one step from today.
    """
    t, assets, face, rate, sigma, payout, coupon, cost, fixed_cost = (
        value[..., None] for value in np.broadcast_arrays(*arguments)
    )
    step = t / steps
    up, discount = up_probability(step, rate, sigma, payout), np.exp(-rate * step)
    due, cash_share = coupon * step, -np.expm1(-payout * step)
    levels = assets * np.exp(sigma * np.sqrt(step) * np.arange(-steps, steps + 1))
    salvages = np.maximum(levels * (1 - cost) - fixed_cost, 0.0)

    def expected(later: Values) -> Values:
        earlier = later[..., 1:] - later[..., :-1]
        earlier *= up
        earlier += later[..., :-1]
        return earlier

    cash, liquidation_debt = cash_share * levels, np.minimum(salvages, face + due)
    affordable, full_payment = cash + _ROUNDING * face, due - _ROUNDING * face
    debt = liquidation_debt[..., ::2]
    short = 1.0 * (debt < face + due - _ROUNDING * face)
    # The four claims are stacked in the order of `Claims`, so that one step serves them all.
    values = np.stack([debt, levels[..., ::2] - debt, short, np.zeros_like(debt)])
    ones = np.ones_like(levels)
    liquidated = np.stack([liquidation_debt, salvages - liquidation_debt, ones, ones])
    for back in range(1, steps):
        nodes = np.s_[..., back:-back:2]
        values = expected(values)
        values[:2] *= discount
        service = np.minimum(np.maximum(salvages[nodes] - values[0], 0.0), due)
        values[0] += service
        values[1] += cash[nodes] - service
        np.copyto(values[2], 1.0, where=service < full_payment)
        np.copyto(values, liquidated[nodes], where=service > affordable[nodes])
    debt, equity, short, liquidation = expected(values)
    today = discount * debt, cash_share * assets + discount * equity, short, liquidation
    return Claims(*(value[..., 0][()] for value in today))


def promised_yield(t: Values, price: Values, face: Values, coupon: Values, steps: int) -> Values:
    """The continuously compounded yield at which the promised payments are worth `price`."""
    t, price, face, coupon = (v[..., None] for v in np.broadcast_arrays(t, price, face, coupon))
    share = np.arange(1, steps + 1) / steps
    payments = coupon * t / steps + face * (share == 1)
    # The log price is convex in the yield, so Newton's method rises to the root from below it.
    total = np.log(face / price)
    for _ in range(200):
        values = payments * np.exp(-total * share)
        worth = values.sum(axis=-1, keepdims=True)
        move = np.log(worth / price) * worth / (values * share).sum(axis=-1, keepdims=True)
        total = total + move
        if not (abs(move) > 1e-14 * (1 + abs(total))).any():
            break
    return np.where(price > 0, total / t, np.inf)[..., 0][()]
