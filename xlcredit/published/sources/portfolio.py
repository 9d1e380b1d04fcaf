"""Basel II's illustrative risk weights, and Hull's examples of a tranche and a basket."""

from xlcredit.published import Comparison, Misprint
from xlcredit_udfs import BASEL_RW, BASKET_SPREAD, TRANCHE_SPREAD

MISPRINTS: tuple[Misprint, ...] = ()

HULL = "Hull, Options, Futures and Other Derivatives"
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


def hulls_swaps() -> Comparison:
    tranche = TRANCHE_SPREAD(5, 0.008297, 0.4, 0.035, 0.15, 0.03, 0.06, names=125)
    basket = BASKET_SPREAD(5, 0.02, 0.4, 0.05, 0.3, 3, names=10, frequency=1)
    rows = [
        ("Example 25.2: the 3-6% tranche of 125 names", 348.0, 10_000 * tranche),
        ("Example 25.3: the third default of 10", 153.0, 10_000 * basket),
    ]
    return Comparison(HULL, "Spreads in basis points", rows)


def comparisons() -> list[Comparison]:
    return [basel_weights(), hulls_swaps()]
