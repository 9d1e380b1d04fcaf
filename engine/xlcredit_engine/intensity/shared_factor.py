"""The intensity x + beta r, where the short rate r and the issuer's own x are independent CIR.

This is the smallest sum of factors that the rate and the intensity share (Slosár, section 3.4).
"""

from dataclasses import replace

from xlcredit_engine.arrays import Values
from xlcredit_engine.intensity.affine_stand_ins import FOR_CIR, ignoring, straightened
from xlcredit_engine.intensity.factor_model import (
    CIR_RATE,
    KAPPA,
    LAMBDA0,
    SIGMA,
    THETA,
    factor_model,
)
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_engine.parameters import NON_NEGATIVE, Parameter, Search

PARAMETERS = (
    replace(LAMBDA0, meaning="The issuer's own part of the intensity today, as a decimal"),
    replace(KAPPA, meaning="Speed at which that part reverts, per year"),
    replace(THETA, meaning="Level to which that part reverts, as a decimal"),
    replace(SIGMA, meaning="Volatility: that part's is sigma times its square root"),
    Parameter(
        "beta",
        "Rise in the intensity per unit of the short rate",
        NON_NEGATIVE,
        search=Search((0, 1), (0, 20)),
        held=0.0,
    ),
    *CIR_RATE,
)


def _factors(*values: Values) -> FactorSum:
    rate = replace(Factor(*values[5:]), rate_weight=1.0, intensity_weight=values[4])
    return FactorSum((Factor(*values[:4]), rate))


MODEL = straightened(
    factor_model(
        "affine",
        "two-factor affine",
        PARAMETERS,
        _factors,
        forward_log_survival=lambda t, *values: _factors(*values).forward_log_survival(t),
        compared_on=(),
        stand_ins=(ignoring(FOR_CIR, *PARAMETERS[4:], beta=0.0),),
    )
)
