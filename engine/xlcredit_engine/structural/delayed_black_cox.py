"""Black-Cox with delayed information (Yi, Tchernitser and Hurd, Eqs. 25-27).

The solvency ratio was a when last seen, epsilon years ago, and the firm has survived since. This is
RBC-II with v0 = mu epsilon and sigma0 = sigma sqrt(epsilon), but it does not need a > |v0|.
"""

from dataclasses import replace
from math import pi, sqrt

import numpy as np

from xlcredit_engine.arrays import Values, elementwise, patch
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics.erfc import tail
from xlcredit_engine.parameters import POSITIVE
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.randomized_black_cox import RBC2
from xlcredit_engine.structural.randomized_merton import DELAY, LAST_SEEN, STILL_SOLVENT, known_now
from xlcredit_engine.structural.solvency_merton import DRIFT, VOLATILITY


def pd(t: Values, *values: Values) -> Values:
    return -np.expm1(log_survival(t, *values))


@elementwise
def log_survival(t: Values, a: Values, mu: Values, sigma: Values, epsilon: Values) -> Values:
    so_far = black_cox.log_survival(epsilon, a, mu, sigma)
    value = black_cox.log_survival(t + epsilon, a, mu, sigma) - so_far
    cancels = (abs(value) < 0.01 * abs(so_far)) | (t < 1e-3 * epsilon)
    return patch(value, cancels, _by_twin, t, a, mu, sigma, epsilon)


def _by_twin(t: Values, a: Values, mu: Values, sigma: Values, epsilon: Values) -> Values:
    return RBC2.curve(a, mu * epsilon, mu, sigma, sigma * np.sqrt(epsilon)).log_survival(t)


def hazard(t: Values, a: Values, mu: Values, sigma: Values, epsilon: Values) -> Values:
    return black_cox.hazard(t + epsilon, a, mu, sigma)


def _plain_logs(t: Values, values: tuple[Values, ...], with_slopes: bool) -> list[Values]:
    """Log survival and, if asked, its derivatives, for a search: a tiny PD loses its digits."""
    a, mu, sigma, epsilon = values
    # The last column is the survival so far.
    times = np.append(t, 0.0) + epsilon
    per_s = 1 / (sigma * np.sqrt(2 * times))
    u, v = (a + mu * times) * per_s, (a - mu * times) * per_s
    gauss, log_scale = np.exp(-(np.maximum(u, 0.0) ** 2)), -(np.minimum(u, 0.0) ** 2)
    image = tail(v, gauss, -2 * a * mu / sigma**2 - log_scale)
    survival = (tail(-u, gauss, 0.0) - image) / 2
    logs = [np.log(survival) + log_scale]
    if with_slopes:
        passing, image = gauss * per_s / (sqrt(pi) * survival), image / (survival * sigma**2)
        by_a, by_mu = 2 * passing + mu * image, a * image
        logs += [by_a, by_mu, -(a * by_a + mu * by_mu) / sigma, -a * passing / times]
    return [each[..., :-1] - each[..., -1:] for each in logs]


def _plain_log_survival(t: Values, *values: Values) -> Values:
    return _plain_logs(t, values, with_slopes=False)[0]


def _plain_pd_gradient(t: Values, *values: Values) -> tuple[Values, list[Values]]:
    log, *slopes = _plain_logs(t, values, with_slopes=True)
    by_log = -np.exp(log)
    return -np.expm1(log), [by_log * slope for slope in slopes]


MODEL = Model(
    "delayed_bc",
    "delayed-information Black-Cox",
    (
        replace(LAST_SEEN, domain=POSITIVE, search=black_cox.DISTANCE.search),
        DRIFT,
        VOLATILITY,
        DELAY,
    ),
    pd,
    hazard,
    log_survival,
    rules=(STILL_SOLVENT,),
    limits=(known_now("bc"),),
    effort=Effort(candidates=1024, regions=8, first_starts=3, iterations=150),
).guided_by(
    lambda t, *values: -np.expm1(_plain_log_survival(t, *values)),
    Effort(candidates=512, regions=8, first_starts=8, iterations=150),
    log_survival=_plain_log_survival,
    pd_gradient=_plain_pd_gradient,
)
