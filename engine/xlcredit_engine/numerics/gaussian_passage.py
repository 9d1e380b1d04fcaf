"""First passage to zero of a distance x whose drift follows a Gaussian short rate.

    dx = (drift + gap exp(-kappa t) + loading y) dt + sigma dW,    dy = -kappa y dt + dZ,

where W and Z have the correlation rho. Probabilities are under the forward measure of the horizon
for a rate that moves by `tilt` times y, and so are risk-neutral at tilt = 0.

A path that is at (0, y) at time t first met zero at some earlier (s, y'). That is Fortet's
equation in two dimensions. Write the density of (s, y') as the free density of (x, y) at (0, y'),
times H(s, y') x0 / s. For a Brownian motion H is 1. In general it is smooth, and the same for
every horizon, because a bridge does not feel what comes after its end. So H is found once, as
Chebyshev polynomials in the root of time by Hermite polynomials in y', by collocation.
Where the rate drives nearly all of x's risk H is not smooth, and finite differences take over.
"""

from functools import cache, lru_cache
from math import pi, sqrt
from typing import Any, NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.numerics import two_factor, two_factor_unsplit
from xlcredit_engine.numerics.affine import (
    vasicek_duration,
    vasicek_duration_integral,
    vasicek_variance,
)
from xlcredit_engine.numerics.quadrature import panel_rule, unit_rule
from xlcredit_engine.numerics.refinement import by_band, settled

# Terms in time, terms in the rate, and quadrature nodes, tried in turn.
_LEVELS = ((10, 4, 40), (14, 6, 48), (20, 9, 64), (28, 13, 80), (36, 18, 96))
_AIM, _ACCEPTED = 1e-7, 2e-6
_GRID_SIZES, _GRID_AIM, _GRID_ACCEPTED = (1, 1.4, 2, 2.8), 1e-5, 1e-4
_GRID: dict[str, Any] = {"x_intervals": 30, "rate_intervals": 20, "steps": 12}
# In years: grids end at this times a power of 2.
_GRID_END = 10.0
_SHORTEST_BAND = 2.0
# The integrand matters within this many e-folds of its peak.
_WINDOW = 32.0
_SCAN = 24


class Process(NamedTuple):
    x0: Values
    drift: Values
    gap: Values
    sigma: Values
    kappa: Values
    rho: Values
    loading: Values
    tilt: Values


class Move(NamedTuple):
    """The law of (x, y) after a span from (0, 0), under that span's own forward measure."""

    x: Array
    y: Array
    xx: Array
    xy: Array
    yy: Array
    duration: Array


class _AtZero(NamedTuple):
    """The log density of x at zero, and the mean and variance of y there."""

    log_density: Array
    mean: Array
    variance: Array


def probability(t: Values, process: Process) -> Values:
    """The probability of having reached zero by t; NaN where the solution does not settle."""
    is_known = (process.x0 <= 0) | (t == 0)
    value = by_band(_solve, _SHORTEST_BAND, np.where(is_known, 0.0, t), *process)
    return np.where(is_known, np.where(process.x0 <= 0, 1.0, 0.0), np.clip(value, 0, 1))[()]


def move(p: Process, start: Values, span: Values) -> Move:
    duration = vasicek_duration(span, p.kappa)
    shared = p.rho * p.sigma * vasicek_duration_integral(span, p.kappa)
    with_rates = shared + p.loading * vasicek_variance(span, p.kappa)
    mean = p.drift * span + p.gap * np.exp(-p.kappa * start) * duration
    return Move(
        mean - p.tilt * with_rates,
        -p.tilt * duration**2 / 2,
        p.sigma**2 * span + p.loading * (shared + with_rates),
        duration * (p.rho * p.sigma + p.loading * duration / 2),
        duration * (1 - p.kappa * duration / 2),
        duration,
    )


