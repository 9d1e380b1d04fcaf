"""Avellaneda and Zhu (2001), Modeling the distance-to-default process of a firm."""

from xlcredit.published import Comparison, Misprint
from xlcredit_udfs import BARRIER_CALIBRATE, BARRIER_FORWARD_PD, BARRIER_LAYER, BARRIER_PD

SOURCE = "Avellaneda and Zhu (2001)"
YEARS = range(1, 11)
# Banks' probabilities of default in each year, by rating and expected recovery in percent.
TABLE_1 = {
    ("AAA", 30): (0.0052, 0.0097, 0.0119, 0.0135, 0.0150, 0.0164, 0.0176, 0.0188, 0.0203, 0.0220),
    ("AAA", 50): (0.0073, 0.0136, 0.0166, 0.0190, 0.0210, 0.0229, 0.0246, 0.0264, 0.0284, 0.0307),
    ("AAA", 70): (0.0122, 0.0227, 0.0277, 0.0316, 0.0351, 0.0382, 0.0410, 0.0439, 0.0473, 0.0512),
    ("BAA1", 50): (0.0222, 0.0285, 0.0315, 0.0339, 0.0360, 0.0380, 0.0396, 0.0415, 0.0437, 0.0466),
}
# The probability of default in each year after year 5, at 50% recovery.
FORWARD_START = 5
TABLE_2 = {
    "AAA": (0.244002, 0.165700, 0.096906, 0.068161, 0.053285),
    "BAA1": (0.301495, 0.182113, 0.103299, 0.071312, 0.055123),
}
# Section 5's example: t0, the PD and the density there, and the layer that matches them.
LAYER_INPUTS = (0.5, 0.01, 0.02)
LAYER = {"alpha": 1.044, "beta": 1.949}
# Eq. 32, as distances and volatilities.
VOLATILITY = ((0.0, 1.0), (2.0, 1.0), (4.0, 0.5))

MISPRINTS = (
    Misprint(
        SOURCE,
        "Table 1",
        "The figures rise, so they look cumulative, but each is for its own year: basis=marginal.",
    ),
    Misprint(
        SOURCE,
        "Eq. 29",
        "The grid puts its zero half a cell below the barrier, an error of first order. Ours has "
        "a node on the barrier.",
    ),
    Misprint(SOURCE, "Eq. 32", "Its x is read as the distance above the barrier."),
    Misprint(
        SOURCE,
        "Table 2",
        "The figures are unconditional yearly probabilities, and are not converged: AAA's first "
        "is 0.2570, not 0.2440.",
    ),
)


def curve(rating: str, recovery: int = 50) -> list[list[float]]:
    return [[year, pd] for year, pd in zip(YEARS, TABLE_1[rating, recovery], strict=True)]


def comparisons() -> list[Comparison]:
    layer = dict(BARRIER_LAYER(*LAYER_INPUTS)[1:])
    repriced, forward = [], []
    for (rating, recovery), figures in TABLE_1.items():
        result = BARRIER_CALIBRATE(curve(rating, recovery), "basis=marginal")
        pds = [0.0, *BARRIER_PD(list(YEARS), result)]
        repriced += [
            (f"{rating}, {recovery}% recovery, year {year}", figure, pds[year] - pds[year - 1])
            for year, figure in zip(YEARS, figures, strict=True)
        ]
    for rating, printed in TABLE_2.items():
        rows = BARRIER_FORWARD_PD(curve(rating), FORWARD_START, "basis=marginal")[1:]
        forward += [
            (f"{rating}, year {t:g}", figure, ours)
            for (t, _, ours), figure in zip(rows, printed, strict=True)
        ]
    return [
        Comparison(
            SOURCE,
            "Section 5: the initial layer",
            [(name, figure, layer[name]) for name, figure in LAYER.items()],
            "The paper prints three decimals.",
        ),
        Comparison(
            SOURCE,
            "Table 1: yearly default probabilities",
            repriced,
            "Ours are BARRIER_PD at the barrier that was calibrated to the table.",
        ),
        Comparison(
            SOURCE,
            "Table 2: forward default probabilities",
            forward,
            "Ours are converged. The paper's come from a grid of 400 points and 20 steps a year, "
            "and are 5% and 8% lower in the first year.",
        ),
    ]
