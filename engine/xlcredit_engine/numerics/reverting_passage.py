"""First passage of dx = (a - kappa x) dt + dW from x0 > 0 to zero.

Let Q(t) be the probability that x is below zero at t, and q(t) the same from a start at zero.
Fortet's equation Q = q * dPD has the solution PD = 2 Q + R * Q, where * is convolution and the
resolvent R solves 2 q + R * q = 1. R does not depend on x0, and 2 v R(v^2) is smooth in v, so a
short Chebyshev series holds it. Q is a normal tail, so a tiny PD keeps its relative accuracy.
"""

from collections.abc import Callable
from functools import cache
from math import pi, sqrt

import numpy as np
from scipy.special import exprel, ndtr

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.numerics.quadrature import panel_rule, unit_rule

# Lengths of the series, tried in turn.
_TERMS = (32, 64, 128)
_ROUGH_TERMS, _ROUGH_NODES = 16, 24
_CELLS_AT_ONCE = 96
# One resolvent serves every horizon up to this; later ones get the next power of two.
_USUAL_HORIZON = 32.0
# A series whose last terms are larger than this, relatively, has not converged.
_UNRESOLVED = 1e-9
_AROUND_CROSSING = np.array([-7.0, -3.0, 0.0, 3.0, 7.0, 16.0])


def probability(t: Values, x0: Values, a: Values, kappa: Values) -> Values:
    """The probability of having reached zero by t."""
    value = np.clip(_convolved(_below, t, x0, a, kappa), 0.0, 1.0)
    return np.where(x0 <= 0, 1.0, np.where(t == 0, 0.0, value))[()]


def rough_probability(t: Array, x0: Values, a: Values, kappa: Values) -> Array:
    """To about four digits, unchecked, for a row of t > 0 and columns of the rest."""
    x0, a, kappa = (np.reshape(value, (-1, 1, 1)) for value in np.broadcast_arrays(x0, a, kappa))
    horizon, nodes, weights = np.full_like(a, t.max()), *unit_rule(_ROUGH_NODES)
    series = _series(_ROUGH_TERMS, horizon, a, kappa)
    # Nodes crowd toward both ends: where the resolvent changes, and where Q rises from zero.
    shares, weights = np.sin(pi / 2 * nodes), pi / 2 * np.cos(pi / 2 * nodes) * weights
    roots = np.sqrt(t)[:, None] * shares
    place = _place(roots, horizon, a, kappa)
    resolvent = np.polynomial.chebyshev.chebval(place, series.T[..., None, None], tensor=False)
    integral = (resolvent * _below(t[:, None] - roots**2, x0, a, kappa)) @ weights * np.sqrt(t)
    return np.clip(2 * _below(t[:, None], x0, a, kappa)[..., 0] + integral, 0.0, 1.0)


def density(t: Values, x0: Values, a: Values, kappa: Values) -> Values:
    """The density of the time of passage."""
    value = np.maximum(_convolved(_below_slope, t, x0, a, kappa), 0.0)
    # From so near zero, the early passages swamp the later density in rounding.
    value = np.where(x0**2 < 1e-8 * t, np.nan, value)
    return np.where((x0 <= 0) | (t == 0), 0.0, value)[()]


def _moments(t: Values, x0: Values, a: Values, kappa: Values) -> tuple[Values, Values]:
    span = t * exprel(-kappa * t)
    return x0 + (a - kappa * x0) * span, span * (1 - kappa * span / 2)


def _below(t: Values, x0: Values, a: Values, kappa: Values) -> Values:
    mean, variance = _moments(t, x0, a, kappa)
    return ndtr(-mean / np.sqrt(variance))


def _below_slope(t: Values, x0: Values, a: Values, kappa: Values) -> Values:
    mean, variance = _moments(t, x0, a, kappa)
    decay = np.exp(-kappa * t)
    speed = decay * (mean * decay / (2 * variance) - (a - kappa * x0))
    slope = speed * np.exp(-(mean**2) / (2 * variance)) / np.sqrt(2 * pi * variance)
    return np.where(t > 0, slope, 0.0)


def _convolved(source: Callable[..., Array], *arguments: Values) -> Array:
    """2 source + R * source."""
    shape = np.broadcast_shapes(*map(np.shape, arguments))
    cells = np.stack([np.broadcast_to(value, shape).ravel() for value in arguments])
    result = np.full(cells.shape[1], np.nan)
    live = np.flatnonzero(np.isfinite(cells).all(axis=0) & (cells[:2] > 0).all(axis=0))
    horizon = np.maximum(_USUAL_HORIZON, 2 ** np.ceil(np.log2(cells[0, live])))
    kinds, kind = np.unique(np.vstack([horizon, cells[2:, live]]), axis=1, return_inverse=True)
    with np.errstate(all="ignore"):
        series = _resolvents(kinds)
        for first in range(0, len(live), _CELLS_AT_ONCE):
            part = slice(first, first + _CELLS_AT_ONCE)
            t, x0, a, kappa = cells[:, live[part], None]
            lag, weights = _lags(t, x0, a, kappa)
            place = _place(np.sqrt(lag), horizon[part, None], a, kappa)
            terms = series[kind.ravel()[part]].T[..., None]
            resolvent = np.polynomial.chebyshev.chebval(place, terms, tensor=False)
            integral = (weights * resolvent * source(np.maximum(t - lag, 0), x0, a, kappa)).sum(-1)
            result[live[part]] = 2 * source(t, x0, a, kappa)[:, 0] + integral
    return result.reshape(shape)


