"""Leland (1994): perpetual debt, a tax shield, bankruptcy costs, and owners who choose to default.

One unit paid at default is worth p = (barrier / assets)^gamma today, and every claim is a mix of
that and a perpetuity (Slosár, section 2.4). Debt is `protected` when a covenant forces default as
soon as the assets fall to the debt's value at issue, which is taken to be today.
"""

from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Kernel, Values, elementwise
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics.newton import falling_root
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.firm import (
    ASSETS,
    COST,
    COUPON,
    PAYOUT,
    POSITIVE_RATE,
    SIGMA,
    TAX,
)

_LOG_SIGMA_BOUNDS = -9.0, 2.5
_SLOPE_STEP = 1e-7


class Claims(NamedTuple):
    """What each claim on the firm is worth. `spread` is the debt's yield over the rate."""

    barrier: Values
    debt: Values
    equity: Values
    firm: Values
    tax_shield: Values
    bankruptcy_cost: Values
    leverage: Values
    spread: Values


@elementwise
def exponent(rate: Values, sigma: Values, payout: Values) -> Values:
    """gamma, which is 2 rate / sigma^2 without a payout."""
    drift = rate - payout - sigma**2 / 2
    root = np.sqrt(drift**2 + 2 * rate * sigma**2)
    return np.where(drift > 0, (root + drift) / sigma**2, 2 * rate / (root - drift))[()]


def chosen_barrier(coupon: Values, rate: Values, gamma: Values, tax: Values) -> Values:
    """The assets at which the owners stop paying: where equity meets zero with zero slope."""
    return (1 - tax) * coupon / rate * gamma / (1 + gamma)


def log_distance(assets: Values, barrier: Values) -> Values:
    """ln(assets / barrier), and 0 for a firm that is in default already."""
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(np.divide(assets, barrier)), 0.0)


def claims(
    assets: Values,
    coupon: Values,
    rate: Values,
    sigma: Values,
    tax: Values,
    cost: Values,
    payout: Values,
    protected: bool = False,
) -> Claims:
    """A firm at or below its barrier is wound up today."""
    with np.errstate(all="ignore"):
        gamma = exponent(rate, sigma, payout)
        barrier = chosen_barrier(coupon, rate, gamma, tax)
        if protected:
            barrier = np.maximum(barrier, assets * _covenant(coupon / rate / assets, gamma, cost))
        log_price = -gamma * log_distance(assets, barrier)
        coupons = -np.expm1(log_price) * coupon / rate
        wound_up = np.minimum(assets, barrier) * np.exp(log_price)
        debt = coupons + (1 - cost) * wound_up
        equity = np.maximum(assets - wound_up - (1 - tax) * coupons, 0.0)
        # coupon - rate * debt, in a form that keeps its digits for a safe firm.
        excess = coupon * np.exp(log_price) - rate * (1 - cost) * wound_up
        return Claims(
            barrier,
            debt,
            equity,
            debt + equity,
            tax * coupons,
            cost * wound_up,
            np.where(equity == 0, 1.0, debt / (debt + equity))[()],
            np.where(coupon == 0, 0.0, excess / debt)[()],
        )


def optimal_coupon(
    assets: Values,
    rate: Values,
    sigma: Values,
    tax: Values,
    cost: Values,
    payout: Values,
    protected: bool = False,
) -> Values:
    """The coupon at which the firm is worth most. Without tax, debt gains nothing: it is 0."""
    with np.errstate(all="ignore"):
        gamma = exponent(rate, sigma, payout)
        loss_per_gain = np.divide(cost * (1 - tax), tax)
        if protected:
            log_price = -np.log1p(gamma) - np.log1p(loss_per_gain)
            per_barrier = rate * (1 + cost / np.expm1(-log_price))
        else:
            log_price = -np.log1p(gamma * (1 + loss_per_gain))
            per_barrier = 1 / chosen_barrier(1.0, rate, gamma, tax)
        return np.where(tax == 0, 0.0, assets * np.exp(log_price / gamma) * per_barrier)[()]


def debt_capacity(
    assets: Values, rate: Values, sigma: Values, tax: Values, cost: Values, payout: Values
) -> Values:
    """The most that unprotected debt can be worth, whatever its coupon."""
    gamma = exponent(rate, sigma, payout)
    return assets * np.exp(-np.log1p(gamma * (tax + cost * (1 - tax))) / gamma) / (1 - tax)


