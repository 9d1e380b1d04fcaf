"""Kim, Ramaswamy and Sundaresan (1993): a coupon bond under CIR rates (Slosár, section 2.3).

The firm defaults when its cash flow, payout * assets, falls to the coupon. The bond then gets the
lesser of the assets and (1 - lgd) times the same bond free of risk. At maturity it gets the lesser
of the assets and its face. The equation is solved for what the bond lacks of the safe one, per
unit of face, so that a small spread keeps its digits.
"""

from dataclasses import replace
from functools import lru_cache, partial
from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.model import Effort, Model, StandIn
from xlcredit_engine.numerics import affine
from xlcredit_engine.numerics.quadrature import panel_rule
from xlcredit_engine.numerics.refinement import by_band, settled
from xlcredit_engine.numerics.two_factor import REACH, Claim, Solution
from xlcredit_engine.numerics.yields import continuous_yield
from xlcredit_engine.parameters import BELOW_ONE, Rule, Search
from xlcredit_engine.structural import firm, mean_rate_passage, short_rate

_SIZES = (1, 1.5, 2, 3, 4, 5.5)
_AIM, _ACCEPTED = 3e-6, 1e-4
# For a fit, which solves the equation some tens of times.
_ROUGH_SIZES, _ROUGH_AIM = (0.7, 1, 1.4, 2, 3), 5e-4
# The kink where a bond is called slows convergence.
_CALLABLE_SIZES = (1, 1.5, 2, 3)
_CALLABLE_AIM, _CALLABLE_ACCEPTED = 5e-5, 5e-4
# A row of cells asks for one horizon at a time, and those of a band share a solution.
_KEPT_SOLUTIONS = 12


class Bond(NamedTuple):
    assets: Values
    debt: Values
    coupon: Values
    rate: Values
    sigma: Values
    kappa: Values
    theta: Values
    rate_sigma: Values
    rho: Values
    payout: Values
    lgd: Values = 1.0

    @property
    def barrier(self) -> Values:
        return np.where(self.coupon == 0, 0.0, np.divide(self.coupon, self.payout))[()]

    def discount(self, t: Values, rate: Values) -> Values:
        return np.exp(affine.cir_log_bond(t, rate, self.kappa, self.theta, self.rate_sigma))

    def safe_price(self, t: Values, rate: Values) -> Values:
        nodes, weights = panel_rule(np.array([0, 1 / 64, 1 / 8, 1]), 12)
        along = Bond(*(np.expand_dims(value, -1) for value in self))
        annuity = along.discount(np.multiply.outer(t, nodes), np.expand_dims(rate, -1)) @ weights
        return self.coupon / self.debt * t * annuity + self.discount(t, rate)


def pd(t: Values, *inputs: Values, forward: bool = True, rough: bool = False) -> Values:
    """Default by t, early or at maturity, of the bond that is due at t and cannot be called."""
    with np.errstate(all="ignore"):
        bond = Bond(*inputs)
        in_default = bond.assets <= bond.barrier
        value = by_band(_solve_pd, 0.0, np.where(in_default, 0.0, t), forward, rough, *bond)
        at_once = np.heaviside(bond.debt - bond.assets, 0.5)
        return np.where(in_default, 1.0, np.where(t == 0, at_once, np.clip(value, 0, 1)))[()]


def price(t: Values, *inputs: Values, call_price: Values = None) -> Values:
    """Per unit of face. With a `call_price`, the firm may repay the bond at it at any time."""
    with np.errstate(all="ignore"):
        bond = Bond(*inputs)
        safe = bond.safe_price(t, bond.rate)
        cover = bond.assets / bond.debt
        in_default = bond.assets <= bond.barrier
        call = 0.0 if call_price is None else call_price
        loss = by_band(_solve_loss, 0.0, np.where(in_default, 0.0, t), call, *bond)
        value = np.where(t == 0, np.minimum(cover, 1.0), safe - np.clip(loss, 0, safe))
        value = np.where(in_default, np.minimum(cover, (1 - bond.lgd) * safe), value)
        return np.minimum(value, inf if call_price is None else call_price)


