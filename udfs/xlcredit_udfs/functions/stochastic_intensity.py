"""One-factor stochastic intensities: Vasicek, CIR and the affine jump diffusion."""

from xlcredit_engine.intensity import square_root, vasicek
from xlcredit_udfs.families import (
    ModelFamily,
)

CATEGORY = "Reduced form"

_VASICEK = ModelFamily.of(vasicek.MODEL, CATEGORY, (5, 0.02, 0.5, 0.03, 0.01))
_CIR_EXAMPLE = (5, 0.02, 0.5, 0.03, 0.1)

FUNCTIONS = [
    *_VASICEK.curves(
        "The intensity is normal, so it can be negative. From the time at which the hazard itself "
        "turns negative, every `VASICEK_` curve gives `#NUM!`, and `CREDIT_WHY` names that time."
    ),
    *ModelFamily.of(square_root.CIR, CATEGORY, _CIR_EXAMPLE).curves(
        "Exact whether or not Feller's condition, `2*kappa*theta >= sigma^2`, holds."
    ),
    *ModelFamily.of(square_root.AJD, CATEGORY, (*_CIR_EXAMPLE, 0.1, 0.05)).curves(
        "CIR with upward jumps of exponential size. `theta` is the level without the jumps, which "
        "add `jump_rate*jump_mean/kappa` to the long-run mean."
    ),
    _VASICEK.function(
        "NEGATIVE",
        "Probability that the intensity is below zero at time t",
        vasicek.negative_probability,
    ),
]
