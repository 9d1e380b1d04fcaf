"""Fit the rational function of `xlcredit_engine/numerics/bulk_erfcx.py`: python tools/fit_erfcx.py

erfcx(z) is P(z)/Q(z) on [0, infinity), with degrees 9 and 10. Both polynomials' leading
coefficients are set so that the limit 1/(z sqrt(pi)) is exact. The rest minimise the largest
relative error by reweighted least squares: each round divides by the last Q (Sanathanan and
Koerner) and moves weight to the worst points (Lawson). It needs mpmath.
"""

from typing import Any

import mpmath as mp
import numpy as np

DEGREE = 9
_POINTS, _ROUNDS, _DIGITS = 160, 25, 80
# Half of the points lie below this z.
_MIDDLE = 3


def fit() -> tuple[list[float], list[float], float]:
    """The coefficients of P and of Q, highest power first, and the largest relative error."""
    with mp.workdps(_DIGITS):
        shares = [mp.sin(mp.pi * k / (2 * _POINTS)) ** 2 for k in range(_POINTS)]
        points = [_MIDDLE * share / (1 - share) for share in shares]
        exact = [mp.erfc(z) * mp.exp(z * z) for z in points]
        weights = [mp.mpf(1)] * _POINTS
        sizes = [(z + _MIDDLE) ** (DEGREE + 1) for z in points]
        for number in range(_ROUNDS):
            scales = [mp.sqrt(weight) / size for weight, size in zip(weights, sizes, strict=True)]
            above, below = _least_squares(points, exact, scales)
            sizes = [np.polyval(below, z) for z in points]
            errors = [
                abs(np.polyval(above, z) / size / value - 1)
                for z, size, value in zip(points, sizes, exact, strict=True)
            ]
            if number >= 3:
                worst = max(errors)
                weights = [w * error / worst for w, error in zip(weights, errors, strict=True)]
        return [*map(float, above)], [*map(float, below)], float(max(errors))


def _least_squares(points: Any, exact: Any, scales: Any) -> tuple[list[Any], list[Any]]:
    """P/erfcx - Q is linear in the coefficients."""
    leading = 1 / mp.sqrt(mp.pi)
    rows, targets = [], []
    for z, value, scale in zip(points, exact, scales, strict=True):
        powers = [scale * z**power for power in range(DEGREE + 1, -1, -1)]
        rows.append([power / value for power in powers[2:]] + [-power for power in powers[1:]])
        targets.append(powers[0] - leading * powers[1] / value)
    found = list(mp.lu_solve(mp.matrix(rows), mp.matrix(targets)))
    return [leading, *found[:DEGREE]], [mp.mpf(1), *found[DEGREE:]]


if __name__ == "__main__":
    numerator, denominator, error = fit()
    print(f"_NUMERATOR = {tuple(numerator)}\n_DENOMINATOR = {tuple(denominator)}\n# {error:.2g}")
