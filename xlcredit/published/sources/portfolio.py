"""Basel II's illustrative risk weights."""

from xlcredit.published import Comparison, Misprint
from xlcredit_udfs import BASEL_RW

MISPRINTS: tuple[Misprint, ...] = ()

BASEL = "Basel Committee (2006)"
# Annex 5, in percent, at an LGD of 45% and a maturity of 2.5 years.
BASEL_CLASSES = {
    "corporate": ("corporate", None),
    "turnover of 5 million": ("corporate", 5),
    "mortgage": ("mortgage", None),
    "other retail": ("retail", None),
    "revolving": ("revolving", None),
}
BASEL_WEIGHTS = {
    0.03: (14.44, 11.30, 4.15, 4.45, 0.98),
    0.25: (49.47, 39.01, 21.30, 21.15, 5.76),
    1.00: (92.32, 72.40, 56.40, 45.77, 17.22),
    5.00: (149.86, 112.27, 148.22, 66.42, 54.75),
    20.00: (238.23, 188.42, 253.12, 100.28, 117.99),
}


def basel_weights() -> Comparison:
    rows = [
        (f"PD {pd:g}%, {name}", weight, 100 * BASEL_RW(pd / 100, 0.45, 2.5, *terms))
        for pd, weights in BASEL_WEIGHTS.items()
        for (name, terms), weight in zip(BASEL_CLASSES.items(), weights, strict=True)
    ]
    return Comparison(BASEL, "Annex 5: risk weights in percent", rows)


def comparisons() -> list[Comparison]:
    return [basel_weights()]
