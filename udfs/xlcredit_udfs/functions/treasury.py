"""The risk-free curve from government bonds, or from their par yields."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import InputError
from xlcredit_engine.instruments.bond_fit import BondMarket
from xlcredit_engine.instruments.hull_white import bootstrap_discount
from xlcredit_udfs.cells import Grid, is_empty, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.bond_fit import (
    BOND_COLUMNS,
    BOND_OPTIONS,
    BONDS,
    EXAMPLE_BONDS,
    SETTLEMENT,
    bond_quotes,
    left_out,
    summary,
)
from xlcredit_udfs.functions.bonds import CATEGORY
from xlcredit_udfs.functions.cds.terms import note_column
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.rate_terms import RateTerms
from xlcredit_udfs.reading.rates import KINDS, read_rates
from xlcredit_udfs.text import to_number

_BOND_HEADER = re.compile(r"price|(?<!zero.)coupon|cpn", re.IGNORECASE)
_LOWEST_FORWARD = -0.1
# In percent.
_HIGHEST_YIELD = 25.0


def _holds_par_yields(grid: Grid) -> bool:
    """Bonds have a header that says so, or else three columns of figures."""
    if any(isinstance(cell, str) and _BOND_HEADER.search(cell) for row in grid for cell in row):
        return False
    rows = [cells for row in grid if (cells := [cell for cell in row if not is_empty(cell)])]
    if len(rows[0]) < 3 or any(to_number(cell) is None for cell in rows[0][1:3]):
        return True
    # A row of rising tenors over a row of yields is no pair of bonds.
    tenors, yields = (np.array(list(map(to_number, rows[i])), dtype=float) for i in (0, -1))
    return len(rows) == 2 and bool((np.diff(tenors) > 0).all() and (yields < _HIGHEST_YIELD).all())


def _zero_curve(grid: Grid, trade_date: date | None, options: Mapping[str, Any]) -> Grid:
    if _holds_par_yields(grid):
        return _from_par_yields(grid, trade_date, options)
    quotes = bond_quotes(grid, trade_date, options)
    maturities = np.array([bond.maturity for bond in quotes.bonds])
    notes, warnings = quotes.notes, [*left_out(quotes), *quotes.warnings]
    if np.diff(maturities).all():
        if quotes.faults:
            raise quotes.faults[0]
        curve = bootstrap_discount(quotes.bonds, quotes.prices, quotes.names)
        return _zero_table(curve, note_column(len(curve.knots), notes, warnings))
    # With no recovery and no interest, the hazard that fits is the forward rate.
    market = BondMarket(quotes.bonds, quotes.prices, 0.0, DiscountCurve.flat(0.0))
    fit = replace(market, lowest=_LOWEST_FORWARD).fit(np.zeros(len(maturities), dtype=bool))
    curve = DiscountCurve(fit.curve.times, fit.curve.rates)
    notes = ["Maturities repeat, so this is a best fit.", summary(fit), *notes]
    return _zero_table(curve, note_column(len(curve.knots), notes, warnings))


def _from_par_yields(grid: Grid, trade_date: date | None, options: Mapping[str, Any]) -> Grid:
    table = read_rates(grid, Hints.from_options(options))
    if table.kind != "treasury" and (table.stated_kind or table.kind == "discount"):
        raise InputError(
            f"The range holds {KINDS[table.kind]}, not bonds or par yields. Use it as the rate "
            "itself, or give it to RATE_CURVE."
        )
    terms = RateTerms({"frequency": options["frequency"]})
    discounting = Discounting(replace(table, kind="treasury", currency="").on(trade_date), terms)
    curve, notes = discounting.curve(trade_date), [f"Read {discounting.description()}."]
    return _zero_table(
        curve, note_column(len(curve.knots), [*notes, *table.notes], table.warnings_on(trade_date))
    )


def _zero_table(curve: DiscountCurve, notes: list[str]) -> Grid:
    t = curve.knots
    zero_rates = -curve.log_discount(t) / t
    return table_of({"t": t, "zero_rate": zero_rates, "discount": curve.discount(t), "note": notes})


FUNCTIONS = [
    Function(
        "TREASURY_BOOTSTRAP",
        CATEGORY,
        "A zero curve from par yields, or from the prices of bonds free of default, to use as any "
        "function's rate.",
        (replace(BONDS, help=f"{BONDS.help}; or tenors and par yields"), SETTLEMENT, BOND_OPTIONS),
        _zero_curve,
        (EXAMPLE_BONDS,),
        f"{BOND_COLUMNS} A range with no coupons holds par yields. A row per quote: `t`, the "
        "continuous `zero_rate`, `discount` and a `note`. If maturities repeat, the curve is a "
        "best fit, as in `BOND_FIT`, with a row per knot.",
        cached=True,
    ),
]
