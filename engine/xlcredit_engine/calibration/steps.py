"""The step that minimises a linearised loss plus `damping * |step|^2`, for many problems at once.

Each function also returns the map from other residuals to the step that would cancel them.
"""

from collections.abc import Callable

import numpy as np

from xlcredit_engine.arrays import Array

Solve = Callable[[Array], Array]

_NEWTON_STEPS = 25
# A step is good enough when the best one would gain at most this share more.
_SHORTFALL = 0.02


def along(step: Array, jacobian: Array) -> Array:
    return (step[:, None] @ jacobian)[:, 0]


def squares_step(residuals: Array, jacobian: Array, damping: Array) -> tuple[Array, Solve]:
    solve = _solver(jacobian, jacobian, damping)
    return solve(residuals), solve


def absolute_step(residuals: Array, jacobian: Array, damping: Array) -> tuple[Array, Solve]:
    """By a primal-dual interior-point method, each Newton step being weighted least squares.

    Each miss is `parts[0] - parts[1]`, both positive, and its multiplier is a sign in (-1, 1). The
    final weights are large at the points that the step puts on the curve, so the map keeps those.
    """
    loss = abs(residuals).sum(axis=1)
    steps, weights = np.zeros(jacobian.shape[:2]), np.ones_like(residuals)
    sides = np.array([1.0, -1.0])[:, None, None]
    live = np.arange(len(loss))
    step, signs = steps.copy(), np.zeros_like(residuals)
    parts = np.maximum(sides * residuals, 0.0) + loss[:, None] / residuals.shape[1]
    centring = np.full((len(loss), 1), 0.1)
    slopes, misses = jacobian, residuals
    for _ in range(_NEWTON_STEPS):
        slacks = 1 - sides * signs
        target = centring * (parts * slacks).mean(axis=(0, 2))[:, None] / slacks
        rates = parts / slacks
        stiffness = rates[0] + rates[1]
        weights[live] = weight = 0.5 / stiffness
        shifted = misses - target[0] + target[1]
        solve = _solver(slopes * weight[:, None], slopes, damping[live])
        aim = solve(shifted + stiffness * signs)
        turn = sides * ((shifted + along(aim, slopes)) / stiffness)
        change = target - parts + rates * turn
        fastest = np.maximum(-change / parts, turn / slacks).max(axis=(0, 2))[:, None]
        share = 0.995 / np.maximum(fastest, 0.995)
        parts, signs = parts + share * change, signs + share * turn[0]
        steps[live] = step = step + share * (aim - step)
        centring = np.maximum((1 - share) ** 2, 0.01)

        gap = (parts * (1 - sides * signs)).sum(axis=(0, 2))
        gain = loss[live] - abs(misses + along(step, slopes)).sum(axis=1)
        going = gap > _SHORTFALL * np.maximum(gain, 1e-11 * loss[live])
        if not going.all():
            if not going.any():
                break
            live, step, signs, centring = live[going], step[going], signs[going], centring[going]
            parts, slopes, misses = parts[:, going], slopes[going], misses[going]
    return steps, _solver(jacobian * weights[:, None], jacobian, damping)


def _solver(weighted: Array, jacobian: Array, damping: Array) -> Solve:
    normal = weighted @ jacobian.transpose(0, 2, 1)
    diagonal = np.einsum("ijj->ij", normal)
    diagonal *= 1 + 1e-14
    diagonal += damping[:, None] + 1e-300
    inverse = np.linalg.inv(normal)
    return lambda residuals: -(inverse @ (weighted @ residuals[..., None]))[..., 0]
