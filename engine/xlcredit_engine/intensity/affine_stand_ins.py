"""What a fit searches in place of the Vasicek, CIR and jump intensities.

With B the duration of `numerics.affine`, each hazard is

    lambda0 + (inflow - kappa lambda0) B - convexity B^2 / 2 + jump_rate j B / (1 + j B),

where inflow is kappa theta and j the mean jump. The convexity is sigma^2 for Vasicek and
lambda0 sigma^2 for CIR. So the curves are nearly linear in lambda0, inflow, sigma^2 and the flow of
jumps. On those scales 0 is a plain bound, which a descent can leave again; on a logarithmic scale
a sigma that has once collapsed has no slope to bring it back.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from xlcredit_engine.arrays import Array, Kernel, Values
from xlcredit_engine.intensity.factor_model import FactorModel
from xlcredit_engine.model import Effort, StandIn
from xlcredit_engine.numerics.running_integral import running_rule
from xlcredit_engine.parameters import Parameter, Search

_ORDER = 32
# In years. Jumps are measured by what they add to the hazard at this duration.
_USUAL_DURATION = 3.0
_INTENSITY = Search((1e-3, 0.3), (0, 50), "amount")
_SPEED = Search((1e-4, 4), (1e-4, 50), "shifted log")

# The hazard at some times and, if asked, its derivatives.
Hazards = Callable[..., list[Array]]


def _duration(t: Array, kappa: Values, variance: Values, with_slopes: bool) -> list[Array]:
    """B, and its derivatives by kappa and sigma^2, from 2 / B = kappa + gamma coth(gamma t / 2)."""
    gamma = np.sqrt(kappa**2 + 2 * variance + 1e-18)
    half = gamma * (t / 2)
    coth = 1 / np.tanh(half)
    duration = 2 / (kappa + gamma * coth)
    if not with_slopes:
        return [duration]
    rate = duration**2 / -2
    by_variance = rate * (coth - half * (coth**2 - 1)) / gamma
    return [duration, rate + kappa * by_variance, by_variance]


def _vasicek(t: Array, with_slopes: bool, *values: Values) -> list[Array]:
    lambda0, kappa, inflow, variance = values
    duration, *slopes = _duration(t, kappa, 0.0, with_slopes)
    pull, square = inflow - kappa * lambda0, duration**2 / 2
    hazard = lambda0 + pull * duration - variance * square
    if not with_slopes:
        return [hazard]
    by_kappa = (pull - variance * duration) * slopes[0] - lambda0 * duration
    return [hazard, 1 - kappa * duration, by_kappa, duration, -square]


def _square_root(t: Array, with_slopes: bool, *values: Values) -> list[Array]:
    lambda0, kappa, inflow, variance, *jumps = values
    duration, *slopes = _duration(t, kappa, variance, with_slopes)
    square = duration**2 / 2
    decay = 1 - kappa * duration - variance * square
    hazard = lambda0 * decay + inflow * duration
    if jumps:
        flow, size = jumps
        bend = 1 / (1 + size * (duration / _USUAL_DURATION - 1))
        by_flow = duration * bend
        hazard = hazard + flow * by_flow
    if not with_slopes:
        return [hazard]
    by_duration = inflow - lambda0 * (kappa + variance * duration)
    by_jumps = []
    if jumps:
        by_duration = by_duration + flow * (1 - size) * bend**2
        by_jumps = [by_flow, flow * by_flow * bend * (1 - duration / _USUAL_DURATION)]
    by_kappa = by_duration * slopes[0] - lambda0 * duration
    by_variance = by_duration * slopes[1] - lambda0 * square
    return [hazard, decay, by_kappa, duration, by_variance, *by_jumps]


def _log_survival(hazards: Hazards, t: Array, *values: Values) -> Values:
    times, weights = running_rule(t, _ORDER)
    return -(hazards(times, False, *values)[0] @ weights)


def _pd_gradient(hazards: Hazards, t: Array, *values: Values) -> tuple[Values, list[Values]]:
    times, weights = running_rule(t, _ORDER)
    total, *slopes = (rate @ weights for rate in hazards(times, True, *values))
    survival = np.exp(-total)
    return -np.expm1(-total), [survival * slope for slope in slopes]


def _restore(lambda0: Array, kappa: Array, inflow: Array, *more: Array) -> list[Array]:
    variance, *jumps = more
    values = [lambda0, kappa, inflow / kappa, np.sqrt(variance)]
    if jumps:
        flow, size = jumps
        mean = np.where(flow > 0, size / (1 - size) / _USUAL_DURATION, 0.0)
        values += [flow * _USUAL_DURATION / size, mean]
    return values


def _stand_in(name: str, hazards: Hazards, effort: Effort, *more: Parameter) -> StandIn:
    log_survival = partial(_log_survival, hazards)
    parameters = (
        Parameter("lambda0", "Intensity today", search=_INTENSITY),
        Parameter("kappa", "Speed", search=_SPEED),
        Parameter("inflow", "kappa theta", search=Search((1e-4, 0.3), (0, 2500), "amount")),
        *more,
    )
    return StandIn(
        name,
        name,
        parameters,
        lambda t, *values: -np.expm1(log_survival(t, *values)),
        log_survival=log_survival,
        pd_gradient=partial(_pd_gradient, hazards),
        effort=effort,
        restore=_restore,
    )


def straightened(model: FactorModel, sigma_starts: tuple[float, float] = (0.02, 1)) -> FactorModel:
    """The model with one more stand-in, for a fit that the model's first cannot serve."""
    searches = {
        "lambda0": _INTENSITY,
        "kappa": _SPEED,
        "theta": Search((1e-3, 0.5), (1e-8, 1e5), "shifted log"),
        "sigma": Search(sigma_starts, (sigma_starts[0] / 1000, 5), "square"),
        "jump_rate": Search((0.005, 1), (0, 20), "amount"),
    }
    return model.guided_by(
        model.pd,
        replace(model.effort, corners=tuple({"kappa": kappa} for kappa in (0.03, 0.2, 1.5))),
        searches=searches,
        log_survival=model.log_survival,
        forward_log_survival=model.forward_log_survival,
    )


