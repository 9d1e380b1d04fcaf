"""Leland-Toft debt that is issued at par: its coupon, its limit, and the best amount of it.

At a given barrier, smooth pasting and the par price fix the principal and the coupon. So
par issues form one curve, indexed by the distance to the barrier, and each question is a search
along it, from no debt toward default.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlcredit_engine.arrays import Values, patch
from xlcredit_engine.numerics.newton import falling_root
from xlcredit_engine.structural.leland_toft import Market

_FARTHEST, _NEAREST = 600.0, 1e-4
_SCAN, _ZOOM, _ZOOMS = 400, 33, 6
_SLOPE_STEP = 1e-7
_Height = Callable[[Market, Values], Values]


def par_issue(market: Market, distance: Values) -> tuple[Values, Values]:
    """Principal and coupon for assets of 1, or NaN where no par issue has this barrier."""
    per_principal, per_coupon, relief = market.barrier_weights()
    face, at_default = market.bond_terms(market.maturity, distance)
    # For a barrier of 1, the par principal is coupon * annuity + recovered.
    annuity = (1 - face - at_default) / (market.rate * (1 - face))
    recovered = (1 - market.cost) * at_default / (1 - face)
    needed, weight = 1 - per_principal * recovered, per_principal * annuity + per_coupon
    coupon = needed / (weight - relief)
    is_cut = market.cutoff & ((weight - relief) * market.payout < needed)
    arguments = needed / weight, relief / weight, market.payout, market.rising
    coupon = patch(coupon, is_cut, _coupon_under_cutoff, *arguments)
    debt = coupon * annuity + recovered
    exists = (coupon > 0) & market.is_equilibrium(debt, coupon, 1.0)
    barrier = np.where(exists, np.exp(-distance), np.nan)
    return debt * barrier, coupon * barrier


def par_coupon(market: Market, leverage: Values) -> Values:
    """The lowest coupon at which a principal of `leverage` sells at par, for assets of 1.

    NaN if none does.
    """
    with np.errstate(all="ignore"):
        logs, principals = _scan(market, _principal)
        limit = _refined(market, _principal, logs, _last_rise(principals))
        start = np.maximum(-np.log(leverage), 2 * limit)
        equation = partial(_principal_equation, market.cutoff)
        distance = falling_root(equation, start, limit, _FARTHEST, leverage, *market[:-1])
        debt, coupon = par_issue(market, distance)
        return np.where(abs(debt / leverage - 1) < 1e-8, coupon / debt * leverage, np.nan)[()]


def optimum(market: Market) -> tuple[Values, Values]:
    """Principal and coupon, for assets of 1, at the highest peak of the firm's value; else NaN.

    Only peaks count. Without the cutoff, short debt can also lift the value without limit, through
    coupons so large that the tax shield dwarfs the assets.
    """
    with np.errstate(all="ignore"):
        logs, gains = _scan(market, _gain)
        inner = gains[1:-1]
        is_peak = (inner >= gains[:-2]) & (inner > gains[2:])
        top = np.where(is_peak, inner, -np.inf).argmax(axis=0) + 1
        distance = np.where(is_peak.any(axis=0), _refined(market, _gain, logs, top), np.nan)
        debt, coupon = par_issue(market, distance)
        saves_no_tax = (market.tax == 0) | (market.cutoff & (market.payout == 0))
        return np.where(saves_no_tax, 0.0, debt)[()], np.where(saves_no_tax, 0.0, coupon)[()]


def _coupon_under_cutoff(untaxed: Values, relief: Values, payout: Values, rising: Values) -> Values:
    high = untaxed + relief * payout
    arguments = untaxed, relief, payout, rising
    return falling_root(_cutoff_equation, high, payout, high, *arguments, tolerance=1e-12)


def _cutoff_equation(
    coupon: Values, untaxed: Values, relief: Values, payout: Values, rising: Values
) -> tuple[Values, Values]:
    kept = relief * (payout / coupon) ** rising
    return untaxed - coupon * (1 - kept), kept * (1 - rising) - 1


def _principal(market: Market, distance: Values) -> Values:
    return par_issue(market, distance)[0]


def _principal_equation(
    cutoff: bool, distance: Values, leverage: Values, *terms: Values
) -> tuple[Values, Values]:
    step = _SLOPE_STEP * distance
    market = Market(*terms)._replace(cutoff=cutoff)
    here, beyond = np.log(_principal(market, np.stack([distance, distance + step])))
    return here - np.log(leverage), (beyond - here) / step


def _gain(market: Market, distance: Values) -> Values:
    _, coupon = par_issue(market, distance)
    shield, loss = market.shield_and_loss(1.0, np.exp(-distance), coupon)
    return shield - loss


def _scan(market: Market, height: _Height) -> tuple[Values, Values]:
    """ln(distance) from no debt toward default, along the first axis, and the heights there."""
    shape = np.broadcast_shapes(*map(np.shape, market))
    logs = np.linspace(np.full(shape, np.log(_FARTHEST)), np.log(_NEAREST), _SCAN)
    return logs, height(market, np.exp(logs))


def _last_rise(heights: Values) -> Values:
    rises = heights[1:] >= heights[:-1]
    return np.where(rises.all(axis=0), len(rises), rises.argmin(axis=0))


def _refined(market: Market, height: _Height, logs: Values, top: Values) -> Values:
    """The distance near `logs[top]` at which the height stops rising."""

    def beside(shift: int) -> Values:
        return np.take_along_axis(logs, np.clip(top + shift, 0, len(logs) - 1)[None], 0)[0]

    for _ in range(_ZOOMS):
        logs = np.linspace(beside(-1), beside(1), _ZOOM)
        top = _last_rise(height(market, np.exp(logs)))
    return np.exp(beside(0))
