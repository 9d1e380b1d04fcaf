"""Losses as whole numbers of one unit, with each name's expected loss kept exact."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.portfolio.factor import Copula

_MOST_CELLS = 2**22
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
    def of(cls, losses: Array, copula: Copula, cells: int, fineness: float) -> "Lattice":
        """About `cells` units span the losses that are possible in one bad state."""
        stressed, extreme = ndtr(copula.distances(np.array([-3.0, -6.5]), np.ones(2)))
        span = 16 * np.sqrt(stressed * (1 - stressed) @ losses**2) + 20 * losses.max()
        unit = max(min(span, losses.sum()) / cells, losses.sum() / _MOST_CELLS)
        if (exact := _common_unit(losses)) * _WORTH_OF_EXACTNESS >= unit:
            return cls(exact, np.round(losses / exact).astype(np.intp), np.ones(len(losses)), True)
        # The largest loss, which matters most, is not rounded at all.
        unit = losses.max() / ceil(fineness * losses.max() / unit)
        sizes = np.round(losses / unit, 9)
        steps = np.maximum(np.round(sizes), 1)
        # Rounding down raises the PD, so a name that may come near a PD of 1 is rounded up.
        highest = extreme if copula.dof is None else 1.0
        steps = np.where(highest * sizes > steps, np.maximum(np.ceil(sizes), 1), steps)
        return cls(float(unit), steps.astype(np.intp), losses / (steps * unit), False)


def _common_unit(losses: Array) -> float:
    """The largest amount of which every loss is a multiple, or 0 if none is found."""
    for unit in (losses.min(), *10.0 ** -np.arange(7)):
        multiples = losses / unit
        whole = np.round(multiples)
        if whole.max() < 1e12 and (abs(multiples - whole) <= 1e-14 * multiples).all():
            return float(unit * np.gcd.reduce(whole.astype(np.int64)))
    return 0.0
