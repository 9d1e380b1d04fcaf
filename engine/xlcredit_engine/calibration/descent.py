"""Levenberg-Marquardt on many starts at once, within bounds.

Each step gets a second-order correction, which lets it follow the long curved valleys that these
models have. The loss may be squared or absolute.
"""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.steps import along, bounded_step, cancelling

# In units of the loss. Below `SLIGHT`, damping hides no gain that matters.
_FIRST_DAMPING, SLIGHT = 1.0, 1e-3
# In units of the start box. A longer step tends to land where the model is flat.
_LONGEST_STEP = 0.5
_JOINED = 0.02
# A step is poor if it gains under this share of what was expected.
_POOR = 0.25
# A loss this small beside the data's own size is rounding error.
_EXACT = 1e-13
# Kernels' temporaries for this many points stay in the processor's cache.
_POINTS_AT_ONCE = 16_384


@dataclass(frozen=True)
class Race:
    """Each run of `rivals` starts competes for one curve.

    A start that joins the leader stops, and takes the leader's result. So does one that would,
    after `patience` more steps like its last, still have `behind` times the leader's loss.
    """

    rivals: int
    patience: float
    behind: float

    def leaders(self, loss: Array) -> Index:
        first = np.arange(0, len(loss), self.rivals)
        return np.repeat(first + loss.reshape(-1, self.rivals).argmin(axis=1), self.rivals)


def descend(
    problem: Problem,
    z: Array,
    rows: Index,
    tolerance: float,
    iterations: int | None = None,
    race: Race | None = None,
    first_damping: float = _FIRST_DAMPING,
    pinned: Mask | None = None,
) -> tuple[Array, Array]:
    """The coordinates and loss where each start stops gaining more than `tolerance` a step.

    Coordinates that are `pinned` stay where they start.
    """
    if not z.shape[1] or not len(z):
        return z, problem.loss(problem.residuals(z, rows))
    z = z.copy()
    residuals, jacobian = _linearise(problem, z, rows)
    loss = problem.loss(residuals)
    floor = problem.loss(_EXACT * problem.scale[rows] * problem.observed[rows])
    damping, growth = np.full(len(z), first_damping), np.full(len(z), 2.0)
    was_idle, beaten = np.zeros((2, len(z)), dtype=bool)
    live = np.flatnonzero(np.isfinite(loss) & (loss > floor))
    for _ in range(iterations or problem.space.model.effort.iterations):
        if not live.size:
            break
        before, misses, slopes = loss[live], residuals[live], jacobian[live]
        if pinned is not None:
            slopes[pinned[live]] = 0.0
        step, matrix = _step(problem, z[live], misses, slopes, damping[live] * before)
        linear = misses + along(step, slopes)
        expected = before - problem.loss(linear)
        futile = abs(expected) <= tolerance * before
        if (done := futile & (was_idle[live] | (damping[live] <= SLIGHT))).any():
            live, futile = live[~done], futile[~done]
            before, step, matrix, linear, expected = (
                each[~done] for each in (before, step, matrix, linear, expected)
            )
            if not live.size:
                break
        trial = _corrected(problem, z[live], rows[live], step, matrix, linear)
        new_residuals, new_jacobian = _linearise(problem, trial, rows[live])
        after = problem.loss(new_residuals)
        gain, better = before - after, after < before
        moved = live[better]
        z[moved], loss[moved] = trial[better], after[better]
        residuals[moved], jacobian[moved] = new_residuals[better], new_jacobian[better]

        # Nielsen's rule, with a faster fall.
        ratio = gain / np.maximum(expected, 1e-300)
        easing = np.maximum(0.1, 1 - (2 * np.minimum(ratio, 1) - 1) ** 3)
        damping[live] *= np.where(better, easing, growth[live])
        # A poor step shows how much curvature the linear model lacks, which damping must supply.
        lacking = np.minimum(expected - gain, 2 * expected) / (before * _length(step) ** 2)
        damping[live] = np.fmax(damping[live], np.where(ratio < _POOR, lacking, 0.0))
        growth[live] = np.where(better, 2.0, growth[live] * 2)
        was_idle[live] = futile & (gain <= tolerance * before)
        going = (loss[live] > floor[live]) & (damping[live] < 1e30)
        if race is not None:
            leader = race.leaders(loss)[live]
            joined = _length((z[live] - z[leader]) / problem.space.widths) < _JOINED
            hopeless = better & (after - race.patience * gain > race.behind * loss[leader])
            beaten[live] = (leader != live) & (joined | hopeless)
            going &= ~beaten[live]
        live = live[going]
    if race is None:
        return z, loss
    result = np.where(beaten, race.leaders(loss), np.arange(len(z)))
    return z[result], loss[result]


def _linearise(problem: Problem, z: Array, rows: Index) -> tuple[Array, Array]:
    step = max(1, _POINTS_AT_ONCE // len(problem.t))
    parts = [problem.linearise(z[i : i + step], rows[i : i + step]) for i in range(0, len(z), step)]
    residuals, jacobians = zip(*parts, strict=True)
    return np.concatenate(residuals), np.concatenate(jacobians) * problem.space.widths[:, None]


def _step(
    problem: Problem, z: Array, residuals: Array, jacobian: Array, damping: Array
) -> tuple[Array, Array]:
    low, high = (problem.space.bounds[:, None] - z) / problem.space.widths
    step, matrix = bounded_step(residuals, jacobian, damping, low, high, problem.absolute)
    return step * np.minimum(_LONGEST_STEP / _length(step), 1.0)[:, None], matrix


def _corrected(
    problem: Problem, z: Array, rows: Index, step: Array, matrix: Array, linear: Array
) -> Array:
    """The step's end, moved to cancel what the linear model missed there."""
    (low, high), widths = problem.space.bounds, problem.space.widths
    # A step to a bound overshoots a little, so that rounding cannot leave it just short.
    trial = np.minimum(np.maximum(z + step * (widths * (1 + 1e-12)), low), high)
    if problem.space.model.on_one_grid is not None:
        # The correction would double the solutions on fine grids, and such a fit starts close.
        return trial
    correction = cancelling(matrix, problem.residuals(trial, rows) - linear)
    trusted = _length(correction) < 0.75 * _length(step)
    trial = np.where(trusted[:, None], trial + correction * widths, trial)
    return np.minimum(np.maximum(trial, low), high)


def _length(step: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", step, step))
