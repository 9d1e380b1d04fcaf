"""What the stochastic-intensity models have in common: their parameters, and their curves."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.intensity.factors import FactorSum
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import BELOW_ONE, NON_NEGATIVE, Parameter, Search
from xlcredit_engine.structural.short_rate import RATE_KAPPA, RATE_THETA, SHORT_RATE

LAMBDA0 = Parameter(
    "lambda0",
    "Default intensity today, per year, as a decimal",
    NON_NEGATIVE,
    search=Search((1e-3, 0.3), (0, 50), "linear"),
)
KAPPA = Parameter(
    "kappa",
    "Speed at which the intensity reverts, per year",
    NON_NEGATIVE,
    search=Search((0.02, 3), (1e-4, 50), "log"),
)
THETA = Parameter(
    "theta",
    "Level to which the intensity reverts, as a decimal",
    NON_NEGATIVE,
    # A hazard that rises steadily has a tiny kappa, and so a huge theta.
    search=Search((1e-3, 0.5), (1e-8, 1e5), "log"),
)
SIGMA_SEARCH = Search((0.02, 0.8), (1e-4, 5), "log")
SIGMA = Parameter(
    "sigma",
    "Volatility: the intensity's is sigma times its square root",
    NON_NEGATIVE,
    search=SIGMA_SEARCH,
)
CIR_INTENSITY = (LAMBDA0, KAPPA, THETA, SIGMA)
CIR_RATE = (
    replace(SHORT_RATE, domain=BELOW_ONE),
    RATE_KAPPA,
    replace(RATE_THETA, domain=BELOW_ONE),
    Parameter(
        "rate_sigma",
        "Volatility: the short rate's is rate_sigma times its square root",
        BELOW_ONE,
        held=0.05,
    ),
)


@dataclass(frozen=True, eq=False)
class FactorModel(Model):
    """A model whose intensity is the `FactorSum` that `factors` makes of its parameters."""

    factors: Callable[..., FactorSum] = field(kw_only=True)


def factor_model(
    name: str,
    title: str,
    parameters: tuple[Parameter, ...],
    factors: Callable[..., FactorSum],
    **more: Any,
) -> FactorModel:
    def log_survival(t: Values, *values: Values) -> Values:
        return factors(*values).log_survival(t)

    def pd(t: Values, *values: Values) -> Values:
        return -np.expm1(log_survival(t, *values))

    def hazard(t: Values, *values: Values) -> Values:
        return factors(*values).hazard(t)

    return FactorModel(name, title, parameters, pd, hazard, log_survival, factors=factors, **more)
