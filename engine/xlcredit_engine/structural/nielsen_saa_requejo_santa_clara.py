"""Nielsen, Saá-Requejo and Santa-Clara (1993): a random barrier (Slosár, section 2.3).

The barrier is the market value of the liabilities, so it earns the short rate as the assets do,
and the solvency ratio ln(assets / barrier) is a Brownian motion with a constant risk-neutral
drift. Under the forward measure its covariance with the Vasicek rate adds a drift that fades
toward maturity. Where there is none, the PD is that of Black and Cox.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics import gaussian_passage
from xlcredit_engine.parameters import (
    CORRELATION,
    INTEREST_RATE,
    NON_NEGATIVE,
    Parameter,
    Rule,
    Search,
)
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.firm import ASSETS, PAYOUT, SIGMA
from xlcredit_engine.structural.short_rate import BARRIER, SHORT_RATE, VASICEK

PARAMETERS = (
    ASSETS,
    replace(BARRIER, meaning="Market value today of the liabilities, which is the default barrier"),
    SHORT_RATE,
    # A default curve shows only the ratio's distance and drift, each over its volatility.
    replace(SIGMA, held=0.25),
    *VASICEK,
    Parameter(
        "barrier_sigma", "Volatility of the barrier per year, as a decimal", NON_NEGATIVE, held=0.05
    ),
    Parameter("barrier_rho", "Correlation of the barrier with the assets", CORRELATION, held=0.0),
    Parameter(
        "barrier_rate_rho", "Correlation of the barrier with the short rate", CORRELATION, held=0.0
    ),
    replace(PAYOUT, default=None, held=0.0),
    Parameter(
        "barrier_payout",
        "Share of the liabilities paid out each year, net of new borrowing, as a decimal",
        INTEREST_RATE,
        search=Search((-0.05, 0.15), (-0.9, 0.9)),
    ),
)


def pd(t: Values, *firm: Values, forward: bool = True) -> Values:
    assets, barrier, _, sigma, kappa, _, rate_sigma, rho, own_sigma, _, own_rho, *payouts = firm
    x0 = np.maximum(np.log(assets / barrier), 0.0)
    drift = payouts[1] - payouts[0] + (own_sigma**2 - sigma**2) / 2
    volatility = np.sqrt(_variance(*firm))
    correlation = np.clip((rho * sigma - own_rho * own_sigma) / volatility, -1, 1)
    is_plain = correlation * rate_sigma * forward == 0
    process = gaussian_passage.Process(
        x0, drift, 0.0, volatility, kappa, correlation, 0.0, rate_sigma
    )
    solved = gaussian_passage.probability(np.where(is_plain, 0.0, t), process)
    value = np.where(is_plain, black_cox.pd(t, x0, drift, volatility), solved)
    return np.where(_is_correlation(*firm), value, np.nan)[()]


def _variance(*firm: Values) -> Values:
    sigma, own_sigma, together = firm[3], firm[8], firm[9]
    return (sigma - own_sigma) ** 2 + 2 * (1 - together) * sigma * own_sigma


def _is_correlation(*firm: Values) -> Values:
    rho, together, own_rho = firm[7], firm[9], firm[10]
    return rho**2 + together**2 + own_rho**2 - 2 * rho * together * own_rho <= 1 + 1e-12


MODEL = Model(
    "nss",
    "Nielsen, Saá-Requejo and Santa-Clara",
    PARAMETERS,
    pd,
    rules=(
        Rule(
            _is_correlation,
            "No three risks can have the correlations rho, barrier_rho and barrier_rate_rho "
            "together. Move one of them toward the product of the other two.",
        ),
        Rule(
            lambda *firm: _variance(*firm) > 0,
            "The barrier moves exactly as the assets do, so their ratio has no risk. Lower "
            "barrier_rho, or make barrier_sigma differ from sigma.",
        ),
    ),
    effort=Effort(candidates=48, regions=3, first_starts=2, iterations=40, step=1e-5),
    # Its inputs for the short rate and the barrier are the user's to give.
    compared_on=(),
)
