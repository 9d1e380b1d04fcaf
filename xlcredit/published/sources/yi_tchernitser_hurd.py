"""Yi, Tchernitser and Hurd (2008), Randomized Structure Model of Credit Spreads."""

import scipy

import xlcredit_udfs
from xlcredit.published import Comparison, Misprint

SOURCE = "Yi, Tchernitser and Hurd (2008)"
BASIS_POINTS = 10_000

# Section 8: Ford on 16 March 2007. The quotes themselves are not printed.
TENORS = (0.25, 1, 2, 3, 4, 5, 7, 10)
RATE = 0.0518
TABLE_1 = {
    "Merton": {"y0": 1.4852, "mu": -0.2449, "sigma": 0.7703},
    "RM-II": {"y0": 0.4926, "mu": -0.1432, "sigma": 0.2825, "sigma0": 0.2045},
    "Black-Cox": {"y0": 1.9588, "mu": -0.3220, "sigma": 0.6288},
    "RBC-II": {"a": 0.4615, "v0": 0.2402, "mu": -0.0417, "sigma": 0.2030, "sigma0": 0.2162},
}
# The function that takes a horizon and then each row's parameters, in the order above.
SPREAD_FUNCTIONS = {
    "Merton": "SOLVENCY_MERTON_SPREAD",
    "RM-II": "RM2_SPREAD",
    "Black-Cox": "BC_SPREAD",
    "RBC-II": "RBC2_SPREAD",
}
MAE_BP = {"Merton": 30, "RM-II": 15, "Black-Cox": 68, "RBC-II": 7}
THREE_MONTH_BP = {"Merton": 0.3709, "RM-II": 83.327, "Black-Cox": 4, "RBC-II": 89}
PEAK_SIGMA0 = 0.4167


MISPRINTS = tuple(
    Misprint(SOURCE, place, correction)
    for place, correction in (
        (
            "Section 5.1, the spread of RM-I",
            "The second normal term drops sigma0^2 from its numerator. The recovery above it is "
            "right, and we use that.",
        ),
        (
            "Section 5.2, the equation for the peak sigma0",
            "It is garbled. With d = y0 / sigma0 it should be (d^2 - 1) Phi(d) + d phi(d) = 0, "
            "which gives the printed 0.4167.",
        ),
        ("Eq. 22", "It is the sum of the two bivariate terms, over Phi(y0 / sigma0)."),
        (
            "Table 1, Black-Cox",
            "The row gives a 3-month spread of 0.00009 bp against the text's 4 bp, and 1,889 bp at "
            "10 years where the other rows give about 700. We show it as printed.",
        ),
    )
)


def spread_bp(model: str, t: float) -> float:
    """The spread that a row of Table 1 gives."""
    function = getattr(xlcredit_udfs, SPREAD_FUNCTIONS[model])
    return float(BASIS_POINTS * function(t, *TABLE_1[model].values()))


def comparisons() -> list[Comparison]:
    peak = scipy.optimize.minimize_scalar(
        lambda sigma0: -xlcredit_udfs.RM2_SPREAD(0, 0.35, 0.01, 0.12, sigma0), bounds=(0.1, 1)
    )
    return [
        Comparison(
            SOURCE,
            "Three-month spreads from Table 1, in basis points",
            [(model, figure, spread_bp(model, 0.25)) for model, figure in THREE_MONTH_BP.items()],
            "The parameters are printed to four decimals. The Black-Cox row is a misprint.",
        ),
        Comparison(
            SOURCE,
            "The noise at which RM-II's short spread peaks",
            [("sigma0, for y0 = 0.35 and sigma = 0.12", PEAK_SIGMA0, float(peak.x))],
        ),
    ]
