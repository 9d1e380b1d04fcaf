"""Standard errors of fitted parameters, and which of them the data do not pin down.

With J the Jacobian at the fit and C the covariance of the residuals, the parameters' covariance is
(J'J)^-1 J'CJ (J'J)^-1. `noise` gives C.
"""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.calibration.band import Wobble, reach_of
from xlcredit_engine.calibration.noise import Noise, noise_of
from xlcredit_engine.calibration.observables import DefaultProbabilities
from xlcredit_engine.calibration.problem import Problem

# No figure is taken to be known better than this, relatively, when judging identification.
_DATA_PRECISION = 1e-7
# In units of the start box: an error this wide says nothing about the parameter.
_UNIDENTIFIED = 0.5
# And one this wide measures only rounding, so it is not reported.
_INVISIBLE = 100.0
# How far a band lets the parameters move in a direction that the data do not see.
_PLAUSIBLE = 2.0


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The first four are indexed by curve and parameter. An error is NaN where there is none.

    `misfit` is a sum of squares of independent errors, on `spare` degrees of freedom. For default
    rates it is scaled to a cohort of one firm; for other data it is relative to their size.
    """

    std_errors: Array
    at_lower: Mask
    at_upper: Mask
    unidentified: Mask
    wobble: Wobble
    misfit: Array
    spare: Array


def uncertainty(
    problem: Problem, parameters: Array, shared: tuple[str, ...], firms: Array
) -> Uncertainty:
    space, rows = problem.space, np.arange(len(parameters))
    flags = np.zeros((3, *parameters.shape), dtype=bool)
    if not space.free:
        nothing = np.full(len(rows), np.nan)
        errors, wobble = np.full(parameters.shape, np.nan), Wobble.none(parameters, 0)
        return Uncertainty(errors, flags[0], flags[1], flags[2], wobble, nothing, nothing)
    z = space.coordinates(parameters)
    at_lower, at_upper = abs(z - space.bounds[:, None]) <= 1e-9 * space.widths
    inside = ~(at_lower | at_upper)
    is_shared = np.array([name in shared for name in space.free])
    noise = noise_of(problem, z, inside, is_shared, firms)
    jacobian = noise.jacobian * space.widths[:, None]

    size = ((problem.scale * problem.observed) ** 2).mean(axis=1)
    floor = _DATA_PRECISION**2 * size + 1e-290
    variance = np.fmax(noise.variance, floor / np.maximum(noise.size, 1e-290))
    # The ridge caps the error of a direction that the data do not see at a thousand boxes.
    covariance = _covariance(jacobian * inside[..., None], noise, variance, is_shared, 1e-6 * floor)
    covariance *= inside[..., None] & inside[:, None]

    slopes = space.slopes(z, rows) * space.widths
    errors = np.sqrt(np.maximum(((slopes @ covariance) * slopes).sum(axis=-1), 0.0))
    columns = [space.model.parameter_names.index(name) for name in space.free]
    boxes = errors[:, columns] / abs(slopes[:, columns, np.arange(len(columns))])
    flags[:, :, columns] = at_lower, at_upper, (boxes > _UNIDENTIFIED) & inside
    errors *= np.sqrt(noise.variance / variance)[:, None]
    errors[:, columns] = np.where(~inside | (boxes > _INVISIBLE), np.nan, errors[:, columns])
    errors[:, [name in space.held for name in space.model.parameter_names]] = np.nan

    # A parameter that stopped on a bound might have been inside, so the band lets it move.
    ridge = variance * noise.size / _PLAUSIBLE**2 + 1e-290
    wobble = _wobble(problem, z, _covariance(jacobian, noise, variance, is_shared, ridge), noise)
    misfit = noise.misfit / size
    if isinstance(problem.observable, DefaultProbabilities):
        # A cohort's size, estimated from a few periods, is itself uncertain.
        errors *= (reach_of(0.95, noise.dof) / reach_of(0.95, np.inf))[:, None]
        misfit = noise.misfit
    return Uncertainty(errors, flags[0], flags[1], flags[2], wobble, misfit, noise.spare)


def _wobble(problem: Problem, z: Array, covariance: Array, noise: Noise) -> Wobble:
    space, (count, size) = problem.space, z.shape
    steps = np.full(z.shape, space.model.effort.step)
    steps[z + steps * space.widths > space.bounds[1]] *= -1
    moved = z[:, None] + np.eye(size) * (steps * space.widths)[:, None]
    # Parameters made from the coordinates may differ from the fitted ones by more than a step.
    points = np.concatenate([z[:, None], moved], axis=1).reshape(-1, size)
    nearby = problem.parameters(points, np.repeat(np.arange(count), size + 1))
    per_step = covariance / (steps[:, None] * steps[..., None])
    return Wobble(nearby.reshape(count, size + 1, -1), per_step, noise.dof)


def _covariance(
    jacobian: Array, noise: Noise, variance: Array, is_shared: Mask, ridge: Array
) -> Array:
    """Each curve's block of the joint covariance, by the Schur complement of the shared part."""
    own = _inverse_normal(jacobian * ~is_shared[:, None], ridge) * np.outer(~is_shared, ~is_shared)
    # The ridge acts as one more figure for each coordinate, with the others' noise.
    unseen = (ridge * variance * noise.size)[:, None, None]

    def outer(by_residual: Array) -> Array:
        by_shock = noise.carry(by_residual)
        return by_shock @ by_shock.transpose(0, 2, 1) * variance[:, None, None]

    if not is_shared.any():
        return outer(own @ jacobian) + unseen * own @ own
    by_shared = jacobian[:, is_shared]
    # How every coordinate moves when a shared one does, the curve's own ones refitting.
    response = np.eye(len(is_shared))[:, is_shared] - own @ jacobian @ by_shared.transpose(0, 2, 1)
    net = response.transpose(0, 2, 1) @ jacobian
    through = response @ _inverse_normal(np.hstack(list(net))[None], ridge.mean(keepdims=True))
    pulls = outer(net)
    others = pulls.sum(axis=0) - pulls + unseen.mean() * np.eye(is_shared.sum())
    from_others = through @ others @ through.transpose(0, 2, 1)
    return outer(own @ jacobian + through @ net) + unseen * own @ own + from_others


def _inverse_normal(jacobian: Array, ridge: Array) -> Array:
    padded = np.concatenate([jacobian, np.zeros((*jacobian.shape[:2], jacobian.shape[1]))], axis=-1)
    axes, sizes, _ = np.linalg.svd(padded, full_matrices=False)
    return (axes / (sizes**2 + ridge[:, None])[:, None]) @ axes.transpose(0, 2, 1)
