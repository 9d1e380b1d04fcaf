"""An empirical map from distance to default to default frequency, from the user's own data."""

from typing import NamedTuple

import numpy as np
import scipy

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.errors import DomainError

BUCKETS = 20


class EdfTable(NamedTuple):
    """Frequencies that fall as the distances rise."""

    distances: Array
    frequencies: Array

    def at(self, distance: Values) -> Values:
        """Log-linear between rows (linear next to a zero), and level beyond the ends."""
        place = np.interp(distance, self.distances, np.arange(len(self.distances)))
        left, right = (self.frequencies[to(place).astype(int)] for to in (np.floor, np.ceil))
        share = place % 1
        return np.where(right > 0, left ** (1 - share) * right**share, left * (1 - share))[()]


def pooled(
    distances: Array, firms: Array, defaults: Array, buckets: int = BUCKETS
) -> tuple[EdfTable, Array, Array]:
    """A falling table from a default history, with the firms and the defaults behind each row.

    Rows go into `buckets` of about equal size, and neighbours that are out of order are pooled:
    the most likely falling frequencies. The safest firms, among which none has defaulted yet, join
    the last row that has a default, since a frequency of 0 would claim too much.
    """
    if not defaults.any():
        raise DomainError("The history has no default, so it gives no frequency. Add more years.")
    _, groups = np.unique(distances, return_inverse=True)
    totals = _sums(groups, np.stack([firms * distances, firms, defaults]))
    if totals.shape[1] > buckets:
        before = np.cumsum(totals[1]) - totals[1]
        totals = _sums((before * buckets // firms.sum()).astype(int), totals)
    falling = scipy.optimize.isotonic_regression(
        totals[2] / totals[1], weights=totals[1], increasing=False
    )
    blocks = np.repeat(np.arange(len(falling.blocks) - 1), np.diff(falling.blocks))
    weighted, firms, defaults = _sums(np.minimum(blocks, blocks[falling.x > 0].max()), totals)
    return EdfTable(weighted / firms, defaults / firms), firms, defaults


def _sums(groups: Values, rows: Array) -> Values:
    """Each row summed by group, for the groups that have a member."""
    return np.stack([np.bincount(groups, row) for row in rows])[:, np.bincount(groups) > 0]
