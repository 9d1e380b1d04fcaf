"""A table that the reader made becomes the engine's quotes, and their columns in a result."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.instruments.cds.dates import day_number
from xlcredit_engine.instruments.cds.quotes import Quotes
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.cds.terms import refuse_calendar
from xlcredit_udfs.reading.arguments import read_one_curve
from xlcredit_udfs.reading.curve_table import PAR, UPFRONT, CurveTable
from xlcredit_udfs.reading.hints import Hints

UNUSED_MATURITIES = "the stated maturities were not used, since there is no trade date"

_ORDINAL_OF_DAY_0 = date.min.toordinal() - day_number(date.min)


class OneCurve(NamedTuple):
    quotes: Quotes
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def quotes_of(
    table: CurveTable, trade_days: Array | None, holidays: Sequence[date], roll: str
) -> Quotes:
    t = table.t if table.own_t is None else np.where(table.own_t > 0, table.own_t, np.nan)
    kind = table.per_quote.get("kind", PAR)
    return Quotes(
        t,
        np.where(kind == UPFRONT, np.nan, table.values),
        trade_days,
        holidays,
        table.dated,
        roll,
        maturities=table.per_quote.get("maturity", np.nan) - _ORDINAL_OF_DAY_0,
        coupons=np.where(kind == PAR, np.nan, table.per_quote.get("coupon", np.nan)),
        upfronts=np.where(kind == UPFRONT, table.values, np.nan),
    )


def read_quotes(
    grid: Grid, trade_date: date | None, holidays: Sequence[date] | None, options: Mapping[str, Any]
) -> OneCurve:
    if trade_date is None:
        refuse_calendar(holidays, options["roll"])
    table = read_one_curve(grid, "cds", Hints.from_options(options, trade_date))
    days = None if trade_date is None else np.array([day_number(trade_date)])
    quotes, warnings = quotes_of(table, days, holidays or (), options["roll"]), table.warnings_of(0)
    if trade_date is None and np.isfinite(quotes.maturities).any():
        warnings += (UNUSED_MATURITIES,)
    return OneCurve(quotes, table.notes, warnings)


def traded_columns(quotes: Quotes, upfronts: Array) -> dict[str, Any]:
    """The columns of quotes with a fixed coupon, as cells. They are empty for a par spread."""
    has_coupon = np.isfinite(quotes.coupons)
    figures = {"upfront": upfronts, "coupon": quotes.coupons, "quoted_spread": quotes.spreads}
    nothing: Any = None
    return {
        name: np.where(has_coupon & np.isfinite(quotes.each(each)), each, nothing)
        for name, each in figures.items()
    }
