"""The work behind `xlcredit bootstrap`: a table of par spreads becomes rows of hazards."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import CreditError
from xlcredit_engine.instruments.cds.dates import day_number
from xlcredit_engine.instruments.cds.quotes import Quotes, hazard_curves
from xlcredit_engine.parameters import BELOW_ONE
from xlcredit_udfs.functions.cds.terms import USUAL_RATE, USUAL_RECOVERY
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.discount import Discounting

HEADER = (
    "name", "date", "tenor", "maturity", "t", "spread", "hazard", "pd", "survival",
    "risky_annuity", "repricing_error", "recovery", "status", "diagnostics",
)  # fmt: skip
OK, FAILED = "ok", "failed"

Row = list[Any]

# Enough to hide NumPy's overhead, and few enough to stay in the processor's cache.
CURVES_AT_ONCE = 1024


@dataclass(frozen=True)
class BootstrapSettings:
    """A recovery or trade date given here overrides the table's. `textbook` ignores all dates."""

    recovery: float | None = None
    rate: Discounting | None = None
    trade_date: date | None = None
    holidays: tuple[date, ...] = ()
    textbook: bool = False

    def is_standard(self, table: CurveTable) -> bool:
        return not self.textbook and bool(self.trade_date or table.dates)


def bootstrap_rows(table: CurveTable, settings: BootstrapSettings) -> list[Row]:
    """Rows under `HEADER`, in the table's order: one per quote, or one for a curve that fails.

    A curve's rows do not depend on the other curves, so a table may be done in slices.
    """
    recoveries = _recoveries(table, settings)
    days = [settings.trade_date or day for day in table.dates or [None] * len(table.names)]
    reasons = list(table.problems)
    for i in np.flatnonzero(~BELOW_ONE.contains(recoveries)).tolist():
        reasons[i] = reasons[i] or f"The recovery is {recoveries[i]:g}, not {BELOW_ONE.words}."
    if settings.is_standard(table):
        no_date = "The curve has no date. Fill it in, or add --trade-date or --textbook."
        reasons = [why or ("" if day else no_date) for why, day in zip(reasons, days, strict=True)]
    solved: dict[int, list[Row]] = {}
    for origin, curves in _batches(days, reasons, settings):
        try:
            rate = settings.rate.curve(origin) if settings.rate else DiscountCurve.flat(USUAL_RATE)
        except CreditError as error:
            outcomes: list[Any] = [str(error)] * len(curves)
        else:
            outcomes = _solve(table, curves, days, recoveries[curves], rate, settings)
        for i, outcome in zip(curves, outcomes, strict=True):
            if isinstance(outcome, str):
                reasons[i] = outcome
            else:
                solved[i] = outcome
    rows: list[Row] = []
    for i, name in enumerate(table.names):
        day = table.dates[i] if table.dates else days[i]
        rows += solved.get(i) or [[name, day, *[None] * (len(HEADER) - 4), FAILED, reasons[i]]]
    return rows


def assumptions(table: CurveTable, settings: BootstrapSettings) -> dict[str, str]:
    """In words: the recovery, rate and contract that `bootstrap_rows` uses for this table."""
    own = np.isfinite(table.extras.get("recovery", np.array([np.nan])))
    usual = f"{USUAL_RECOVERY:.0%} assumed"
    if settings.recovery is not None:
        recovery = f"{100 * settings.recovery:.12g}% as given"
    elif own.any():
        recovery = "from the table" + ("" if own.all() else f", and {usual} where it is blank")
    else:
        recovery = usual
    if settings.rate is None:
        rate = f"{USUAL_RATE:.0%} assumed"
    elif len(settings.rate.times) > 1 or settings.rate.are_factors:
        rate = f"the curve in {settings.rate.name}"
    else:
        rate = f"{100 * settings.rate.values[0]:.12g}% as given"
    contract = "textbook, on year fractions"
    if settings.is_standard(table):
        when = settings.trade_date or "each curve's date"
        contract = f"standard, traded on {when}"
    return {"recovery": recovery, "rate": rate, "contract": contract}


def _recoveries(table: CurveTable, settings: BootstrapSettings) -> Array:
    if settings.recovery is not None:
        return np.full(len(table.names), settings.recovery)
    own = table.extras.get("recovery", np.full(len(table.names), np.nan))
    return np.where(np.isnan(own), USUAL_RECOVERY, own)


def _batches(
    days: list[date | None], reasons: list[str], settings: BootstrapSettings
) -> Iterator[tuple[date | None, list[int]]]:
    """Usable curves that share a discount curve. One that holds dates differs from day to day."""
    is_dated = settings.rate is not None and settings.rate.dated
    groups = defaultdict(list)
    for i, reason in enumerate(reasons):
        if not reason:
            groups[days[i] if is_dated else None].append(i)
    for origin, curves in groups.items():
        for start in range(0, len(curves), CURVES_AT_ONCE):
            yield origin, curves[start : start + CURVES_AT_ONCE]


def _solve(
    table: CurveTable,
    curves: list[int],
    days: list[Any],
    recoveries: Array,
    discount: DiscountCurve,
    settings: BootstrapSettings,
) -> list[list[Row] | str]:
    """Each curve's rows, or why it has none."""
    is_standard, spreads = settings.is_standard(table), table.values[curves]
    trade_days = np.array([day_number(days[i]) for i in curves]) if is_standard else None
    quotes = Quotes(table.t, spreads, trade_days, settings.holidays, table.dated)
    result = hazard_curves(quotes, recoveries, discount)
    fitted = result.fitted
    columns: dict[str, Any] = {
        "name": [[table.names[i]] for i in curves],
        "date": [[table.dates[i] if table.dates else days[i]] for i in curves],
        "tenor": table.t,
        "maturity": None,
        "t": fitted.times,
        "spread": spreads,
        "hazard": fitted.hazards,
        "pd": 0.0 - np.expm1(fitted.log_survival),
        "survival": np.exp(fitted.log_survival),
        "risky_annuity": fitted.annuities,
        "repricing_error": fitted.repriced - spreads,
        "recovery": recoveries[:, None],
        "status": OK,
        "diagnostics": "",
    }
    if is_standard:
        maturities = result.contracts.maturity.reshape(spreads.shape)
        columns["maturity"] = maturities.astype(np.int64).astype("datetime64[D]")
    cells = np.empty((*spreads.shape, len(HEADER)), dtype=object)
    for place, name in enumerate(HEADER):
        cells[..., place] = columns[name]
    quoted = np.isfinite(spreads)
    rows, ends = cells[quoted].tolist(), np.cumsum(quoted.sum(axis=1)).tolist()
    return [
        failure or rows[start:end]
        for failure, start, end in zip(result.failures, [0, *ends], ends, strict=False)
    ]