def solve(
    equity: Values,
    spread: Values,
    coupon: Values,
    rate: Values,
    tax: Values,
    cost: Values,
    payout: Values,
) -> tuple[Values, Values]:
    """Assets and their volatility from the equity and the spread of unprotected debt, or NaN."""
    market = equity, spread, coupon, rate, tax, cost, payout
    with np.errstate(all="ignore"):
        sigma = np.exp(falling_root(_equity_equation, -1.5, *_LOG_SIGMA_BOUNDS, *market))
        assets = _assets_at_spread(sigma, *market[1:])
        found = claims(assets, coupon, rate, sigma, tax, cost, payout)
        fits = (abs(found.equity / equity - 1) < 1e-8) & (abs(found.spread / spread - 1) < 1e-8)
        return np.where(fits, assets, np.nan)[()], np.where(fits, sigma, np.nan)[()]


def passage(
    kernel: Kernel, t: Values, assets: Values, barrier: Values, growth: Values, sigma: Values
) -> Values:
    """A Black-Cox kernel for assets that grow at `growth`. Without debt, both are 0."""
    value = kernel(t, log_distance(assets, barrier), growth - sigma**2 / 2, sigma)
    return np.where(barrier == 0, 0.0, value)[()]


def _covenant(perpetuity: Values, gamma: Values, cost: Values) -> Values:
    """The barrier that equals the value of the debt that it protects, for assets of 1."""
    log_safe = np.log(perpetuity)
    low, high = np.minimum(log_safe - 1, -1 / gamma), np.minimum(log_safe, 0.0)
    root = falling_root(
        _covenant_equation, (low + high) / 2, low, high, log_safe, gamma, cost, tolerance=1e-13
    )
    return np.where((perpetuity == 0) | (cost == 0), np.minimum(perpetuity, 1.0), np.exp(root))


def _covenant_equation(
    y: Values, log_safe: Values, gamma: Values, cost: Values
) -> tuple[Values, Values]:
    odds = 1 / np.expm1(-gamma * y)
    slope = -1 - gamma * cost * odds * (1 + odds) / (1 + cost * odds)
    return log_safe - y - np.log1p(cost * odds), slope


def _assets_at_spread(
    sigma: Values,
    spread: Values,
    coupon: Values,
    rate: Values,
    tax: Values,
    cost: Values,
    payout: Values,
) -> Values:
    gamma = exponent(rate, sigma, payout)
    barrier = chosen_barrier(coupon, rate, gamma, tax)
    price = spread / (rate + spread) / (1 - (1 - cost) * barrier * rate / coupon)
    return barrier * price ** (-1 / gamma)


def _equity_equation(log_sigma: Values, equity: Values, *market: Values) -> tuple[Values, Values]:
    _, coupon, rate, *rest = market
    sigmas = np.exp([log_sigma, log_sigma + _SLOPE_STEP])
    assets = _assets_at_spread(sigmas, *market)
    values = np.where(np.isinf(assets), np.inf, claims(assets, coupon, rate, sigmas, *rest).equity)
    here, beyond = np.log(equity / values)
    return here, (beyond - here) / _SLOPE_STEP


def _curve(kernel: Kernel) -> Kernel:
    def at_chosen_barrier(
        t: Values,
        assets: Values,
        coupon: Values,
        rate: Values,
        sigma: Values,
        tax: Values,
        cost: Values,
        payout: Values,
    ) -> Values:
        barrier = chosen_barrier(coupon, rate, exponent(rate, sigma, payout), tax)
        return passage(kernel, t, assets, barrier, rate - payout, sigma)

    return at_chosen_barrier


MODEL = Model(
    "leland",
    "Leland",
    (ASSETS, COUPON, POSITIVE_RATE, SIGMA, TAX, COST, PAYOUT),
    _curve(black_cox.pd),
    _curve(black_cox.hazard),
    _curve(black_cox.log_survival),
    effort=Effort(candidates=1024, regions=8, first_starts=3),
    # Its default curves are those of Black-Cox.
    compared_on=(),
)
