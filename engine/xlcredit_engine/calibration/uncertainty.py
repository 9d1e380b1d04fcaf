"""Standard errors of fitted parameters, and which of them the data do not pin down.

The errors are those of least squares with independent residuals, from the Jacobian at the fit.
"""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.calibration.problem import Problem

# No figure is taken to be known better than this, relatively, when judging identification.
_DATA_PRECISION = 1e-7
# In units of the start box: an error this wide says nothing about the parameter.
_UNIDENTIFIED = 0.5
# And one this wide measures only rounding, so it is not reported.
_INVISIBLE = 100.0


@dataclass(frozen=True)
class Uncertainty:
    """Each is indexed by curve and parameter. An error is NaN where there is none to give."""

    std_errors: Array
    at_lower: Mask
    at_upper: Mask
    unidentified: Mask


def uncertainty(problem: Problem, parameters: Array, shared: tuple[str, ...]) -> Uncertainty:
    space, rows = problem.space, np.arange(len(parameters))
    flags = np.zeros((3, *parameters.shape), dtype=bool)
    if not space.free:
        return Uncertainty(np.full(parameters.shape, np.nan), *flags)
    z = space.coordinates(parameters)
    at_lower, at_upper = abs(z - space.bounds[:, None]) <= 1e-9 * space.widths
    residuals, jacobian = problem.linearise(z, rows)
    jacobian = jacobian * (space.widths * ~(at_lower | at_upper))[..., None]

    is_shared = np.array([name in shared for name in space.free])
    squares = (residuals**2).sum(axis=1)
    spare = (problem.scale > 0).sum(axis=1) - (~(at_lower | at_upper | is_shared)).sum(axis=1)
    if shared:
        squares, spare = squares.sum(keepdims=True), spare.sum(keepdims=True) - len(shared)
    variance = np.where(spare > 0, squares / spare, np.nan)
    size = ((problem.scale * problem.observed) ** 2).mean(axis=1)
    floor = _DATA_PRECISION**2 * size + 1e-290
    # The ridge caps the error of a direction that the data do not see at a thousand boxes.
    covariance = _covariance(jacobian, is_shared, 1e-6 * floor)
    covariance *= ~(at_lower | at_upper)[..., None] & ~(at_lower | at_upper)[:, None]

    slopes = space.slopes(z, rows) * space.widths
    per_unit_noise = np.sqrt(np.maximum(((slopes @ covariance) * slopes).sum(axis=-1), 0.0))
    errors = per_unit_noise * np.sqrt(variance)[:, None]
    columns = [space.model.parameter_names.index(name) for name in space.free]
    boxes = per_unit_noise[:, columns] * np.sqrt(np.fmax(variance, floor))[:, None]
    boxes /= abs(slopes[:, columns, np.arange(len(columns))])
    on_bound = at_lower | at_upper
    flags[:, :, columns] = at_lower, at_upper, (boxes > _UNIDENTIFIED) & ~on_bound
    errors[:, columns] = np.where(on_bound | (boxes > _INVISIBLE), np.nan, errors[:, columns])
    errors[:, [name in space.held for name in space.model.parameter_names]] = np.nan
    return Uncertainty(errors, *flags)


def _covariance(jacobian: Array, is_shared: Mask, ridge: Array) -> Array:
    """Each curve's block of the inverse of the joint normal matrix, by its Schur complement."""
    own = _inverse_normal(jacobian * ~is_shared[:, None], ridge)
    own *= np.outer(~is_shared, ~is_shared)
    if not is_shared.any():
        return own
    by_shared = jacobian[:, is_shared]
    # How every coordinate moves when a shared one does, the curve's own ones refitting.
    response = np.eye(len(is_shared))[:, is_shared] - own @ jacobian @ by_shared.transpose(0, 2, 1)
    net = np.hstack(list(response.transpose(0, 2, 1) @ jacobian))
    common = _inverse_normal(net[None], ridge.mean(keepdims=True))
    return own + response @ common @ response.transpose(0, 2, 1)


def _inverse_normal(jacobian: Array, ridge: Array) -> Array:
    padded = np.concatenate([jacobian, np.zeros((*jacobian.shape[:2], jacobian.shape[1]))], axis=-1)
    axes, sizes, _ = np.linalg.svd(padded, full_matrices=False)
    return (axes / (sizes**2 + ridge[:, None])[:, None]) @ axes.transpose(0, 2, 1)
