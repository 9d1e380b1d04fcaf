"""Black and Cox's first passage of dx = a dt + sigma dW to zero (Katz and Shokhirev, Eqs. 14-15).

With s = sigma sqrt(2 t), u = (x0 + a t) / s and v = (x0 - a t) / s,
PD = exp(-u^2) (erfcx(u) + erfcx(v)) / 2.
"""

from math import pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Values, elementwise, patch
from xlcredit_engine.model import Effort, Grading, Model
from xlcredit_engine.numerics.erfc import tail, tail_slope
from xlcredit_engine.parameters import NON_NEGATIVE, POSITIVE, Parameter, Search

DISTANCE = Parameter(
    "x0",
    "Initial distance to default, ln(assets / barrier)",
    NON_NEGATIVE,
    search=Search((0.05, 12), (1e-6, 200), "log", per="sigma"),
)
DRIFT = Parameter(
    "a",
    "Drift of the distance, per year",
    search=Search((-1, 1), (-50, 50), "signed log", per="sigma"),
)
# Only the ratios of the other parameters to sigma show in a default curve.
VOLATILITY = Parameter("sigma", "Volatility of the distance, per root year", POSITIVE, held=1.0)


@elementwise
def pd(t: Values, x0: Values, a: Values, sigma: Values) -> Values:
    s = sigma * np.sqrt(2 * t)
    u, v = (x0 + a * t) / s, (x0 - a * t) / s
    gauss = np.exp(-u * u)
    value = (tail(u, gauss, 0.0) + tail(v, gauss, -2 * a * x0 / sigma**2)) / 2
    return patch(np.minimum(value, 1.0), x0 == 0, np.ones_like, x0)


@elementwise
def log_survival(t: Values, x0: Values, a: Values, sigma: Values) -> Values:
    probability = pd(t, x0, a, sigma)
    value = patch(np.log1p(-probability), probability > 0.5, _log_small_survival, t, x0, a, sigma)
    return np.where(x0 == 0, -np.inf, value)


@elementwise
def hazard(t: Values, x0: Values, a: Values, sigma: Values) -> Values:
    survival, gauss, _ = _scaled_survival(t, x0, a, sigma)
    value = x0 / (sigma * np.sqrt(2 * t)) * gauss / (t * sqrt(pi) * survival)
    return np.where(x0 == 0, np.inf, np.where(t == 0, 0.0, value))


def long_run_exponent(x0: Values, a: Values, sigma: Values) -> Values:
    return 2 * np.maximum(a, 0.0) * x0 / sigma**2


def long_run_pd(x0: Values, a: Values, sigma: Values) -> Values:
    return np.exp(-long_run_exponent(x0, a, sigma))


@elementwise
def mean_time(x0: Values, a: Values) -> Values:
    """The mean time to default of the firms that do default (Lei and Hawkins)."""
    return np.where(x0 == 0, 0.0, x0 / abs(a))


def _scaled_survival(t: Values, x0: Values, a: Values, sigma: Values) -> tuple[Values, ...]:
    """Survival and exp(-u^2), both over exp(log_scale) so that neither underflows; log_scale."""
    s = sigma * np.sqrt(2 * t)
    u, v, gap = (x0 + a * t) / s, (x0 - a * t) / s, 2 * x0 / s
    gauss = np.exp(-(np.maximum(u, 0.0) ** 2))
    log_scale = -(np.minimum(u, 0.0) ** 2)
    excess = -2 * a * x0 / sigma**2 - log_scale
    slope = tail_slope(0, tail(-u, gauss, 0.0), tail(v, gauss, excess), v, gap, gauss, excess)
    return gap * slope / 2, gauss, log_scale


def _log_small_survival(t: Values, x0: Values, a: Values, sigma: Values) -> Values:
    survival, _, log_scale = _scaled_survival(t, x0, a, sigma)
    return np.log(survival) + log_scale


MODEL = Model(
    "bc",
    "Black-Cox",
    (DISTANCE, DRIFT, VOLATILITY),
    pd,
    hazard,
    log_survival,
    long_run_exponent=long_run_exponent,
    long_run_levers=("a", "x0"),
    grading=Grading({"x0": 1, "a": 1}, {"x0": 0.5, "a": -0.5}),
    effort=Effort(candidates=4096, first_starts=6),
)
