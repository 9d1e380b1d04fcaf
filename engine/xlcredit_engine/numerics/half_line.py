"""Integrals over x > 0 of a normal density times a function with a normal tail, to 10 digits.

The integrand is `envelope * factor`, with y = (x - mean) / width, z = (x - corner) / tail_width and

    envelope = exp(-y^2 / 2 - tilt x - max(z, 0)^2).

The envelope holds every order of magnitude, and its logarithm is concave and piecewise quadratic.
So the window in which it matters is known in closed form, and a Gauss-Legendre panel on that
window keeps relative accuracy however deep in a tail it lies. The factor must be mild, apart from
a step at the corner and thin layers at x = 0, which get panels of their own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise
from math import log, pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Array, Values, first_traced, patch
from xlcredit_engine.numerics.quadrature import unit_rule

_ORDER = 32
# The window ends where the envelope has fallen by exp(-_DROP).
_DROP = 30.0
# One panel resolves exp(-x) over this length.
_RESOLVED = 100.0
# Temporaries for this many panels stay in the processor's cache.
_PANELS_AT_ONCE = 128

Factors = Callable[..., Sequence[Array]]


@dataclass(frozen=True)
class Envelope:
    """A negative `tail_width` puts the tail on the left of the corner.

    `layers` are the rates r of any terms exp(-r x) in the factor.
    """

    mean: Values
    width: Values
    corner: Values
    tail_width: Values
    tilt: Values = 0.0
    layers: tuple[Values, ...] = ()

    def integrate(self, factors: Factors, *arguments: Values) -> tuple[Values, Array]:
        """A log scale and, divided by its exponential, the integral of each factor.

        `factors(x, y, z, *arguments)` gets rows of nodes and columns of arguments. The measure is
        `envelope * dx / (width sqrt(2 pi))`.
        """
        given = (self.mean, self.width, self.corner, self.tail_width, self.tilt)
        if first_traced(*given, *arguments) is not None:
            return self._integrate_one(factors, *arguments)
        shape = np.broadcast(*given, *self.layers, *arguments).shape
        table = np.empty((len(given) + len(self.layers) + len(arguments), *shape))
        for row, value in enumerate((*given, *self.layers, *arguments)):
            table[row] = value
        table = table.reshape(len(table), -1)
        mean, width, corner, tail_width, tilt = table[: len(given)]
        layers, extra = np.split(table[len(given) :], [len(self.layers)])

        peak, cuts = _panels(mean - tilt * width**2, width, corner, tail_width, layers)
        edges = np.sort(np.minimum(np.maximum(np.vstack(cuts), cuts[0]), cuts[-1]), axis=0)
        # Nodes are offsets from the peak, which keeps their digits however narrow the window is.
        y, z = (peak - mean) / width, (peak - corner) / tail_width
        lengths = edges[1:] - edges[:-1]
        wanted = lengths > 0
        wanted[-1] |= ~wanted.any(axis=0)
        panel, case = np.nonzero(wanted)
        rows = np.vstack([peak, y, z, 1 / width, 1 / tail_width, tilt, extra])[:, case]
        rows = np.vstack([edges[panel, case], lengths[panel, case], rows])[..., None]
        sums = np.hstack(
            [
                _sums(factors, *rows[:, first : first + _PANELS_AT_ONCE])
                for first in range(0, max(len(case), 1), _PANELS_AT_ONCE)
            ]
        )
        totals = np.array([np.bincount(case, row, len(peak)) for row in sums]) / width
        return _log_height(peak, y, z, tilt).reshape(shape), totals.reshape(len(totals), *shape)

    def _integrate_one(self, factors: Factors, *arguments: Values) -> tuple[Values, Values]:
        """The same for a single case, with no table of panels: traced values have no shape."""
        width, corner, tail_width, tilt = self.width, self.corner, self.tail_width, self.tilt
        peak, cuts = _panels(self.mean - tilt * width**2, width, corner, tail_width, self.layers)
        low, *inner, high = cuts
        inner = [np.minimum(np.maximum(cut, low), high) for cut in inner]
        for i, j in combinations(range(len(inner)), 2):
            inner[i], inner[j] = np.minimum(inner[i], inner[j]), np.maximum(inner[i], inner[j])
        y, z = (peak - self.mean) / width, (peak - corner) / tail_width
        case = (peak, y, z, 1 / width, 1 / tail_width, tilt, *arguments)
        panels = [(start, end - start) for start, end in pairwise([low, *inner, high])]
        sums = [partial(_one_sum, factors, n) for n in range(len(factors(peak, y, z, *arguments)))]
        totals = [
            sum(patch(0.0, length > 0, one, start, length, *case) for start, length in panels)
            for one in sums
        ]
        return _log_height(peak, y, z, tilt), [total / width for total in totals]


def _log_height(peak: Array, y: Array, z: Array, tilt: Array) -> Array:
    return -y * y / 2 - tilt * peak - np.maximum(z, 0.0) ** 2 - log(2 * pi) / 2


def _panels(
    mean: Array, width: Array, corner: Array, tail_width: Array, layers: Values
) -> tuple[Array, list[Array]]:
    """Where the envelope peaks; and as offsets from there, the window's ends with cuts between."""
    side = np.sign(tail_width)
    inner, outer = width**-2, 2 * tail_width**-2
    total = inner + outer
    between = np.where(
        inner > outer,
        mean + (corner - mean) * (outer / total),
        corner + (mean - corner) * (inner / total),
    )
    peak = np.maximum(np.where(side * (mean - corner) > 0, between, mean), 0.0)

    # From here on, offsets count toward the tail.
    slope, ahead = side * (peak - mean) * inner, side * (corner - peak)
    height = outer * ahead**2 / 2
    near = _reach(slope, inner, _DROP + height * (ahead < 0))
    far = _reach(slope - ahead * outer, total, _DROP - height * (ahead > 0))
    back = side * np.where((ahead < 0) & (far[0] >= ahead), far[0], near[0])
    forth = side * np.where(near[1] <= ahead, near[1], far[1])
    low, high = np.maximum(np.minimum(back, forth), -peak), np.maximum(back, forth)

    step = corner - peak - sqrt(_DROP) * tail_width
    thin = [np.where(rate * (high - low) > _RESOLVED, _DROP / rate - peak, low) for rate in layers]
    return peak, [low, step, *thin, high]


