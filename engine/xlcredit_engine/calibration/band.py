"""Confidence limits on a fitted PD, by the delta method on its normal quantile.

A first-passage PD is nearly linear in its parameters on that scale, and the limits stay in (0, 1).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.model import Model

# The limits here also bound those at other horizons, since a cumulative PD never falls.
_ANCHORS = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50])


@dataclass(frozen=True, eq=False)
class Wobble:
    """How a fit's parameters vary from sample to sample, in a form that carries over to any figure.

    For each curve, `nearby` has the parameters, and then those a small step away along each
    coordinate. `covariance` is in units of those steps, and has `dof` degrees of freedom.
    """

    nearby: Array
    covariance: Array
    dof: Array

    @classmethod
    def none(cls, parameters: Array, free: int) -> "Wobble":
        count = len(parameters)
        nearby = np.repeat(parameters[:, None], free + 1, axis=1)
        return cls(nearby, np.zeros((count, free, free)), np.full(count, np.inf))

    def take(self, rows: Index) -> "Wobble":
        return Wobble(self.nearby[rows], self.covariance[rows], self.dof[rows])

    def put(self, rows: Index, other: "Wobble") -> None:
        self.nearby[rows], self.covariance[rows] = other.nearby, other.covariance
        self.dof[rows] = other.dof

    def limits(self, model: Model, t: Array, reach: Values) -> tuple[Array, Array]:
        """The PD's limits at `reach` standard errors. `t` is a row, or has a row per curve."""
        count, points, _ = self.nearby.shape
        times = np.repeat(t, points, axis=0) if t.ndim == 2 else t
        pds = model.pd(times, *self.nearby.reshape(count * points, -1).T[..., None])
        scores = ndtri(np.clip(pds, 1e-300, 1 - 1e-16)).reshape(count, points, -1)
        changes = np.nan_to_num(scores[:, 1:] - scores[:, :1])
        variance = np.maximum((changes * (self.covariance @ changes)).sum(axis=1), 0.0)
        margin = np.reshape(reach, (-1, 1)) * np.sqrt(variance)
        return ndtr(scores[:, 0] - margin), ndtr(scores[:, 0] + margin)


def reach_of(level: float, dof: Values) -> Values:
    """How many standard errors either side hold the truth with probability `level`."""
    return np.where(dof > 0, stdtrit(np.clip(dof, 1e-3, 1e12), (1 + level) / 2), np.nan)


@np.errstate(all="ignore")
def band(
    model: Model, parameters: Array, wobble: Wobble, t: Array, level: float, is_scale: bool = False
) -> tuple[Array, Array, Array]:
    """The PD and its lower and upper limits, by curve and horizon; NaN where there are none."""
    times, places = np.unique(np.append(t, _ANCHORS), return_inverse=True)
    columns = parameters.T[..., None]
    pds = np.broadcast_to(model.pd(times, *columns), (len(parameters), len(times)))
    if model.negative_hazard_from is not None:
        pds = np.where(times > model.negative_hazard_from(*columns), np.nan, pds)
    lower, upper = wobble.limits(model, times, reach_of(level, wobble.dof))
    is_known = np.isfinite(pds) & np.isfinite(lower)
    lower, upper = np.where(is_known, lower, np.nan), np.where(is_known, upper, np.nan)
    # Merton's PD is of insolvency on one date, and may fall.
    rises = ~(np.diff(pds) < -1e-12).any(axis=1, keepdims=True) & is_known
    lower = np.where(rises, np.fmax.accumulate(lower, axis=1), lower)
    upper = np.where(rises, np.fmin.accumulate(upper[:, ::-1], axis=1)[:, ::-1], upper)
    if is_scale:
        lower, upper = _in_order(pds, lower, upper)
    upper = np.where((times == 0) & (pds == 0), 0.0, upper)
    asked = places[: len(t)]
    return pds[:, asked], np.minimum(lower, pds)[:, asked], np.maximum(upper, pds)[:, asked]


def _in_order(pds: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """On a scale, a worse grade's upper limit bounds the PD too, and a better grade's lower."""
    best_first = np.argsort(np.nansum(pds, axis=1))
    places, is_known = np.argsort(best_first), np.isfinite(lower)
    lower = np.fmax.accumulate(lower[best_first])[places]
    upper = np.fmin.accumulate(upper[best_first[::-1]])[::-1][places]
    return np.where(is_known, lower, np.nan), np.where(is_known, upper, np.nan)