def _solve(t: Array, end: float, *inputs: float) -> Array:
    p = Process(*inputs)
    # At +-1, x can fix y, which then has no density.
    p = p._replace(rho=np.clip(p.rho, -1 + 1e-9, 1 - 1e-9))
    s, weights = _passage_times(p, t[:, None])
    at_zero, shift = _at_zero(p, s, t[:, None] - s)
    weights = weights * p.x0 * np.exp(at_zero.log_density)
    if p.loading == 0 and p.gap == 0 and p.rho * p.tilt == 0:
        return weights.sum(axis=1)
    place, centre = _place(p, s, end), shift / np.sqrt(at_zero.variance)

    def estimate(times: int, rates: int, nodes: int) -> Array:
        series = _chebyshev(place, times) @ _series(p, end, times, rates, nodes)
        return np.einsum("tn,tnk,tnk->t", weights, series, _hermite_means(centre, 1.0, rates))

    value = settled((estimate(*level) for level in _LEVELS), _AIM, _ACCEPTED)
    if (unsettled := np.isnan(value)).any():
        value[unsettled] = by_differences(t[unsettled], p)
    return value


def by_differences(t: Array, p: Process) -> Array:
    """The same probability from the pricing equation, with a grid for each doubling of time."""
    value, ends = np.empty_like(t), _GRID_END * 2 ** np.ceil(np.log2(t / _GRID_END))
    for end in np.unique(ends):
        estimates = two_factor_unsplit.estimates(_claim(p, end), t[ends == end], end, _GRID_SIZES)
        value[ends == end] = settled(estimates, _GRID_AIM, _GRID_ACCEPTED)
    return value


def _claim(p: Process, end: float) -> two_factor.Claim:
    """In terms of r = gap exp(-kappa t) + volatility y."""
    volatility, whole = max(p.loading, p.tilt), move(p, 0.0, end)
    feeds_drift = p.loading > 0 or p.gap != 0
    wander = 5 * volatility * sqrt(whole.yy) + 1e-3
    low, high = min(p.gap, 0) + volatility * whole.y - wander, max(p.gap, 0) + wander
    rise = two_factor.REACH * sqrt(max(whole.xx, p.sigma**2 * end)) + max(-float(whole.x), 0)

    def coefficients(r: Array) -> tuple[Values, Values, Values, Values]:
        return p.drift + r * feeds_drift, -p.kappa * r, r * (p.tilt > 0), volatility

    def rates(intervals: int) -> Array:
        middle, unit = (low + high) / 2, (high - low) / 8
        return middle + unit * np.sinh(np.arcsinh(4) * np.linspace(-1, 1, intervals + 1))

    return two_factor.Claim(p.x0, p.gap, p.sigma, p.rho, p.x0, rise, rates, coefficients, **_GRID)


def _at_zero(p: Process, s: Array, left: Values) -> tuple[_AtZero, Array]:
    """The state at s under the forward measure of s + left; what `left` adds to y's mean."""
    m = move(p, 0.0, s)
    pull = p.tilt * vasicek_duration(left, p.kappa)
    x = p.x0 + m.x - pull * m.xy
    variance = m.yy - m.xy**2 / m.xx
    mean = m.y - pull * m.yy - m.xy / m.xx * x
    return _AtZero(_log_normal(x, m.xx), mean, variance), -pull * variance


def _passage_times(p: Process, t: Array) -> tuple[Array, Array]:
    """Nodes, and weights for integrating over ln(s), where x is likely to be at zero."""
    high = np.log(t)
    low = np.minimum(np.log(np.minimum((p.x0 / p.sigma) ** 2, p.x0) / 200), high - 4)
    for _ in range(3):
        step = (high - low) / (_SCAN - 1)
        scan = low + step * np.arange(_SCAN)
        size = _at_zero(p, np.exp(scan), t - np.exp(scan))[0].log_density
        matters = size >= size.max(axis=1, keepdims=True) - _WINDOW
        low = np.maximum(np.where(matters, scan, high).min(axis=1, keepdims=True) - step, low)
        high = np.minimum(np.where(matters, scan, low).max(axis=1, keepdims=True) + step, high)
    nodes, weights = panel_rule(low + (high - low) * np.linspace(0, 1, 5), 24)
    return np.exp(nodes), weights


def _pace(p: Process, end: float) -> float:
    """One over the root of the time in which H changes."""
    return sqrt(p.kappa + 1 / end)


