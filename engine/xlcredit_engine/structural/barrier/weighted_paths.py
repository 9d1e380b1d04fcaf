"""Weighted Monte Carlo (section 8): simulated paths, reweighted to match a default curve.

Each constraint fixes the weight of the paths that default in one period. Those sets are disjoint,
so the weights of least relative entropy are equal within each, and need no search.
"""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, first_true
from xlcredit_engine.arrays import Index as Positions
from xlcredit_engine.errors import DomainError
from xlcredit_engine.structural.barrier.forward import Firm
from xlcredit_engine.structural.barrier.index import breaks

STEP = 0.05
_MOST_DRAWS = 2e8
_MOST_STEPS = 20_000
_MOST_KEPT = 3e7


@dataclass(frozen=True, eq=False)
class Paths:
    """Path j defaults in period `periods[j]`, which is the number of horizons if it never does.

    `distances[i, j]` is its distance to default at horizon i.
    """

    horizons: Array
    periods: Positions
    distances: Array

    @property
    def counts(self) -> Positions:
        return np.bincount(self.periods, minlength=len(self.horizons) + 1)

    def pds(self, weights: Array) -> Array:
        shares = np.bincount(self.periods, weights, len(self.horizons) + 1)
        return np.cumsum(shares[:-1], dtype=float)

    def mean_distances(self, weights: Array) -> Array:
        """The weighted mean over the survivors at each horizon."""
        alive = (self.periods > np.arange(len(self.horizons))[:, None]) * weights
        return (alive * self.distances).sum(axis=1) / alive.sum(axis=1)

    def weights(self, pds: Array) -> Array:
        """The weights nearest to equal, in relative entropy, that give these cumulative PDs."""
        shares, counts = np.maximum(np.diff(pds, prepend=0.0, append=1.0), 0), self.counts
        if (i := first_true((counts == 0) & (shares > 0))) is not None:
            what = "survives to the last horizon"
            if i < len(pds):
                what = f"defaults in the period that ends at year {self.horizons[i]:g}"
            raise DomainError(
                f"No path {what}, so no weights can give that a probability of {shares[i]:.3g}. "
                "Raise the option paths, or choose x0 and a so that some do."
            )
        return (shares / np.maximum(counts, 1))[self.periods]


def simulate(firm: Firm, horizons: Array, paths: int, seed: int, step: float) -> Paths:
    """Euler steps, with the Brownian bridge's chance of touching the barrier between them."""
    end, index = float(horizons[-1]), firm.index
    edges = breaks(0.0, end, horizons, firm.barrier.knots, index.knots)
    counts = np.ceil(np.diff(edges) / step - 1e-9).clip(1)
    steps = counts.sum()
    if steps * paths > _MOST_DRAWS or steps > _MOST_STEPS or len(horizons) * paths > _MOST_KEPT:
        raise DomainError(
            f"{paths:,} paths of {steps:.3g} steps would not finish. "
            "Use fewer paths or horizons, or a longer step."
        )
    random = np.random.default_rng(seed)
    distance = np.full(paths, firm.barrier.distance)
    periods = np.full(paths, len(horizons))
    distances = np.empty((len(horizons), paths))
    for start, length, count in zip(edges[:-1], np.diff(edges), counts, strict=True):
        period = int(np.searchsorted(horizons, start + length / 2))
        # A calibrated barrier moves as the root of the time since a knot.
        times = start + length * np.linspace(0, 1, int(count) + 1) ** 2
        moves = np.diff(index.drift * times - firm.barrier.level(times))
        for t, span, move in zip(times[:-1], np.diff(times), moves, strict=True):
            variance = index.variance(t, span)
            if index.over == "distance" and t >= (firm.t0 or 0.0):
                variance = index.sigma(t, distance) ** 2 * span
            moved = distance + move + np.sqrt(variance) * random.standard_normal(paths)
            touched = 2 * distance * moved <= variance * random.standard_exponential(paths)
            periods[touched & (periods > period)] = period
            distance = moved
        distances[period] = distance
    return Paths(horizons, periods, distances)


def effective_size(weights: Array) -> float:
    return float(1 / (weights @ weights))


def relative_entropy(weights: Array) -> float:
    used = weights[weights > 0]
    return float(used @ np.log(used * len(weights)))
