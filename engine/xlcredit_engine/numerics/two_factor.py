"""The pricing equation of a claim on a distance to default x and a short rate r.

    u_t = sigma^2 u_xx / 2 + rho sigma v u_xr + v^2 u_rr / 2 + a u_x + b u_r - c u,

where t is the time to maturity and a, b, c and v depend on r. Differences are of second order in x
and fourth in r. Time steps are Hundsdorfer and Verwer's alternating directions, and a floor under
the claim is kept by Ikonen and Toivanen's splitting. Two grids are extrapolated to a step of zero.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf, sqrt
from typing import Any

import numpy as np
import scipy

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.numerics.quadrature import unit_rule

_IMPLICITNESS = 0.5 + sqrt(3) / 6
# Paths stay within this many standard deviations.
REACH = 5.5
# Differences in r reach this many nodes to each side.
_RATE_REACH = 2
_IN_PLACE = {"overwrite_dl": True, "overwrite_d": True, "overwrite_du": True}


@dataclass(frozen=True)
class Claim:
    """A claim that ends when x reaches 0, and where it starts.

    `rates(n)` is a grid of n intervals at whose ends the rate drifts inward. `coefficients(r)`
    gives a, b, c and v. `payoff(x - strike)` is paid at maturity where x is below the strike.
    `at_barrier(t, r)` and `floor(t, r)` take a column and a row. Without `at_barrier` the claim
    pays 1 at maturity if x has reached 0, and is valued in bonds that pay 1 for certain.
    """

    x0: float
    r0: float
    sigma: float
    rho: float
    # How far x can fall and rise by the last horizon.
    fall: float
    rise: float
    rates: Callable[[int], Array]
    coefficients: Callable[[Array], tuple[Values, Values, Values, Values]]
    # Per unit of a grid's size.
    x_intervals: int = 40
    rate_intervals: int = 10
    steps: int = 20
    strike: float = -inf
    payoff: Callable[[Array], Array] = np.ones_like
    at_barrier: Callable[[Array, Array], Array] | None = None
    floor: Callable[[Array, Array], Array] | None = None


class Solution:
    """A claim's value at horizons up to `end`. It keeps its steps for the next horizon."""

    def __init__(self, claim: Claim, end: float) -> None:
        self.claim, self._end = claim, end
        self._grids: dict[float, _Grid] = {}

    def estimates(self, t: Array, sizes: tuple[float, ...]) -> Iterator[Array]:
        """One from each pair of neighbouring grid sizes."""
        solutions = ((size, self._on_grid(t, size)) for size in sizes)
        for (small, coarse), (large, fine) in pairwise(solutions):
            yield fine + (fine - coarse) / ((large / small) ** 2 - 1)

    def _on_grid(self, t: Array, size: float) -> Array:
        if size not in self._grids:
            self._grids[size] = _Grid(self.claim, self._end, size)
        return self._grids[size].values(t)


class _Grid:
    def __init__(self, claim: Claim, end: float, size: float) -> None:
        r = claim.rates(round(claim.rate_intervals * size))
        x, payoff = _distances(claim, end, round(claim.x_intervals * size))
        self._roots = np.linspace(0, sqrt(end), round(claim.steps * size) + 1)
        times = self._roots[:, None] ** 2
        self._steps = np.diff(times[:, 0], prepend=0.0)
        self._columns, self._x_weights = _around(x, claim.x0)
        self._rows, self._r_weights = _around(r, claim.r0)
        self._scheme = _Scheme(claim, x, r)
        self._edge = None if claim.at_barrier is None else claim.at_barrier(times, r)
        self._floor = None if claim.floor is None else claim.floor(times, r)[..., None]
        u = np.tile(payoff, (len(r), 1))
        u[:, 0] = 1.0 if self._edge is None else self._edge[0]
        # Replaced whole, so that neither an interruption nor another thread finds it half done.
        self._reached: tuple[tuple[float, ...], Array, Array] = (), u, np.zeros_like(u)

    def values(self, t: Array) -> Array:
        around, weights = interpolation(self._roots, np.sqrt(t))
        values, u, push = self._reached
        edge, floor = self._edge, self._floor
        for n in range(len(values), around.max() + 1):
            step = self._steps[n]
            if n:
                u = self._scheme.step(u, step, None if edge is None else edge[n], push)
            if floor is not None:
                free = u - step * push
                u = np.maximum(free, floor[n])
                push = (u - free) / step if n else push
            at_start = u[self._rows, self._columns] @ self._x_weights
            at_start = at_start / u[self._rows, 0] if edge is None else at_start
            values = (*values, float(self._r_weights @ at_start))
        self._reached = values, u, push
        return np.asarray((np.array(values)[around] * weights).sum(axis=1))


def _distances(claim: Claim, end: float, intervals: int) -> tuple[Array, Array]:
    """Nodes that crowd round the start, and the payoff at each."""
    drift = max(claim.coefficients(np.array([claim.r0]))[0][0], 1e-9)
    # A drift away from the barrier confines its effect to a layer of sigma^2 / drift.
    unit = min(claim.sigma * sqrt(end), max(claim.x0, claim.sigma**2 / drift / 2))
    gaps = np.array([-min(claim.x0, claim.fall), claim.rise, claim.strike - claim.x0])
    low, high, strike = np.arcsinh(gaps / unit)
    z, step = np.linspace(low, high, intervals + 1, retstep=True)

    # The payoff is averaged under a hat, so that it matters little where the strike falls.
    nodes, weights = unit_rule(4)
    payoff = np.zeros_like(z)
    for side in (-1, 0):
        paid = np.clip((strike - z) / step - side, 0, 1)[:, None]
        offsets = side + paid * nodes
        x = claim.x0 + unit * np.sinh(z[:, None] + step * offsets)
        payoff += (paid * (1 - abs(offsets)) * claim.payoff(x - claim.strike)) @ weights
    return claim.x0 + unit * np.sinh(z), payoff


