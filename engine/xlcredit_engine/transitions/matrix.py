"""A transition matrix at any horizon, and in a good or a bad year.

Rows are the ratings now and columns the ratings later, from the best down. Default is last.
"""

from dataclasses import dataclass
from functools import cached_property
from math import floor

import numpy as np
from scipy.special import ndtr, ndtri

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError
from xlcredit_engine.transitions.generator import Generator, generator_of, matrix_of

WITHDRAWAL_RULES = {
    "all": "spread over all states in proportion",
    "live": "spread over the ratings, and not over default",
    "stay": "left in the rating that they had",
}
# A horizon this close to a whole number of periods is one.
_WHOLE = 1e-9


def completed(rates: Array, withdrawn: Array, rule: str) -> Array:
    """The square matrix of `rates`, which has a row per rating and a last column for default.

    Its rows sum to exactly 1: the rule places the share `withdrawn`, and any rounding with it.
    """
    rows = np.array(rates, dtype=float)
    if not rows.any(axis=1).all():
        raise DomainError("Every firm of one rating was withdrawn. Merge it with its neighbour.")
    live, default = rows[:, :-1], rows[:, -1]
    if rule == "all" or not withdrawn.any():
        rows /= rows.sum(axis=1, keepdims=True)
    else:
        diagonal = np.diag_indices(len(rows))
        # With no rating left to spread them over, the withdrawn can only stay.
        stays = (live.sum(axis=1) == 0) | (rule == "stay")
        live[diagonal] += np.where(stays, np.maximum(1 - rows.sum(axis=1), 0), 0)
        totals = live.sum(axis=1)
        live *= ((1 - default) / np.where(totals > 0, totals, 1))[:, None]
    return np.vstack([rows, np.eye(len(rows) + 1)[-1]])


@dataclass(frozen=True, eq=False)
class Chain:
    """A Markov chain whose `matrix` covers `period` years."""

    matrix: Array
    period: float = 1.0
    repair: str = "qog"

    @cached_property
    def generator(self) -> Generator:
        return generator_of(self.matrix, self.period, self.repair)

    def at(self, t: float) -> Array:
        """Powers for whole periods, which need no repair, and the generator for the rest."""
        whole = floor(t / self.period + _WHOLE)
        power = np.linalg.matrix_power(self.matrix, whole)
        rest = t - whole * self.period
        return power @ self._within(rest) if rest > _WHOLE else power

    def pds(self, times: Array) -> Array:
        """A row per rating, and a column per horizon."""
        return np.minimum(np.column_stack([self.at(t)[:-1, -1] for t in times.tolist()]), 1)

    def _within(self, t: float) -> Array:
        """A repair can put a PD above the whole period's, and a cumulative PD must not fall."""
        part = matrix_of(self.generator.rates, t)
        excess = np.maximum(part[:, -1] - self.matrix[:, -1], 0)
        part[:, -1] -= excess
        return part + np.diag(excess)


def point_in_time(matrix: Array, z: float, rho: float) -> Array:
    """The matrix of a period whose common factor is `z`; above 0 is good.

    Each chance c of ending in a state or worse becomes N((G(c) - sqrt(rho) z) / sqrt(1 - rho)).
    """
    or_worse = np.minimum(np.cumsum(matrix[:, ::-1], axis=1)[:, ::-1], 1)
    # Rounding must not open a way to a better rating that the row never reaches.
    or_worse[np.cumsum(matrix, axis=1) == matrix] = 1
    shifted = ndtr((ndtri(or_worse) - np.sqrt(rho) * z) / np.sqrt(1 - rho))
    return np.maximum(-np.diff(shifted, axis=1, append=0), 0)
