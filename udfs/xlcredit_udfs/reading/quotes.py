"""CDS quotes that are not par spreads: upfronts and quoted spreads, with their coupons."""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading import headers, measures
from xlcredit_udfs.reading.curve_checks import first_in_each_row
from xlcredit_udfs.reading.curve_table import PAR, QUOTED, UPFRONT
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.notation import UNITS

_MOST_POINTS, _SAMPLE, _MOST_KINDS = 100, 1000, 8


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
    _question_quoted(figures, coupons)
    if not (is_upfront | is_quoted).any():
        _question_par(figures, coupon is not None)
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


def _question_quoted(figures: Figures, coupons: Array) -> None:
    """A quoted spread with no coupon can only be taken for a par spread, which is near it."""
    lacking = figures.are("quoted") & np.isfinite(figures.values) & np.isnan(coupons)
    if lacking.any() and np.isnan(coupons).all():
        remedy = figures.body.block.hints.remedy("map", "coupon=100bp", "coupon=500bp")
        figures.body.notes.append(
            f"Took the quoted spreads for par spreads. To convert them, add {remedy}."
        )
        return
    for i, j in first_in_each_row(lacking):
        figures.doubts[i] = (
            *figures.doubts.get(i, ()),
            f"{figures.where(i, j)} is a quoted spread with no coupon, and was taken for a par "
            "spread: add its coupon",
        )


def _question_par(figures: Figures, has_coupon: bool) -> None:
    """Figures that nothing names are par spreads, unless the table hints at upfronts."""
    body, hints = figures.body, figures.body.block.hints
    is_in_bp = np.maximum(figures.cell_units, figures.header_units) == UNITS.index("bp")
    may_be_points = ~is_in_bp & (np.abs(figures.values) <= _MOST_POINTS)
    if not (measures.are_vague(figures.measures) & may_be_points).any():
        return
    has_coupon |= any(headers.is_plainly(label, "coupon") for label in body.labels)
    if has_coupon or _names_upfronts(figures):
        body.block.account.warn(
            f"the table has {'a coupon' if has_coupon else 'rows marked as upfronts'}, but its "
            "figures were read as par spreads: say what they are with "
            f"{hints.remedy('map', 'spread=*', 'quoted=*', 'upfront=*')}, or with a column 'type' "
            "that holds par, quoted or upfront"
        )


def _names_upfronts(figures: Figures) -> bool:
    block = figures.body.block
    columns = (set(block.column(j, 0, _SAMPLE)) for j in range(block.width))
    words = (cell for cells in columns if len(cells) <= _MOST_KINDS for cell in cells)
    return any(measures.label_of_kind(cell).measure == "upfront" for cell in words)
