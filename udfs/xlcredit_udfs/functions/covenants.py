"""Zero-coupon bonds with a safety covenant: Black and Cox, and Briys and de Varenne."""

from xlcredit_engine.arrays import Kernel
from xlcredit_engine.structural import black_cox_bond, briys_de_varenne
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    PRICE_SUMMARY,
    ModelFamily,
)

CATEGORY = "Covenants"


def _bonds(family: ModelFamily, early_pd: Kernel, price: Kernel, measure: str) -> list[Function]:
    details = f"Each t is a different maturity of the debt, so this can fall as t rises. {measure}"
    return [
        family.function(
            "PD",
            "Probability of default at or before the debt's maturity t",
            family.model.pd,
            details=details,
        ),
        family.function(
            "EARLY_PD",
            "Probability that the covenant is breached before t",
            early_pd,
            details=details,
        ),
        family.function("PRICE", PRICE_SUMMARY, price),
        family.curve(
            "SPREAD",
            "The model has its own recovery. A firm that is at or below its barrier is wound up "
            "today.",
        ),
    ]


FUNCTIONS = [
    *_bonds(
        ModelFamily.of(black_cox_bond.MODEL, CATEGORY, (5, 140, 100, 0.05, 0.25, 0.7, 0.05)),
        black_cox_bond.early_pd,
        black_cox_bond.price,
        "It is risk-neutral; for a real-world figure, pass the assets' expected return as rate.",
    ),
    *_bonds(
        ModelFamily.of(
            briys_de_varenne.MODEL,
            CATEGORY,
            (5, 140, 100, 0.05, 0.2, 0.2, 0.06, 0.02, -0.25, 0.9, 0.8, 0.8),
        ),
        briys_de_varenne.early_pd,
        briys_de_varenne.price,
        "It is under the forward measure of t, the one that prices the bond.",
    ),
]
