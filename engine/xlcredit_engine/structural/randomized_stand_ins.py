"""What a fit searches in place of RBC-I and RBC-II: their default densities, integrated in time.

The start's density is proportional to exp(b x - p x^2 / 2) (1 - exp(-k x)), and the density of
first passage from x is x times a Gaussian in x. So the default density and all its derivatives are
moments of a Gaussian on x > 0, and a whole curve costs as much as one value of the exact PD.

RBC-II is searched by its peak, a + v0, and by peak / a, in which RBC-I is the plain bound 0.
"""

from math import pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.model import Effort, StandIn
from xlcredit_engine.numerics.bulk_erfcx import erfcx_of_size
from xlcredit_engine.numerics.running_integral import running_rule
from xlcredit_engine.parameters import Parameter, Search
from xlcredit_engine.structural.randomized_merton import NO_NOISE, SOLVENT
from xlcredit_engine.structural.solvency_merton import DRIFT, NOISE, SOLVENCY, VOLATILITY

# A fit keeps |v0| / a this far inside 1, so that its printed parameters still obey a > |v0|.
EDGE = 0.999
_ORDER = 40
# An image this many deviations below 0 adds under 1e-6, and one further has only rounding error.
_FURTHEST_IMAGE = 2e3


def _moments(c: Array, log_scale: Array, count: int) -> list[Array]:
    """exp(log_scale) times the integrals over y > 0 of y^n exp(c y - y^2 / 2), from n = 0."""
    scale = np.exp(log_scale)
    mirrored = sqrt(pi / 2) * scale * erfcx_of_size(c * sqrt(0.5))
    whole = sqrt(2 * pi) * np.exp(log_scale + np.maximum(c, 0.0) ** 2 / 2)
    moments = [np.where(c > 0, whole - mirrored, mirrored)]
    moments.append(scale + c * moments[0])
    for n in range(1, count - 1):
        moments.append(n * moments[n - 1] + c * moments[n])
    return moments


def _curve(
    t: Array, peak: Values, k: Values | None, mu: Values, width: Values, with_slopes: bool
) -> Array:
    """At sigma = 1, the PD, then its derivatives by the peak, ln k, mu and ln width at fixed k."""
    times, weights = running_rule(t, _ORDER)
    p = width**-2.0
    b = peak * p
    # The last column, at which the passage adds nothing, is for the start's own moments.
    passing = np.append(np.ones(_ORDER), 0.0)
    s = 1 / np.sqrt(p + np.append(1 / times, 0.0))
    c = (b - mu * passing) * s
    log_scale = mu**2 * np.append(times / -2, 0.0) - np.maximum(peak, 0.0) * b / 2
    count = 4 if with_slopes else 2
    moments = _moments(c, log_scale, count)
    if k is not None:
        gap = np.minimum(k * s, np.maximum(c, 0.0) + _FURTHEST_IMAGE)
        images = _moments(c - gap, log_scale, count)
        moments = [moment - image for moment, image in zip(moments, images, strict=True)]

    mass = moments[0][..., -1:]
    unit = s**2 * np.append((2 * pi * times**3) ** -0.5, 0.0) / (width * mass)
    density = unit * moments[1]
    if not with_slopes:
        return np.asarray(density[None, ..., :-1] @ weights)
    first = unit * s * moments[2]
    by_b = first - density * (width * moments[1][..., -1:] / mass)
    by_p = (density * (moments[2][..., -1:] / (p * mass)) - unit * s**2 * moments[3]) / 2
    by_mu = -first - mu * np.append(times, 0.0) * density
    by_k = np.zeros_like(density)
    if k is not None:
        by_k = unit * gap * images[2] - density * (gap[..., -1:] * images[1][..., -1:] / mass)
    rates = np.array([density, p * by_b, by_k, by_mu, -2 * (b * by_b + p * by_p)])
    return np.asarray(rates[..., :-1] @ weights)


def pd_from_start(
    t: Array, peak: Values, width: Values, k: Values, mu: Values, sigma: Values
) -> Array:
    """For a start whose density is a Gaussian's, of that peak and width, times 1 - exp(-k x)."""
    return np.asarray(_curve(t, peak / sigma, k * sigma, mu / sigma, width / sigma, False)[0])


def _rbc1(t: Array, *values: Values, with_slopes: bool = True) -> tuple[Array, list[Values]]:
    y0, mu, sigma, sigma0 = values
    width = np.maximum(sigma0, NO_NOISE)
    pd, *slopes = _curve(t, y0 / sigma, None, mu / sigma, width / sigma, with_slopes)
    if not with_slopes:
        return pd, []
    by_y0, by_mu, by_log_width = slopes[0] / sigma, slopes[2] / sigma, slopes[3]
    # Scaling all four together changes nothing.
    by_sigma = -(y0 * by_y0 + mu * by_mu + by_log_width) / sigma
    return pd, [by_y0, by_mu, by_sigma, by_log_width / width]


def _rbc2(t: Array, *values: Values, with_slopes: bool = True) -> tuple[Array, list[Values]]:
    peak, ratio, mu, sigma, sigma0 = values
    k = 2 * peak * sigma / (ratio * sigma0**2)
    pd, *slopes = _curve(t, peak / sigma, k, mu / sigma, sigma0 / sigma, with_slopes)
    if not with_slopes:
        return pd, []
    by_log_k, by_mu = slopes[1], slopes[2] / sigma
    by_peak, by_log_width = slopes[0] / sigma + by_log_k / peak, slopes[3] - 2 * by_log_k
    by_sigma = -(peak * by_peak + mu * by_mu + by_log_width) / sigma
    return pd, [by_peak, -by_log_k / ratio, by_mu, by_sigma, by_log_width / sigma0]


def _from_peak(peak: Array, ratio: Array, *motion: Array) -> list[Array]:
    return [peak / ratio, peak - peak / ratio, *motion]


FOR_RBC1 = StandIn(
    "rbc1",
    "randomized Black-Cox I",
    (SOLVENCY, DRIFT, VOLATILITY, NOISE),
    lambda t, *values: _rbc1(t, *values, with_slopes=False)[0],
    rules=(SOLVENT,),
    pd_gradient=_rbc1,
    effort=Effort(1024, 6, 6, 150, across={"sigma0": (2, 30, 0.5, 6, 1, 0.1)}),
)
FOR_RBC2 = StandIn(
    "rbc2",
    "randomized Black-Cox II",
    (
        Parameter(
            "peak", "a + v0", search=Search((0.05, 50), (1e-7, 1e6), "signed log", per="sigma0")
        ),
        Parameter("ratio", "peak / a", search=Search((0.01, 1.99), (1 - EDGE, 1 + EDGE))),
        DRIFT,
        VOLATILITY,
        NOISE,
    ),
    lambda t, *values: _rbc2(t, *values, with_slopes=False)[0],
    pd_gradient=_rbc2,
    effort=Effort(1024, 8, 8, 150, across={"sigma0": (2, 30, 0.5, 6, 1, 0.1, 3.5, 12)}),
    restore=_from_peak,
)
