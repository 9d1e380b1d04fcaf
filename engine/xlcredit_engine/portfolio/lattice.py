"""Losses as whole numbers of one unit, with the book's expected loss kept exact."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.portfolio.factor import Copula

_MOST_CELLS = 2**22
_WHOLE = 1e-9
# An exact unit is worth this many times the cells that would otherwise be used.
_WORTH_OF_EXACTNESS = 4


@dataclass(frozen=True, eq=False)
class Lattice:
    """A name loses `steps` units, with `shares` times its PD in every state of the economy."""

    unit: float
    steps: Index
    shares: Array
    is_exact: bool

    @classmethod
    def of(
        cls, losses: Array, pds: Array, copula: Copula, cells: int, fineness: float
    ) -> "Lattice":
        """About `cells` units span the losses that are possible in one bad state."""
        (stressed,) = ndtr(copula.distances(np.array([-3.0]), np.ones(1)))
        span = 16 * np.sqrt(stressed * (1 - stressed) @ losses**2) + 20 * losses.max()
        unit = max(min(span, losses.sum()) / cells, losses.sum() / _MOST_CELLS)
        if (exact := _common_unit(losses)) * _WORTH_OF_EXACTNESS >= unit:
            return cls(exact, np.round(losses / exact).astype(np.intp), np.ones(len(losses)), True)
        # The largest loss, which matters most, is not rounded at all.
        unit = losses.max() / ceil(fineness * losses.max() / unit)
        return cls(float(unit), *_rounded(losses / unit, pds), False)


def _rounded(sizes: Array, pds: Array) -> tuple[Index, Array]:
    """Whole steps, and the shares of their PDs with which they lose as much as `sizes` on average.

    Names with neighbouring PDs are rounded up and down in turn, so their errors cancel in every
    state of the economy. The last to be rounded up gives back what remains through its share. A
    loss of less than one unit becomes a rarer loss of one.
    """
    steps, shares = np.maximum(np.floor(sizes + _WHOLE), 1), np.minimum(sizes, 1)
    short = pds * (sizes - steps)
    order = np.argsort(pds, kind="stable")
    order = order[(sizes - steps)[order] > _WHOLE]
    surplus, last = 0.0, None
    for name, pd, lack in zip(
        order.tolist(), pds[order].tolist(), short[order].tolist(), strict=True
    ):
        surplus -= lack
        if surplus < 0:
            surplus, last = surplus + pd, name
            steps[name] += 1
    if last is not None:
        shares[last] = 1 - surplus / (pds[last] * steps[last])
    return steps.astype(np.intp), shares


def _common_unit(losses: Array) -> float:
    """The largest amount of which every loss is a multiple, or 0 if none is found."""
    for unit in (losses.min(), *10.0 ** -np.arange(7)):
        multiples = losses / unit
        whole = np.round(multiples)
        if whole.max() < 1e12 and (abs(multiples - whole) <= 1e-14 * multiples).all():
            return float(unit * np.gcd.reduce(whole.astype(np.int64)))
    return 0.0
