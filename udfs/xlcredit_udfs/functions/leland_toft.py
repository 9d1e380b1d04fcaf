"""Leland and Toft's debt of a finite maturity."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import TIME
from xlcredit_engine.structural import black_cox, leland, leland_toft, leland_toft_par
from xlcredit_engine.structural.leland_toft import Market
from xlcredit_udfs.arguments import Flag, Number
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    Family,
    numbers,
)
from xlcredit_udfs.firm_arguments import DRIFT, growth, row_per_case
from xlcredit_udfs.functions.leland import CATEGORY, CLAIMS

_MATURITY, _ASSETS, _DEBT, _COUPON, *_RATES = numbers(*leland_toft.MODEL.parameters)
_DEBT = replace(_DEBT, help="Principal of all the bonds outstanding")
_CUTOFF = Flag("cutoff", "TRUE if coupons save no tax while they exceed payout x assets", False)
_MARKET = (*_RATES, _CUTOFF)
_FIRM = (_MATURITY, _ASSETS, _DEBT, _COUPON, *_MARKET)
_MARKET_EXAMPLE = (0.075, 0.2, 0.35, 0.5, 0.07)
_EXAMPLE = (5, 100, 40, 3.2, *_MARKET_EXAMPLE)
_CLAIMS = CLAIMS | {
    "debt": "Market value of all the bonds outstanding",
    "spread": "Yield spread of a newly issued bond",
}


def _firm(
    maturity: Values, assets: Values, debt: Values, coupon: Values, *rest: Values
) -> tuple[Market, Values, Values, Values]:
    market = Market(maturity, *rest)
    if not np.all(market.is_equilibrium(debt, coupon, market.barrier(debt, coupon))):
        raise DomainError(
            "At these inputs the owners would still be receiving cash at the model's barrier, so "
            "they would not default there. Raise the coupon, the cost or the maturity."
        )
    return market, assets, debt, coupon


def _pd(t: Values, *values: Values) -> Values:
    market, assets, debt, coupon = _firm(*values[:-1])
    net_growth = growth(market.rate, values[-1]) - market.payout
    barrier = market.barrier(debt, coupon)
    return leland.passage(black_cox.pd, t, assets, barrier, net_growth, market.sigma)


def _bond(t: Values, *values: Values) -> Values:
    return leland_toft.bond_price(t, *_firm(*values))


def _par_coupon(maturity: Values, assets: Values, debt: Values, *rest: Values) -> Values:
    coupon = leland_toft_par.par_coupon(Market(maturity, *rest), debt / assets)
    if any_true(np.isnan(coupon)):
        raise DomainError(
            "No coupon sells this much debt at par: it is beyond the firm's debt capacity at this "
            "maturity. Lower the debt."
        )
    return coupon * assets


def _optimum(maturity: Values, assets: Values, *rest: Values) -> Grid:
    market = Market(maturity, *rest)
    principal, coupon = (assets * amount for amount in leland_toft_par.optimum(market))
    values = leland_toft.claims(market, assets, principal, coupon)._asdict()
    return row_per_case(
        {"maturity": maturity, "coupon": coupon, "principal": principal, **values},
        "The firm's value has no peak at this maturity: with every coupon deductible, ever larger "
        "ones keep raising it. Give a payout and set cutoff to TRUE, or try another maturity.",
    )


def _substitution(*values: Values) -> Grid:
    equity, debt = leland_toft.risk_shifting(*_firm(*values))
    return row_per_case({"equity_vega": equity, "debt_vega": debt})


FUNCTIONS = [
    *Family("LELAND_TOFT", "in the Leland-Toft model", CATEGORY, _FIRM, _EXAMPLE).fields(
        _CLAIMS, lambda *values: leland_toft.claims(*_firm(*values))
    ),
    Function(
        "LELAND_TOFT_PD",
        CATEGORY,
        "Cumulative default probability in the Leland-Toft model. Risk-neutral, or real-world if "
        "a drift is given.",
        (Number.of(TIME), *_FIRM, DRIFT),
        _pd,
        (5, *_EXAMPLE),
    ),
    Function(
        "LELAND_TOFT_BOND",
        CATEGORY,
        "Price, per unit of principal, of the bond that has t years left, in the Leland-Toft "
        "model.",
        (Number.of(TIME), *_FIRM),
        _bond,
        (3, *_EXAMPLE),
    ),
    Function(
        "LELAND_TOFT_PAR_COUPON",
        CATEGORY,
        "The lowest total yearly coupon at which new bonds sell at par, in the Leland-Toft model.",
        (_MATURITY, _ASSETS, _DEBT, *_MARKET),
        _par_coupon,
        (5, 100, 40, *_MARKET_EXAMPLE),
        cached=True,
    ),
    Function(
        "LELAND_TOFT_OPTIMUM",
        CATEGORY,
        "The best capital structure for each maturity in the Leland-Toft model, with new bonds "
        "sold at par.",
        (_MATURITY, _ASSETS, *_MARKET),
        _optimum,
        (5, 100, *_MARKET_EXAMPLE),
        "Returns a row per maturity: `maturity`, `coupon`, `principal`, `barrier`, `debt`, "
        "`equity`, `firm`, `tax_shield`, `bankruptcy_cost`, `leverage`, `spread`. This is the "
        "highest peak of the firm's value. Without `cutoff`, short debt with absurdly large "
        "coupons can exceed every peak; such issues are ignored.",
        cached=True,
    ),
    Function(
        "LELAND_TOFT_SUBSTITUTION",
        CATEGORY,
        "Asset substitution in the Leland-Toft model: what more volatility does to equity and to "
        "debt. The owners gain at the lenders' cost where the two differ in sign.",
        _FIRM,
        _substitution,
        _EXAMPLE,
        "Returns a row per case: `equity_vega` and `debt_vega`, the changes in value per 1.00 of "
        "sigma. Principal and coupon stay fixed, and the owners choose the barrier anew.",
        cached=True,
    ),
]
