"""The equation of `two_factor` for the chance of reaching the barrier, where rho is near 1 or -1.

There the two risks can cancel, which leaves a sharp front that lies across both axes. Alternating
directions blur it. So here differences are of sixth order, and each time step solves the whole
grid at once, from one banded factorization.
"""

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from xlcredit_engine.arrays import Array
from xlcredit_engine.numerics.two_factor import Claim, interpolation, stencils

_HALF_WIDTH = 3
# Hairer and Wanner's L-stable rule of fourth order: five solves with the same matrix.
_IMPLICITNESS, _SOLVES = 0.25, 5


def estimates(claim: Claim, t: Array, end: float, sizes: tuple[float, ...]) -> Iterator[Array]:
    """The chance on each size of grid. The steps are even, so `t` should be near `end`."""
    return (_solve(claim, t, end, size) for size in sizes)


def _solve(claim: Claim, t: Array, end: float, size: float) -> Array:
    r = claim.rates(round(claim.rate_intervals * size))
    x = _distances(claim, end, round(claim.x_intervals * size))
    times, step = np.linspace(0, end, round(claim.steps * size) + 1, retstep=True)
    around, time_weights = interpolation(times, t)
    (rows,), (x_weights,) = interpolation(x, np.array([claim.x0]))
    (columns,), (r_weights,) = interpolation(r, np.array([claim.r0]))

    advance = _stepper(step * _generator(claim, x, r))
    u = np.zeros((len(x), len(r)))
    u[0] = 1.0
    values = np.zeros(around.max() + 1)
    for n in range(1, len(values)):
        u = advance(u.ravel()).reshape(u.shape)
        values[n] = (x_weights @ u[rows[:, None], columns] / u[0, columns]) @ r_weights
    return np.asarray((values[around] * time_weights).sum(axis=1))


def _distances(claim: Claim, end: float, intervals: int) -> Array:
    """Nodes that crowd at the barrier, where the claim jumps at maturity."""
    unit = min(claim.sigma * np.sqrt(end), claim.x0)
    z = np.linspace(0, 1, intervals + 1)
    z -= 0.09 * np.tanh(10 * z)
    return np.asarray(unit * np.sinh(z / z[-1] * np.arcsinh((claim.x0 + claim.rise) / unit)))


def _derivatives(grid: Array) -> Array:
    """Matrices of the slope and half the curvature. Stencils narrow toward the ends, left empty."""
    matrices, index = np.zeros((2, len(grid), len(grid))), np.arange(len(grid))
    halves = np.minimum(np.minimum(index, index[::-1]), _HALF_WIDTH)
    for half in range(1, _HALF_WIDTH + 1):
        rows = index[halves == half]
        around, weights = stencils(grid, grid[rows], rows - half, 2 * half + 1)
        matrices[:, rows[:, None], around] = weights[1:]
    return matrices


def _generator(claim: Claim, x: Array, r: Array) -> "scipy.sparse.coo_array":
    """The equation's right side, for u with a row per distance and its rows laid end to end."""
    x_drift, r_drift, discount, r_sigma = (
        np.broadcast_to(value, r.shape)[:, None] for value in claim.coefficients(r)
    )
    (x_slope, x_curvature), (r_slope, r_curvature) = _derivatives(x), _derivatives(r)
    same = np.eye(len(r))
    with_slope = x_drift * same + claim.rho * claim.sigma * r_sigma * r_slope
    ends = np.array([0, len(r) - 1])
    around, weights = stencils(r, r[ends], ends - 1, 3)
    r_slope[ends[:, None], around] = weights[1]
    terms = (
        (np.eye(len(x)), r_drift * r_slope + r_sigma**2 * r_curvature - discount * same),
        (x_slope, with_slope),
        (x_curvature, claim.sigma**2 * same),
    )
    sparse = scipy.sparse
    return sparse.coo_array(sum(sparse.kron(*map(sparse.coo_array, term), "csr") for term in terms))


def _stepper(generator: "scipy.sparse.coo_array") -> Callable[[Array], Array]:
    """Multiplication by exp(generator), as a polynomial in the inverse of 1 - generator / 4."""
    lapack, offsets = scipy.linalg.lapack, generator.row - generator.col
    width = int(abs(offsets).max())
    bands = np.zeros((3 * width + 1, generator.shape[0]), order="F")
    bands[2 * width + offsets, generator.col] = -_IMPLICITNESS * generator.data
    bands[2 * width] += 1
    factors, pivots, _ = lapack.dgbtrf(bands, width, width, overwrite_ab=True)
    # The shares match the first terms of the exponential's series.
    orders, powers = np.arange(_SOLVES), np.arange(1, _SOLVES + 1)
    series = scipy.special.poch(powers, orders[:, None]) * _IMPLICITNESS ** orders[:, None]
    shares = np.linalg.solve(series, np.ones(_SOLVES))

    def advance(u: Array) -> Array:
        total = np.zeros_like(u)
        for share in shares:
            u = lapack.dgbtrs(factors, width, width, u, pivots)[0]
            total += share * u
        return total

    return advance
