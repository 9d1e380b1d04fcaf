"""Black-Cox, its extension by Katz and Shokhirev, and CreditGrades."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import NON_NEGATIVE, RATE, RECOVERY, TIME
from xlcredit_engine.structural import black_cox, creditgrades, extended_black_cox, radiation
from xlcredit_engine.structural.convolved_start import convolved_model
from xlcredit_udfs.arguments import Number, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    Measure,
    ModelFamily,
    numbers,
)

CATEGORY = "First passage"

_BLACK_COX = numbers(*black_cox.MODEL.parameters)
_KNOWN_START = numbers(*extended_black_cox.MODEL.parameters[:-1])
_EXTENDED_EXAMPLE = (1.09, 0.14, 0.25, 1)
_METHOD = Text(
    "method",
    "How delta enters: shift (the paper's Eqs. 32-33) or exact (the convolution of Eq. 26)",
    "shift",
    ("shift", "exact"),
)


def _extended(measure: Measure) -> Function:
    shift, exact = (
        ModelFamily.of(model, CATEGORY, (5, *_EXTENDED_EXAMPLE)).curve(measure)
        for model in (extended_black_cox.MODEL, convolved_model())
    )

    def implementation(*values: Values) -> Values:
        return (exact if values[-1] == "exact" else shift).implementation(*values[:-1])

    return replace(shift, arguments=(*shift.arguments, _METHOD), implementation=implementation)


def _mean_time(x0: Values, a: Values, sigma: Values) -> Values:
    if any_true((a == 0) & (x0 > 0)):
        raise DomainError("With a = 0 the mean time to default is infinite. Use a nonzero drift.")
    return black_cox.mean_time(x0, a)


def _creditgrades_spread(
    t: Values,
    equity: Values,
    equity_vol: Values,
    debt: Values,
    rate: Values,
    recovery: Values,
    *barrier: Values,
) -> Values:
    return creditgrades.par_spread(t, rate, recovery, equity, equity_vol, debt, *barrier)


FUNCTIONS = [
    *ModelFamily.of(black_cox.MODEL, CATEGORY, (5, 2.07, 0.23, 1)).curves(),
    Function(
        "BC_PD_LIMIT",
        CATEGORY,
        "Probability of ever defaulting in the Black-Cox model: 1 unless the drift is positive.",
        _BLACK_COX,
        black_cox.long_run_pd,
        (2.07, 0.23, 1),
    ),
    Function(
        "BC_MEAN_TIME",
        CATEGORY,
        "Mean years to default in the Black-Cox model, among the firms that default: x0 / |a|.",
        _BLACK_COX,
        _mean_time,
        (2.07, 0.23, 1),
    ),
    _extended("PD"),
    _extended("HAZARD"),
    _extended("SPREAD"),
    Function(
        "EBC_PD_LIMIT",
        CATEGORY,
        "Probability of ever defaulting in the extended Black-Cox model.",
        _KNOWN_START,
        lambda *values: np.exp(-radiation.long_run_exponent(*values)),
        _EXTENDED_EXAMPLE,
    ),
    Function(
        "EBC_DENSITY",
        CATEGORY,
        "Density of the surviving firms' distance to default in the extended Black-Cox model.",
        (
            Number.of(TIME),
            Number("x", "Distance to default at time t", domain=NON_NEGATIVE),
            *_KNOWN_START,
        ),
        radiation.density,
        (5, 2, *_EXTENDED_EXAMPLE),
        "It integrates over x to the survival probability, not to 1.",
    ),
    ModelFamily.of(creditgrades.MODEL, CATEGORY, (5, 25, 0.4, 30)).curve(
        "PD",
        "As in the CreditGrades document, the PD at t = 0 is above zero unless barrier_vol is 0.",
    ),
    Function(
        "CREDITGRADES_SPREAD",
        CATEGORY,
        "Par spread of a credit default swap in the CreditGrades model.",
        numbers(
            TIME,
            *creditgrades.PARAMETERS[:3],
            RATE,
            replace(RECOVERY, default=0.5),
            *creditgrades.PARAMETERS[3:],
        ),
        _creditgrades_spread,
        (5, 25, 0.4, 30, 0.05),
        "Unlike the other `_SPREAD` functions this is a swap spread, as in the CreditGrades "
        "document. The premium is continuous; multiply by 360/365 for an Act/360 quote.",
    ),
]
