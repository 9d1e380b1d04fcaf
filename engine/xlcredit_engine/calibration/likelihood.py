"""A fit to default rates by the multinomial likelihood of their cohort."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.calibration.cohorts import Cohorts
from xlcredit_engine.calibration.problem import Problem


@dataclass(frozen=True, eq=False)
class Likelihood(Problem):
    """The residuals are roots of the deviance, so least squares maximises the likelihood.

    `scale` is what least squares on the rates themselves would use, which leads a screen of
    candidates to the right starts. Build it with `screening_scale`.
    """

    def residuals(self, z: Array, rows: Index) -> Array:
        return self.cohorts(rows).deviances(self.predict(z, rows)) * self.root_weights(rows)

    def linearise(self, z: Array, rows: Index) -> tuple[Array, Array]:
        pds, slopes = figures_and_slopes(self, z, rows)
        cohorts, weights = self.cohorts(rows), self.root_weights(rows)
        jacobian = cohorts.deviance_slopes(pds, slopes.transpose(1, 0, 2)) * weights
        jacobian = np.where(np.isfinite(jacobian), jacobian, 0.0)
        return cohorts.deviances(pds) * weights, jacobian.transpose(1, 0, 2)

    def cohorts(self, rows: Index) -> Cohorts:
        return Cohorts(self.observed[rows], self.scale[rows] > 0)

    def root_weights(self, rows: Index) -> Array:
        return self.scale[rows] / screening_scale(self.observed[rows])


def screening_scale(observed: Array) -> Array:
    return 1 / np.sqrt(observed + 0.05 * observed.max(axis=1, keepdims=True))


def figures_and_slopes(problem: Problem, z: Array, rows: Index) -> tuple[Array, Array]:
    """The model's own figures, and their derivatives by row, coordinate and horizon."""
    zeros, ones = (np.broadcast_to(value, problem.observed.shape) for value in (0.0, 1.0))
    plain = Problem(
        problem.space, problem.observable, problem.t, zeros, ones, adjust=problem.adjust
    )
    return plain.linearise(z, rows)
