"""A default intensity that follows the firm's log leverage."""

from dataclasses import replace

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.intensity import leverage
from xlcredit_engine.parameters import TIME
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.model_functions import curve_function, numbers, price_function

CATEGORY = "Reduced form"

_EXAMPLE = (5, 0.43, 0.06, 0.17, 0.03, 0.16, 0.6, 0.04, 0.03)


def _with_a_probability(function: Function) -> Function:
    """The function, refusing inputs at which survival would exceed 1."""

    def implementation(t: Values, *values: Values) -> Values:
        if any_true(leverage.log_survival(t, *values[: len(leverage.PARAMETERS)]) > 0):
            raise DomainError(
                "The intensity a + c * ln(leverage) is negative so often that the PD would be "
                "below 0. Raise a or bring c nearer 0; LEVERAGE_INTENSITY_NEGATIVE shows the risk."
            )
        return function.implementation(t, *values)

    return replace(function, implementation=implementation)


FUNCTIONS = [
    _with_a_probability(
        curve_function(
            leverage.MODEL,
            "PD",
            CATEGORY,
            _EXAMPLE,
            "The intensity is `a + c*l`, where the log leverage `l` moves as in `CDG_PD`.",
        )
    ),
    curve_function(
        leverage.MODEL, "HAZARD", CATEGORY, _EXAMPLE, "It is negative where the PD is falling."
    ),
    _with_a_probability(curve_function(leverage.MODEL, "SPREAD", CATEGORY, _EXAMPLE)),
    _with_a_probability(price_function(leverage.MODEL, CATEGORY, _EXAMPLE)),
    Function(
        "LEVERAGE_INTENSITY_NEGATIVE",
        CATEGORY,
        "Probability that the log-leverage intensity is below zero at time t.",
        numbers(TIME, *leverage.PARAMETERS),
        leverage.negative_probability,
        _EXAMPLE,
    ),
]
