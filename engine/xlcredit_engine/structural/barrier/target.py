"""The default curve to be matched, with a density P'(t) between its points (section 7)."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import HazardCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.structural.barrier.index import piece_at

# With fewer survivors than this, 1 - PD has too few digits to place a barrier.
CERTAIN = 1 - 1e-11
# No knot of a linear density is higher than this over a period beside it, so none is negative.
_HIGHEST_KNOT = 1.5
# Within such a piece the PD is within 1e-6 of that of a constant hazard.
_HAZARD_IN_A_PIECE, _MOST_PIECES = 0.05, 12


@dataclass(frozen=True, eq=False)
class Target:
    """P is `pds` at `times`, from 0. In piece i, P' runs straight from `first[i]` to `last[i]`."""

    times: Array
    pds: Array
    first: Array
    last: Array

    @classmethod
    def through(cls, horizons: Array, pds: Array, interpolation: str = "constant") -> "Target":
        times, pds = np.append(0.0, horizons), np.append(0.0, pds)
        spans = np.diff(times)
        means = np.diff(pds) / spans
        if interpolation == "hazard" and pds[-1] < CERTAIN:
            return cls._of_hazards(HazardCurve.from_pds(times[1:], pds[1:]))
        if interpolation != "linear" or len(means) == 1:
            return cls(times, pds, means, means)
        # With knots only at the horizons the density zigzags, so each period has one midway too.
        inner = (means[:-1] * spans[1:] + means[1:] * spans[:-1]) / (spans[:-1] + spans[1:])
        inner = np.minimum(inner, _HIGHEST_KNOT * np.minimum(means[:-1], means[1:]))
        ends = np.concatenate([[2 * means[0] - inner[0]], inner, [2 * means[-1] - inner[-1]]])
        middles = 2 * means - (ends[:-1] + ends[1:]) / 2
        places = np.arange(1, len(times))
        densities = np.insert(ends, places, middles)
        return cls(
            np.insert(times, places, times[:-1] + spans / 2),
            np.insert(pds, places, pds[:-1] + spans * (ends[:-1] + middles) / 4),
            densities[:-1],
            densities[1:],
        )

    @classmethod
    def _of_hazards(cls, curve: HazardCurve) -> "Target":
        """The curve at enough points that a straight density between them stays close to it."""
        edges = np.append(0.0, curve.times)
        counts = np.ceil(curve.rates * np.diff(edges) / _HAZARD_IN_A_PIECE).clip(1, _MOST_PIECES)
        times = np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), edges)
        pds = curve.pd(times)
        means = np.diff(pds) / np.diff(times)
        tilt = np.tanh(curve.hazard(times[1:]) * np.diff(times) / 2)
        return cls(times, pds, means * (1 + tilt), means * (1 - tilt))

    def density(self, t: Values, piece: Values = None) -> Values:
        """P'(t). At a jump it is the value before, unless `piece` says otherwise."""
        i = piece_at(self.times, t) if piece is None else piece
        share = (t - self.times[i]) / (self.times[i + 1] - self.times[i])
        return self.first[i] + (self.last[i] - self.first[i]) * share

    def pd(self, t: Values) -> Values:
        i = piece_at(self.times, t)
        return self.pds[i] + (t - self.times[i]) * (self.first[i] + self.density(t, i)) / 2

    def time_of(self, pd: Values) -> Values:
        """When P reaches `pd`, which is at most its last value."""
        i = np.searchsorted(self.pds[1:-1], pd)
        rise, slope = pd - self.pds[i], (self.last - self.first)[i] / np.diff(self.times)[i]
        reached = np.sqrt(np.maximum(self.first[i] ** 2 + 2 * slope * rise, 0))
        return self.times[i] + 2 * rise / (self.first[i] + reached)

    def knots(self, end: float) -> Array:
        """The density's knots, and a time for each fall of the survivors by three quarters."""
        falls = np.arange(1, -np.log1p(-self.pd(end)) / np.log(4))
        return np.concatenate([self.times, self.time_of(1 - 0.25**falls)])


def cumulative(probabilities: Array, basis: str) -> Array:
    """Cumulative PDs from each period's, of all firms (marginal) or of survivors (conditional)."""
    if basis == "marginal":
        return np.cumsum(probabilities)
    if basis == "conditional":
        with np.errstate(divide="ignore"):
            return -np.expm1(np.cumsum(np.log1p(-probabilities)))
    return probabilities


def floored(horizons: Array, pds: Array, floor: float) -> Array:
    """The lowest curve that is nowhere under `pds` and rises by at least `floor` a year."""
    result, before = pds.copy(), 0.0
    for i, span in enumerate(np.diff(horizons, prepend=0.0)):
        before = result[i] = max(pds[i], before + floor * span)
    return result


def require_defaults(horizons: Array, pds: Array) -> None:
    before = np.append(0.0, pds[:-1])
    empty = np.flatnonzero((pds - before <= 1e-14 * pds + 1e-100) & (before < CERTAIN))
    if len(empty):
        i = empty[0]
        others = f" (and {len(empty) - 1} more)" if len(empty) > 1 else ""
        raise DomainError(
            f"There are no defaults in the period that ends at year {horizons[i]:g}{others}, so "
            "the barrier falls without bound there. Add the option floor=0.00001, a least default "
            "probability per year, or leave that horizon out."
        )
