"""First passage when the short rate follows its mean: a guide to fits of the random-rate models."""

import numpy as np
from scipy.special import log_ndtr, ndtr

from xlcredit_engine.arrays import Values
from xlcredit_engine.numerics.affine import vasicek_duration

# As a share of the curve: what an ordinary rate's randomness may add.
ERROR = 0.2


def mean_rate(t: Values, rate: Values, kappa: Values, theta: Values) -> Values:
    """The expected short rate, averaged from now to t > 0."""
    return theta + (rate - theta) * vasicek_duration(t, kappa) / t


def pd(t: Values, x0: Values, growth: Values, sigma: Values, strike: Values = 0.0) -> Values:
    """The chance that ln(assets / barrier) falls from x0 to 0 by t > 0, or ends below `strike`."""
    drift, deviation = growth - sigma**2 / 2, sigma * np.sqrt(t)
    shortfall = np.maximum(strike, 0.0) - drift * t
    image = log_ndtr(-(x0 + shortfall) / deviation) - 2 * drift * x0 / sigma**2
    return np.where(x0 > 0, ndtr((shortfall - x0) / deviation) + np.exp(image), 1.0)
