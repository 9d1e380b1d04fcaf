"""Diffusion to a radiation boundary, from a known start (Katz and Shokhirev, Eqs. 16-20 and 38).

A firm at the barrier defaults at the finite rate k. With s = sigma sqrt(2 t),

    u = (x0 + a t) / s,    v = (x0 - a t) / s,    w = (x0 + (a + 2 k) t) / s,

and D(p, q) = (erfcx(p) - erfcx(q)) / (q - p), Eq. 38 becomes

    PD = (k t / s) exp(-u^2) (D(u, w) + D(v, w)).

Both terms are positive and k + a = 0 is no special case. Survival and the density of the default
time are rearranged into sums of positive terms in the same way.
"""

from math import pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Kernel, Values, any_true, elementwise, in_blocks_of, patch
from xlcredit_engine.numerics.erfc import plain_slope, tail, tail_integral, tail_slope

# The gradient divides by k + a. Within this of zero it is taken a little to one side.
_GRADIENT_GAP = 1e-6


def _pd_terms(
    t: Values, x0: Values, a: Values, k: Values, sigma: Values, slope: Kernel = tail_slope
) -> tuple[Values, ...]:
    per_s = 1 / (sigma * np.sqrt(2 * t))
    start, twice_time = x0 * per_s, 2 * t * per_s
    drift, reach = a * t * per_s, k * twice_time
    u, v = start + drift, start - drift
    w = u + reach
    gauss = np.exp(-u * u)
    excess = reach * (u + w)
    at_w = tail(w, gauss, excess)
    at_v = tail(v, gauss, -4 * start * drift)
    slope_u = slope(0, tail(u, gauss, 0.0), at_w, w, reach, gauss, excess)
    slope_v = slope(0, at_v, at_w, w, (k + a) * twice_time, gauss, excess)
    return reach / 2 * (slope_u + slope_v), w, gauss, at_w, slope_v * twice_time / 2


@in_blocks_of(32_768)
def pd(t: Values, x0: Values, a: Values, k: Values, sigma: Values) -> Values:
    value = np.minimum(_pd_terms(t, x0, a, k, sigma)[0], 1.0)
    return patch(value, t == 0, np.zeros_like, t)


def plain_pd(t: Values, x0: Values, a: Values, k: Values, sigma: Values) -> Values:
    """Quicker, for t > 0, but it loses digits where k or k + a is tiny."""
    return _pd_terms(t, x0, a, k, sigma, plain_slope)[0]


@np.errstate(all="ignore")
def pd_gradient(
    t: Values, x0: Values, a: Values, k: Values, sigma: Values, slope: Kernel = tail_slope
) -> tuple[Values, list[Values]]:
    """The PD and its derivatives by x0, a and k, for t > 0."""
    x, drift, rate = x0 / sigma, a / sigma, k / sigma
    value, w, gauss, at_w, quotient = _pd_terms(t, x, drift, rate, 1.0, slope)
    singular = abs(rate + drift) < _GRADIENT_GAP
    if any_true(singular):
        aside = a + 3 * _GRADIENT_GAP * sigma * singular
        return value, pd_gradient(t, x0, aside, k, sigma)[1]
    flux = np.sqrt(2 * t) * tail_integral(1, w, gauss, at_w)
    per_sum = 1 / (k + a)
    by_x0 = (at_w + drift * quotient) * (-2 * rate / sigma)
    by_a = flux * (rate * per_sum) - quotient * (rate * (per_sum + 2 * x / sigma))
    by_k = quotient * (drift * per_sum) + flux * ((2 * rate + drift) * per_sum)
    return value, [by_x0, by_a, by_k]


def scaled_flux_and_survival(
    t: Values, x0: Values, a: Values, k: Values, sigma: Values
) -> tuple[Values, Values, Values]:
    """dPD/dt and survival for t > 0, both over exp(log_scale) lest they underflow; log_scale."""
    s = sigma * np.sqrt(2 * t)
    start, drift, reach = x0 / s, a * t / s, 2 * k * t / s
    u, v = start + drift, start - drift
    w = u + reach
    gap = 2 * (k + a) * t / s
    # Survival has terms at -u, v and w. The lowest of these, if negative, sets its size.
    lowest = np.minimum(np.minimum(-u, w), 0.0)
    log_scale = np.where(w < 0, reach * (u + w), -(np.minimum(u, 0.0) ** 2))
    gauss = np.exp(-lowest * lowest)
    excess_v = -4 * start * drift - log_scale
    excess_w = reach * (u + w) - log_scale
    at_v, at_w = tail(v, gauss, excess_v), tail(w, gauss, excess_w)
    integral_v = tail_integral(1, v, gauss, at_v)
    integral_w = tail_integral(1, w, gauss, at_w)
    survival = start * (
        tail_slope(0, tail(-u, gauss, 0.0), at_v, v, 2 * start, gauss, excess_v)
        + tail_slope(0, at_v, at_w, w, gap, gauss, excess_w)
    ) + tail_slope(1, integral_v, integral_w, w, gap, gauss, excess_w)
    return 2 * k / s * (integral_w + start * at_w), survival, log_scale


@elementwise
def log_survival(t: Values, x0: Values, a: Values, k: Values, sigma: Values) -> Values:
    probability = pd(t, x0, a, k, sigma)
    return patch(np.log1p(-probability), probability > 0.5, _log_small_survival, t, x0, a, k, sigma)


def _log_small_survival(*arguments: Values) -> Values:
    _, survival, log_scale = scaled_flux_and_survival(*arguments)
    return np.log(survival) + log_scale


@elementwise
def hazard(t: Values, x0: Values, a: Values, k: Values, sigma: Values) -> Values:
    flux, survival, _ = scaled_flux_and_survival(t, x0, a, k, sigma)
    return np.where(t == 0, np.where((x0 == 0) & (k > 0), np.inf, 0.0), flux / survival)


@elementwise
def density(t: Values, x: Values, x0: Values, a: Values, k: Values, sigma: Values) -> Values:
    """The density of surviving firms at distance x (Eq. 17)."""
    s = sigma * np.sqrt(2 * t)
    direct = np.exp(-(((x - x0 - a * t) / s) ** 2))
    image = -4 * x * x0 / (s * s)
    gauss = direct * np.exp(image)
    w = (x + x0 + (a + 2 * k) * t) / s
    at_w = tail(w, gauss, 2 * ((a + k) * (x + k * t) + k * x0) / sigma**2)
    absorbed = -direct * np.expm1(image) / sqrt(pi)
    reflected = 2 * (tail_integral(1, w, gauss, at_w) + (x + x0) / s * at_w)
    return np.where(t == 0, np.where(x == x0, np.inf, 0.0), (absorbed + reflected) / s)


@elementwise
def long_run_exponent(x0: Values, a: Values, k: Values, sigma: Values) -> Values:
    """-ln of Eq. 20."""
    escape = np.maximum(a, 0.0)
    return np.where(k == 0, np.inf, np.log1p(escape / k) + 2 * escape * x0 / sigma**2)
