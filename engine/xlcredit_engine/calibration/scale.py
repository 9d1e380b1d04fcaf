"""A rating scale: one model for all grades, fitted together so that the curves never cross.

The loss is each period's binomial deviance, or for spreads the squared logarithm of model over
data, plus a charge for bending the parameters and the one-year PD from grade to grade. Each grade's
loss is divided by its own scatter, so a noisy grade leans on its neighbours and a clean one is
followed closely.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.calibration.band import Wobble, reach_of
from xlcredit_engine.calibration.cohorts import Cohorts
from xlcredit_engine.calibration.ladder import Ladder
from xlcredit_engine.calibration.observables import DefaultProbabilities, Observable
from xlcredit_engine.calibration.scale_descent import descend_within
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.calibration.space import halton
from xlcredit_engine.calibration.uncertainty import Uncertainty
from xlcredit_engine.errors import InputError

# In start boxes: how much a level's slope may plausibly change from one end of the scale to the
# other, and how far all the moves of one kind, or the worst grade's levels, may plausibly go.
_BEND, _TRAVEL = 3.0, 2.0
# The same for the logarithm of the one-year PD, of which the data on a good grade say little.
_BEND_OF_LOG_PD = 20.0
# A slower clock is a gentler move than the others, so it is charged less.
_CLOCK_CHARGE = 0.2
# A grade's scatter is blended with the table's, which counts as this many periods.
_POOLED_PERIODS = 4
_LEAST_SCATTER, _NO_EVIDENCE = 1e-12, 100.0
_ROUNDS, _CANDIDATES, _STARTS = 8, 64, 3
_ROUGH, _FINE = 1e-5, 1e-8
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Scale:
    """A row per grade of `ladder`; a weight of 0 omits the point. `firms` is NaN where unknown."""

    ladder: Ladder
    observable: Observable
    t: Array
    observed: Array
    weights: Array
    firms: Array

    @classmethod
    def of(
        cls,
        ladder: Ladder,
        settings: FitSettings,
        t: Array,
        observed: Array,
        weights: Array,
        firms: Array,
    ) -> "Scale":
        columns = np.flatnonzero(weights.any(axis=0))
        t, weights = t[columns], weights[:, columns]
        if settings.loss != "likelihood" and settings.is_of_defaults:
            # An early default counts at every later horizon, and late years rest on fewer cohorts.
            weights = weights / np.maximum(t, 1.0)
        observed = np.where(weights > 0, observed[:, columns], 0.0)
        if observed.any(axis=1).sum() < 2:
            raise InputError(
                "Only one rating has any defaults, so nothing shows how the others differ from it. "
                "Merge ratings, or use later horizons."
            )
        return cls(ladder, settings.observable, t, observed, weights, firms)

    @cached_property
    def used(self) -> Mask:
        return self.weights > 0

    @cached_property
    def root_weights(self) -> Array:
        return np.sqrt(self.weights / self.weights[self.used].mean())

    @cached_property
    def _cohorts(self) -> Cohorts:
        return Cohorts(self.observed, self.used)

    def misses(self, levels: Array) -> Array:
        """Independent errors by ..., grade and horizon, for levels by ..., grade and level."""
        figures = self.observable.predict(
            self.ladder.space.model, self.t, self.ladder.values(levels)
        )
        figures = figures.reshape(*levels.shape[:-1], -1)
        if isinstance(self.observable, DefaultProbabilities):
            misses = self._cohorts.deviances(figures)
        else:
            misses = np.log(np.maximum(figures, 1e-300) / self.observed)
        return np.where(self.used, np.nan_to_num(misses, nan=1e3, posinf=1e3), 0.0)

    def _smoothed(self, levels: Array) -> Array:
        """What should change evenly from grade to grade, in units of a plausible bend."""
        pds = self.ladder.space.model.pd(1.0, *self.ladder.values(levels))
        logs = np.log(np.fmax(pds, 1e-300)).reshape(*levels.shape[:-1], 1)
        return np.concatenate(
            [levels / self.ladder.widths / _BEND, logs / _BEND_OF_LOG_PD], axis=-1
        )

    @cached_property
    def _charges(self) -> tuple[Array, Array]:
        """A factor on each unknown less its usual value, and that value."""
        ladder = self.ladder
        by_move = np.ones(ladder.moves)
        if ladder.has_clock:
            by_move[-1] = _CLOCK_CHARGE
        factors = np.append(1 / ladder.widths, np.outer(ladder.gaps**-0.5, by_move)) / _TRAVEL
        moves = np.zeros(len(ladder.gaps) * ladder.moves)
        return factors, np.append(ladder.start_box.mean(axis=0), moves)

    def residuals(self, unknowns: Array, scatter: Array) -> Array:
        (levels, _), (factors, usual) = self.ladder.levels(unknowns), self._charges
        misses = self.misses(levels) * self.root_weights / np.sqrt(scatter)[:, None]
        bends = self.ladder.bending @ self._smoothed(levels)
        return np.concatenate([misses.ravel(), bends.ravel(), factors * (unknowns - usual)])

    def jacobian(self, unknowns: Array, scatter: Array) -> Array:
        levels, slopes = self.ladder.levels(unknowns)

        def by_unknown(measure: Callable[[Array], Array]) -> Array:
            figures = measure(_stepped(levels))
            return (figures[1:] - figures[0]).transpose(1, 2, 0) @ slopes / _STEP

        misses = (
            by_unknown(self.misses) * (self.root_weights / np.sqrt(scatter)[:, None])[..., None]
        )
        bends = np.tensordot(self.ladder.bending, by_unknown(self._smoothed), axes=1)
        blocks = misses, bends, np.diag(self._charges[0])
        return np.vstack([block.reshape(-1, len(unknowns)) for block in blocks])


def fit_scale(scale: Scale) -> tuple[Array, Uncertainty]:
    """A row of parameters per grade, and their uncertainty."""
    ladder, count = scale.ladder, len(scale.observed)
    starts = _starts(scale)
    squares = (scale.misses(ladder.levels(starts[0])[0]) ** 2).sum()
    scatter = _known_or(
        scale, np.full(count, max(0.1 * squares / scale.used.sum(), _LEAST_SCATTER))
    )
    ends = [_descend(scale, start, scatter, _ROUGH) for start in starts]
    unknowns, _ = min(ends, key=lambda end: end[1])
    for _ in range(_ROUNDS):
        before, scatter = scatter, _Spread(scale, unknowns, scatter).estimated_scatter()
        unknowns, _ = _descend(scale, unknowns, scatter, _FINE)
        if np.allclose(before, scatter, rtol=0.1, atol=0):
            break
    found = _Spread(scale, unknowns, scatter).uncertainty()
    return found.wobble.nearby[:, 0], found


def _starts(scale: Scale) -> list[Array]:
    """The closest of many evenly stepped scales."""
    ladder, size = scale.ladder, len(scale.ladder.widths)
    starts = [
        np.append(
            ladder.start_box[0] + ladder.widths * point[:size],
            np.outer(ladder.gaps, point[size:] / 2),
        )
        for point in halton(_CANDIDATES, size + ladder.moves)
    ]
    misses = scale.misses(np.array([ladder.levels(start)[0] for start in starts]))
    return [starts[place] for place in np.argsort((misses**2).sum(axis=(1, 2)))[:_STARTS]]


def _descend(
    scale: Scale, unknowns: Array, scatter: Array, tolerance: float
) -> tuple[Array, float]:
    ladder = scale.ladder
    moves = np.zeros(len(unknowns) - len(ladder.widths))
    bounds = np.append(ladder.limits[0], moves), np.append(ladder.limits[1], moves + np.inf)
    residuals, jacobian = (partial(f, scatter=scatter) for f in (scale.residuals, scale.jacobian))
    return descend_within(residuals, jacobian, unknowns, bounds, tolerance)


def _stepped(levels: Array) -> Array:
    size = levels.shape[-1]
    return levels + np.vstack([np.zeros(size), _STEP * np.eye(size)])[:, None]


def _known_or(scale: Scale, estimate: Array) -> Array:
    """Each grade's scatter, which for default rates is 1 over the size of its cohort."""
    # A row of zeros shows no scatter, and may well be thin. It counts as a cohort so small that
    # one default would be expected at the rate of the next worse grade that has any. Where there
    # is none it counts for next to nothing, or it would pull its PD down to a better grade's.
    reached = scale.observed.max(axis=1)
    seen = np.flatnonzero(reached)
    of_next = np.append(reached[seen], _NO_EVIDENCE)[np.searchsorted(seen, np.arange(len(reached)))]
    estimate = np.where(reached > 0, estimate, of_next)
    return np.where(np.isfinite(scale.firms), 1 / scale.firms, estimate)


