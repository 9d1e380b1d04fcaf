"""KMV: the default point, its distance, the fit to a price history, and the user's own EDFs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import FRACTION, NON_NEGATIVE, POSITIVE, RATE
from xlcredit_engine.structural import edf, kmv, merton_inverse
from xlcredit_engine.structural.equity_history import DEBT_STEPS, Days, HistorySettings, fit_history
from xlcredit_engine.structural.firm import ASSETS, DEBT, EQUITY, MATURITY, SIGMA
from xlcredit_udfs.arguments import Count, Date, Number, Range, Scalar, Text
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import numbers
from xlcredit_udfs.functions.merton import CATEGORY
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.edf import EDF_COLUMNS, edf_table, history
from xlcredit_udfs.reading.gate import firm_doubts
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Records, read_records
from xlcredit_udfs.text import is_missing, to_number


@dataclass(frozen=True)
class _Series(Range):
    """One column or one row, without a header. Read as an array with NaN in its gaps."""

    def read(self, value: Any) -> Any:
        grid = super().read(value)
        if grid is None:
            return None
        if min(len(grid), len(grid[0])) > 1:
            raise InputError(f"{self.name} must be one column or one row. Select just its values.")
        return self._parse([cell for cells in grid for cell in cells])

    def _parse(self, cells: list[Cell]) -> Any:
        return np.array([cell if type(cell) is float else self._number(cell) for cell in cells])

    def _number(self, cell: Cell) -> float:
        number = np.nan if is_missing(cell) else to_number(cell)
        if number is None:
            raise InputError(
                f"{self.name} holds '{cell}', which is not a number. Select it without its header."
            )
        return number


@dataclass(frozen=True)
class _Dates(_Series):
    def _parse(self, cells: list[Cell]) -> Days:
        day = Date(self.name, self.help, None)
        return np.array([day.read([[cell]]) for cell in cells], dtype="datetime64[D]")


@dataclass(frozen=True)
class _EdfRange(Range):
    def read(self, value: Any) -> Records:
        hints = Hints(name=self.name, takes_options=False)
        return read_records(super().read(value), EDF_COLUMNS, hints)


_DEFAULT_POINT = replace(
    Number.of(DEBT), help="The default point, in the same unit of money: see KMV_DEFAULT_POINT"
)
_FIT_OPTIONS = Options(
    settings=(
        Text("method", "KMV's iteration, or Duan's maximum likelihood", "iteration", kmv.METHODS),
        Scalar("periods", "Rows in a year. Without it: by the dates, or else 252", None, POSITIVE),
        Text("debt_steps", "Whether returns across a change in the debt count", "keep", DEBT_STEPS),
    )
)
_PRICES = [50, 51.2, 50.4, 49.1, 49.9, 51.5, 52.3, 51.1, 50.2, 50.9, 52.4, 51.8]
_HISTORY = [["dd", "firms", "defaults"], [1, 200, 24], [2, 500, 15], [3, 900, 4], [4, 700, 5]]


def _fit(
    t: float, equity: Array, debt: Array, rate: Array, days: Days | None, options: dict[str, Any]
) -> Grid:
    for name, series in (("debt", debt), ("rate", rate), ("dates", days)):
        if (
            series is not None
            and len(series) != len(equity)
            and (len(series) > 1 or series is days)
        ):
            raise InputError(
                f"equity has {len(equity)} cells and {name} has {len(series)}. Give ranges of one "
                "length; debt and rate may also be single numbers."
            )
    # Spare rows under the last price are not gaps.
    filled = slice(0, np.flatnonzero(~np.isnan(equity)).max(initial=0) + 1)
    equity, debt, rate = (series[filled] for series in np.broadcast_arrays(equity, debt, rate))
    if days is not None:
        days = days[filled]
        dated = ~np.isnat(days)
        if len(undated := np.flatnonzero(~dated & ~np.isnan(equity))):
            raise InputError(f"Observation {undated[0] + 1} has no date. Fill it in.")
        equity, debt, rate, days = equity[dated], debt[dated], rate[dated], days[dated]
    fitted = fit_history(
        np.full(len(equity), t), equity, debt, rate, days, HistorySettings(**options)
    )
    sigma, dd = fitted.values["sigma"], fitted.values["dd"]
    doubts = firm_doubts(equity[fitted.last], debt[fitted.last], sigma, dd).get(0, ())
    rows: Grid = [[name, value, fitted.errors.get(name)] for name, value in fitted.values.items()]
    return [
        ["name", "value", "std_error"],
        *rows,
        ["diagnostics", "; ".join(filter(None, [*doubts, fitted.diagnostics])), None],
    ]


def _edf_table(records: Records, buckets: int) -> Grid:
    table, firms, defaults = edf.pooled(*history(records), buckets)
    return [
        ["dd", "edf", "firms", "defaults"],
        *np.column_stack([*table, firms, defaults]).tolist(),
    ]


FUNCTIONS = [
    Function(
        "KMV_DEFAULT_POINT",
        CATEGORY,
        "KMV's default point: the short-term debt plus half of the long-term debt.",
        (
            Number("short_debt", "Debt due within a year", domain=NON_NEGATIVE),
            Number("long_debt", "Debt due later", domain=NON_NEGATIVE),
            Number("long_weight", "Share of the long debt that counts", kmv.LONG_WEIGHT, FRACTION),
        ),
        kmv.default_point,
        (40, 60),
    ),
    Function(
        "KMV_DD",
        CATEGORY,
        "KMV's distance to default: (assets - default point) / (sigma x assets).",
        (Number.of(ASSETS), _DEFAULT_POINT, Number.of(SIGMA)),
        kmv.distance,
        (140, 70, 0.25),
        "It is not `MERTON_DD`, and no normal tail turns it into a probability: use `KMV_EDF`.",
    ),
    Function(
        "KMV_ASSETS",
        CATEGORY,
        "The assets that give this equity in the Merton model, at a known asset volatility.",
        (*numbers(MATURITY, EQUITY), _DEFAULT_POINT, *numbers(RATE, SIGMA)),
        merton_inverse.implied_assets,
        (1, 50, 70, 0.05, 0.25),
    ),
    Function(
        "KMV_FIT",
        CATEGORY,
        "Assets, their volatility and the distance to default from a history of equity values, by "
        "KMV's iteration or by Duan's maximum likelihood.",
        (
            Scalar("t", "Years until the debt is due, from each date: usually 1", domain=POSITIVE),
            _Series("equity", "Market values of all the equity; an empty cell or #N/A is a gap"),
            _Series("debt", "The default point: one number, or one for each equity value"),
            _Series(
                "rate", "Risk-free rate as a decimal: one number, or one for each equity value"
            ),
            _Dates("dates", "The date of each value. Without dates, the oldest comes first", None),
            _FIT_OPTIONS,
        ),
        _fit,
        (1, [[price] for price in _PRICES], 70, 0.05),
        "Returns `name`, `value` and `std_error` for `assets`, `sigma`, `drift`, `dd`, `pd`, "
        "`kmv_dd`, `observations` and `diagnostics`, at the last observation. `dd` and `pd` are "
        "Merton's, risk-neutral. Standard errors come with `method=mle`.",
        cached=True,
    ),
    Function(
        "KMV_EDF",
        CATEGORY,
        "Expected default frequency at a distance to default, from your own table or your own "
        "default history. No table is built in.",
        (
            Number("dd", "Distance to default, measured as in the table"),
            _EdfRange("range", "Columns dd and edf; or a default history, as for KMV_EDF_TABLE"),
        ),
        lambda dd, records: edf_table(records).at(dd),
        (2.5, _HISTORY),
        "The frequency is log-linear between rows, and stays at the end rows' values beyond them.",
        cached=True,
    ),
    Function(
        "KMV_EDF_TABLE",
        CATEGORY,
        "A table of default frequencies that fall with the distance to default, estimated from "
        "your own default history.",
        (
            _EdfRange("range", "Columns dd and defaulted (1 or 0), or dd, firms and defaults"),
            Count("buckets", "The most rows that the table may have", edf.BUCKETS, POSITIVE),
        ),
        _edf_table,
        (_HISTORY,),
        "Returns `dd`, `edf`, `firms` and `defaults`. Buckets that are out of order, and the "
        "safest ones with no default, are pooled with their neighbours.",
        cached=True,
    ),
]
