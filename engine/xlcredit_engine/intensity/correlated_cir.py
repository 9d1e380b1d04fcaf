"""A CIR intensity and a CIR short rate whose Brownian motions are correlated (Slosár, section 3.4).

The PD is CIR's whatever the correlation, which shows only in prices. They have no closed form.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, patch
from xlcredit_engine.intensity.affine_stand_ins import ignoring
from xlcredit_engine.intensity.factor_model import (
    CIR_RATE,
    KAPPA,
    LAMBDA0,
    SIGMA,
    SIGMA_SEARCH,
    THETA,
    factor_model,
)
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_engine.intensity.square_root import CIR
from xlcredit_engine.model import Effort
from xlcredit_engine.numerics.affine import cir_log_bond
from xlcredit_engine.numerics.correlated_roots import correlation_effect
from xlcredit_engine.parameters import CORRELATION, Parameter

RHO = Parameter("rho", "Correlation of the intensity with the short rate", CORRELATION, held=0.0)
# The polish starts from a fit without the correlation, whose sigma may have collapsed.
_SIGMA = replace(SIGMA, search=replace(SIGMA_SEARCH, scale="square"))


def _factors(*values: Values) -> FactorSum:
    """The two processes, without their correlation."""
    rate = replace(Factor(*values[4:8]), rate_weight=1.0, intensity_weight=0.0)
    return FactorSum((Factor(*values[:4]), rate))


def forward_log_survival(t: Values, *values: Values) -> Values:
    *processes, rho = values
    matters = t * rho * _randomness(*processes[:4]) * _randomness(*processes[4:]) != 0
    effect = patch(np.zeros_like(matters, float), matters, correlation_effect, t, rho, *processes)
    return cir_log_bond(t, *processes[:4]) + effect


def _randomness(x0: Values, kappa: Values, theta: Values, sigma: Values) -> Values:
    """0 for a process that is certain, or stuck at 0."""
    return sigma * (x0 + kappa * theta)


MODEL = factor_model(
    "correlated_cir",
    "correlated CIR",
    (LAMBDA0, KAPPA, THETA, _SIGMA, *CIR_RATE, RHO),
    _factors,
    forward_log_survival=forward_log_survival,
    effort=Effort(candidates=64, regions=3, first_starts=2, iterations=40, step=1e-6),
    compared_on=(),
    stand_ins=tuple(ignoring(each, *CIR_RATE, RHO) for each in CIR.stand_ins),
)
