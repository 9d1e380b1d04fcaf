"""What correlation adds to ln E[exp(-integral of x + y)] for two square-root processes.

The ratio u of that expectation to its value under independence solves

    du/dt = (A_x + A_y + rho G_x G_y) u,    u(0) = 1,

where A is a process's generator with its reversion raised by sigma^2 B(t), G = sigma sqrt(x)
(d/dx - B(t)), and B is the CIR duration. In the square roots of x and y, u is smooth and nearly
bilinear, so a few Chebyshev points resolve it. Time steps are Hundsdorfer and Verwer's.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from xlcredit_engine.arrays import Array, Values, in_blocks_of
from xlcredit_engine.numerics.affine import cir_duration, vasicek_duration

_POINTS, _CHECK_POINTS, _STEPS = 18, 13, 12
_IMPLICITNESS = 0.5 + 3**0.5 / 6
# The grid ends this many standard deviations above the root's mean.
_REACH = 5.0
# The two grids must agree to this much yield, plus this share of the result.
_YIELD_TOLERANCE, _RELATIVE_TOLERANCE = 2e-6, 0.01


class _Basis(NamedTuple):
    """Polynomials on [0, 1] that are flat at 0, as maps from their values at `nodes`."""

    nodes: Array
    coefficients: Array
    first: Array
    second: Array


@cache
def _basis(points: int) -> _Basis:
    z = -np.cos(np.pi * np.arange(points) / (points - 1))
    first, second = (
        chebyshev.chebval(z, chebyshev.chebder(np.eye(points + 1), order, 2)).T for order in (1, 2)
    )
    coefficients = np.linalg.inv(np.vstack([chebyshev.chebvander(z, points), first[0]]))[:, :-1]
    return _Basis((z + 1) / 2, coefficients, first @ coefficients, second @ coefficients)


class _Axis:
    """One process's operators, a matrix for each case."""

    def __init__(self, points: int, t: Array, *process: Array) -> None:
        x0, self._kappa, theta, self._sigma = (value[:, None, None] for value in process)
        kappa, sigma, t = self._kappa, self._sigma, t[:, None, None]
        nodes, coefficients, first, second = _basis(points)
        highest_mean = np.maximum(x0, x0 + kappa * (theta - x0) * vasicek_duration(t, kappa))
        deviation = sigma / 2 * np.sqrt(cir_duration(t, kappa, sigma))
        top = 1.25 * np.sqrt(highest_mean) + _REACH * deviation
        self._root = nodes[:, None] * top
        # The last point does not diffuse, so that no condition is needed there.
        inner = (nodes < 1)[:, None]
        by_x = np.vstack([second[0], first[1:] / nodes[1:, None]]) / (2 * top**2)
        self._stretch = nodes[:, None] * first / 2
        self._unreverted = kappa * theta * by_x + inner * sigma**2 / 4 * (
            second / (2 * top**2) - by_x
        )
        self._noise = inner * first / (2 * top)
        self._identity = np.eye(points)
        start = 2 * np.sqrt(x0) / top - 1
        self.at_start = chebyshev.chebvander(start[..., 0], points) @ coefficients

    def operators(self, t: Array) -> tuple[Array, Array]:
        """A and G, with `t` left to run."""
        duration = cir_duration(t, self._kappa, self._sigma)
        reversion = self._kappa + self._sigma**2 * duration
        return (
            self._unreverted - reversion * self._stretch,
            self._sigma * (self._noise - duration * self._root * self._identity),
        )


def _solve(points: int, steps: int, t: Array, rho: Array, *processes: Array) -> Array:
    x, y = _Axis(points, t, *processes[:4]), _Axis(points, t, *processes[4:])
    times = np.linspace(0, 1, steps + 1)[:, None, None, None] ** 2 * t[:, None, None]
    (a_x, g_x), (a_y, g_y) = x.operators(times), (m.swapaxes(2, 3) for m in y.operators(times))
    g_x = g_x * rho[:, None, None]
    widths = np.diff(times, axis=0)
    solve_x, solve_y = (
        np.linalg.inv(np.eye(points) - _IMPLICITNESS * widths * a[1:]) for a in (a_x, a_y)
    )

    def slopes(u: Array, step: int) -> tuple[Array, Array, Array]:
        along_x, along_y = a_x[step] @ u, u @ a_y[step]
        return along_x + along_y + g_x[step] @ u @ g_y[step], along_x, along_y

    u = np.ones((len(t), points, points))
    for step, width in enumerate(widths):
        weight = _IMPLICITNESS * width
        before, along_x, along_y = slopes(u, step)
        guess = solve_x[step] @ (u + width * before - weight * along_x)
        after, along_x, along_y = slopes((guess - weight * along_y) @ solve_y[step], step + 1)
        u = solve_x[step] @ (u + width / 2 * (before + after) - weight * along_x)
        u = (u - weight * along_y) @ solve_y[step]
    return np.log(x.at_start @ u @ y.at_start.swapaxes(1, 2))[:, 0, 0]


@in_blocks_of(16)
def correlation_effect(t: Values, rho: Values, *processes: Values) -> Values:
    """`processes` is x0, kappa, theta and sigma of each. NaN where the grids disagree."""
    arrays = np.broadcast_arrays(t, rho, *processes)
    cases = [array.ravel() for array in arrays]
    check, coarse = (_solve(points, _STEPS, *cases) for points in (_CHECK_POINTS, _POINTS))
    fine = _solve(_POINTS, 2 * _STEPS, *cases)
    effect = fine + (fine - coarse) / 3
    tolerance = _YIELD_TOLERANCE * cases[0] + _RELATIVE_TOLERANCE * abs(effect)
    is_sound = np.maximum(abs(coarse - check), abs(effect - fine)) <= tolerance
    return np.where(is_sound, effect, np.nan).reshape(arrays[0].shape)[()]
