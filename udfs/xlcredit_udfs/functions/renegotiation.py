"""Debt that its owners can renegotiate: Anderson-Sundaresan and Fan-Sundaresan."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import NON_NEGATIVE, RATE, TIME, Domain, Parameter
from xlcredit_engine.structural import anderson_sundaresan, black_cox, fan_sundaresan, firm, leland
from xlcredit_udfs.arguments import Count, Number, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    Family,
    numbers,
)
from xlcredit_udfs.firm_arguments import DRIFT, growth

CATEGORY = "Renegotiation"

_TREE = (
    *numbers(
        firm.MATURITY,
        firm.ASSETS,
        firm.DEBT,
        RATE,
        firm.SIGMA,
        replace(firm.PAYOUT, default=None),
        firm.COUPON,
        firm.COST,
        Parameter(
            "fixed_cost", "A further cost of liquidation, in money", NON_NEGATIVE, default=0.0
        ),
    ),
    Count(
        "steps",
        "Steps of the tree; each is a payment date",
        1000,
        Domain("from 1 to 10,000", 0, 10_001),
    ),
)
_TREE_SUMMARIES = {
    "debt": "Market value of the bond",
    "equity": "Value of the equity",
    "spread": "Promised yield of the bond over the rate",
    "pd": "Probability that a payment on a bond due at t falls short, by choice or not",
    "liquidation": "Probability of a forced liquidation before a bond due at t matures",
}
_NODES_AT_ONCE = 16_384
_KEPT_TREES = 64


@lru_cache(maxsize=_KEPT_TREES)
def _tree_claims(steps: int, *values: tuple[float, ...]) -> anderson_sundaresan.Claims:
    """One tree gives every measure, and a sheet asks for each in a cell of its own."""
    return anderson_sundaresan.claims(*map(np.array, values), steps=steps)


def _tree_measure(name: str, steps: int, *values: Values) -> Values:
    t, _, face, rate, sigma, payout, coupon, *_ = values
    up = anderson_sundaresan.up_probability(t / steps, rate, sigma, payout)
    if any_true((up < 0) | (up > 1)):
        raise DomainError(
            f"With {steps} steps the drift of one step exceeds its move, so the tree has no "
            "probabilities. Use more steps, or a larger sigma."
        )
    claims = _tree_claims(steps, *map(tuple, values))
    if name != "spread":
        return getattr(claims, name)
    if any_true(claims.debt == 0):
        raise DomainError(
            "Liquidation would leave nothing, so the bond is worthless and has no yield. "
            "Lower cost or fixed_cost."
        )
    return anderson_sundaresan.promised_yield(t, claims.debt, face, coupon, steps) - rate


def _on_tree(name: str, *arguments: Values) -> Values:
    *values, steps = arguments
    arrays = np.broadcast_arrays(*values)
    cells = np.reshape(arrays, (len(arrays), -1))
    parts = np.array_split(cells, 1 + cells.shape[1] * steps // _NODES_AT_ONCE, axis=1)
    results = [_tree_measure(name, steps, *part) for part in parts]
    return np.concatenate(results).reshape(arrays[0].shape)


_ANDERSON = Family(
    "ANDERSON_SUNDARESAN",
    "in the Anderson-Sundaresan model",
    CATEGORY,
    _TREE,
    (5, 100, 50, 0.05, 0.2, 0.06, 3, 0.2),
    details="Coupons come out of the payout: a firm whose payout cannot meet what creditors "
    "insist on is liquidated.",
    cached=True,
)

_BARGAIN = numbers(*fan_sundaresan.MODEL.parameters)
_REGIME = Text(
    "regime",
    "What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)",
    "swap",
    ("swap", "service"),
)
_BARGAIN_EXAMPLE = (100, 5, 0.06, 0.2, 0.35, 0.5, 0.5, 0.03)
_BARGAIN_SUMMARIES = {
    "barrier": "Value of the assets at which the owners renegotiate",
    "debt": "Market value of the perpetual debt",
    "equity": "Value of the equity",
    "firm": "Value of the firm: its assets plus its tax shield",
    "spread": "Yield spread of the perpetual debt, coupon / debt - rate",
    "service": "Yearly amount that creditors receive today: the coupon, or less below the barrier",
}


def _bargain(*arguments: Values) -> fan_sundaresan.Claims:
    *values, regime = arguments
    fan_sundaresan.MODEL.check(*values)
    values.append(regime == "service")
    return fan_sundaresan.claims(*values)


def _bargain_pd(t: Values, *arguments: Values) -> Values:
    assets, _, rate, sigma, *_, payout, _, drift = arguments
    barrier = _bargain(*arguments[:-1]).barrier
    return leland.passage(black_cox.pd, t, assets, barrier, growth(rate, drift) - payout, sigma)


FUNCTIONS = [
    *(
        _ANDERSON.function(name.upper(), summary, partial(_on_tree, name))
        for name, summary in _TREE_SUMMARIES.items()
    ),
    *Family(
        "FAN_SUNDARESAN",
        "in the Fan-Sundaresan model",
        CATEGORY,
        (*_BARGAIN, _REGIME),
        _BARGAIN_EXAMPLE,
    ).fields(_BARGAIN_SUMMARIES, _bargain),
    Function(
        "FAN_SUNDARESAN_PD",
        CATEGORY,
        "Probability of a first renegotiation by t in the Fan-Sundaresan model. Risk-neutral, or "
        "real-world if a drift is given.",
        (Number.of(TIME), *_BARGAIN, _REGIME, DRIFT),
        _bargain_pd,
        (5, *_BARGAIN_EXAMPLE),
    ),
]
