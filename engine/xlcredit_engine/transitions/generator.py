"""The generator of a transition matrix, repaired as in Kreinin and Sidelnikova (2001).

A generator's rows sum to 0, with no negative rate off the diagonal. The logarithm of a published
matrix usually has a few, which each repair sets to 0 before it restores the row's sum.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError

# Below this size an eigenvalue or a rate is rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Generator:
    """`rates` are a year. `errors` is the matrix that they rebuild, less the one given."""

    rates: Array
    negative_rates: int
    errors: Array


def generator_of(matrix: Array, period: float, repair: str) -> Generator:
    eigenvalues = np.linalg.eigvals(matrix)
    if ((eigenvalues.real < _ROUNDING) & (np.abs(eigenvalues.imag) < _ROUNDING)).any():
        raise DomainError(
            "The matrix has no real logarithm, as when a rating is more often left than kept. So "
            "it has no generator, and only whole periods have a matrix. Merge the thin ratings."
        )
    logarithm = np.real(scipy.linalg.logm(matrix))
    rates = np.zeros_like(logarithm)
    for own, row in enumerate(logarithm[:-1]):
        rates[own] = REPAIRS[repair](row, own)
    negative = (logarithm < -_ROUNDING) & ~np.eye(len(matrix), dtype=bool)
    return Generator(rates / period, int(negative.sum()), scipy.linalg.expm(rates) - matrix)


def matrix_of(rates: Array, t: float) -> Array:
    """The transitions that a generator gives in `t` years."""
    return np.maximum(scipy.linalg.expm(rates * t), 0)


def _without_negatives(row: Array, own: int) -> Array:
    return np.where(np.arange(len(row)) == own, row, np.maximum(row, 0))


def _on_the_diagonal(row: Array, own: int) -> Array:
    repaired = _without_negatives(row, own)
    repaired[own] -= repaired.sum()
    return repaired


def _in_proportion(row: Array, own: int) -> Array:
    repaired = _without_negatives(row, own)
    sizes = np.abs(repaired)
    return repaired - sizes * repaired.sum() / sizes.sum() if sizes.any() else repaired


def _nearest(row: Array, own: int) -> Array:
    """The projection: one amount comes off every rate, and those that it would overdraw are 0."""
    falling = np.sort(np.delete(row, own))[::-1]
    amounts = (row[own] + np.cumsum([0, *falling])) / np.arange(1, len(row) + 1)
    return _without_negatives(row - amounts.max(), own)


REPAIRS = {"qog": _nearest, "wa": _in_proportion, "da": _on_the_diagonal}