def _reach(slope: Array, curvature: Array, rise: Array) -> tuple[Array, Array]:
    """The lower and upper d at which slope d + curvature d^2 / 2 = rise."""
    larger = -slope - np.copysign(np.sqrt(np.maximum(slope**2 + 2 * curvature * rise, 0.0)), slope)
    first, second = larger / curvature, -2 * rise / larger
    return np.minimum(first, second), np.maximum(first, second)


def _sums(factors: Factors, *columns: Array) -> Array:
    envelope, values = _at_nodes(factors, *columns)
    return np.array([np.einsum("ij,ij->i", envelope, value) for value in values]) * columns[1].T


def _one_sum(factors: Factors, which: int, *columns: Values) -> Values:
    envelope, values = _at_nodes(factors, *columns)
    return (envelope * values[which]).sum(axis=-1) * columns[1]


def _at_nodes(factors: Factors, *columns: Array) -> tuple[Array, Sequence[Array]]:
    """The envelope times the weights, and each factor."""
    start, length, peak, y_peak, z_peak, y_rate, z_rate, tilt, *arguments = columns
    nodes, weights = unit_rule(_ORDER)
    offset = start + length * nodes
    y, z = y_peak + y_rate * offset, z_peak + z_rate * offset
    exponent = np.maximum(z_peak, 0.0) ** 2 - np.maximum(z, 0.0) ** 2
    exponent -= offset * (tilt + y_rate / 2 * (y + y_peak))
    envelope = np.exp(exponent)
    envelope *= weights
    return envelope, factors(peak + offset, y, z, *arguments)
