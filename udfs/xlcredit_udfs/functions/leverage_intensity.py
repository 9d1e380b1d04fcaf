"""A default intensity that follows the firm's log leverage."""

from dataclasses import replace

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.intensity import leverage
from xlcredit_udfs.families import (
    ModelFamily,
)

CATEGORY = "Reduced form"

_EXAMPLE = (5, 0.43, 0.06, 0.17, 0.03, 0.16, 0.6, 0.04, 0.03)


def _require_a_probability(t: Values, *values: Values) -> None:
    leverage.MODEL.check(*values)
    if any_true(leverage.log_survival(t, *values) > 0):
        raise DomainError(
            "The intensity a + c * ln(leverage) is negative so often that the PD would be "
            "below 0. Raise a or bring c nearer 0; LEVERAGE_INTENSITY_NEGATIVE shows the risk."
        )


_ANY = ModelFamily.of(leverage.MODEL, CATEGORY, _EXAMPLE)
_SOUND = replace(_ANY, check=_require_a_probability)

FUNCTIONS = [
    _SOUND.curve(
        "PD", "The intensity is `a + c*l`, where the log leverage `l` moves as in `CDG_PD`."
    ),
    _ANY.curve("HAZARD", "It is negative where the PD is falling."),
    _SOUND.curve("SPREAD"),
    _SOUND.price(),
    _ANY.function(
        "NEGATIVE",
        "Probability that the intensity is below zero at time t",
        leverage.negative_probability,
    ),
]
