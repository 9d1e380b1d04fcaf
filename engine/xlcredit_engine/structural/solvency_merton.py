"""Merton's model on the solvency ratio X = ln(assets / debt), and RM-I, its normal start.

Yi, Tchernitser and Hurd, sections 3 and 5.1. X is normal at the horizon; the firm defaults if it is
below 0 there, and the debt then recovers exp(X).
"""

from dataclasses import replace
from math import sqrt

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr

from xlcredit_engine.arrays import Values, elementwise, patch
from xlcredit_engine.model import Effort, Limit, Model
from xlcredit_engine.numerics.erfc import tail, tail_slope
from xlcredit_engine.parameters import NON_NEGATIVE, POSITIVE, Parameter, Search

ROOT_TWO = sqrt(2)

SOLVENCY = Parameter(
    "y0",
    "Observed solvency ratio, ln(assets / debt)",
    search=Search((-1, 8), (-200, 200), "signed log", per="sigma"),
)
DRIFT = Parameter(
    "mu",
    "Drift of the solvency ratio, per year",
    search=Search((-1.5, 0.6), (-50, 50), "signed log", per="sigma"),
)
# A default curve shows only the other parameters' ratios to sigma. A recovery shows sigma too.
VOLATILITY = Parameter(
    "sigma",
    "Volatility of the solvency ratio, per root year",
    POSITIVE,
    search=Search((0.02, 2), (1e-3, 20), "saturating"),
    held=1.0,
)
NOISE = Parameter(
    "sigma0",
    "Standard deviation of the noise in the initial solvency ratio",
    NON_NEGATIVE,
    search=Search((0.2, 6), (1e-3, 100), "log", per="sigma"),
)


def scaled_loss(z: Values, gap: Values) -> tuple[Values, Values]:
    """E[1 - exp(X); X < 0] and E[exp(X); X < 0], each times exp(max(z, 0)^2).

    X is normal, with z = mean / (deviation sqrt 2) and gap = deviation / sqrt 2.
    """
    gauss, excess = np.exp(-(np.minimum(z, 0.0) ** 2)), gap * (2 * z + gap)
    recovered = tail(z + gap, gauss, excess)
    slope = tail_slope(0, tail(z, gauss, 0.0), recovered, z + gap, gap, gauss, excess)
    return gap / 2 * slope, recovered / 2


def _moments(
    t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values
) -> tuple[Values, Values]:
    return y0 + mu * t, np.hypot(sigma0, sigma * np.sqrt(t))


def _distance(mean: Values, deviation: Values) -> Values:
    return np.where(mean == 0, 0.0, mean / deviation)


@elementwise
def pd(t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values = 0.0) -> Values:
    return ndtr(-_distance(*_moments(t, y0, mu, sigma, sigma0)))


@elementwise
def log_survival(t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values = 0.0) -> Values:
    return log_ndtr(_distance(*_moments(t, y0, mu, sigma, sigma0)))


@elementwise
def recovery(t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values = 0.0) -> Values:
    mean, deviation = _moments(t, y0, mu, sigma, sigma0)
    z, gap = mean / deviation / ROOT_TWO, deviation / ROOT_TWO
    insolvent = np.exp(_log_recovered(mean, deviation) - log_ndtr(-mean / deviation))
    value = np.where(z + gap > 0, erfcx(z + gap) / erfcx(z), insolvent)
    return np.where(deviation == 0, np.exp(np.minimum(mean, 0.0)), value)


@elementwise
def spread(t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values = 0.0) -> Values:
    mean, deviation = _moments(t, y0, mu, sigma, sigma0)
    z = mean / deviation / ROOT_TWO
    loss = scaled_loss(z, deviation / ROOT_TWO)[0] * np.exp(-(np.maximum(z, 0.0) ** 2))
    log_price = patch(np.log1p(-loss), loss > 0.9, _log_small_price, mean, deviation)
    return np.where(t == 0, np.where((y0 > 0) & (sigma0 == 0), 0.0, np.inf), -log_price / t)


def _log_recovered(mean: Values, deviation: Values) -> Values:
    return mean + deviation**2 / 2 + log_ndtr(-mean / deviation - deviation)


def _log_small_price(mean: Values, deviation: Values) -> Values:
    return np.logaddexp(log_ndtr(mean / deviation), _log_recovered(mean, deviation))


def known_start(simpler: str, *also_lost: str) -> Limit:
    """The limit without noise, of a model whose parameters end in sigma and sigma0."""

    def reached(*values: Values) -> Values:
        return values[-1] < 0.01 * values[-2]

    return Limit(simpler, "sigma0 runs to 0", ("sigma0", *also_lost), reached)


MODEL = Model(
    "solvency_merton",
    "solvency-ratio Merton",
    (SOLVENCY, DRIFT, VOLATILITY),
    pd,
    log_survival=log_survival,
    own_spread=spread,
    freed_by_spreads=("sigma",),
    effort=Effort(regions=8, first_starts=6, across={"sigma": (0.3, 10, 0.003, 0.03, 1.5, 0.1)}),
    # The PD at a horizon is not cumulative, and may fall, so it cannot price a swap.
    compared_on=("pd", "spread"),
)
RM1 = replace(
    MODEL,
    name="rm1",
    title="randomized Merton I",
    parameters=(*MODEL.parameters, NOISE),
    limits=(known_start(MODEL.name),),
    effort=replace(MODEL.effort, corners=({"sigma0": 0}, {"sigma0": 30})),
)
