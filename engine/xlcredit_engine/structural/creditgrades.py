"""CreditGrades (Finger, 2002): first passage of driftless assets to an uncertain barrier.

Assets are equity + mean_recovery * debt. The barrier's uncertainty acts as a head start of
(barrier_vol / sigma)^2 years, with no conditioning on survival, so the PD at t = 0 is not zero.
"""

import numpy as np

from xlcredit_engine.arrays import Kernel, Values, in_blocks_of
from xlcredit_engine.model import Model
from xlcredit_engine.numerics.quadrature import graded_rule
from xlcredit_engine.parameters import NON_NEGATIVE, POSITIVE, Domain, Parameter, Search
from xlcredit_engine.structural import black_cox

PARAMETERS = (
    Parameter(
        "equity",
        "Share price, or the market value of all equity",
        POSITIVE,
        search=Search((0.1, 30), (1e-4, 1e6), "log", per="debt"),
    ),
    Parameter(
        "equity_vol",
        "Volatility of equity, as a decimal",
        POSITIVE,
        search=Search((0.1, 1.5), (1e-3, 50), "log"),
    ),
    Parameter("debt", "Debt per share, or all debt: the same basis as equity", POSITIVE, held=1.0),
    Parameter(
        "mean_recovery",
        "Mean recovery on all of the firm's debt, which sets the barrier",
        Domain("a decimal above 0, up to 1", 0, 1, includes_high=True),
        default=0.5,
    ),
    Parameter(
        "barrier_vol",
        "Standard deviation of the barrier's logarithm",
        NON_NEGATIVE,
        default=0.3,
        search=Search((0.05, 1), (1e-4, 5), "log"),
    ),
)


def _with_head_start(kernel: Kernel) -> Kernel:
    def shifted(
        t: Values,
        equity: Values,
        equity_vol: Values,
        debt: Values,
        mean_recovery: Values,
        barrier_vol: Values,
    ) -> Values:
        barrier = mean_recovery * debt
        sigma = equity_vol * equity / (equity + barrier)
        distance = np.log1p(equity / barrier) + barrier_vol**2
        return kernel(t + (barrier_vol / sigma) ** 2, distance, -(sigma**2) / 2, sigma)

    return shifted


pd = _with_head_start(black_cox.pd)
log_survival = _with_head_start(black_cox.log_survival)


@in_blocks_of(128)
def par_spread(t: Values, rate: Values, recovery: Values, *values: Values) -> Values:
    """The par spread of a swap with a continuous premium.

    The document's closed form divides 0 by 0 at a zero rate and turns complex below it, so the
    two legs are integrated instead.
    """
    nodes, weights = graded_rule(16, 10)
    times = np.multiply.outer(t, nodes)
    discount = np.exp(-np.expand_dims(rate, -1) * times)
    logs = log_survival(times, *(np.expand_dims(value, -1) for value in values))
    annuity = t * ((discount * np.exp(logs)) @ weights)
    waiting = t * ((discount * -np.expm1(logs)) @ weights)
    protection = np.exp(-rate * t) * pd(t, *values) + rate * waiting
    barrier_is_known = values[-1] == 0
    at_zero = np.where(barrier_is_known, 0.0, np.inf)
    return np.where(t == 0, at_zero, (1 - recovery) * protection / annuity)


MODEL = Model(
    "creditgrades", "CreditGrades", PARAMETERS, pd, log_survival=log_survival, compared_on=("pd",)
)
