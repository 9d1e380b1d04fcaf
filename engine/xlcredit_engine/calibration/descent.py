"""Levenberg-Marquardt on many starts at once, within bounds.

Each step gets a second-order correction, which lets it follow the long curved valleys that these
models have. The loss may be squared or absolute.
"""

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.steps import absolute_step, along, squares_step

_FIRST_DAMPING = 1.0
# In units of the start box. A longer step tends to land where the model is flat.
_LONGEST_STEP = 0.5
# A loss this small beside the data's own size is rounding error.
_EXACT = 1e-13
# A start is hopeless if this many more steps like its last would leave it this far behind.
_PATIENCE, _FAR_BEHIND = 10, 4.0
_JOINED = 0.02
# Kernels' temporaries for this many points stay in the processor's cache.
_POINTS_AT_ONCE = 16_384


def descend(
    problem: Problem,
    z: Array,
    rows: Index,
    tolerance: float,
    iterations: int | None = None,
    rivals: int = 1,
) -> tuple[Array, Array]:
    """The coordinates and loss where each start stops gaining more than `tolerance` a step.

    Each run of `rivals` starts competes for one curve. One that joins the leader, or falls
    hopelessly behind it, stops and takes the leader's result.
    """
    if not z.shape[1] or not len(z):
        return z, problem.loss(problem.residuals(z, rows))
    z = z.copy()
    residuals, jacobian = _linearise(problem, z, rows)
    loss = problem.loss(residuals)
    floor = problem.loss(_EXACT * problem.scale[rows] * problem.observed[rows])
    damping = np.full(len(z), _FIRST_DAMPING)
    growth = np.full(len(z), 2.0)
    idle = np.zeros(len(z), dtype=int)
    live = np.flatnonzero(np.isfinite(loss) & (loss > floor))
    beaten = np.zeros(len(z), dtype=bool)
    for _ in range(iterations or problem.space.model.effort.iterations):
        if not live.size:
            break
        before = loss[live]
        trial, expected = _trial(
            problem, z[live], rows[live], residuals[live], jacobian[live], damping[live] * before
        )
        new_residuals, new_jacobian = _linearise(problem, trial, rows[live])
        after = problem.loss(new_residuals)
        gain, better = before - after, after < before
        moved = live[better]
        z[moved], loss[moved] = trial[better], after[better]
        residuals[moved], jacobian[moved] = new_residuals[better], new_jacobian[better]

        # Nielsen's rule, with a faster fall.
        ratio = gain / np.maximum(before - expected, 1e-300)
        easing = np.maximum(0.1, 1 - (2 * np.minimum(ratio, 1) - 1) ** 3)
        damping[live] *= np.where(better, easing, growth[live])
        growth[live] = np.where(better, 2.0, growth[live] * 2)
        small = np.maximum(gain, abs(before - expected)) <= tolerance * before
        idle[live] = np.where(small, idle[live] + 1, 0)
        going = (idle[live] < 2) & (loss[live] > floor[live]) & (damping[live] < 1e30)
        if rivals > 1:
            leader = _leaders(loss, rivals)[live]
            joined = _length((z[live] - z[leader]) / problem.space.widths) < _JOINED
            hopeless = better & (loss[live] - _PATIENCE * gain > _FAR_BEHIND * loss[leader])
            beaten[live] = (leader != live) & (joined | hopeless)
            going &= ~beaten[live]
        live = live[going]
    result = np.where(beaten, _leaders(loss, rivals), np.arange(len(z)))
    return z[result], loss[result]


def _leaders(loss: Array, rivals: int) -> Index:
    return np.repeat(
        loss.reshape(-1, rivals).argmin(axis=1) + np.arange(0, len(loss), rivals), rivals
    )


def _linearise(problem: Problem, z: Array, rows: Index) -> tuple[Array, Array]:
    step = max(1, _POINTS_AT_ONCE // len(problem.t))
    parts = [problem.linearise(z[i : i + step], rows[i : i + step]) for i in range(0, len(z), step)]
    residuals, jacobians = zip(*parts, strict=True)
    return np.concatenate(residuals), np.concatenate(jacobians) * problem.space.widths[:, None]


def _trial(
    problem: Problem, z: Array, rows: Index, residuals: Array, jacobian: Array, damping: Array
) -> tuple[Array, Array]:
    """The next point to try, and the loss that the linear model expects there."""
    (low, high), widths = problem.space.bounds, problem.space.widths
    step_of = absolute_step if problem.absolute else squares_step
    step, solve = step_of(residuals, jacobian, damping)
    blocked = _outward(z, step, low, high)
    while blocked.any():
        jacobian = np.where(blocked[..., None], 0.0, jacobian)
        step, solve = step_of(residuals, jacobian, damping)
        blocked = _outward(z, step, low, high)

    # Shortening the whole step at a bound keeps its direction, which clipping would not.
    room = np.where(step > 0, high - z, low - z) / (step * widths)
    room = np.where(step == 0, np.inf, room * (1 + 1e-12)).min(axis=1)
    step *= np.minimum(np.minimum(room, _LONGEST_STEP / _length(step)), 1.0)[:, None]
    trial = np.clip(z + step * widths, low, high)
    linear = residuals + along(step, jacobian)

    correction = solve(problem.residuals(trial, rows) - linear)
    correction[(trial == low) | (trial == high)] = 0.0
    trusted = _length(correction) < 0.75 * _length(step)
    trial[trusted] += correction[trusted] * widths
    return np.clip(trial, low, high), problem.loss(linear)


def _outward(z: Array, step: Array, low: Array, high: Array) -> Mask:
    return ((z <= low) & (step < 0)) | ((z >= high) & (step > 0))


def _length(step: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", step, step))
