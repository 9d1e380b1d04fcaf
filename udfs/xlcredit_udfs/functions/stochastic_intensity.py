"""One-factor stochastic intensities: Vasicek, CIR and the affine jump diffusion."""

from xlcredit_engine.intensity import square_root, vasicek
from xlcredit_engine.parameters import TIME
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.model_functions import curve_function, numbers

CATEGORY = "Reduced form"

_VASICEK = (5, 0.02, 0.5, 0.03, 0.01)
_CIR = (5, 0.02, 0.5, 0.03, 0.1)
_DECLARED = (
    (
        vasicek.MODEL,
        _VASICEK,
        "The intensity is normal, so it can be negative. From the time at which the hazard itself "
        "turns negative, every `VASICEK_` curve gives `#NUM!`, and `CREDIT_WHY` names that time.",
    ),
    (
        square_root.CIR,
        _CIR,
        "Exact whether or not Feller's condition, `2*kappa*theta >= sigma^2`, holds.",
    ),
    (
        square_root.AJD,
        (*_CIR, 0.1, 0.05),
        "CIR with upward jumps of exponential size. `theta` is the level without the jumps, which "
        "add `jump_rate*jump_mean/kappa` to the long-run mean.",
    ),
)

FUNCTIONS = [
    *(
        function
        for model, example, details in _DECLARED
        for function in (
            curve_function(model, "PD", CATEGORY, example, details),
            curve_function(model, "HAZARD", CATEGORY, example),
            curve_function(model, "SPREAD", CATEGORY, example),
        )
    ),
    Function(
        "VASICEK_NEGATIVE",
        CATEGORY,
        "Probability that the Vasicek intensity is below zero at time t.",
        numbers(TIME, *vasicek.MODEL.parameters),
        vasicek.negative_probability,
        _VASICEK,
    ),
]