class _Spread:
    """The linear model of a scale at its fit. The penalties count as prior knowledge."""

    def __init__(self, scale: Scale, unknowns: Array, scatter: Array) -> None:
        self._scale = scale
        self._levels, self._slopes = scale.ladder.levels(unknowns)
        jacobian = scale.jacobian(unknowns, scatter)
        basis, triangle = np.linalg.qr(jacobian)
        self._influence = scipy.linalg.solve_triangular(triangle, basis.T)
        leverage = (basis[: scale.used.size] ** 2).sum(axis=1).reshape(scale.used.shape)
        self._spare = scale.used.sum(axis=1) - leverage.sum(axis=1)
        self._misfit = (scale.misses(self._levels) ** 2).sum(axis=1)

    def estimated_scatter(self) -> Array:
        pooled = self._misfit.sum() / max(self._spare.sum(), 1.0)
        blend = (self._misfit + _POOLED_PERIODS * pooled) / (self._spare + _POOLED_PERIODS)
        return _known_or(self._scale, np.maximum(blend, _LEAST_SCATTER))

    def uncertainty(self) -> Uncertainty:
        scale, (count, size) = self._scale, self._levels.shape
        shocks = np.ones(self._influence.shape[1])
        shocks[: scale.used.size] = scale.root_weights.ravel()
        by_shock = self._slopes @ (self._influence * shocks)
        covariance = by_shock @ by_shock.transpose(0, 2, 1) / _STEP**2
        values = scale.ladder.values(_stepped(self._levels).transpose(1, 0, 2))
        nearby = np.hstack([np.broadcast_to(value, (count * (size + 1), 1)) for value in values])
        nearby = nearby.reshape(count, size + 1, -1)
        total = self._spare.sum()
        dof = np.minimum(self._spare + _POOLED_PERIODS, total if total >= 1 else 0)
        dof = np.where(np.isfinite(scale.firms), np.inf, dof)
        changes = nearby[:, 1:] - nearby[:, :1]
        errors = np.sqrt((changes * (covariance @ changes)).sum(axis=1))
        errors *= (reach_of(0.95, dof) / reach_of(0.95, np.inf))[:, None]
        errors[errors == 0] = np.nan
        never = np.zeros(errors.shape, dtype=bool)
        wobble = Wobble(nearby, covariance, dof)
        return Uncertainty(errors, never, never, never, wobble, self._misfit, self._spare)