def stencils(grid: Array, points: Array, first: Index, width: int) -> tuple[Index, Array]:
    """Neighbours of each point, and their weights for the value, slope and half the curvature."""
    around = np.clip(first, 0, len(grid) - width)[:, None] + np.arange(width)
    gaps = grid[around] - points[:, None]
    unit = abs(gaps).max(axis=1)[:, None, None]
    powers = np.arange(width)
    weights = np.linalg.inv((gaps[..., None] / unit) ** powers) / unit ** powers[:, None]
    return around, weights.swapaxes(0, 1)[:3]


def interpolation(grid: Array, points: Array) -> tuple[Index, Array]:
    around, weights = stencils(grid, points, np.searchsorted(grid, points) - 3, 6)
    return around, weights[0]


def _around(grid: Array, point: float) -> tuple[slice, Array]:
    (nodes,), (weights,) = interpolation(grid, np.array([point]))
    return slice(nodes[0], nodes[-1] + 1), weights


def _rate_derivatives(r: Array) -> Array:
    """Matrices of the slope and half the curvature. At the ends only a one-sided slope is left."""
    matrices = np.zeros((2, len(r), len(r)))
    last = len(r) - 1
    for rows, width in ((np.arange(2, last - 1), 5), (np.array([0, 1, last - 1, last]), 3)):
        around, weights = stencils(r, r[rows], rows - width // 2, width)
        matrices[:, rows[:, None], around] = weights[1:]
    matrices[1, [0, last]] = 0
    return matrices


class _Scheme:
    """Time steps for u, which has a row per rate. At the first and last x, only the rate moves."""

    def __init__(self, claim: Claim, x: Array, r: Array) -> None:
        x_drift, r_drift, discount, r_sigma = (
            np.broadcast_to(value, r.shape)[:, None] for value in claim.coefficients(r)
        )
        slope, curvature = _rate_derivatives(r)
        self._identity = np.eye(len(r))
        self._in_r = r_drift * slope + r_sigma**2 * curvature - discount * self._identity
        mixed = claim.rho * claim.sigma * r_sigma * slope
        mixed[[0, -1]] = 0
        weights = np.zeros((3, len(x), 3))
        weights[:, 1:-1] = stencils(x, x[1:-1], np.arange(len(x) - 2), 3)[1]
        _, slopes, curvatures = weights.transpose(0, 2, 1)[:, :, None]
        in_x = x_drift * slopes + claim.sigma**2 * curvatures
        # Bands below, on and above the diagonal, with the rows of u laid end to end.
        self._in_x = in_x.reshape(3, -1)
        # The weight of each node's neighbour, by its offset in r and its offset in x.
        neighbours = _bands(mixed)[:, None, :, None] * slopes
        neighbours[:, 1] += _bands(self._in_r)[..., None]
        neighbours[_RATE_REACH] += in_x
        self._whole = _operator(neighbours)

    def step(self, u: Array, step: float, edge: Array | None, source: Array) -> Array:
        lapack = scipy.linalg.lapack
        below, on, above = -_IMPLICITNESS * step * self._in_x
        # Of the transpose, with which LAPACK solves a sixth faster.
        factors = lapack.dgttrf(above[:-1], 1 + on, below[1:], **_IN_PLACE)[:5]
        across = self._identity - _IMPLICITNESS * step * self._in_r
        inverse = _inverse(across)

        def implicit(change: Array, at_edge: Values) -> Array:
            if edge is not None:
                change[:, 0] = at_edge
            return inverse @ lapack.dgttrs(*factors, change.ravel(), trans="T")[0].reshape(u.shape)

        explicit = step * (self._applied(u) + source)
        change = implicit(explicit, None if edge is None else across @ (edge - u[:, 0]))
        return u + change + implicit(explicit + step / 2 * self._applied(change) - change, 0.0)

    def _applied(self, u: Array) -> Array:
        return np.asarray(self._whole @ u.ravel()).reshape(u.shape)


def _bands(matrix: Array) -> Array:
    """The diagonals of a matrix in r, from the lowest up, each with an entry for every row."""
    rows = np.arange(len(matrix))
    columns = rows + np.arange(2 * _RATE_REACH + 1)[:, None]
    return np.pad(matrix, ((0, 0), (_RATE_REACH, _RATE_REACH)))[rows, columns]


def _operator(neighbours: Array) -> Any:
    """The sparse matrix that weighs each node's neighbours, with the rows of u laid end to end."""
    *_, height, width = neighbours.shape
    offsets, diagonals = [], []
    for down, along in np.ndindex(neighbours.shape[:2]):
        if neighbours[down, along].any():
            offsets.append((down - _RATE_REACH) * width + along - 1)
            # SciPy indexes a diagonal by column.
            diagonals.append(np.roll(neighbours[down, along].ravel(), offsets[-1]))
    return scipy.sparse.dia_array((diagonals, offsets), shape=(height * width,) * 2)


def _inverse(matrix: Array) -> Array:
    """`np.linalg.inv` takes half as long again."""
    lapack = scipy.linalg.lapack
    inverse, singular = lapack.dgetri(*lapack.dgetrf(matrix)[:2])
    if singular:
        raise np.linalg.LinAlgError("Singular matrix")
    return np.asarray(inverse)
