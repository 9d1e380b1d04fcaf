"""Zero-coupon bonds with a safety covenant: Black and Cox, and Briys and de Varenne."""

from xlcredit_engine.arrays import Kernel
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import TIME
from xlcredit_engine.structural import black_cox_bond, briys_de_varenne
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.firm_arguments import CATEGORY
from xlcredit_udfs.model_functions import numbers


def _family(
    model: Model, early_pd: Kernel, price: Kernel, example: tuple[float, ...], measure: str
) -> list[Function]:
    details = f"Each t is a different maturity of the debt, so this can fall as t rises. {measure}"
    rows = [
        ("PD", "Probability of default at or before the debt's maturity t", model.pd, details),
        ("EARLY_PD", "Probability that the covenant is breached before t", early_pd, details),
        ("PRICE", "Price of the zero-coupon bond per 1 of face", price, ""),
        (
            "SPREAD",
            "Zero-coupon yield spread, with the model's own recovery",
            model.spread,
            "A firm that is at or below its barrier is wound up today.",
        ),
    ]
    return [
        Function(
            f"{model.name.upper()}_{name}",
            CATEGORY,
            f"{summary}, in the {model.title} model.",
            numbers(TIME, *model.parameters),
            kernel,
            example,
            note,
        )
        for name, summary, kernel, note in rows
    ]


FUNCTIONS = [
    *_family(
        black_cox_bond.MODEL,
        black_cox_bond.early_pd,
        black_cox_bond.price,
        (5, 140, 100, 0.05, 0.25, 0.7, 0.05),
        "It is risk-neutral; for a real-world figure, pass the assets' expected return as rate.",
    ),
    *_family(
        briys_de_varenne.MODEL,
        briys_de_varenne.early_pd,
        briys_de_varenne.price,
        (5, 140, 100, 0.05, 0.2, 0.2, 0.06, 0.02, -0.25, 0.9, 0.8, 0.8),
        "It is under the forward measure of t, the one that prices the bond.",
    ),
]
