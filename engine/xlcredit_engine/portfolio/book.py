"""The loss distribution of a book under one factor, its VaR and shortfall, and who causes them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.portfolio import independent
from xlcredit_engine.portfolio.factor import Copula
from xlcredit_engine.portfolio.lattice import Lattice

_FIGURES_AT_ONCE = 2**17
# The recursion is quicker for this few names, or this few names times cells.
_FEW_NAMES, _LITTLE_WORK = 40, 300_000
# The fineness of the second calculation, whose distance from the first estimates the error.
_COARSER = 0.8
# A cumulative probability this close to the level, in relative terms, has reached it.
_ROUNDING = 1e-9
# The Fourier transform leaves about this much where a loss cannot happen.
_NOISE = 1e-16


@dataclass(frozen=True, eq=False)
class Book:
    """Each name's loss in a default, PD and asset correlation. `dof` makes the copula a t."""

    losses: Array
    pds: Array
    rhos: Array
    dof: float | None = None


@dataclass(frozen=True, eq=False)
class Risk:
    """`unit` is the lattice's. The errors are estimates, and `contributions` add up to `es`."""

    expected_loss: float
    std: float
    var: float
    es: float
    var_error: float
    es_error: float
    unit: float
    states: int
    contributions: Array | None = None


def loss_distribution(book: Book) -> tuple[Array, Array]:
    """Evenly spaced losses, from the least that is possible, and the probability of each."""
    if not _is_random(book).any():
        return np.array([_certain_loss(book)]), np.ones(1)
    mixture = _Mixture(book, 1.0)
    masses = mixture.masses(np.arange(len(mixture.weights)))
    return _certain_loss(book) + mixture.lattice.unit * np.arange(len(masses)), masses


