"""Two remedies for predictable default: noisy accounts (Duffie-Lando) and jumps (Zhou)."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import POSITIVE, TIME
from xlcredit_engine.structural import duffie_lando, zhou
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.firm_arguments import CATEGORY
from xlcredit_udfs.model_functions import curve_function, curve_functions, numbers, price_function

_NOISY = (86.3, 78, 0.06, 0.05, 0.04875, 0.1)
_JUMPY = (5, 100, 50, 0.05, 0.15, 0, 0.05, 0, 0.5)


def _noisy_intensity(*values: Values) -> Values:
    duffie_lando.MODEL.check(*values)
    return duffie_lando.hazard(0.0, *values)


def _noisy_density(value: Values, *values: Values) -> Values:
    duffie_lando.MODEL.check(*values)
    if any_true(values[5] == 0):
        raise DomainError("With no noise the assets are known and have no density. Give some.")
    return duffie_lando.density(value, *values)


def _explained(function: Function, other_cause: str = "") -> Function:
    """The function, cached, and saying why when the solver gives no answer."""

    def implementation(*values: Values) -> Values:
        result = function.implementation(*values)
        if any_true(np.isnan(result)):
            raise DomainError(
                f"{function.name} cannot be computed accurately here. {other_cause}The solver "
                "needs a sigma that is not tiny beside the jumps, and a horizon of 0 or at least "
                "an hour. A larger jump_vol also helps."
            )
        return result

    return replace(function, implementation=implementation, cached=True)


_CERTAIN = "Default may be all but certain by this horizon: try a shorter one. "

FUNCTIONS = [
    *curve_functions(duffie_lando.MODEL, CATEGORY, (1, *_NOISY)),
    Function(
        "DUFFIE_LANDO_INTENSITY",
        CATEGORY,
        "Today's default intensity in the Duffie-Lando model: the hazard rate at t = 0.",
        numbers(*duffie_lando.PARAMETERS),
        _noisy_intensity,
        _NOISY,
    ),
    Function(
        "DUFFIE_LANDO_DENSITY",
        CATEGORY,
        "Density of the assets' true value, given the report and survival (Duffie-Lando).",
        (
            Number("value", "A true value of the assets today", domain=POSITIVE),
            *numbers(*duffie_lando.PARAMETERS),
        ),
        _noisy_density,
        (85, *_NOISY),
        "It is 0 up to the barrier, and integrates over `value` to 1.",
    ),
    price_function(duffie_lando.MODEL, CATEGORY, (1, *_NOISY)),
    _explained(curve_function(zhou.MODEL, "PD", CATEGORY, _JUMPY)),
    _explained(curve_function(zhou.MODEL, "HAZARD", CATEGORY, _JUMPY), _CERTAIN),
    _explained(
        curve_function(
            zhou.MODEL,
            "SPREAD",
            CATEGORY,
            _JUMPY,
            "A default with assets at X times the barrier costs the bond "
            "`min(1, writedown + writedown_slope*(1 - X))` of its face, at maturity.",
        ),
        _CERTAIN,
    ),
    _explained(
        Function(
            "ZHOU_PRICE",
            CATEGORY,
            "Price of a zero-coupon bond, per unit of face, in the Zhou model.",
            numbers(TIME, *zhou.PARAMETERS),
            lambda t, *values: np.exp(-values[2] * t) * (1 - zhou.expected_loss(t, *values)),
            _JUMPY,
        )
    ),
    _explained(
        Function(
            "ZHOU_RECOVERY",
            CATEGORY,
            "Mean recovery, as a share of face, of the defaults up to t in the Zhou model.",
            numbers(TIME, *zhou.PARAMETERS),
            zhou.recovery,
            _JUMPY,
        ),
        "Default may be too rare by this horizon to measure its recovery: try a longer one. ",
    ),
]
