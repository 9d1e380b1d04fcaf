"""The tables of Slosár's chapter 4, and what their stated inputs give."""

from xlcredit.published import Comparison, Misprint
from xlcredit.published.datasets import MOODYS_OBSERVED
from xlcredit_udfs import CDG_PD, LELAND_COUPON, LELAND_LEVERAGE

SOURCE = "Slosár (2018)"

RATINGS = ("Aaa", "Aa", "A", "Baa", "Ba", "B")
RATE, PAYOUT, TAX, COST, KAPPA, NU = 0.06, 0.03, 0.15, 0.30, 0.16, 0.06
# Huang and Huang's estimates, as both tables quote them.
BASE_LEVERAGE = (0.1308, 0.2118, 0.3198, 0.4328, 0.5353, 0.6570)
BASE_SIGMA = (0.3406, 0.2923, 0.2525, 0.2505, 0.3600, 0.5233)
# Table 4.1.
LELAND_LEVERAGES = (0.3757, 0.3007, 0.3145, 0.3814, 0.4552, 0.6358)
LELAND_SIGMA = (0.2363, 0.2741, 0.2737, 0.3165, 0.4449, 0.5783)
# Table 4.2: at the base leverage, and at 60% of it.
CDG_SIGMA = (0.2424, 0.2228, 0.2116, 0.2124, 0.2493, 0.2668)
CDG_REDUCED_SIGMA = (0.2638, 0.2485, 0.2432, 0.2529, 0.3110, 0.3617)

MISPRINTS = (
    Misprint(
        SOURCE,
        "Section 2.3, Collin-Dufresne-Goldstein",
        "Default comes when log leverage reaches zero, not when its target does.",
    ),
    Misprint(SOURCE, "Chapter 4", "The intensity is never written down; we take `a + c*l`."),
    Misprint(
        SOURCE,
        "Tables 4.1 and 4.2",
        "They do not follow from the stated inputs. We show them beside our own calibration.",
    ),
)


def _optimal_leverage(sigma: float) -> float:
    firm = RATE, sigma, TAX, COST, PAYOUT
    return LELAND_LEVERAGE(100, LELAND_COUPON(100, *firm), *firm)


def comparisons() -> list[Comparison]:
    leland = zip(RATINGS, LELAND_LEVERAGES, map(_optimal_leverage, LELAND_SIGMA), strict=True)
    return [
        Comparison(
            SOURCE,
            "Table 4.1: leverage, against the optimal leverage at the table's volatility",
            list(leland),
            "These do not agree: the table does not follow from its stated inputs.",
        ),
        Comparison(
            SOURCE,
            "Table 4.2: Moody's 10-year default rate, against the PD at the table's volatility",
            [
                (
                    rating,
                    MOODYS_OBSERVED[rating][9] / 100,
                    CDG_PD(10, leverage, RATE, sigma, PAYOUT, KAPPA, NU),
                )
                for rating, leverage, sigma in zip(RATINGS, BASE_LEVERAGE, CDG_SIGMA, strict=True)
            ],
            "These do not agree: the table's volatilities do not fit the data it was fitted to.",
        ),
    ]
