"""Normal tails multiplied by huge exponentials, without overflow or cancellation.

J_n(z) = exp(z^2) i^n erfc(z) is the scaled n-th repeated integral of erfc, so J_0 is erfcx and
J_n' = -2 (n + 1) J_(n+1) (Abramowitz and Stegun, 7.2). Everything here is `gauss * J_n(z)` for a
small factor `gauss`. For z < 0 that product is about 2 exp(excess), where
`excess = log(gauss) + z^2`; the caller knows it in a form that does not cancel.
"""

from functools import partial
from math import pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Values, patch
from xlcredit_engine.numerics.bulk_erfcx import erfcx_of_size

_TWO_OVER_ROOT_PI = 2 / sqrt(pi)
# Past this the upward recurrence cancels, and this many levels of the fraction converge.
_FRACTION_FROM = 6.0
_FRACTION_LEVELS = 18
# Closer than this, relatively, a difference has lost more digits than the series does.
_CLOSE = 2e-3


def tail(z: Values, gauss: Values, excess: Values) -> Values:
    """gauss * erfcx(z)."""
    value = gauss * erfcx_of_size(z)
    return patch(value, z < 0, _reflected, value, excess)


def tail_integral(order: int, z: Values, gauss: Values, tail_value: Values) -> Values:
    """gauss * J_order(z), given `tail_value` = gauss * erfcx(z)."""
    before, value = gauss * _TWO_OVER_ROOT_PI, tail_value
    for n in range(1, order + 1):
        before, value = value, (before - 2 * z * value) / (2 * n)
    return patch(value, z > _FRACTION_FROM, partial(_by_fraction, order), z, tail_value)


def tail_slope(
    order: int, before: Values, at: Values, z: Values, gap: Values, gauss: Values, excess: Values
) -> Values:
    """(before - at) / gap, where these are gauss * J_order at z - gap and at z. Never negative.

    A series about the midpoint takes over as the gap closes.
    """
    difference = before - at
    close = abs(difference) <= _CLOSE * at
    return patch(difference / gap, close, partial(_slope_series, order), z, gap, gauss, excess)


def plain_slope(
    order: int, before: Values, at: Values, z: Values, gap: Values, *_: Values
) -> Values:
    """`tail_slope` without the series, for a fit's search, which can spare some digits."""
    return (before - at) / gap


def _reflected(mirrored: Values, excess: Values) -> Values:
    return 2 * np.exp(excess) - mirrored


def _by_fraction(order: int, z: Values, tail_value: Values) -> Values:
    ratio = 0.0
    twice = 2 * z
    for n in range(order + _FRACTION_LEVELS, 0, -1):
        ratio = 1 / (twice + 2 * (n + 1) * ratio)
        if n <= order:
            tail_value = tail_value * ratio
    return tail_value


def _slope_series(order: int, z: Values, gap: Values, gauss: Values, excess: Values) -> Values:
    middle = z - gap / 2
    value = tail(middle, gauss, excess - gap / 2 * (middle + z))
    first = tail_integral(order + 1, middle, gauss, value)
    third = tail_integral(order + 3, middle, gauss, value)
    return (order + 1) * (2 * first + (order + 2) * (order + 3) * gap * gap / 3 * third)
