"""The inputs of a firm whose short rate is random. A default curve shows none of the rate's."""

from dataclasses import replace

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import (
    BELOW_ONE,
    CORRELATION,
    INTEREST_RATE,
    LGD,
    NON_NEGATIVE,
    POSITIVE,
    Parameter,
    Search,
)
from xlcredit_engine.structural.firm import HELD_RATE

SHORT_RATE = replace(HELD_RATE, meaning="Risk-free short rate today, as a decimal")
RATE_KAPPA = Parameter(
    "rate_kappa", "Speed at which the short rate reverts, per year", NON_NEGATIVE, held=0.5
)
RATE_THETA = Parameter(
    "rate_theta",
    "Risk-neutral level to which the short rate reverts, as a decimal",
    INTEREST_RATE,
    held=0.05,
)
RATE_SIGMA = Parameter(
    "rate_sigma",
    "Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)",
    BELOW_ONE,
    held=0.01,
)
RHO = Parameter("rho", "Correlation of the assets with the short rate", CORRELATION, held=0.0)
VASICEK = (RATE_KAPPA, RATE_THETA, RATE_SIGMA, RHO)

# The numerical models are not solved for a firm that has almost no risk of its own.
SOLVED_SIGMA_SEARCH = Search((0.1, 0.6), (0.04, 2), "log")
BARRIER = Parameter(
    "barrier",
    "Value of the assets at or below which the firm defaults",
    POSITIVE,
    search=Search((0.1, 0.9), (1e-4, 0.999), "log", per="assets"),
)
WRITEDOWN = replace(
    LGD, meaning="The writedown: share of the safe bond's value lost in default, as a decimal"
)
# Below this share of the safe bond, a numerical price's error would show in the spread.
_LEAST_VALUE = 1e-4


def check_spread_is_reliable(share_of_safe: Values, is_solved: Values) -> None:
    if any_true((share_of_safe < _LEAST_VALUE) & is_solved):
        raise DomainError(
            "The bond is worth too little to have a reliable spread: default is all but certain, "
            "and leaves almost nothing. Check the units of money, enter an lgd below 1, or "
            "shorten t."
        )
