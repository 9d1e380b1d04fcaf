"""Kreinin and Sidelnikova's repairs of a generator, and IFRS 9's example of a twelve-month loss."""

from xlcredit.published import Comparison
from xlcredit_udfs import CREDIT_ECL, TRANSITION_GENERATOR
from xlcredit_udfs.cells import Grid

SOURCE = "Kreinin and Sidelnikova (2001)"

# Their Table 2, in percent. The last column is default.
MATRIX: Grid = [
    [89.73, 9.76, 0.48, 0, 0.03, 0, 0, 0],
    [0.92, 88.87, 9.64, 0.36, 0.15, 0.02, 0, 0.04],
    [0.08, 2.24, 90.59, 6.09, 0.77, 0.21, 0, 0.02],
    [0.08, 0.37, 6.02, 85.45, 6.48, 1.30, 0.11, 0.19],
    [0.03, 0.08, 0.46, 4.02, 85.66, 7.88, 0.47, 1.40],
    [0.01, 0.04, 0.16, 0.53, 5.86, 84.06, 2.74, 6.60],
    [0, 0, 0, 1.00, 2.79, 5.38, 65.48, 25.35],
]
# The largest and the mean absolute error of the rebuilt matrix, in units of 1e-4.
ERRORS = {"qog": (4.599, 0.382), "wa": (4.544, 0.395), "da": (6.341, 0.404)}

MISPRINTS = ()


def comparisons() -> list[Comparison]:
    rows = []
    for repair, (largest, mean) in ERRORS.items():
        header, *states = TRANSITION_GENERATOR(MATRIX, f"repair={repair}")
        most, average = (
            [1e4 * state[header.index(name)] for state in states]
            for name in ("max_error", "mean_error")
        )
        rows.append((f"{repair.upper()}, largest error", largest, max(most)))
        rows.append((f"{repair.upper()}, mean error", mean, sum(average) / len(average)))
    loss = CREDIT_ECL([[1, 0.005]], [[1, 1_000_000]], 0.25, 0)[1][1]
    return [
        Comparison(
            SOURCE,
            "The error of each repair of a generator",
            rows,
            "Errors of the rebuilt one-year matrix, in units of 0.0001, over its 64 cells.",
        ),
        Comparison(
            "IFRS 9",
            "Illustrative example 8",
            [("Twelve-month expected credit loss", 1250, loss)],
            "A loan of 1,000,000 with a PD of 0.5% and an LGD of 25%, without discounting.",
        ),
    ]
