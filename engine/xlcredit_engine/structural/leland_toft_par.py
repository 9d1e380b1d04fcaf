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
        limit, _ = _first_peak(market, _principal)
        start = np.maximum(-np.log(leverage), 2 * limit)
        equation = partial(_principal_equation, market.cutoff)
        distance = falling_root(equation, start, limit, _FARTHEST, leverage, *market[:-1])
        debt, coupon = par_issue(market, distance)
        return np.where(abs(debt / leverage - 1) < 1e-8, coupon / debt * leverage, np.nan)[()]


def optimum(market: Market) -> tuple[Values, Values]:
    """Principal and coupon, for assets of 1, at the first peak of the firm's value; else NaN.

    Beyond that peak, and without the cutoff, short debt can lift the value without limit through
    coupons so large that the tax shield dwarfs the assets.
    """
    with np.errstate(all="ignore"):
        distance, is_peak = _first_peak(market, _gain)
        debt, coupon = par_issue(market, np.where(is_peak, distance, np.nan))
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


def _first_peak(
    market: Market, height: Callable[[Market, Values], Values]
) -> tuple[Values, Values]:
    """The distance at which `height` first stops rising, and whether it then falls."""
    shape = np.broadcast_shapes(*map(np.shape, market))
    logs = np.linspace(np.full(shape, np.log(_FARTHEST)), np.log(_NEAREST), _SCAN)
    for _ in range(_ZOOMS + 1):
        heights = height(market, np.exp(logs))
        rises = heights[1:] >= heights[:-1]
        top = np.where(rises.all(axis=0), len(logs) - 1, rises.argmin(axis=0))
        before, best, after = (
            np.take_along_axis(logs, np.clip(top + shift, 0, len(logs) - 1)[None], 0)[0]
            for shift in (-1, 0, 1)
        )
        logs = np.linspace(before, after, _ZOOM)
    distance = np.exp(best)
    return distance, height(market, distance * 0.999) < height(market, distance)
