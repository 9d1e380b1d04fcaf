"""The bivariate normal distribution function, with its relative precision kept in the tails."""

from math import pi

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Values
from xlcredit_engine.numerics.quadrature import graded_rule

_BLOCK = 256


def bivariate_normal(h: Values, k: Values, rho: Values) -> Values:
    """P(X < h, Y < k) for finite h and k.

    The derivative in rho is the density (Plackett). Integrating it upward from rho = 0, or from -1
    for a negative rho, adds only positive terms.
    """
    arrays = np.broadcast_arrays(h, k, rho)
    h, k, rho = (np.ravel(array) for array in arrays)
    low, high = np.minimum(h, k), np.maximum(h, k)
    opposed = np.maximum(ndtr(low) - ndtr(-high), 0.0)
    value = np.where(rho < 0, opposed, ndtr(h) * ndtr(k))
    # In the angle a = arccos |rho|, with k mirrored for a negative rho.
    angle = np.arccos(abs(rho))
    start, width = np.where(rho < 0, 0.0, angle), np.where(rho < 0, angle, pi / 2 - angle)
    k = np.where(rho < 0, -k, k)
    nodes, weights = graded_rule(40, 12) if (rho < 0).any() else graded_rule(7, 12)
    for first in range(0, len(value), _BLOCK):
        rows = slice(first, first + _BLOCK)
        halves = np.tan((start[rows, None] + width[rows, None] * nodes) / 2) ** 2
        apart, together = (h[rows, None] - k[rows, None]) ** 2, (h[rows, None] + k[rows, None]) ** 2
        density = np.exp((apart / halves + together) * (1 + halves) / -8)
        value[rows] += width[rows] * (density @ weights) / (2 * pi)
    return value.reshape(arrays[0].shape)[()]