def in_buckets(losses: Array, masses: Array, count: int, beyond: float) -> tuple[Array, ...]:
    """At most `count` ranges of loss: the mean loss, the probability and the top of each.

    The ranges are equally wide, but the last takes all the outcomes past the quantile `beyond`.
    """
    is_possible = masses > _NOISE
    losses, masses = losses[is_possible], masses[is_possible]
    if len(losses) <= count:
        return losses, masses, losses
    top = losses[np.argmax(masses.cumsum() >= beyond)]
    unit = np.diff(losses).min()
    width = ceil(((top - losses[0]) / unit + 1) / (count - 1))
    buckets = np.minimum(np.round((losses - losses[0]) / unit) // width, count - 1).astype(int)
    starts = np.unique(buckets, return_index=True)[1]
    chances, sums = (np.add.reduceat(each, starts) for each in (masses, masses * losses))
    return sums / chances, chances, np.maximum.reduceat(losses, starts)


def risk(book: Book, level: float, with_contributions: bool = False) -> Risk:
    certain, contributions = _certain_loss(book), np.where(book.pds == 1, book.losses, 0.0)
    if not _is_random(book).any():
        return Risk(certain, 0.0, certain, certain, 0.0, 0.0, 0.0, 0, contributions)
    fine, coarse = _Mixture(book, 1.0), _Mixture(book, _COARSER)
    unit = fine.lattice.unit
    (at, share, shortfall), (rough_at, _, rough_shortfall) = fine.tail(level), coarse.tail(level)
    rounding = 0.0 if fine.lattice.is_exact else unit
    if with_contributions:
        in_tail = fine.losses * (fine.tail_defaults(at, share) / (1 - level)).clip(0, 1)
        contributions[_is_random(book)] = unit * shortfall * in_tail / (in_tail.sum() or 1)
    return Risk(
        float(book.losses @ book.pds),
        fine.std(),
        certain + unit * at,
        certain + unit * shortfall,
        abs(unit * at - coarse.lattice.unit * rough_at) + rounding,
        abs(unit * shortfall - coarse.lattice.unit * rough_shortfall) + rounding,
        unit,
        len(fine.weights),
        contributions if with_contributions else None,
    )


def _is_random(book: Book) -> Mask:
    return (book.pds > 0) & (book.pds < 1) & (book.losses > 0)


def _certain_loss(book: Book) -> float:
    return float(book.losses[book.pds == 1].sum())


class _Mixture:
    """The names whose loss is uncertain, on a lattice, as a mixture over states of the economy."""

    def __init__(self, book: Book, fineness: float) -> None:
        kept = _is_random(book)
        self.losses = book.losses[kept]
        self.copula = Copula.of(book.pds[kept], book.rhos[kept], book.dof)
        count = len(self.losses)
        # The t copula has some fifty times the states, so it gets fewer cells.
        cells = min(max(2**20 // count, 2**13), 2**17) if book.dof is None else 2**11
        self.lattice = Lattice.of(self.losses, book.pds[kept], self.copula, cells, fineness)
        if book.dof is not None and count > _FEW_NAMES:
            # Each of the t copula's two rules averages away the ripples that the other leaves.
            fineness /= 2
        self.factors, self.scales, self.weights = self.copula.states(fineness)

    def std(self) -> float:
        _, _, _, means, variances = self._moments
        return float(np.sqrt(self.weights @ (variances + (means - self.weights @ means) ** 2)))

    def masses(self, states: Index) -> Array:
        """The part of the distribution that comes from these states."""
        masses = np.zeros(self.lattice.steps.sum() + 1)
        for some, _, low, given in self._distributions(states):
            masses[low : low + given.shape[1]] += self.weights[some] @ given
        return np.maximum(masses, 0)

    def tail(self, level: float) -> tuple[int, float, float]:
        """In units: the VaR, the share of its atom that is in the tail, and the shortfall.

        Only the states whose losses can come near the VaR need their distributions.
        """
        lows, highs, means, _, _ = self._moments
        least, most = (_quantile(ends, self.weights, level) for ends in (lows, highs))
        is_above = lows > most
        masses = self.masses(np.flatnonzero((highs >= least) & ~is_above))[least:]
        above = self.weights[is_above]
        beyond = np.append(masses[:0:-1].cumsum()[::-1], 0) + above.sum()
        at = int(np.argmax(beyond <= (1 - level) * (1 + _ROUNDING)))
        excess = masses[at:] @ np.arange(len(masses) - at) + above @ (means[is_above] - least - at)
        share = (1 - level - beyond[at]) / masses[at] if masses[at] > 0 else 0.0
        return least + at, float(share), least + at + float(excess) / (1 - level)

    def tail_defaults(self, at: int, share: float) -> Array:
        """The probability that each name defaults in an outcome past `at`, or in `share` of it."""
        lows, highs, *_ = self._moments
        steps, total = self.lattice.steps, np.zeros(len(self.losses))
        for some in _batches(np.flatnonzero(lows > at), len(steps)):
            total += self.weights[some] @ self._lattice_pds(some)
        for some, pds, low, given in self._distributions(
            np.flatnonzero((lows <= at) & (highs >= at))
        ):
            given = np.pad(given, ((0, 0), (1, 1)))
            tails = given[:, ::-1].cumsum(axis=1)[:, ::-1] - (1 - share) * given
            in_tail = independent.tail_given_default(tails, at - low + 1, pds, steps)
            total += self.weights[some] @ (pds * in_tail)
        return total / self.lattice.shares

    @cached_property
    def _moments(self) -> tuple[Index, Index, Array, Array, Array]:
        """By state: the window and the mean in units, then the mean and variance in money."""
        parts = []
        for some in _batches(np.arange(len(self.weights)), len(self.losses)):
            pds = self._pds(some)
            on_lattice, steps = self._on_lattice(pds), self.lattice.steps
            in_money = pds @ self.losses, (pds * (1 - pds)) @ self.losses**2
            parts.append((*independent.windows(on_lattice, steps), on_lattice @ steps, *in_money))
        lows, highs, means, amounts, variances = map(np.concatenate, zip(*parts, strict=True))
        return lows, highs, means, amounts, variances

    def _distributions(self, states: Index) -> Iterator[tuple[Index, Array, int, Array]]:
        """Some states, their PDs, the first loss, and a row of probabilities from it for each."""
        steps = self.lattice.steps
        cells = int(steps.sum()) + 1
        if len(steps) <= _FEW_NAMES or len(steps) * cells <= _LITTLE_WORK:
            for some in _batches(states, cells):
                pds = self._lattice_pds(some)
                yield some, pds, 0, independent.by_recursion(pds, steps)
            return
        lows, highs, *_ = self._moments
        for state in states[:, None]:
            pds, low, high = self._lattice_pds(state), int(lows[state[0]]), int(highs[state[0]])
            yield state, pds, low, independent.by_transform(pds[0], steps, low, high)[None]

    def _pds(self, states: Index) -> Array:
        return ndtr(self.copula.distances(self.factors[states], self.scales[states]))

    def _lattice_pds(self, states: Index) -> Array:
        return self._on_lattice(self._pds(states))

    def _on_lattice(self, pds: Array) -> Array:
        return pds if self.lattice.is_exact else pds * self.lattice.shares


def _batches(states: Index, width: int) -> Iterator[Index]:
    size = max(_FIGURES_AT_ONCE // width, 1)
    return (states[start : start + size] for start in range(0, len(states), size))


def _quantile(values: Index, weights: Array, level: float) -> int:
    order = np.argsort(-values)
    beyond = weights[order].cumsum()
    return int(values[order[np.argmax(beyond > (1 - level) * (1 + _ROUNDING))]])
