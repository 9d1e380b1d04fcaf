"""Leland's perpetual debt and the best capital structure."""

from xlcredit_engine.arrays import Values
from xlcredit_engine.parameters import TIME, Domain
from xlcredit_engine.structural import black_cox, leland
from xlcredit_engine.structural.firm import EQUITY
from xlcredit_udfs.arguments import Flag, Number
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    Family,
    numbers,
)
from xlcredit_udfs.firm_arguments import DRIFT, growth, row_per_case, single

CATEGORY = "Capital structure"

_FIRM = numbers(*leland.MODEL.parameters)
_UNLEVERED = tuple(argument for argument in _FIRM if argument.name != "coupon")
_PROTECTED = Flag(
    "protected",
    "TRUE if a covenant forces default when the assets fall to the debt's value today",
    False,
)
_SPREAD = Domain("a decimal above 0 and below 1 (0.01 for 100 bp)", 0, 1)
_EXAMPLE = (100, 5, 0.06, 0.2, 0.35, 0.5)
_UNLEVERED_EXAMPLE = (100, 0.06, 0.2, 0.35, 0.5)

CLAIMS = {
    "barrier": "Value of the assets at which the firm defaults",
    "debt": "Market value of the perpetual debt",
    "equity": "Value of the equity",
    "firm": "Value of the firm: assets plus tax shield less bankruptcy cost",
    "tax_shield": "Present value of the tax saved on coupons",
    "bankruptcy_cost": "Present value of the losses in bankruptcy",
    "leverage": "Market value of the debt over that of the firm",
    "spread": "Yield spread of the perpetual debt, coupon / debt - rate",
}


_LELAND = Family("LELAND", "in the Leland model", CATEGORY, (*_FIRM, _PROTECTED), _EXAMPLE)


def _pd(
    t: Values,
    assets: Values,
    coupon: Values,
    rate: Values,
    sigma: Values,
    tax: Values,
    cost: Values,
    payout: Values,
    protected: bool,
    drift: Values,
) -> Values:
    barrier = leland.claims(assets, coupon, rate, sigma, tax, cost, payout, protected).barrier
    return leland.passage(black_cox.pd, t, assets, barrier, growth(rate, drift) - payout, sigma)


def _optimum(assets: float, *rest: Values) -> Grid:
    coupon = leland.optimal_coupon(assets, *rest)
    values = leland.claims(assets, coupon, *rest)._asdict()
    return [["name", "value"], ["coupon", coupon], *map(list, values.items())]


def _solve(*market: Values) -> Grid:
    assets, sigma = leland.solve(*market)
    return row_per_case(
        {"assets": assets, "sigma": sigma},
        "No assets and volatility give both this equity and this spread. Check that the coupon is "
        "an amount in the equity's unit, and that the spread is a decimal.",
    )


FUNCTIONS = [
    Function(
        "LELAND_COUPON",
        CATEGORY,
        "The yearly coupon, as an amount of money, that maximises the value of the firm in the "
        "Leland model.",
        (*_UNLEVERED, _PROTECTED),
        leland.optimal_coupon,
        _UNLEVERED_EXAMPLE,
        "With no tax, debt gains nothing and the coupon is 0.",
    ),
    Function(
        "LELAND_OPTIMUM",
        CATEGORY,
        "The best capital structure in the Leland model: its coupon, leverage and all values.",
        (*single(*_UNLEVERED), _PROTECTED),
        _optimum,
        _UNLEVERED_EXAMPLE,
        "Returns `name` and `value` for `coupon`, `barrier`, `debt`, `equity`, `firm`, "
        "`tax_shield`, `bankruptcy_cost`, `leverage` and `spread`.",
    ),
    *_LELAND.fields(CLAIMS, leland.claims),
    Function(
        "LELAND_PD",
        CATEGORY,
        "Cumulative default probability in the Leland model. Risk-neutral, or real-world if a "
        "drift is given.",
        (Number.of(TIME), *_FIRM, _PROTECTED, DRIFT),
        _pd,
        (5, *_EXAMPLE),
    ),
    Function(
        "LELAND_SOLVE",
        CATEGORY,
        "Assets and their volatility in the Leland model, from the market value of the equity and "
        "the spread of the unprotected debt.",
        (
            Number.of(EQUITY),
            Number("spread", "Yield spread of the debt, as a decimal", domain=_SPREAD),
            *(argument for argument in _FIRM if argument.name not in ("assets", "sigma")),
        ),
        _solve,
        (46.74, 0.0032, 5, 0.06, 0.35, 0.5),
        "Returns a row per firm: `assets`, `sigma`.",
    ),
    Function(
        "LELAND_CAPACITY",
        CATEGORY,
        "Debt capacity in the Leland model: the most that unprotected debt can raise, whatever "
        "its coupon.",
        _UNLEVERED,
        leland.debt_capacity,
        _UNLEVERED_EXAMPLE,
    ),
]
