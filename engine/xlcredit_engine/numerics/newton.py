"""Newton's method inside a bracket, for many equations at once.

SciPy's array solvers either keep no bracket or use no slope, which triples the work here.
"""

from collections.abc import Callable

import numpy as np

from xlcredit_engine.arrays import Values, first_traced

_MOST_STEPS = 200
# After this many steps, every other one halves the bracket.
_FREE_STEPS = 20


def falling_root(
    equation: Callable[..., tuple[Values, Values]],
    start: Values,
    low: Values,
    high: Values,
    *arguments: Values,
    tolerance: float = 1e-9,
) -> Values:
    """The x at which `equation(x, *arguments)`, a value and its slope, turns negative.

    It stops after a Newton step below `tolerance * (1 + |x|)`, which leaves an error of about the
    square of that. Everything broadcasts; an equation that cannot be evaluated gives NaN.
    """
    if (traced := first_traced(low, high, *arguments)) is not None:
        return traced.root(equation, low, high, *arguments)
    arrays = np.broadcast_arrays(start, low, high, *arguments)
    x, low, high, *rest = (np.asarray(array, dtype=float).ravel() for array in arrays)
    roots = np.full(x.size, np.nan)
    places = np.arange(x.size)
    with np.errstate(all="ignore"):
        for count in range(_MOST_STEPS):
            value, slope = equation(x, *rest)
            step = value / slope
            scale = 1 + abs(x)
            done = (abs(step) <= tolerance * scale) & (abs(slope) < np.inf)
            is_below = value > 0
            low, high = np.where(is_below, x, low), np.where(is_below, high, x)
            x = x - step
            trusted = count < _FREE_STEPS or count % 2 == 0
            wild = ~(done | ((x > low) & (x < high) & trusted))
            if wild.any():
                middle = np.where(np.isnan(value), np.nan, (low + high) / 2)
                x = np.where(wild, middle, x)
                done |= np.isnan(x) | (high - low <= 1e-15 * scale)
            if done.all():
                roots[places] = x
                break
            if done.any():
                roots[places] = np.where(done, x, np.nan)
                keep = np.flatnonzero(~done)
                places, x, low, high, *rest = (a[keep] for a in (places, x, low, high, *rest))
    return roots.reshape(arrays[0].shape)[()]
