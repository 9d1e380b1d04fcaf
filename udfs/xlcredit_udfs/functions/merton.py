"""Merton's model, forward from the assets and backward from the share price."""

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.parameters import RATE, TIME
from xlcredit_engine.structural import merton, merton_inverse
from xlcredit_engine.structural.firm import DEBT, EQUITY, EQUITY_VOL, MATURITY
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    ModelFamily,
    numbers,
)
from xlcredit_udfs.firm_arguments import DRIFT, growth, row_per_case, with_warnings
from xlcredit_udfs.reading.gate import firm_doubts

CATEGORY = "Merton, KMV and Geske"

_FIRM = numbers(TIME, *merton.MODEL.parameters)
_EXAMPLE = (1, 140, 100, 0.05, 0.25)


def _with_drift(kernel: Kernel) -> Kernel:
    def implementation(
        t: Values,
        assets: Values,
        debt: Values,
        rate: Values,
        sigma: Values,
        payout: Values,
        drift: Values,
    ) -> Values:
        return kernel(t, assets, debt, growth(rate, drift), sigma, payout)

    return implementation


def _solve(
    t: Values, equity: Values, equity_vol: Values, debt: Values, rate: Values, drift: Values
) -> Grid:
    found = merton_inverse.solve(t, equity, equity_vol, debt, rate)
    distance = found.distance_at(t, growth(rate, drift) - rate)
    table = row_per_case(
        {
            "assets": found.assets,
            "sigma": found.sigma,
            "dd": distance,
            "pd": merton.pd_at_distance(distance),
        }
    )
    return with_warnings(table, firm_doubts(equity, debt, found.sigma, distance, equity_vol))


FUNCTIONS = [
    Function(
        "MERTON_PD",
        CATEGORY,
        "Probability that the assets are below the debt at t, in the Merton model. "
        "Risk-neutral, or real-world if a drift is given.",
        (*_FIRM, DRIFT),
        _with_drift(merton.pd),
        _EXAMPLE,
        "Each t is a different maturity of the debt, so the PD can fall as t rises.",
    ),
    Function(
        "MERTON_DD",
        CATEGORY,
        "Distance to default in the Merton model, in standard deviations: the PD is N(-DD).",
        (*_FIRM, DRIFT),
        _with_drift(merton.distance),
        _EXAMPLE,
    ),
    Function(
        "MERTON_EQUITY",
        CATEGORY,
        "Value of the equity in the Merton model: a call on the assets, struck at the debt.",
        _FIRM,
        merton.equity_value,
        _EXAMPLE,
        "The payouts until t go to the shareholders and are included, so equity and debt add up "
        "to the assets.",
    ),
    Function(
        "MERTON_DEBT",
        CATEGORY,
        "Market value of the zero-coupon debt in the Merton model.",
        _FIRM,
        merton.debt_value,
        _EXAMPLE,
    ),
    Function(
        "MERTON_RECOVERY",
        CATEGORY,
        "Expected share of the debt's face that is paid, given default, in the Merton model.",
        (*_FIRM, DRIFT),
        _with_drift(merton.recovery),
        _EXAMPLE,
    ),
    ModelFamily.of(merton.MODEL, CATEGORY, _EXAMPLE).curve("SPREAD"),
    Function(
        "MERTON_SOLVE",
        CATEGORY,
        "Assets and their volatility from equity and its volatility, for one firm or a column of "
        "them, with the distance to default and the PD.",
        (*numbers(MATURITY, EQUITY, EQUITY_VOL, DEBT, RATE), DRIFT),
        _solve,
        (1, 3, 0.8, 10, 0.05),
        "Returns a row per firm under the header `assets`, `sigma`, `dd`, `pd`. A drift changes "
        "only `dd` and `pd`. If a firm's figures are implausible, as with a daily volatility, a "
        "last column `warning` names the likely cause.",
    ),
]