def ignoring(stand_in: StandIn, *others: Parameter, **assumes: float) -> StandIn:
    """For a model with further parameters, which leave its PD alone while `assumes` holds."""
    count = len(stand_in.parameters)

    def widened(kernel: Kernel | None) -> Kernel:
        assert kernel is not None
        return lambda t, *values: kernel(t, *values[:count])

    def restore(*values: Values) -> list[Values]:
        own = stand_in.restore(*values[:count]) if stand_in.restore else values[:count]
        return [*own, *values[count:]]

    return replace(
        stand_in,
        parameters=(*stand_in.parameters, *others),
        pd=widened(stand_in.pd),
        log_survival=widened(stand_in.log_survival),
        pd_gradient=widened(stand_in.pd_gradient) if stand_in.pd_gradient else None,
        restore=restore,
        assumes=assumes,
    )


def _size_of(*means: float) -> tuple[float, float]:
    low, high = (mean * _USUAL_DURATION / (1 + mean * _USUAL_DURATION) for mean in means)
    return low, high


_VARIANCE = Parameter("variance", "sigma^2", search=Search((4e-4, 1), (1e-8, 25), "amount"))
FOR_VASICEK = _stand_in(
    "vasicek",
    _vasicek,
    Effort(256, 2, 2, corners=tuple({"kappa": x} for x in (0, 0.03, 0.1, 0.25, 0.5, 1.5, 5, 30))),
    Parameter("variance", "sigma^2", search=Search((1e-6, 0.04), (1e-12, 25), "amount")),
)
FOR_CIR = _stand_in(
    "cir",
    _square_root,
    Effort(1024, 10, 10, corners=({"kappa": 0, "variance": 16}, {"inflow": 0})),
    _VARIANCE,
)
# Jumps may take the place of the drift, or the largest that of today's intensity.
_JUMP_CORNERS: tuple[dict[str, float], ...] = (
    *({"kappa": 0, "inflow": 0, "size": size} for size in (0.05, 0.2, 0.45, 0.7, 0.9)),
    {"lambda0": 0, "size": 1},
)
FOR_AJD = _stand_in(
    "ajd",
    _square_root,
    Effort(1024, 12, 12, 150, corners=_JUMP_CORNERS),
    _VARIANCE,
    Parameter("flow", "Hazard from jumps", search=Search((1e-4, 0.1), (0, 10), "amount")),
    Parameter("size", "The mean jump", search=Search(_size_of(0.01, 5), _size_of(1e-4, 20))),
)