def spread(t: Values, *inputs: Values, call_price: Values = None) -> Values:
    """The yield to maturity, less that of the safe bond that cannot be called."""
    with np.errstate(all="ignore"):
        bond = Bond(*inputs)
        risky, safe = price(t, *inputs, call_price=call_price), bond.safe_price(t, bond.rate)
        short_rate.check_spread_is_reliable(risky / safe, bond.assets > bond.barrier)
        coupon_rate = bond.coupon / bond.debt
        value = continuous_yield(risky, coupon_rate, t) - continuous_yield(safe, coupon_rate, t)
        at_once = np.where((risky == 1) & (bond.assets > bond.debt), 0.0, inf)
        return np.where(t == 0, at_once, np.where(risky == 0, inf, np.maximum(value, 0.0)))[()]


def _solve_pd(t: Array, end: float, forward: float, rough: float, *inputs: float) -> Array:
    solution = _default(Bond(*inputs), end, bool(forward))
    if _is_out_of_reach(solution.claim):
        return np.zeros_like(t)
    if rough:
        return settled(solution.estimates(t, _ROUGH_SIZES), _ROUGH_AIM, _ROUGH_AIM)
    return settled(solution.estimates(t, _SIZES), _AIM, _ACCEPTED)


def _solve_loss(t: Array, end: float, call: float, *inputs: float) -> Array:
    """What the bond lacks of the safe one. A `call` of 0 stands for none."""
    bond = Bond(*inputs)
    solution = _loss(bond, end, 0.0)
    # The most that the bond can be worth: it earns its coupon while the rate is at its lowest.
    dearest = 1 + max(bond.coupon / bond.debt - solution.claim.rates(1)[0], 0) * end
    if 0 < call < dearest:
        estimates = _loss(bond, end, call).estimates(t, _CALLABLE_SIZES)
        return settled(estimates, _CALLABLE_AIM, _CALLABLE_ACCEPTED)
    if _is_out_of_reach(solution.claim):
        return np.zeros_like(t)
    return settled(solution.estimates(t, _SIZES), _AIM, _CALLABLE_ACCEPTED if call else _ACCEPTED)


@lru_cache(maxsize=_KEPT_SOLUTIONS)
def _default(bond: Bond, end: float, forward: bool) -> Solution:
    return Solution(_claim(bond, end, forward), end)


@lru_cache(maxsize=_KEPT_SOLUTIONS)
def _loss(bond: Bond, end: float, call: float) -> Solution:
    def at_barrier(t: Array, rate: Array) -> Array:
        safe = bond.safe_price(t, rate)
        recovered = np.minimum(bond.barrier / bond.debt, (1 - bond.lgd) * safe)
        return safe - np.minimum(recovered, call or inf)

    claim = _claim(bond, end, True)
    claim = replace(claim, payoff=lambda gap: -np.expm1(gap), at_barrier=at_barrier)
    if call:
        claim = replace(claim, floor=lambda t, r: bond.safe_price(t, r) - call)
        claim = replace(claim, rate_intervals=20, steps=60)
    return Solution(claim, end)


def _is_out_of_reach(claim: Claim) -> bool:
    return claim.x0 - claim.fall > max(claim.strike, 0)


