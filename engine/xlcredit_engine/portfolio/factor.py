"""The states of the economy, given which names default independently, and their probabilities.

A name defaults when sqrt(rho) M + sqrt(1 - rho) Z falls below its threshold. In the t copula the
thresholds are also scaled by the root of one shared chi-square over its degrees of freedom.
"""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np
from scipy.special import chdtri, gammaincinv, ndtr, ndtri, stdtrit

from xlcredit_engine.arrays import Array
from xlcredit_engine.numerics.quadrature import panel_rule

# The factor lies further out than this with probability 3e-14.
REACH = 7.5
_ORDER = 16
# Nodes for each unit of the factor, however few the names, and for each standard deviation of the
# loss given the factor. Too few of the latter leave ripples in the distribution, and a low VaR.
_LEAST_DENSITY, _NODES_A_DEVIATION = 3.0, 1.3
# The names that set the nodes are an even sample of this many.
_SAMPLE = 400
_PILOT = np.linspace(-REACH, REACH, 61)
# A name whose PD goes from 0 to 1 over less of the factor than this needs nodes of its own.
_STEEP = 0.3


@dataclass(frozen=True, eq=False)
class Copula:
    """PDs are strictly between 0 and 1. `dof` is None for the Gaussian copula."""

    thresholds: Array
    loadings: Array
    own: Array
    dof: float | None

    @classmethod
    def of(cls, pds: Array, rhos: Array, dof: float | None = None) -> "Copula":
        thresholds = ndtri(pds) if dof is None else stdtrit(dof, pds)
        return cls(thresholds, np.sqrt(rhos), np.maximum(np.sqrt(1 - rhos), 1e-100), dof)

    def distances(self, factors: Array, scales: Array) -> Array:
        """A row per state, and a column per name. The PD in that state is N of it."""
        return (scales[:, None] * self.thresholds - factors[:, None] * self.loadings) / self.own

    def states(self, fineness: float) -> tuple[Array, Array, Array]:
        """The factor, the scale and the probability of each state."""
        count = len(self.thresholds)
        picked = np.lexsort((self.thresholds, self.loadings))
        picked = picked[np.linspace(0, count - 1, min(count, _SAMPLE)).round().astype(int)]
        sample = Copula(self.thresholds[picked], self.loadings[picked], self.own[picked], self.dof)
        weight = count / len(picked)
        scales, chances = sample._scale_rule(weight, fineness)
        rules = [self._factor_rule(sample, weight, scale, fineness) for scale in scales]
        sizes = [len(nodes) for nodes, _ in rules]
        factors, weights = np.hstack(rules)
        weights *= np.repeat(chances, sizes)
        kept = weights > 1e-15
        return factors[kept], np.repeat(scales, sizes)[kept], weights[kept] / weights[kept].sum()

    def _factor_rule(
        self, sample: "Copula", weight: float, scale: float, fineness: float
    ) -> tuple[Array, Array]:
        is_steep = self.own < _STEEP * self.loadings
        centres = scale * self.thresholds[is_steep] / self.loadings[is_steep]
        widths = self.own[is_steep] / self.loadings[is_steep]
        is_step = widths < 1e-7
        if is_step.sum() == np.count_nonzero(self.loadings):
            # Every rho is 0 or 1, so nothing changes between the steps.
            edges = np.unique(np.append(centres, [-REACH, REACH]).clip(-REACH, REACH))
            return (edges[:-1] + edges[1:]) / 2, np.diff(ndtr(edges))
        # Widths are rounded down to powers of 2, so that names near one another share points.
        widths = 2 ** np.floor(np.log2(widths[~is_step]))[:, None]
        near = (np.round(centres[~is_step, None] / widths) + np.arange(-12, 13, 2)) * widths
        points, places = np.unique(np.append(_PILOT, near.clip(-REACH, REACH)), return_inverse=True)
        least = np.full(len(points), _LEAST_DENSITY)
        np.maximum.at(least, places[len(_PILOT) :], np.broadcast_to(1 / widths, near.shape).ravel())
        slopes = np.where(sample.own < 1e-7, 0.0, sample.loadings / sample.own)
        information = _information(sample.distances(points, np.array([scale]))) @ slopes**2
        return _rule(points, least, weight * information, fineness, centres[is_step])

    def _scale_rule(self, weight: float, fineness: float) -> tuple[Array, Array]:
        if self.dof is None:
            return np.ones(1), np.ones(1)
        scales = _scale(_PILOT, self.dof)
        speeds = np.gradient(scales, _PILOT)
        worst = np.zeros(len(_PILOT))
        own = np.maximum(self.own, _STEEP)
        for factor in (-4.0, -2.0, 0.0, 2.0):
            each = weight * _information(
                (scales[:, None] * self.thresholds - factor * self.loadings) / own
            )
            by_scale, by_factor = self.thresholds / own, self.loadings / own
            # What the factor can do as well as the scale is smoothed by the factor's own rule.
            shared = (each @ (by_scale * by_factor)) ** 2 / (1 + each @ by_factor**2)
            worst = np.maximum(worst, speeds**2 * (each @ by_scale**2 - shared))
        nodes, weights = _rule(_PILOT, np.full(len(_PILOT), _LEAST_DENSITY), worst, fineness)
        return _scale(nodes, self.dof), weights


def _scale(scores: Array, dof: float) -> Array:
    """The scale at these normal scores, from whichever tail keeps its digits."""
    tail = ndtr(-abs(scores))
    return np.sqrt(np.where(scores < 0, 2 * gammaincinv(dof / 2, tail), chdtri(dof, tail)) / dof)


def _information(distances: Array) -> Array:
    """Fisher's information on a name's distance: how much its default or survival tells."""
    size = np.minimum(abs(distances), 20)
    tail = ndtr(-size)
    return np.exp(-(size**2)) / (2 * pi * tail * (1 - tail))


def _rule(
    points: Array, least: Array, information: Array, fineness: float, steps: Array | None = None
) -> tuple[Array, Array]:
    """Nodes and normal weights, on panels as wide as the density needed within each allows."""
    unlikely = np.sqrt(np.maximum(1 - points**2 / 50, 0.1))
    density = fineness * np.hypot(least, _NODES_A_DEVIATION * unlikely * np.sqrt(information))
    edges, needed = [points[0]], 0.0
    for low, high, wanted in zip(
        points[:-1], points[1:], np.maximum(density[:-1], density[1:]), strict=True
    ):
        needed = max(needed, wanted)
        while (high - edges[-1]) * needed > _ORDER:
            edges.append(max(low, edges[-1] + _ORDER / needed))
            needed = wanted
    breaks = np.concatenate([edges, points[-1:], [] if steps is None else steps])
    nodes, weights = panel_rule(np.unique(breaks.clip(-REACH, REACH)), _ORDER)
    return nodes, weights * np.exp(-(nodes**2) / 2) / sqrt(2 * pi)
