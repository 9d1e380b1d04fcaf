"""erfcx for long arrays, in about half the time of SciPy's, whose loop is not vectorised."""

import numpy as np
from scipy import special

from xlcredit_engine.arrays import Array, Values

# Highest power first. Fitted in 50 digits by reweighted least squares on the relative error over
# [0, infinity), which is at most 4.1e-16. Every term is positive, so nothing cancels.
# fmt: off
_NUMERATOR = (
    0.5641895835477561, 10.127154350154179, 89.90710507000443, 508.65225140512183,
    2001.9103535689408, 5657.760377747984, 11472.39329904954, 16144.60444615504,
    14429.080860124044, 6355.5307346322925,
)
_DENOMINATOR = (
    1.0, 17.949913726644667, 159.85619460528835, 910.5375986163984, 3627.471813921286,
    10469.925488333027, 22030.007490192053, 33201.2645931314, 34162.661013563345,
    21600.52933691772, 6355.530734632295,
)
# fmt: on
# Below this length the forty array operations cost more than they save.
_WORTHWHILE = 4000
_OVERFLOWS = 1e25


def erfcx_of_size(z: Values) -> Values:
    """erfcx(|z|)."""
    size = abs(z)
    if not isinstance(size, np.ndarray) or size.size < _WORTHWHILE or not size.max() < _OVERFLOWS:
        return special.erfcx(size)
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
