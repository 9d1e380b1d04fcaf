"""How far a fit's residuals would vary in another sample, and how they would vary together."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.calibration.cohorts import Cohorts
from xlcredit_engine.calibration.likelihood import Likelihood, figures_and_slopes
from xlcredit_engine.calibration.observables import DefaultProbabilities
from xlcredit_engine.calibration.problem import Problem


@dataclass(frozen=True, eq=False)
class Noise:
    """The residuals are a mixture of independent shocks, each of `variance`: NaN if unknown.

    `carry` turns a linear map of the residuals into the same map of the shocks, and `size` is the
    mean variance of a residual for unit shocks. `misfit` is the sum of the squared shocks that the
    fit leaves, on `spare` degrees of freedom. `dof` are those of `variance`, and infinite if it is
    known. Arrays are indexed first by curve; `jacobian` then by coordinate and horizon.
    """

    jacobian: Array
    carry: Callable[[Array], Array]
    size: Array
    variance: Array
    dof: Array
    misfit: Array
    spare: Array


def noise_of(problem: Problem, z: Array, inside: Mask, is_shared: Mask, firms: Array) -> Noise:
    """`inside` marks the coordinates that are not on a bound. `firms` is NaN where unknown."""
    own = inside & ~is_shared
    spare = ((problem.scale > 0).sum(axis=1) - own.sum(axis=1)).astype(float)
    if isinstance(problem.observable, DefaultProbabilities):
        return _of_cohorts(problem, z, own, spare, firms)
    residuals, jacobian = problem.linearise(z, np.arange(len(z)))
    misfit = squares = (residuals**2).sum(axis=1)
    dof = spare
    if is_shared.any():
        squares, dof = misfit.sum(), np.full_like(spare, spare.sum() - is_shared.sum())
    variance = np.where(dof > 0, squares / dof, np.nan)
    return Noise(jacobian, lambda same: same, np.ones(len(z)), variance, dof, misfit, spare)


def _of_cohorts(problem: Problem, z: Array, own: Mask, spare: Array, firms: Array) -> Noise:
    rows = np.arange(len(z))
    pds, slopes = figures_and_slopes(problem, z, rows)
    cohorts = Cohorts(problem.observed, problem.scale > 0)
    rates = cohorts.rates(pds)
    rate_slopes = cohorts.rate_slopes(pds, slopes.transpose(1, 0, 2)).transpose(1, 0, 2)
    misfit = _scatter(cohorts, rates, rate_slopes * (problem.space.widths * own)[..., None])
    is_known = np.isfinite(firms)
    variance = np.where(is_known, 1 / firms, np.where(spare > 0, misfit / spare, np.nan))
    dof = np.where(is_known, np.inf, spare)
    if isinstance(problem, Likelihood):
        # The expected information, not the observed.
        weights = problem.root_weights(rows)
        roots = weights * np.sqrt((1 - cohorts.before(pds)) / (rates * (1 - rates)))
        jacobian = rate_slopes * np.where(np.isfinite(roots), roots, 0.0)[:, None]
        size = (weights**2).mean(axis=1)
        return Noise(jacobian, lambda a: a * weights[:, None], size, variance, dof, misfit, spare)

    # A firm defaults in one period, or survives them all, and counts at every later horizon.
    rising = np.maximum.accumulate(np.nan_to_num(pds), axis=1)
    chances = np.diff(rising, prepend=0.0, append=1.0)[:, None]

    def carry(by_residual: Array) -> Array:
        by_rate = np.pad(by_residual * problem.scale[:, None], ((0, 0), (0, 0), (0, 1)))
        by_fate = np.cumsum(by_rate[..., ::-1], axis=-1)[..., ::-1]
        return (by_fate - (by_fate * chances).sum(axis=-1, keepdims=True)) * np.sqrt(chances)

    size = (problem.scale**2 * rising * (1 - rising)).mean(axis=1)
    return Noise(slopes * problem.scale[:, None], carry, size, variance, dof, misfit, spare)


def _scatter(cohorts: Cohorts, rates: Array, rate_slopes: Array) -> Array:
    """Pearson's statistic for one firm, less what moving the parameters would take from it."""
    # This blend follows the deviance, and stays finite where the model all but rules out default.
    blend = (2 * rates + cohorts.observed_rates) / 3
    roots = np.sqrt(cohorts.at_risk / (blend * (1 - blend)))
    roots = np.where(np.isfinite(roots), roots, 0.0)
    misses = np.nan_to_num(roots * (rates - cohorts.observed_rates))
    if not rate_slopes.shape[1]:
        return (misses**2).sum(axis=1)
    _, sizes, axes = np.linalg.svd(np.nan_to_num(rate_slopes * roots[:, None]), full_matrices=False)
    along = (axes @ misses[..., None]) * (sizes > 1e-7 * sizes[:, :1])[..., None]
    return ((misses - (axes * along).sum(axis=1)) ** 2).sum(axis=1)
