"""Levenberg-Marquardt for one problem with many unknowns, many of which end on a lower bound.

Each step solves its bounded linear problem exactly. SciPy's `least_squares` keeps strictly inside
the bounds, and needs hundreds of steps for a scale of twenty grades.
"""

from collections.abc import Callable

import numpy as np
import scipy

from xlcredit_engine.arrays import Array

_MOST_STEPS, _FIRST_DAMPING = 200, 1e-3


def descend_within(
    residuals: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    unknowns: Array,
    bounds: tuple[Array, Array],
    tolerance: float,
) -> tuple[Array, float]:
    """Where a step stops gaining `tolerance` of the sum of squares, and that sum."""
    low, high = bounds
    unknowns = np.clip(unknowns, low, high)
    misses, slopes = residuals(unknowns), jacobian(unknowns)
    loss, damping, growth = float(misses @ misses), _FIRST_DAMPING, 2.0
    for _ in range(_MOST_STEPS):
        step = _step(misses, slopes, damping * loss, low - unknowns, high - unknowns)
        expected = loss - ((misses + slopes @ step) ** 2).sum()
        if not expected > tolerance * loss:
            break
        trial = np.clip(unknowns + step, low, high)
        after = residuals(trial)
        ratio = (loss - after @ after) / expected
        if ratio > 0:
            unknowns, misses, slopes, loss = trial, after, jacobian(trial), float(after @ after)
            damping, growth = damping * max(0.1, 1 - (2 * min(ratio, 1) - 1) ** 3), 2.0
        else:
            damping, growth = damping * growth, growth * 2
    return unknowns, loss


def _step(misses: Array, slopes: Array, damping: float, low: Array, high: Array) -> Array:
    """The damped step from `low` upwards. An unknown that would pass `high` stays there."""
    step, is_free = np.zeros(len(low)), np.ones(len(low), dtype=bool)
    while is_free.any():
        own, rest = slopes[:, is_free], misses + slopes[:, ~is_free] @ step[~is_free]
        normal = own.T @ own
        root = scipy.linalg.cholesky(normal + np.diag(1e-12 * np.diag(normal) + damping + 1e-300))
        target = -scipy.linalg.solve_triangular(root, own.T @ rest, trans="T")
        above, _ = scipy.optimize.nnls(root, target - root @ low[is_free], maxiter=100 * len(low))
        step[is_free] = low[is_free] + above
        is_over = step > high
        if not is_over.any():
            break
        step, is_free = np.minimum(step, high), is_free & ~is_over
    return step
