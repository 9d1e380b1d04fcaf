"""Yi, Tchernitser and Hurd: Merton and Black-Cox from an uncertain or a delayed start."""

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import TIME
from xlcredit_engine.structural import (
    delayed_black_cox,
    randomized_black_cox,
    randomized_merton,
    solvency_merton,
)
from xlcredit_engine.structural.randomized_black_cox import RBC1, RBC2
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.model_functions import curve_function, curve_functions, numbers

CATEGORY = "Randomized start"

_RM_EXAMPLE = (5, 0.4926, -0.1432, 0.2825, 0.2045)
_DELAY_EXAMPLE = (5, 0.7, -0.04, 0.2, 1)
_INFINITE = "At t = 0 the limit is infinite, unless sigma0 is 0."


def _merton_functions(
    model: Model, recovery: Kernel, example: tuple[float, ...], short_spread: str
) -> list[Function]:
    def checked_recovery(t: Values, *values: Values) -> Values:
        model.check(*values)
        return recovery(t, *values)

    at_horizon = "The firm can default only at t, so this PD may fall as t rises."
    return [
        curve_function(model, "PD", CATEGORY, example, at_horizon),
        Function(
            f"{model.name.upper()}_RECOVERY",
            CATEGORY,
            f"Expected recovery of face value, given default, in the {model.title} model.",
            numbers(TIME, *model.parameters),
            checked_recovery,
            example,
        ),
        curve_function(model, "SPREAD", CATEGORY, example, short_spread),
    ]


def _density(x: Values, a: Values, v0: Values, sigma0: Values) -> Values:
    RBC2.check(a, v0)
    return randomized_black_cox.density(x, a, v0, sigma0)


FUNCTIONS = [
    *_merton_functions(
        solvency_merton.MODEL,
        solvency_merton.recovery,
        (5, 1.4852, -0.2449, 0.7703),
        "Merton's own model has y0 = ln(assets / debt) and mu = rate - sigma^2 / 2.",
    ),
    *_merton_functions(solvency_merton.RM1, solvency_merton.recovery, _RM_EXAMPLE, _INFINITE),
    *_merton_functions(
        randomized_merton.MODEL,
        randomized_merton.recovery,
        _RM_EXAMPLE,
        "At t = 0 it is the short spread of the paper's Eq. 18.",
    ),
    curve_function(RBC1, "PD", CATEGORY, _RM_EXAMPLE),
    curve_function(RBC1, "HAZARD", CATEGORY, _RM_EXAMPLE, _INFINITE),
    curve_function(RBC1, "SPREAD", CATEGORY, _RM_EXAMPLE, _INFINITE),
    *curve_functions(RBC2, CATEGORY, (5, 0.4615, 0.2402, -0.0417, 0.203, 0.2162)),
    Function(
        "RBC2_DENSITY",
        CATEGORY,
        "Density of the initial solvency ratio in the randomized Black-Cox II model.",
        (
            Number("x", "Initial solvency ratio, ln(assets / debt)"),
            *numbers(*RBC2.parameters[:2], RBC2.parameters[-1]),
        ),
        _density,
        (0.5, 0.4, 0.1, 0.3),
        "The paper's Eq. 24. It is 0 at and below x = 0, and integrates to 1.",
    ),
    *_merton_functions(
        randomized_merton.DELAYED,
        randomized_merton.delayed(randomized_merton.recovery),
        _DELAY_EXAMPLE,
        "At t = 0 it is the short spread of the paper's section 7.1.",
    ),
    *curve_functions(delayed_black_cox.MODEL, CATEGORY, _DELAY_EXAMPLE),
]
