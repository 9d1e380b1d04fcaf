"""erfcx for long arrays, in about half the time of SciPy's, whose loop is not vectorised."""

import numpy as np
from scipy import special

from xlcredit_engine.arrays import Array, Values

# Highest power first, as tools/fit_erfcx.py prints them. The relative error over [0, infinity) is
# at most 4.1e-16. Every term is positive, so nothing cancels.
# fmt: off
_NUMERATOR = (
    0.5641895835477563, 10.121341424442805, 89.81399824776517, 507.92310712999574,
    1998.3293308764698, 5645.796890942735, 11444.62483789659, 16100.751204455804,
    14385.57417341315, 6334.253825724055,
)
_DENOMINATOR = (
    1.0, 17.939610584082704, 159.69116705963782, 909.2400724686073, 3621.042102618237,
    10448.079726050124, 21977.698060258994, 33113.56805731546, 34063.90204004756,
    21533.01422945456, 6334.253825724058,
)
# fmt: on
# Below this length the forty array operations cost more than they save.
_WORTHWHILE = 4000
# Beyond this the polynomials overflow.
RATIONAL_UP_TO = 1e25


def erfcx_of_size(z: Values) -> Values:
    """erfcx(|z|)."""
    size = abs(z)
    if isinstance(size, np.ndarray) and size.size >= _WORTHWHILE and size.max() < RATIONAL_UP_TO:
        return rational_erfcx(size)
    return special.erfcx(size)


def rational_erfcx(size: Values) -> Values:
    """For sizes from 0 to `RATIONAL_UP_TO`."""
    value = _horner(_NUMERATOR, size)
    value /= _horner(_DENOMINATOR, size)
    return value


def _horner(coefficients: tuple[float, ...], z: Array) -> Array:
    """`np.polyval`, in place."""
    value = z * coefficients[0]
    for coefficient in coefficients[1:-1]:
        value += coefficient
        value *= z
    value += coefficients[-1]
    return value
