"""Leland and Toft (1996): bonds of one maturity, replaced by new ones as they fall due.

`debt` is the principal of all the bonds and `coupon` their total a year; their remaining lives are
spread evenly up to `maturity`. The tax shield lasts until default or, with `cutoff`, is lost
whenever the payout is less than the coupon.
"""

from dataclasses import replace
from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import erf, log_ndtr

from xlcredit_engine.arrays import Kernel, Values, patch
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics.newton import falling_root
from xlcredit_engine.numerics.yields import continuous_yield, price_slope
from xlcredit_engine.parameters import POSITIVE, Parameter
from xlcredit_engine.structural import black_cox, firm, leland
from xlcredit_engine.structural.leland import Claims

MATURITY = Parameter("maturity", "Years to maturity of each new bond", POSITIVE, held=10.0)
# The distance of a firm that never defaults; infinity would give NaN.
_FAR = 1e12
# Below this spread times maturity, a yield less the rate has lost digits, and a slope is used.
_TINY_SPREAD = 3e-5


class Market(NamedTuple):
    """Everything but the sizes of the assets and of the debt."""

    maturity: Values
    rate: Values
    sigma: Values
    tax: Values
    cost: Values
    payout: Values
    cutoff: bool = False

    @property
    def gamma(self) -> Values:
        return leland.exponent(self.rate, self.sigma, self.payout)

    @property
    def drift(self) -> Values:
        """That of ln(assets)."""
        return self.rate - self.payout - self.sigma**2 / 2

    @property
    def tilted_drift(self) -> Values:
        return np.sqrt(self.drift**2 + 2 * self.rate * self.sigma**2)

    @property
    def rising(self) -> Values:
        """The power of the assets that, like -gamma, earns the risk-free rate with no coupon."""
        return 2 * self.rate / (self.gamma * self.sigma**2)

    def barrier_weights(self) -> tuple[Values, Values, Values]:
        """By smooth pasting, what a unit of principal and of coupon add to the owners' barrier,
        and what the tax relief on a unit of coupon takes off it."""
        years, rate, variance = self.maturity, self.rate, self.sigma**2
        a, z, s = self.drift / variance, self.tilted_drift / variance, self.sigma * np.sqrt(years)
        tilted = erf(z * s / sqrt(2))
        # The slopes at the barrier of the averages over all bonds, as in `bond_averages`.
        face = (
            a * (np.expm1(-rate * years) + np.exp(-rate * years) * erf(a * s / sqrt(2)))
            - z * tilted
        ) / (rate * years)
        bell = sqrt(2 / pi) * np.exp(-((z * s) ** 2) / 2)
        at_default = -a - z * tilted - tilted / (z * s * s) - bell / s
        divisor = 1 + self.cost * self.gamma - (1 - self.cost) * at_default
        relief = self.tax * self.gamma / (rate * divisor)
        return -face / divisor, (face - at_default) / (rate * divisor), relief

    def barrier(self, debt: Values, coupon: Values) -> Values:
        per_principal, per_coupon, relief = self.barrier_weights()
        untaxed = per_principal * debt + per_coupon * coupon
        barrier = np.maximum(untaxed - relief * coupon, 0.0)
        arguments = relief * coupon / untaxed, self.payout * untaxed / coupon, self.rising
        is_cut = self.cutoff & (self.payout * barrier < coupon)
        return patch(barrier, is_cut, _barrier_under_cutoff, untaxed, *arguments)

    def shield_and_loss(
        self, assets: Values, barrier: Values, coupon: Values
    ) -> tuple[Values, Values]:
        """The present values of the tax saved and of the bankruptcy cost."""
        log_price = -self.gamma * leland.log_distance(assets, barrier)
        price, wound_up = np.exp(log_price), np.minimum(assets, barrier)
        share = -np.expm1(log_price)
        if self.cutoff:
            share = self._deductible(assets, coupon) - price * self._deductible(wound_up, coupon)
        return share * self.tax * coupon / self.rate, self.cost * wound_up * price

    def _deductible(self, assets: Values, coupon: Values) -> Values:
        """The share of a perpetuity's value that is paid while the payout covers the coupon."""
        cover = np.where(coupon == 0, np.inf, np.divide(self.payout * assets, coupon))
        at_cutoff = self.gamma / (self.gamma + self.rising)
        above = 1 - (1 - at_cutoff) * cover**-self.gamma
        return np.where(cover < 1, at_cutoff * cover**self.rising, above)[()]

    def is_equilibrium(self, debt: Values, coupon: Values, barrier: Values) -> Values:
        """Whether the owners are paying in at the barrier. If not, equity dips below 0 above it."""
        rollover = (debt - (1 - self.cost) * barrier) / self.maturity
        tax = np.where(self.cutoff & (self.payout * barrier < coupon), 0.0, self.tax)
        return (1 - tax) * coupon + rollover >= self.payout * barrier

    def bond_terms(self, t: Values, distance: Values) -> tuple[Values, Values]:
        """Today's values of 1 paid at t if the firm survives, and of 1 paid at default before t."""
        distance = np.minimum(distance, _FAR)
        survival = 1 - black_cox.pd(t, distance, self.drift, self.sigma)
        tilted = black_cox.pd(t, distance, -self.tilted_drift, self.sigma)
        return np.exp(-self.rate * t) * survival, np.exp(-self.gamma * distance) * tilted

    def bond_averages(self, distance: Values) -> tuple[Values, Values]:
        """`bond_terms`, averaged over t up to the maturity."""
        distance = np.minimum(distance, _FAR)
        face, at_default = self.bond_terms(self.maturity, distance)
        s, reach = self.sigma * np.sqrt(self.maturity), self.tilted_drift * self.maturity
        low, high = (-distance - reach) / s, (reach - distance) / s
        average = (
            high * np.exp(log_ndtr(high) - self.gamma * distance)
            - low * np.exp(log_ndtr(low) + self.rising * distance)
        ) * (s / reach)
        return (1 - face - at_default) / (self.rate * self.maturity), average

    def worth(
        self, terms: tuple[Values, Values], debt: Values, coupon: Values, wound_up: Values
    ) -> Values:
        face, at_default = terms
        annuity = (1 - face - at_default) / self.rate
        return coupon * annuity + debt * face + (1 - self.cost) * wound_up * at_default