def _place(p: Process, s: Array, end: float) -> Array:
    """A time on the Chebyshev interval: as its root at first, then as its logarithm."""
    pace = _pace(p, end)
    return 2 * np.arcsinh(np.sqrt(s) * pace) / np.arcsinh(sqrt(end) * pace) - 1


@cache
def _collocation_points(times: int, rates: int) -> tuple[Array, Array]:
    places = np.cos(pi * (np.arange(times) + 0.5) / times)
    return places[:, None, None], np.polynomial.hermite_e.hermegauss(rates)[0][:, None]


# A row of cells asks for one horizon at a time, and those of a band share a series.
@lru_cache(maxsize=32)
def _series(p: Process, end: float, times: int, rates: int, nodes: int) -> Values:
    """H's coefficients, by time and rate. Axes are t, y at t, and the earlier time s."""
    places, scores = _collocation_points(times, rates)
    pace = _pace(p, end)
    t = (np.sinh((places + 1) / 2 * np.arcsinh(sqrt(end) * pace)) / pace) ** 2
    now, _ = _at_zero(p, t, 0.0)
    y = now.mean + np.sqrt(now.variance) * scores

    span, s, weights = _earlier_times(p, t, nodes)
    then, shift = _at_zero(p, s, span)
    m, decay = move(p, s, span), np.exp(-p.kappa * span)
    # Kalman's update of y at s: by x = 0 at t, and then by y at t.
    lever = p.loading * m.duration
    miss, xx = -m.x - lever * then.mean, m.xx + lever**2 * then.variance
    mean = then.mean + lever * then.variance / xx * miss
    variance = then.variance * m.xx / xx
    slope = decay - m.xy / m.xx * lever
    noise = m.yy - m.xy**2 / m.xx
    surprise, yy = y - m.y + m.xy / m.xx * m.x - slope * mean, noise + slope**2 * variance
    mean = mean + slope * variance / yy * surprise
    variance = variance * noise / yy

    log_kernel = then.log_density - now.log_density + _log_normal(miss, xx)
    log_kernel = log_kernel + _log_normal(surprise, yy) - _log_normal(y - now.mean, now.variance)
    centre = (mean - then.mean + shift) / np.sqrt(then.variance)
    by_rate = _hermite_means(centre, variance / then.variance, rates)
    by_rate *= (weights * p.x0 * np.exp(log_kernel))[..., None]
    by_time = _chebyshev(_place(p, s, end), times)
    matrix = (by_time.swapaxes(-1, -2) @ by_rate).reshape(times * rates, -1)
    try:
        return np.linalg.solve(matrix, np.ones(times * rates)).reshape(times, rates)
    except np.linalg.LinAlgError:
        return np.full((times, rates), np.nan)


def _earlier_times(p: Process, t: Array, nodes: int) -> tuple[Array, Array, Array]:
    """t - s, s and weights for ln(s). For a Brownian bridge, sqrt((t - s) / s) is half normal."""
    deviations = p.x0 / (p.sigma * np.sqrt(t))
    bend = (p.loading * 3 * np.sqrt(t) + abs(p.gap) + p.tilt * p.sigma * t) * np.sqrt(t) / p.sigma
    unit = 1 / (1 + deviations + bend)
    reach = np.arcsinh((9 + bend) / deviations / unit)
    points, weights = unit_rule(nodes)
    u = unit * np.sinh(reach * points)
    s = t / (1 + u * u)
    return s * u * u, s, weights * reach * unit * np.cosh(reach * points) * 2 * u / (1 + u * u)


def _log_normal(x: Array, variance: Array) -> Array:
    return -(x * x / variance + np.log(2 * pi * variance)) / 2


def _chebyshev(place: Array, terms: int) -> Array:
    return np.asarray(np.polynomial.chebyshev.chebvander(place, terms - 1), dtype=float)


def _hermite_means(mean: Array, variance: Values, terms: int) -> Array:
    """E[He_k(z)] / sqrt(k!) for a normal z, with k on a new last axis."""
    means = [np.ones_like(mean), mean]
    for k in range(1, terms - 1):
        means.append((mean * means[k] - sqrt(k) * (1 - variance) * means[k - 1]) / sqrt(k + 1))
    return np.stack(means, axis=-1)
