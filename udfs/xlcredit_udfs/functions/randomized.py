"""Yi, Tchernitser and Hurd: Merton and Black-Cox from an uncertain or a delayed start."""

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.model import Model
from xlcredit_engine.structural import (
    delayed_black_cox,
    randomized_black_cox,
    randomized_merton,
    solvency_merton,
)
from xlcredit_engine.structural.randomized_black_cox import RBC1, RBC2
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    ModelFamily,
    numbers,
)

CATEGORY = "Randomized start"

_RM_EXAMPLE = (5, 0.4926, -0.1432, 0.2825, 0.2045)
_DELAY_EXAMPLE = (5, 0.7, -0.04, 0.2, 1)
_INFINITE = "At t = 0 the limit is infinite, unless sigma0 is 0."
_RBC1 = ModelFamily.of(RBC1, CATEGORY, _RM_EXAMPLE)


def _merton_functions(
    model: Model, recovery: Kernel, example: tuple[float, ...], short_spread: str
) -> list[Function]:
    family = ModelFamily.of(model, CATEGORY, example)
    return [
        family.curve("PD", "The firm can default only at t, so this PD may fall as t rises."),
        family.function("RECOVERY", "Expected recovery of face value, given default", recovery),
        family.curve("SPREAD", short_spread),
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
    _RBC1.curve("PD"),
    _RBC1.curve("HAZARD", _INFINITE),
    _RBC1.curve("SPREAD", _INFINITE),
    *ModelFamily.of(RBC2, CATEGORY, (5, 0.4615, 0.2402, -0.0417, 0.203, 0.2162)).curves(),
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
    *ModelFamily.of(delayed_black_cox.MODEL, CATEGORY, _DELAY_EXAMPLE).curves(),
]
