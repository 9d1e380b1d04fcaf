"""Katz and Shokhirev's tables beside ours. Lei and Hawkins' tables are not available to us."""

from xlcredit.published import Comparison, Misprint
from xlcredit.published.datasets import (
    KATZ_SHOKHIREV_TABLE_1,
    KATZ_SHOKHIREV_TABLE_2,
    SP_OBSERVED,
    as_table,
)
from xlcredit_udfs import CREDIT_CURVE, CREDIT_FIT_TABLE

SOURCE = "Katz and Shokhirev (2010)"
_TITLES = {"bc": "Black-Cox", "ebc": "extended"}
_YEARS = (1, 2, 3, 5, 10, 15, 20)
# Unrounded parameters that give the model columns of Table 1; Table 2 prints two decimals.
_BEHIND_TABLE_1 = {
    ("B", "bc"): (2.0690, 0.2254, 1),
    ("B", "ebc"): (1.0903, 0.1435, 0.2431, 1),
    ("BB", "bc"): (2.8551, 0.2404, 1),
    ("BB", "ebc"): (1.7223, 0.1493, 0.1715, 1),
}

MISPRINTS = (
    Misprint(SOURCE, "Eq. 41", "`2a + 2k` should be `2a + 4k`, as Eq. 19 implies."),
    Misprint(SOURCE, "Eq. 40", "Its spread is the hazard rate: `EBC_HAZARD`, not `EBC_SPREAD`."),
    Misprint(SOURCE, "Eq. 37", "The last line drops the second term, which we keep."),
    Misprint(
        SOURCE, "Eq. 35", "It is not CreditGrades' own formula, which `CREDITGRADES_PD` follows."
    ),
    Misprint(
        SOURCE, "Eq. 26", "Unnormalised, it gives a PD above 0 at t = 0; we condition on survival."
    ),
)


def comparisons() -> list[Comparison]:
    table_1, table_2 = [], []
    for (rating, model), printed in KATZ_SHOKHIREV_TABLE_2.items():
        label = f"{rating}, {_TITLES[model]}"
        for t, pd in CREDIT_CURVE(model, _YEARS, _BEHIND_TABLE_1[rating, model])[1:]:
            published = KATZ_SHOKHIREV_TABLE_1[rating, model][int(t) - 1]
            table_1.append((f"{label}, year {t:g}", published, 100 * pd))
        header, row = CREDIT_FIT_TABLE(model, as_table({rating: SP_OBSERVED[rating]}))
        ours = dict(zip(header, row, strict=True))
        ours["rmsd"] = 100 * ours["rmse"]
        table_2 += [(f"{label}, {name}", value, ours[name]) for name, value in printed.items()]
    return [
        Comparison(
            SOURCE,
            "Table 1: the models' cumulative PDs, percent",
            table_1,
            "Ours are at the unrounded parameters behind the printed columns, which were recovered "
            "by fitting those columns. Table 2's rounded ones miss them by up to a point.",
        ),
        Comparison(
            SOURCE,
            "Table 2: fitted parameters, and the RMSD in points",
            table_2,
            "Ours are plain least squares. The paper does not state its weights, and its RMSDs "
            "for BB are not those of its own columns (0.511 and 0.299), which ours improve on.",
        ),
    ]