def _pace(a: Array, kappa: Array) -> Array:
    """One over the root of the time in which the resolvent changes."""
    return np.sqrt(a * a / 4 + kappa / 2 + 0.01)


def _place(root: Array, horizon: Array, a: Array, kappa: Array) -> Array:
    """A root of time on the Chebyshev interval: linear at first, then logarithmic."""
    pace = _pace(a, kappa)
    return 2 * np.arcsinh(root * pace) / np.arcsinh(np.sqrt(horizon) * pace) - 1


def _resolvents(kinds: Array) -> Array:
    """A series for each column of (horizon, a, kappa); NaN where even the longest fails."""
    series = np.full((kinds.shape[1], 1), np.nan)
    for terms in _TERMS:
        pending = np.flatnonzero(np.isnan(series[:, 0]))
        if pending.size:
            series = np.pad(series, ((0, 0), (0, terms - series.shape[1])))
            step = max(1, 256 // terms)
            for first in range(0, len(pending), step):
                rows = pending[first : first + step]
                series[rows] = _resolvent(terms, *kinds[:, rows, None, None])
    return series


@cache
def _collocation_points(terms: int) -> tuple[Array, Values]:
    points = np.cos(pi * (np.arange(terms) + 0.5) / terms)
    return points[:, None], np.polynomial.chebyshev.chebvander(points, terms - 1)


def _resolvent(terms: int, horizon: Array, a: Array, kappa: Array) -> Array:
    series = _series(terms, horizon, a, kappa)
    size = abs(series)
    resolved = size[:, -2:].max(axis=1) <= _UNRESOLVED * size.max(axis=1)
    return np.where(resolved[:, None], series, np.nan)


def _series(terms: int, horizon: Array, a: Array, kappa: Array) -> Array:
    """Chebyshev coefficients of 2 v R(v^2), from R / 2 + 2 q' + R * q' = 0."""
    points, basis = _collocation_points(terms)
    pace = _pace(a, kappa)
    root = np.sinh((points + 1) / 2 * np.arcsinh(np.sqrt(horizon) * pace)) / pace

    def slope(v: Array) -> Array:
        """2 v q'(v^2), where q(t) = Phi(-a sqrt(2 tanh(kappa t / 2) / kappa))."""
        decay = np.exp(-kappa * v * v)
        ratio = 2 * exprel(-kappa * v * v) / (1 + decay)
        bell = np.exp(-((a * v) ** 2) * ratio / 2) / sqrt(2 * pi)
        return -a * bell * 4 * decay / (1 + decay) ** 2 / np.sqrt(ratio)

    # Each half of the convolution runs over the root of the distance from its own end.
    nodes, weights = unit_rule(terms)
    reach = np.arcsinh(root * pace / sqrt(2))
    near = np.sinh(reach * nodes) / pace
    far = np.sqrt(root**2 - near**2)
    weights = weights * reach * np.cosh(reach * nodes) / pace * root / far
    factors = np.concatenate([weights * slope(far), weights * slope(near)], axis=-1)
    places = _place(np.concatenate([near, far], axis=-1), horizon, a, kappa)
    values = np.polynomial.chebyshev.chebvander(places, terms - 1)
    matrix = basis / 2 + np.einsum("knm,knmj->knj", factors, values)
    usable = np.isfinite(matrix).all(axis=(1, 2), keepdims=True)
    series = np.linalg.solve(np.where(usable, matrix, basis), -2 * slope(root))[..., 0]
    return np.where(usable[:, 0], series, np.nan)


def _lags(t: Array, x0: Array, a: Array, kappa: Array) -> tuple[Array, Array]:
    """Lags s in (0, t), with weights for integrating over the root of s.

    Panels shrink toward s = 0, where R changes and a deep tail of Q is concentrated; toward
    s = t, where Q rises from zero; and round the time at which the mean is nearest to zero.
    """
    ratio = kappa * x0 / abs(a)
    reverting = abs(np.log1p(-np.sign(a) * np.minimum(ratio, np.where(a > 0, 0.99, np.inf))))
    crossing = np.where(ratio > 1e-9, reverting / kappa, x0 / abs(a))
    width = np.sqrt(_moments(crossing, x0, a, kappa)[1]) / abs(a)
    onset = np.minimum(x0**2 / 40, crossing / 3)
    earliest = np.clip(onset / t, 1e-14, 0.1)
    panels = max(10, int(-np.log(earliest.min()) / np.log(3.5)))
    rise = earliest ** (np.arange(1, panels + 1) / panels) / 2
    times = np.concatenate([t * rise, crossing + width * _AROUND_CROSSING], axis=-1)
    late = np.sqrt(t - np.clip(np.nan_to_num(times), 0, t))
    early = np.sqrt(t) * np.array([0, 1 / 81, 1 / 27, 1 / 9, 0.25, 0.45, sqrt(0.5), 1])
    roots, weights = panel_rule(np.sort(np.concatenate([early, late], axis=-1)), 12)
    return roots**2, weights
