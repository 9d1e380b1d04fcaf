"""Two remedies for predictable default: noisy accounts (Duffie-Lando) and jumps (Zhou)."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import POSITIVE
from xlcredit_engine.structural import duffie_lando, zhou
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    PRICE_SUMMARY,
    ModelFamily,
    numbers,
)

CATEGORY = "Surprise default"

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


_UNSOLVED = (
    "The result cannot be computed accurately here. {}The solver needs a sigma that is not tiny "
    "beside the jumps, and a horizon of 0 or at least an hour. A larger jump_vol also helps."
)
_CERTAIN = _UNSOLVED.format("Default may be all but certain by this horizon: try a shorter one. ")
_TOO_RARE = _UNSOLVED.format(
    "Default may be too rare by this horizon to measure its recovery: try a longer one. "
)
_DUFFIE_LANDO = ModelFamily.of(duffie_lando.MODEL, CATEGORY, (1, *_NOISY))
_ZHOU = ModelFamily.of(zhou.MODEL, CATEGORY, _JUMPY, cached=True, no_answer=_UNSOLVED.format(""))

FUNCTIONS = [
    *_DUFFIE_LANDO.curves(),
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
    _DUFFIE_LANDO.price(),
    _ZHOU.curve("PD"),
    replace(_ZHOU, no_answer=_CERTAIN).curve("HAZARD"),
    replace(_ZHOU, no_answer=_CERTAIN).curve(
        "SPREAD",
        "A default with assets at X times the barrier costs the bond "
        "`min(1, writedown + writedown_slope*(1 - X))` of its face, at maturity.",
    ),
    _ZHOU.function(
        "PRICE",
        PRICE_SUMMARY,
        lambda t, *values: np.exp(-values[2] * t) * (1 - zhou.expected_loss(t, *values)),
    ),
    replace(_ZHOU, no_answer=_TOO_RARE).function(
        "RECOVERY", "Mean recovery, as a share of face, of the defaults up to t", zhou.recovery
    ),
]