def _claim(bond: Bond, end: float, discounted: bool) -> Claim:
    """One unit at maturity if the firm has defaulted."""
    # The root of a CIR rate has a constant volatility.
    wander = bond.rate_sigma / 2 * sqrt(affine.vasicek_duration(end, bond.kappa)) * 4
    low = max(sqrt(min(bond.rate, bond.theta)) - wander - 0.01, 0.0)
    high = sqrt(max(bond.rate, bond.theta)) + wander + 0.01
    drift = -bond.payout - bond.sigma**2 / 2
    rates_add = sqrt(max(bond.rate, bond.theta) * affine.vasicek_variance(end, bond.kappa))
    reach = REACH * (bond.sigma * sqrt(end) + bond.rate_sigma * rates_add)
    fall = reach + max(-drift - min(bond.rate, bond.theta), 0) * end
    fall = min(fall, REACH * bond.sigma * sqrt(end) - drift * end)
    # With no coupon there is no barrier: one out of reach stands for it.
    origin = log(bond.barrier) if bond.coupon else log(bond.assets) - 2 * fall
    centre, unit = sqrt(bond.rate), (high - low) / 6
    first, last = np.arcsinh((np.array([low, high]) - centre) / unit)

    def rates(intervals: int) -> Array:
        return (centre + unit * np.sinh(np.linspace(first, last, intervals + 1))) ** 2

    def coefficients(r: Array) -> tuple[Values, Values, Values, Values]:
        return r + drift, bond.kappa * (bond.theta - r), r * discounted, bond.rate_sigma * r**0.5

    x0, strike = log(bond.assets) - origin, log(bond.debt) - origin
    rise = reach + max(strike - x0, 0)
    return Claim(
        x0, bond.rate, bond.sigma, bond.rho, fall, rise, rates, coefficients, strike=strike
    )


def _mean_rate_pd(t: Values, *inputs: Values) -> Values:
    bond = Bond(*inputs)
    growth = mean_rate_passage.mean_rate(t, bond.rate, bond.kappa, bond.theta) - bond.payout
    barrier = np.maximum(bond.barrier, 1e-12 * bond.assets)
    x0, strike = np.log(bond.assets / barrier), np.log(bond.debt / barrier)
    return mean_rate_passage.pd(t, x0, growth, bond.sigma, strike)


def _solve_coarsely(t: Array, end: float, *inputs: float) -> Array:
    solution = _default(Bond(*inputs), end, True)
    if _is_out_of_reach(solution.claim):
        return np.zeros_like(t)
    return next(solution.estimates(t, _ROUGH_SIZES))


_PARAMETERS = (
    firm.ASSETS,
    # A face below the barrier does not show in the curve, which is then one of first passage.
    replace(firm.DEBT, held=10.0),
    replace(firm.COUPON, search=Search((0.004, 0.018), (1e-4, 1), "log", per="assets")),
    replace(short_rate.SHORT_RATE, domain=BELOW_ONE),
    replace(firm.SIGMA, search=short_rate.SOLVED_SIGMA_SEARCH),
    short_rate.RATE_KAPPA,
    replace(short_rate.RATE_THETA, domain=BELOW_ONE),
    replace(
        short_rate.RATE_SIGMA,
        meaning="CIR volatility: that of the short rate is this times the rate's square root",
        held=0.05,
    ),
    short_rate.RHO,
    replace(
        firm.PAYOUT,
        meaning="Cash flow each year as a share of the assets; the coupon is paid from it",
        default=None,
        held=0.02,
    ),
)
MODEL = Model(
    "krs",
    "Kim-Ramaswamy-Sundaresan",
    _PARAMETERS,
    partial(pd, rough=True),
    rules=(
        Rule(
            lambda *inputs: (Bond(*inputs).payout > 0) | (Bond(*inputs).coupon == 0),
            "payout is 0, so the firm has no cash flow from which to pay the coupon. Enter its "
            "cash flow as a share of the assets (0.05 for 5%).",
        ),
    ),
    effort=Effort(candidates=12, regions=1, first_starts=1, iterations=8, step=1e-3),
    compared_on=(),
    on_one_grid=StandIn(
        "krs", "KRS", _PARAMETERS, partial(by_band, _solve_coarsely, 2.0), effort=Effort(step=1e-4)
    ),
).guided_by(_mean_rate_pd, Effort(512, 6), mean_rate_passage.ERROR)
