"""The risk-free curve from market quotes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.arguments import Range
from xlcredit_udfs.cells import Grid, is_empty, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.bonds import CATEGORY
from xlcredit_udfs.functions.cds.terms import HOLIDAYS, TradeDate, note_column
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.reading.rate_terms import RATE_SETTINGS, RateTerms
from xlcredit_udfs.reading.rates import read_rates
from xlcredit_udfs.text import DAYS_A_YEAR

# Quotes that nobody names are taken for the swaps of their time.
_OVERNIGHT_SINCE = 2021


def _rate_curve(
    grid: Grid, trade_date: date, options: Mapping[str, Any], holidays: Sequence[date] | None
) -> Grid:
    if sum(not is_empty(cell) for row in grid for cell in row) == 1:
        raise InputError("range is one cell. Select the tenors and their quotes.")
    terms = RateTerms(options, holidays or ())
    table = terms.applied_to(read_rates(grid, Hints.from_options(options))).on(trade_date)
    is_assumed = table.kind == "zero" and not table.stated_kind
    if is_assumed:
        table = replace(table, kind="ois" if trade_date.year >= _OVERNIGHT_SINCE else "swap")
    discounting = Discounting(table, terms)
    curve = discounting.curve(trade_date)
    days = np.unique(np.round(np.append(0.0, curve.knots) * DAYS_A_YEAR))
    t = days / DAYS_A_YEAR
    said = f"{'Assumed' if is_assumed else 'Read'} {discounting.description()}."
    remedy = "The option kind says otherwise." if is_assumed else ""
    columns = {
        "date": [trade_date + timedelta(day) for day in days],
        "discount": curve.discount(t),
        "t": t,
        "zero_rate": np.append(curve.rates[0], -curve.log_discount(t[1:]) / t[1:]),
        "forward_rate": curve.forward_rate(np.maximum(t - 0.5 / DAYS_A_YEAR, 0)),
        "note": note_column(len(t), [said, remedy, *table.notes], table.warnings_on(trade_date)),
    }
    return table_of(columns)


FUNCTIONS = [
    Function(
        "RATE_CURVE",
        CATEGORY,
        "The standard discount curve from overnight swaps, from deposits and swaps, or from "
        "Treasury par yields, to use as any function's rate.",
        (
            Range("range", "Tenors such as 3M and 10Y, or maturity dates, and the quoted rates"),
            TradeDate("trade_date", "The day on which the discount factor is 1"),
            Options(settings=(*RATE_SETTINGS, *READER_SETTINGS)),
            HOLIDAYS,
        ),
        _rate_curve,
        ([["6M", 0.053], ["2Y", 0.047], ["5Y", 0.043], ["10Y", 0.042]], "2024-05-03", "kind=ois"),
        "A row for the trade date and one per quote: `date`, `discount`, `t` (Act/365F), the "
        "continuous `zero_rate`, the continuous `forward_rate` up to that date, and a `note` that "
        "states the conventions. If neither `kind` nor the header names the quotes, they are "
        f"overnight swaps from {_OVERNIGHT_SINCE} on, and deposits and swaps before. For a "
        "currency other than USD or EUR, state `spot_days`, `frequency`, `day_count` and "
        "`deposit_day_count`.",
        cached=True,
    ),
]
