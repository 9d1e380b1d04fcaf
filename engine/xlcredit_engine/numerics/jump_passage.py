"""First passage below zero of a Brownian motion with drift and normal jumps.

The expected payoff at passage, u(t, x), solves u_t = sigma^2 u_xx / 2 + drift u_x
+ rate (E u(x + jump) - u) for x > 0. Chebyshev collocation on a stretched grid turns that into
u' = A u + b, which repeated squaring solves with no time step. The grid is refined until two in a
row agree.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log2, pi, sqrt

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.numerics.chebyshev import ChebyshevPanels
from xlcredit_engine.numerics.quadrature import unit_rule

_GRIDS = (44, 60, 84, 120, 170, 240)
_ROUGH_SQUARINGS = 24
_RELATIVE, _ABSOLUTE = 1e-5, 1e-8
# One grid serves the horizons in (top / _BAND, top]; the usual top is 32 years.
_BAND, _USUAL_TOP = 256.0, 32.0
_SQUARINGS = 44
_JUMP_REACH = 7.5
# Downward jumps of nearly one size leave a kink at each multiple of it, each smoother than the
# last. A panel ends at each of the first few, where the jump's deviation is below this share.
_KINKS, _SHARP_JUMP = 4, 0.06


@dataclass(frozen=True)
class JumpDiffusion:
    drift: float
    sigma: float
    rate: float
    jump_mean: float
    jump_vol: float


def falls_below(level: Values, mean: Values, deviation: Values) -> Values:
    """The probability that a normal variable, which may be constant, is at or below `level`."""
    return np.where(deviation > 0, ndtr((level - mean) / deviation), 1.0 * (mean <= level))


def expected_payoff(
    t: Array, x0: float, process: JumpDiffusion, at_zero: float, by_jump: Callable[[Array], Array]
) -> Array:
    """Two rows: the expected payoff from passage by each t > 0, and its rate of change.

    The payoff is `at_zero` on a continuous passage. `by_jump(x)` is the expected payoff from one
    jump at x, counting nothing for a jump that stays above zero. NaN marks no convergence.
    """
    result = np.full((2, len(t)), np.nan)
    bands = np.ceil(np.log(t / _USUAL_TOP) / np.log(_BAND))
    tops = _USUAL_TOP * np.where(bands > 0, 2 ** np.ceil(np.log2(t / _USUAL_TOP)), _BAND**bands)
    for top in np.unique(tops):
        pending, before = np.flatnonzero(tops == top), np.nan
        for size in _GRIDS:
            generator, reader = _discretized(size, top, x0, process, at_zero, by_jump)
            now = _evolved(generator, reader, t[pending], top)
            tolerance = _RELATIVE * abs(now[0]) + _ABSOLUTE * np.minimum(100 * t[pending], 1.0)
            change = abs(now[0] - before)
            agree = change <= tolerance
            # A payoff no larger than its own error is noise, and is reported as zero.
            result[:, pending[agree]] = np.where(now[0] > 3 * change, now, 0.0)[:, agree]
            pending, before = pending[~agree], now[0, ~agree]
            if not pending.size:
                break
    return result


def rough_payoff(
    t: Array,
    x0: float,
    process: JumpDiffusion,
    at_zero: float,
    by_jump: Callable[[Array], Array],
    size: int,
) -> Array:
    """The same two rows from one grid, unchecked. They are poor in the first few weeks."""
    top = float(t.max())
    generator, reader = _discretized(size, top, x0, process, at_zero, by_jump)
    return _evolved(generator, reader, t, top, _ROUGH_SQUARINGS)


def _discretized(
    size: int,
    top: float,
    x0: float,
    process: JumpDiffusion,
    at_zero: float,
    by_jump: Callable[[Array], Array],
) -> tuple[Array, Array]:
    """The generator of (1, u at the inner nodes), and the row that reads u(x0) from that state."""
    drift, sigma, rate = process.drift, process.sigma, process.rate
    mean, vol = process.jump_mean, process.jump_vol
    deviation = sqrt((sigma**2 + rate * (mean**2 + vol**2)) * top)
    # To matter, a path must climb to the far end and then fall all the way back.
    far = x0 + 4.5 * deviation + abs(mean) + 6 * vol + max(drift * top, 0) / 4
    layer = min(sigma * sqrt(top / _BAND) * 2, 4 * sigma**2 / max(abs(drift), 1e-300), far)
    stretch = np.arcsinh(far / layer)
    kinks = -mean * np.arange(1, _KINKS + 1) if vol < -mean * _SHARP_JUMP else np.empty(0)
    edges = np.concatenate([[0.0], np.arcsinh(kinks[kinks < 0.9 * far] / layer) / stretch, [1.0]])
    mesh = ChebyshevPanels(edges, size if len(edges) == 2 else size * 3 // 8)
    x = layer * np.sinh(stretch * mesh.nodes)

    def interpolation(y: Array, weights: Array) -> Array:
        return mesh.weighted_sums(np.arcsinh(y / layer) / stretch, weights)

    slope = mesh.slope() / (stretch * np.hypot(layer, x))[:, None]
    generator = sigma**2 / 2 * slope @ slope + drift * slope - rate * np.eye(len(x))
    generator += rate * interpolation(*_landings(x + mean, vol, far, layer, size))
    kept, spread = mesh.joined(slope)
    generator = generator[kept] @ spread
    generator[:, 0] = at_zero * generator[:, 0] + rate * by_jump(x[kept])
    generator[0] = 0
    reader = interpolation(np.array([[x0]]), np.ones((1, 1)))[0] @ spread
    reader[0] *= at_zero
    return generator[:-1, :-1], reader[:-1]


def _landings(centres: Array, vol: float, far: float, layer: float, size: int) -> Values:
    """Where a jump from each node may land within the grid, and the probability of each place."""
    centres = centres[:, None]
    if vol < 1e-9:
        return np.clip(centres, 0, far), 1.0 * ((centres > 0) & (centres < far))
    nodes, weights = unit_rule(size * 3 // 4)
    scale = max(layer, vol)
    low, high = (
        np.arcsinh(np.clip(centres + side * _JUMP_REACH * vol, 0, far) / scale) for side in (-1, 1)
    )
    y = scale * np.sinh(low + (high - low) * nodes)
    density = np.exp(-(((y - centres) / vol) ** 2) / 2) / (vol * sqrt(2 * pi))
    return y, density * weights * (high - low) * np.hypot(scale, y)


def _evolved(
    generator: Array, reader: Array, t: Array, top: float, fewest: int = _SQUARINGS
) -> Array:
    """reader exp(generator t) applied to the state at time 0, and to that state's derivative."""
    stiffness = abs(generator).sum(axis=1).max() * top
    if not np.isfinite(stiffness):
        return np.full((2, len(t)), np.nan)
    squarings = min(max(fewest, ceil(log2(stiffness + 1)) + 14), 62)
    step = generator * (top / 2**squarings)
    # exp(step) - 1, which keeps its digits where exp(step) would round them away.
    growth = step + step @ step / 2
    counts = np.rint(t / top * 2**squarings).astype(np.int64)
    rows = np.tile(reader, (len(t), 1))
    for bit in range(int(counts.max()).bit_length()):
        chosen = np.flatnonzero((counts >> bit) & 1)
        if chosen.size:
            rows[chosen] += rows[chosen] @ growth
        growth = 2 * growth + growth @ growth
    return np.stack([rows[:, 0], rows @ generator[:, 0]])
