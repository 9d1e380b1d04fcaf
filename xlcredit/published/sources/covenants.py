"""Slosár's first-passage bonds (section 2.3), for which the source prints no figures."""

from xlcredit.published import Comparison, Misprint
from xlcredit.published.sources.firm_value import SOURCE

MISPRINTS = (
    Misprint(
        SOURCE,
        "Section 2.3, Black and Cox",
        "A covenant raises the PD but protects the bond: spreads are not always above Merton's.",
    ),
    Misprint(
        SOURCE,
        "Section 2.3, Briys and de Varenne's payoff",
        "Without default the bond pays its face, not the assets.",
    ),
)


def comparisons() -> list[Comparison]:
    return []
