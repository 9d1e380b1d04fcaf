"""Collin-Dufresne and Goldstein's model of mean-reverting leverage."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.structural import collin_dufresne_goldstein as cdg
from xlcredit_udfs.families import (
    ModelFamily,
)

CATEGORY = "Stationary leverage"

_CDG = ModelFamily.of(cdg.MODEL, CATEGORY, (5, 0.35, 0.06, 0.2, 0.03, 0.18, 0.6))


def _spread(t: Values, *arguments: Values) -> Values:
    *values, lgd = arguments
    spread = cdg.MODEL.spread(t, *values, lgd=lgd)
    if any_true(spread * t > -np.log(cdg.SMALLEST_SURVIVAL)):
        raise DomainError(
            "The bond is all but worthless at these inputs, so its yield cannot be measured. "
            "Use a shorter horizon, or an lgd below 1."
        )
    return spread


FUNCTIONS = [
    _CDG.curve(
        "PD",
        "Log leverage reverts to `(payout + sigma^2/2 - rate)/kappa - nu`, and default comes when "
        "it reaches zero. With `kappa` = 0 this is the Black-Cox model.",
    ),
    _CDG.curve("HAZARD"),
    replace(_CDG.curve("SPREAD"), implementation=_spread),
    _CDG.price(more_example=(0.56,)),
]
