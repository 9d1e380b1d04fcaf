"""The extended Black-Cox model, with Katz and Shokhirev's uncertain start (Eqs. 29-33).

An uncertainty delta in the start is treated as a head start: the firm set out from
x0 - a tau a time tau = (delta / sigma)^2 ago, and has survived since.
"""

from functools import partial

import numpy as np

from xlcredit_engine.arrays import Kernel, Values, any_true, elementwise, in_blocks_of, patch
from xlcredit_engine.model import Effort, Grading, Limit, Model
from xlcredit_engine.numerics.erfc import plain_slope, tail_slope
from xlcredit_engine.numerics.quadrature import graded_rule
from xlcredit_engine.parameters import NON_NEGATIVE, Parameter, Rule, Search
from xlcredit_engine.structural import radiation
from xlcredit_engine.structural.black_cox import DISTANCE, DRIFT, VOLATILITY

BOUNDARY_RATE = Parameter(
    "k",
    "Rate of default at the barrier: 0 reflects, and a large value gives Black-Cox",
    NON_NEGATIVE,
    search=Search((1e-5, 20), (1e-12, 1e8), "saturating", per="sigma"),
)
UNCERTAINTY = Parameter(
    "delta",
    "Standard deviation of the initial distance",
    NON_NEGATIVE,
    default=0.0,
    search=Search((0.05, 2), (1e-5, 20), "log", per="sigma"),
)


def _head_start(x0: Values, a: Values, sigma: Values, delta: Values) -> tuple[Values, Values]:
    tau = (delta / sigma) ** 2
    return tau, x0 - a * tau


def pd(t: Values, x0: Values, a: Values, k: Values, sigma: Values, delta: Values = 0.0) -> Values:
    if not any_true(delta != 0):
        return radiation.pd(t, x0, a, k, sigma + delta)  # adding the zeros keeps their shape
    return -np.expm1(log_survival(t, x0, a, k, sigma, delta))


@elementwise
def log_survival(
    t: Values, x0: Values, a: Values, k: Values, sigma: Values, delta: Values
) -> Values:
    tau, start = _head_start(x0, a, sigma, delta)
    so_far = radiation.log_survival(tau, start, a, k, sigma)
    value = radiation.log_survival(t + tau, start, a, k, sigma) - so_far
    cancels = abs(value) < 0.01 * abs(so_far)
    return patch(value, cancels, _integrated_hazard, t, tau, start, a, k, sigma)


@in_blocks_of(128)
def _integrated_hazard(t: Values, tau: Values, *values: Values) -> Values:
    nodes, weights = graded_rule(16, 10)
    times = np.expand_dims(tau, -1) + np.multiply.outer(t, nodes)
    hazards = radiation.hazard(times, *(np.expand_dims(value, -1) for value in values))
    return -t * (hazards @ weights)


def hazard(t: Values, x0: Values, a: Values, k: Values, sigma: Values, delta: Values) -> Values:
    tau, start = _head_start(x0, a, sigma, delta)
    return radiation.hazard(t + tau, start, a, k, sigma)


def long_run_exponent(x0: Values, a: Values, k: Values, sigma: Values, delta: Values) -> Values:
    tau, start = _head_start(x0, a, sigma, delta)
    exponent = radiation.long_run_exponent(start, a, k, sigma)
    if not any_true(delta != 0):
        return exponent
    so_far = radiation.log_survival(tau, start, a, k, sigma)
    with np.errstate(all="ignore"):
        survival = np.log1p(-np.exp(-exponent)) - so_far
        return -np.log(-np.expm1(np.minimum(survival, 0.0)))


def _pd_gradient(
    t: Values, *values: Values, slope: Kernel = tail_slope
) -> tuple[Values, list[Values]] | None:
    x0, a, k, sigma, delta = values
    return None if any_true(delta != 0) else radiation.pd_gradient(t, x0, a, k, sigma, slope)


def _plain_pd(t: Values, *values: Values) -> Values:
    return pd(t, *values) if any_true(values[-1] != 0) else radiation.plain_pd(t, *values[:-1])


def _absorbs(x0: Values, a: Values, k: Values, sigma: Values, delta: Values) -> Values:
    return (k > 1e6 * sigma) & (delta == 0)


# A fit with little drift often has a rival with a strong negative drift and a tiny k.
_EFFORT = Effort(
    8192,
    first_starts=3,
    unrivalled=lambda x0, a, *_: a > 0,
    across={"a": (0.0, -2.5, 0.5, -0.5, -0.2, 0.2, -1.0, -10.0)},
    corners=({"k": 2},),
)
MODEL = Model(
    "ebc",
    "extended Black-Cox",
    (DISTANCE, DRIFT, BOUNDARY_RATE, VOLATILITY, UNCERTAINTY),
    pd,
    hazard,
    log_survival,
    rules=(
        Rule(
            lambda x0, a, k, sigma, delta: _head_start(x0, a, sigma, delta)[1] >= 0,
            "delta is too large for the time-shift approximation, which needs "
            'x0 >= a * (delta / sigma)^2. Lower delta, or pass method "exact".',
        ),
    ),
    long_run_exponent=long_run_exponent,
    long_run_levers=("a", "x0"),
    pd_gradient=_pd_gradient,
    limits=(Limit("bc", "k runs off to infinity", ("k",), _absorbs),),
    grading=Grading({"x0": 1, "a": 1, "k": -1}, {"x0": 0.5, "a": -0.5, "k": -0.5}),
    effort=_EFFORT,
).guided_by(_plain_pd, _EFFORT, pd_gradient=partial(_pd_gradient, slope=plain_slope))
