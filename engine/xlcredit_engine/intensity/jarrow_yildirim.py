"""Jarrow and Yildirim's intensity alpha(t) + beta r, with a Vasicek rate (Slosár, section 3.4).

As a model, alpha(t) is a straight line. `implied_alpha` finds the steps that match any curve.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import TableCurve
from xlcredit_engine.intensity.factor_model import factor_model
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_engine.parameters import Parameter, Search
from xlcredit_engine.structural.short_rate import RATE_KAPPA, RATE_SIGMA, RATE_THETA, SHORT_RATE

RATE_LINK = (
    Parameter(
        "beta",
        "Change in the intensity per unit of the short rate",
        search=Search((-1, 1), (-20, 20)),
        held=0.0,
    ),
    SHORT_RATE,
    RATE_KAPPA,
    RATE_THETA,
    RATE_SIGMA,
)
PARAMETERS = (
    Parameter(
        "alpha",
        "The part of today's intensity that does not depend on the rate, as a decimal",
        search=Search((0, 0.3), (-5, 50)),
    ),
    Parameter(
        "alpha_slope",
        "Change in that part per year; 0 keeps it constant",
        search=Search((-0.02, 0.02), (-10, 10)),
    ),
    *RATE_LINK,
)


def _factors(alpha: Values, alpha_slope: Values, beta: Values, *rate: Values) -> FactorSum:
    factor = replace(Factor(*rate), rate_weight=1.0, intensity_weight=beta, gaussian=True)
    return FactorSum((factor,), alpha, alpha_slope)


def rate_part(*link: Values) -> FactorSum:
    """The model with alpha at 0, from the values of `RATE_LINK`."""
    return _factors(0.0, 0.0, *link)


def implied_alpha(curve: TableCurve, *link: float) -> Array:
    """The alpha up to each of the curve's times with which the model has the curve's PD there."""
    integral = rate_part(*link).log_survival(curve.times) - curve.log_survival(curve.times)
    return np.diff(integral, prepend=0.0) / np.diff(curve.times, prepend=0.0)


MODEL = factor_model(
    "jarrow_yildirim",
    "Jarrow-Yildirim",
    PARAMETERS,
    _factors,
    forward_log_survival=lambda t, *values: _factors(*values).forward_log_survival(t),
    negative_hazard_from=lambda *values: _factors(*values).negative_hazard_from(),
    compared_on=(),
)
