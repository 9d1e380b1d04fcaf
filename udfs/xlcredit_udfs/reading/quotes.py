"""CDS quotes that are not par spreads: upfronts and quoted spreads, with their coupons."""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading.curve_checks import first_in_each_row
from xlcredit_udfs.reading.curve_table import PAR, QUOTED, UPFRONT
from xlcredit_udfs.reading.figures import Figures


def with_contract_terms(figures: Figures, quantity: str, coupon: float | None) -> dict[str, Array]:
    """The `per_quote` of a `CurveTable`. `coupon` is one that is stated for the whole table."""
    hints = figures.body.block.hints
    is_upfront = figures.are("upfront", "price") & np.isfinite(figures.values)
    if quantity != "cds":
        if is_upfront.any() and quantity == "spread":
            raise InputError(
                f"The figures in {hints.name} are upfronts, and spreads are needed. Bootstrap "
                f"them first, or add {hints.remedy('map', 'spread=*')} if they are spreads."
            )
        return {}
    terms = {name: each for name, each in figures.per_quote.items() if name == "maturity"}
    coupons = figures.per_quote.get("coupon", np.full(is_upfront.shape, coupon or np.nan))
    is_quoted = figures.are("quoted") & np.isfinite(figures.values + coupons)
    if not (is_upfront | is_quoted).any():
        return terms
    if np.isnan(coupons).all():
        raise InputError(
            f"The figures in {hints.name} are upfronts, which need their fixed coupon. Add a "
            f"column headed coupon, or {hints.remedy('map', 'coupon=100bp', 'coupon=500bp')}."
        )
    for i, j in first_in_each_row(is_upfront & np.isnan(coupons)):
        figures.faults.setdefault(i, f"{figures.where(i, j)} is an upfront with no coupon. Add it.")
    figures.per_quote["coupon"] = coupons
    kinds = np.select([is_upfront, is_quoted], [UPFRONT, QUOTED], PAR).astype(float)
    return terms | {"kind": kinds, "coupon": coupons}
