"""Running a solver that gives many horizons at once, on finer and finer grids until they agree.

A cell's value depends on its own inputs alone: horizons share a solution only within fixed bands.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from xlcredit_engine.arrays import Array, Values


def by_band(solve: Callable[..., Array], shortest: float, t: Values, *inputs: Values) -> Values:
    """`solve(horizons, band's end, *inputs)` for each distinct firm and band of horizons.

    Bands end at powers of 4 times 2 up to 32, then at powers of 2, and not before `shortest`.
    A cell with t = 0, an input that is not finite or a singular system is left as NaN.
    """
    shape = np.broadcast_shapes(np.shape(t), *map(np.shape, inputs))
    cells = np.stack([np.broadcast_to(value, shape).ravel() for value in (t, *inputs)], axis=1)
    live = np.flatnonzero(np.isfinite(cells).all(axis=1) & (cells[:, 0] > 0))
    times = cells[live, 0]
    power = np.ceil(np.log2(times))
    ends = np.maximum(2 ** np.where(power < 5, power // 2 * 2 + 1, power), shortest)
    cases, case = np.unique(np.column_stack([ends, cells[live, 1:]]), axis=0, return_inverse=True)
    result = np.full(len(cells), np.nan)
    with np.errstate(all="ignore"):
        for index, arguments in enumerate(cases):
            members = case.ravel() == index
            with suppress(np.linalg.LinAlgError):
                result[live[members]] = solve(times[members], *arguments)
    return result.reshape(shape)[()]


def settled(estimates: Iterable[Array], aim: Values, accepted: Values) -> Array:
    """Of each value, the first estimate within `aim` of the one before it.

    Failing that it is the last, if that is within `accepted`, and else NaN.
    """
    stream = iter(estimates)
    before = next(stream)
    result, change = np.full_like(before, np.nan), np.full_like(before, np.inf)
    for estimate in stream:
        pending = ~(change <= aim)
        result = np.where(pending, estimate, result)
        change = np.where(pending, abs(estimate - before), change)
        if (change <= aim).all():
            break
        before = estimate
    return np.where(change <= accepted, result, np.nan)
