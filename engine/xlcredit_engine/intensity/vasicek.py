"""The Gaussian intensity d lambda = kappa (theta - lambda) dt + sigma dW, which can be negative."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Values, elementwise
from xlcredit_engine.intensity.affine_stand_ins import FOR_VASICEK, straightened
from xlcredit_engine.intensity.factor_model import KAPPA, LAMBDA0, THETA, factor_model
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_engine.numerics.affine import vasicek_duration, vasicek_forward
from xlcredit_engine.parameters import NON_NEGATIVE, REAL, Parameter, Search

SIGMA = Parameter(
    "sigma",
    "Volatility of the intensity per year, as a decimal (0.01 for 100 basis points)",
    NON_NEGATIVE,
    search=Search((1e-3, 0.2), (1e-6, 5), "log"),
)
# A fit is flagged if, at one of these years, the intensity is negative with this probability.
_WATCHED_YEARS, _TOLERATED = (1.0, 2.0, 5.0, 10.0), 0.05


@elementwise
def negative_probability(
    t: Values, lambda0: Values, kappa: Values, theta: Values, sigma: Values
) -> Values:
    """The probability that the intensity is below 0 at time t."""
    mean = vasicek_forward(t, lambda0, kappa, theta, 0.0)
    deviation = sigma * np.sqrt(vasicek_duration(t, 2 * kappa))
    return np.where(deviation > 0, ndtr(-mean / deviation), 1.0 * (mean < 0))[()]


@elementwise
def negative_hazard_from(lambda0: Values, kappa: Values, theta: Values, sigma: Values) -> Values:
    """The hazard is a concave quadratic in the duration B(t), so it crosses 0 once at most."""
    drift = kappa * (theta - lambda0)
    root = np.hypot(drift, sigma * np.sqrt(2 * lambda0))
    duration = np.where(drift < 0, 2 * lambda0 / (root - drift), (root + drift) / sigma**2)
    start = np.where(kappa > 0, -np.log1p(-kappa * duration) / kappa, duration)
    return np.where(2 * kappa**2 * theta < sigma**2, start, np.inf)[()]


def _factors(lambda0: Values, kappa: Values, theta: Values, sigma: Values) -> FactorSum:
    return FactorSum((Factor(lambda0, kappa, theta, sigma, gaussian=True),))


def _remarks(*values: float) -> list[str]:
    chances = negative_probability(np.array(_WATCHED_YEARS), *values)
    if chances.max() <= _TOLERATED:
        return []
    year = _WATCHED_YEARS[chances.argmax()]
    return [f"the intensity is negative at year {year:g} with probability {chances.max():.0%}"]


MODEL = straightened(
    factor_model(
        "vasicek",
        "Vasicek",
        (LAMBDA0, KAPPA, replace(THETA, domain=REAL), SIGMA),
        _factors,
        negative_hazard_from=negative_hazard_from,
        remarks=_remarks,
        stand_ins=(FOR_VASICEK,),
    ),
    sigma_starts=(1e-3, 0.2),
)
