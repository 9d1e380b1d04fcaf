"""Collin-Dufresne and Goldstein's stationary leverage, at a constant rate (Slosár, 2.3).

Log leverage follows dl = (payout + sigma^2 / 2 - rate - kappa (nu + l)) dt + sigma dW, and the
firm defaults when it reaches zero.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, elementwise, patch
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics import reverting_passage
from xlcredit_engine.parameters import NON_NEGATIVE, RATE, Domain, Parameter, Search
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.firm import PAYOUT, SIGMA

# Survival is 1 - PD, so below this its digits are the method's error.
SMALLEST_SURVIVAL = 1e-7

LEVERAGE = Parameter(
    "leverage",
    "Default threshold over assets today, as a decimal; at 1 the firm defaults",
    Domain("a decimal above 0, up to 1 (0.4 for 40%)", 0, 1, includes_high=True),
    search=Search((0.05, 0.9), (1e-4, 0.999), "log"),
)
VOLATILITY = replace(SIGMA, search=Search((0.05, 0.7), (0.01, 3), "log"))
KAPPA = Parameter(
    "kappa",
    "Speed at which log leverage reverts to its target, per year",
    NON_NEGATIVE,
    search=Search((0.01, 0.6), (0, 5)),
)
# A default curve shows three numbers only: distance and drift over sigma, and kappa.
NU = Parameter(
    "nu",
    "Buffer: debt is steered toward exp(-nu) times assets",
    search=Search((0, 2), (-5, 10)),
    held=0.6,
)
PARAMETERS = (
    LEVERAGE,
    replace(RATE, held=0.06),
    VOLATILITY,
    replace(PAYOUT, default=None, held=0.03),
    KAPPA,
    NU,
)


def drift_at_threshold(
    rate: Values, sigma: Values, payout: Values, kappa: Values, nu: Values
) -> Values:
    """The drift of minus log leverage where leverage is 1."""
    return rate - payout - sigma**2 / 2 + kappa * nu


def _standardized(
    leverage: Values, rate: Values, sigma: Values, payout: Values, kappa: Values, nu: Values
) -> tuple[Values, Values, Values]:
    drift = drift_at_threshold(rate, sigma, payout, kappa, nu)
    return -np.log(leverage) / sigma, drift / sigma, kappa


@elementwise
def pd(t: Values, *values: Values) -> Values:
    x0, a, kappa = _standardized(*values)
    steady = black_cox.pd(t, x0 + 0 * kappa, a, 1.0)
    return patch(steady, kappa > 0, reverting_passage.probability, t, x0, a, kappa)


@elementwise
def hazard(t: Values, *values: Values) -> Values:
    x0, a, kappa = _standardized(*values)
    steady = black_cox.hazard(t, x0 + 0 * kappa, a, 1.0)
    return patch(steady, (kappa > 0) & (x0 > 0), _reverting_hazard, t, x0, a, kappa)


def _reverting_hazard(*arguments: Values) -> Values:
    survival = 1 - reverting_passage.probability(*arguments)
    value = reverting_passage.density(*arguments) / survival
    return np.where(survival < SMALLEST_SURVIVAL, np.nan, value)


MODEL = Model(
    "cdg",
    "Collin-Dufresne-Goldstein",
    PARAMETERS,
    pd,
    hazard,
    effort=Effort(candidates=64, regions=4, first_starts=2, iterations=60, step=1e-6),
    compared_on=(),
).guided_by(
    lambda t, *values: reverting_passage.rough_probability(t, *_standardized(*values)),
    Effort(candidates=128, regions=4, first_starts=4, iterations=60),
    error=0.01,
)
