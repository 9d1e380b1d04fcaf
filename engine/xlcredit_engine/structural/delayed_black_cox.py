"""Black-Cox with delayed information (Yi, Tchernitser and Hurd, Eqs. 25-27).

The solvency ratio was a when last seen, epsilon years ago, and the firm has survived since. This is
RBC-II with v0 = mu epsilon and sigma0 = sigma sqrt(epsilon), but it does not need a > |v0|.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values, elementwise, patch
from xlcredit_engine.model import Effort, Model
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


def _plain_log_survival(t: Values, a: Values, mu: Values, sigma: Values, epsilon: Values) -> Values:
    """For a fit's search, which does not need the relative precision of a tiny PD."""
    both = black_cox.log_survival(np.append(t, 0.0) + epsilon, a, mu, sigma)
    return both[..., :-1] - both[..., -1:]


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
)