def claims(market: Market, assets: Values, debt: Values, coupon: Values) -> Claims:
    """`spread` is that of a new bond. A firm at or below its barrier is wound up today."""
    with np.errstate(all="ignore"):
        barrier = market.barrier(debt, coupon)
        distance, wound_up = leland.log_distance(assets, barrier), np.minimum(assets, barrier)
        shield, loss = market.shield_and_loss(assets, barrier, coupon)
        whole = assets + shield - loss
        bonds = market.worth(market.bond_averages(distance), debt, coupon, wound_up)
        bonds = np.where(distance == 0, whole, bonds)[()]
        equity = np.maximum(whole - bonds, 0.0)
        price = bond_price(market.maturity, market, assets, debt, coupon)
        spread = continuous_yield(price, coupon / debt, market.maturity) - market.rate
        is_tiny = spread * market.maturity < _TINY_SPREAD
        bond = spread, distance, coupon / debt, wound_up / debt
        spread = patch(spread, is_tiny, _tiny_spread, *bond, *market[:-1])
        spread = np.where(debt == 0, 0.0, np.maximum(spread, 0.0))[()]
        leverage = np.where(equity == 0, 1.0, bonds / whole)[()]
        return Claims(barrier, bonds, equity, whole, shield, loss, leverage, spread)


def _tiny_spread(
    rough: Values, distance: Values, coupon: Values, wound_up: Values, *terms: Values
) -> Values:
    """What default takes off a new bond's price, over that price's slope. Per unit of principal."""
    market = Market(*terms)
    years, perpetuity = market.maturity, coupon / market.rate
    pd = black_cox.pd(years, np.minimum(distance, _FAR), market.drift, market.sigma)
    _, at_default = market.bond_terms(years, distance)
    at_maturity = (1 - perpetuity) * np.exp(-market.rate * years) * pd
    loss = at_maturity + (perpetuity - (1 - market.cost) * wound_up) * at_default
    return loss / price_slope(market.rate + rough / 2, coupon, years)


def bond_price(t: Values, market: Market, assets: Values, debt: Values, coupon: Values) -> Values:
    """Per unit of principal, for the bond that has t years left."""
    barrier = market.barrier(debt, coupon)
    terms = market.bond_terms(t, leland.log_distance(assets, barrier))
    return market.worth(terms, debt, coupon, np.minimum(assets, barrier)) / debt


def risk_shifting(
    market: Market, assets: Values, debt: Values, coupon: Values
) -> tuple[Values, Values]:
    """The slopes of equity and of debt in sigma, the owners choosing the barrier anew."""
    step = 1e-5 * market.sigma
    up, down = (
        claims(market._replace(sigma=market.sigma + change), assets, debt, coupon)
        for change in (step, -step)
    )
    return (up.equity - down.equity) / (2 * step), (up.debt - down.debt) / (2 * step)


def _barrier_under_cutoff(untaxed: Values, *arguments: Values) -> Values:
    return untaxed * falling_root(_cutoff_equation, 1.0, 0.0, 1.0, *arguments, tolerance=1e-12)


def _cutoff_equation(
    share: Values, relief: Values, cover: Values, rising: Values
) -> tuple[Values, Values]:
    kept = relief * (cover * share) ** rising
    return 1 - share - kept, -1 - rising * kept / share


def _curve(kernel: Kernel) -> Kernel:
    def at_chosen_barrier(
        t: Values, maturity: Values, assets: Values, debt: Values, coupon: Values, *rest: Values
    ) -> Values:
        market = Market(maturity, *rest)
        with np.errstate(all="ignore"):
            barrier = market.barrier(debt, coupon)
        return leland.passage(kernel, t, assets, barrier, market.rate - market.payout, market.sigma)

    return at_chosen_barrier


MODEL = Model(
    "leland_toft",
    "Leland-Toft",
    (
        MATURITY,
        firm.ASSETS,
        firm.DEBT,
        # A default curve cannot tell the coupon from the principal.
        replace(firm.COUPON, held=0.0),
        firm.POSITIVE_RATE,
        firm.SIGMA,
        firm.TAX,
        firm.COST,
        firm.PAYOUT,
    ),
    _curve(black_cox.pd),
    _curve(black_cox.hazard),
    _curve(black_cox.log_survival),
    effort=Effort(candidates=1024, regions=8, first_starts=3),
    # Its default curves are those of Black-Cox.
    compared_on=(),
)
