"""Slosár's section 3.4, which has misprints but no tables."""

from xlcredit.published import Comparison, Misprint

SOURCE = "Slosár (2018)"

MISPRINTS = (
    Misprint(
        SOURCE,
        "Section 3.4, CIR",
        "`gamma^2` is `kappa^2 + 2 sigma^2`, `A` lacks a factor 2, and both denominators should "
        "be `2 gamma + (kappa + gamma)(exp(gamma t) - 1)`.",
    ),
    Misprint(
        SOURCE,
        "Section 3.4, Feller's condition",
        "It is `2 kappa theta >= sigma^2`, not `4 kappa theta > sigma^2`, and the survival "
        "probability does not need it.",
    ),
    Misprint(
        SOURCE,
        "Section 3.4, Vasicek",
        "The left side should be `d lambda`. `kappa` is the speed of reversion and `theta` the "
        "level; the text has them the other way round.",
    ),
)


def comparisons() -> list[Comparison]:
    return []
