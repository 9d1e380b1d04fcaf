"""Both of two correlated Black-Cox firms default (Zhou 2001), with drift.

In coordinates that remove the correlation, both survive while one Brownian motion stays in a
wedge. Zhou's J = S - 1 + p1 + p2 cancels for good credits, so J is integrated directly. A path that
ends beyond one barrier has touched the other with the density of its mirror image. Inside the wedge
the killed density is a sum of images and a diffraction term, from Schläfli's integral for the
Bessel series. The three images that would cancel are left out. Girsanov's factor carries the drift.
"""

from collections.abc import Iterator
from math import acos, atan2, ceil, pi, sqrt

import numpy as np
from scipy.special import erfcx, ndtr

from xlcredit_engine.arrays import Array
from xlcredit_engine.numerics.quadrature import graded_rule, panel_rule

# The terms are good to about 1e-10, so this much cancellation leaves six digits.
_MOST_CANCELLATION = 1e4


def joint_pd(z1: float, a1: float, z2: float, a2: float, rho: float) -> float:
    """For distances and drifts in standard deviations at the horizon. NaN if digits are lost."""
    root = sqrt((1 - rho) * (1 + rho))
    start = complex((z1 - rho * z2) / root, z2)
    drift = complex((a1 - rho * a2) / root, a2)
    angle, direction = acos(-rho), atan2(start.imag, start.real)
    offset = abs(start + drift) ** 2 / 2
    terms = [
        sign * _sector(abs(start) * np.exp(1j * source) + drift, low, high, offset)
        for sign, source, low, high in _images(angle, direction)
        if low < high
    ]
    terms.append(_diffraction(abs(start), direction, drift, angle, offset))
    total = sum(terms)
    return total if total * _MOST_CANCELLATION >= sum(map(abs, terms)) else np.nan


def _images(angle: float, start: float) -> Iterator[tuple[int, float, float, float]]:
    """Each source's sign and direction, and the directions between which it counts."""
    yield 1, start, pi, pi + angle
    yield 1, -start, min(angle, pi - start), pi
    yield 1, 2 * angle - start, angle - pi, max(0.0, 2 * angle - start - pi)
    turns = ceil(pi / (2 * angle)) + 1
    for turn in range(-turns, turns + 1):
        for sign in (1, -1):
            if turn != 0 and (sign, turn) != (-1, 1):
                source = sign * start + 2 * turn * angle
                yield sign, source, max(0.0, source - pi), min(angle, source + pi)


def _sector(centre: complex, low: float, high: float, offset: float) -> float:
    peak = low + (atan2(centre.imag, centre.real) - low) % (2 * pi)
    directions, weights = _rule([low, min(peak, high), high], 14)
    return float(weights @ _radial((centre * np.exp(-1j * directions)).real, offset)) / (2 * pi)


def _diffraction(radius: float, start: float, drift: complex, angle: float, offset: float) -> float:
    order = pi / angle
    # The kernel is singular where an image leaves view, so those directions are edges.
    shadows = [(side * pi + sign * start) % (2 * angle) for side in (1, -1) for sign in (1, -1)]
    inner = [*shadows, atan2(drift.imag, drift.real)]
    directions, weights = _rule([0.0, *(edge for edge in inner if 0 < edge < angle), angle], 8)
    depths, depth_weights = panel_rule(np.append(0, np.geomspace(1e-4, 40, 17)) / order, 8)
    along = (drift * np.exp(-1j * directions)).real
    at_apex = _radial(along - radius, offset)
    change = _radial(along[:, None] - radius * np.cosh(depths), offset) - at_apex[:, None]
    total = np.zeros(len(directions))
    for sign in (1, -1):
        for side in (1, -1):
            phase = order * (pi + side * (directions - sign * start))
            gap = np.sinh(order * depths / 2) ** 2 + np.sin(phase[:, None] / 2) ** 2
            smooth = np.sin(phase) * ((change / (2 * gap)) @ depth_weights)
            total += sign * (smooth + at_apex * (pi - phase % (2 * pi)) / order)
    return -float(weights @ total) / (4 * pi * angle)


def _rule(edges: list[float], halvings: int) -> tuple[Array, Array]:
    points = np.unique(edges)
    nodes, weights = graded_rule(halvings, 8)
    widths = np.diff(points)[:, None]
    return (points[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def _radial(pull: Array, offset: float) -> Array:
    """exp(-offset) times the integral over r > 0 of r exp(pull r - r^2/2)."""
    away, toward = np.minimum(pull, 0), np.maximum(pull, 0)
    behind = 1 + away * sqrt(pi / 2) * erfcx(-away / sqrt(2))
    ahead = toward * sqrt(2 * pi) * ndtr(toward) * np.exp(toward**2 / 2 - offset)
    return ahead + np.exp(-offset) * behind
