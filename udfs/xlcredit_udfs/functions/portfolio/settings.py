"""The settings of a book's loss, for its functions, its command and its template."""

from collections.abc import Mapping
from typing import Any

from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import FRACTION, Domain
from xlcredit_engine.portfolio.capital import LEVEL
from xlcredit_udfs.arguments import Scalar, Text

COPULAS = ("gaussian", "t")

CONFIDENCE = Scalar(
    "level",
    "Confidence level of the VaR and the shortfall",
    LEVEL,
    Domain("a decimal from 0.5 to 0.999999 (0.999 for 99.9%)", 0.5, 0.999999, True, True),
)
COPULA_SETTINGS = (
    Text("copula", "How defaults depend on each other; t has fatter tails", COPULAS[0], COPULAS),
    Scalar(
        "dof",
        "Degrees of freedom of the t copula",
        None,
        Domain("from 2 to 1000", 2, 1e3, True, True),
    ),
)
BOOK_SETTINGS = (
    Scalar(
        "rho",
        "Asset correlation of names that have none; by default Basel's for a corporate",
        None,
        FRACTION,
    ),
    Scalar("lgd", "Loss given default of loans that have none", None, FRACTION),
    *COPULA_SETTINGS,
)


def dof_of(options: Mapping[str, Any]) -> float | None:
    """None stands for the Gaussian copula."""
    if options["copula"] == "t" and options["dof"] is None:
        raise InputError("The t copula needs its degrees of freedom. Give dof, such as 5.")
    if options["copula"] != "t" and options["dof"] is not None:
        raise InputError("dof belongs to the t copula. Set copula to t, or leave dof out.")
    return options["dof"]
