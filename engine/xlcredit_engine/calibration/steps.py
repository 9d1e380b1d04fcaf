"""The step that minimises a linearised loss plus `damping * |step|^2`, for many problems at once.

Each function also returns the matrix from other residuals to the step that would cancel them.
"""

import numpy as np

from xlcredit_engine.arrays import Array, Mask

_NEWTON_STEPS = 25
# A step is good enough when the best one would gain at most this share more.
_SHORTFALL = 0.02


def along(step: Array, jacobian: Array) -> Array:
    return (step[:, None] @ jacobian)[:, 0]


def cancelling(matrix: Array, residuals: Array) -> Array:
    return (matrix @ residuals[..., None])[..., 0]


def bounded_step(
    residuals: Array, jacobian: Array, damping: Array, low: Array, high: Array, absolute: bool
) -> tuple[Array, Array]:
    """A step between `low` and `high`. A coordinate that meets either stays, and the rest go on."""
    step_of = absolute_step if absolute else squares_step
    pinned: Mask = np.zeros(low.shape, dtype=bool)
    if not absolute:
        uphill = cancelling(jacobian, residuals)
        pinned = np.where(uphill > 0, low, high) == 0
    aim, matrix = step_of(residuals, jacobian * ~pinned[..., None], damping)
    step = np.zeros_like(aim)
    for _ in range(step.shape[1]):
        rows = np.flatnonzero(((aim < low) | (aim > high)).any(axis=1))
        if not rows.size:
            break
        here, way, slopes = step[rows], aim[rows] - step[rows], jacobian[rows]
        edge = np.where(way > 0, high[rows], low[rows])
        room = np.where(way == 0, np.inf, (edge - here) / way)
        share = room.min(axis=1, keepdims=True)
        step[rows] = here = np.where(room == share, edge, here + share * way)
        pinned[rows] = stays = pinned[rows] | (room == share)
        fixed = here * stays
        rest, matrix[rows] = step_of(
            residuals[rows] + along(fixed, slopes), slopes * ~stays[..., None], damping[rows]
        )
        aim[rows] = fixed + rest
    return aim, matrix


def squares_step(residuals: Array, jacobian: Array, damping: Array) -> tuple[Array, Array]:
    inverse = _inverse_normal(jacobian, jacobian, damping)
    return -cancelling(inverse, cancelling(jacobian, residuals)), -inverse @ jacobian


def absolute_step(residuals: Array, jacobian: Array, damping: Array) -> tuple[Array, Array]:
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
        weighted = slopes * weight[:, None]
        inverse = _inverse_normal(weighted, slopes, damping[live])
        aim = -cancelling(inverse, cancelling(weighted, shifted + stiffness * signs))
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
    weighted = jacobian * weights[:, None]
    return steps, -_inverse_normal(weighted, jacobian, damping) @ weighted


def _inverse_normal(weighted: Array, jacobian: Array, damping: Array) -> Array:
    normal = weighted @ jacobian.transpose(0, 2, 1)
    diagonal = np.einsum("ijj->ij", normal)
    diagonal *= 1 + 1e-14
    diagonal += damping[:, None] + 1e-300
    return np.asarray(np.linalg.inv(normal), dtype=float)
