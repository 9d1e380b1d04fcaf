"""The CIR intensity, and the affine jump diffusion that adds exponential jumps to it.

    d lambda = kappa (theta - lambda) dt + sigma sqrt(lambda) dW + dq

Slosár (2018), section 3.4. The closed forms hold with or without Feller's condition.
"""

from xlcredit_engine.arrays import Values
from xlcredit_engine.intensity.affine_stand_ins import FOR_AJD, FOR_CIR, straightened
from xlcredit_engine.intensity.factor_model import CIR_INTENSITY, factor_model
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_engine.model import Effort, Grading, Limit
from xlcredit_engine.parameters import NON_NEGATIVE, Parameter, Search

JUMP_RATE = Parameter(
    "jump_rate",
    "Expected jumps in the intensity per year",
    NON_NEGATIVE,
    search=Search((0.005, 1), (1e-7, 20), "log"),
)
JUMP_MEAN = Parameter(
    "jump_mean",
    "Mean size of a jump in the intensity, as a decimal",
    NON_NEGATIVE,
    search=Search((0.01, 2), (1e-4, 20), "log"),
)


def _one_factor(*values: Values) -> FactorSum:
    return FactorSum((Factor(*values),))


def _has_no_jumps(*values: Values) -> Values:
    return values[-2] * values[-1] < 1e-7


CIR = straightened(
    factor_model(
        "cir",
        "CIR",
        CIR_INTENSITY,
        _one_factor,
        grading=Grading(
            {"lambda0": -1, "theta": -1}, {"lambda0": -1, "kappa": -1, "theta": -1, "sigma": -1}
        ),
        stand_ins=(FOR_CIR,),
    )
)
AJD = straightened(
    factor_model(
        "ajd",
        "affine jump diffusion",
        (*CIR_INTENSITY, JUMP_RATE, JUMP_MEAN),
        _one_factor,
        limits=(Limit("cir", "the jumps vanish", ("jump_rate", "jump_mean"), _has_no_jumps),),
        effort=Effort(regions=12, iterations=150),
        stand_ins=(FOR_AJD,),
    )
)
