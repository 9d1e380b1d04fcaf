"""The work behind `xlcredit bootstrap`: a table of CDS quotes becomes rows of hazards."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import CreditError
from xlcredit_engine.instruments.calendar import as_days
from xlcredit_engine.instruments.cds.dates import SEMIANNUAL_SINCE, day_number
from xlcredit_engine.instruments.cds.discounts import Discounts, DiscountStack
from xlcredit_engine.instruments.cds.quotes import hazard_curves
from xlcredit_engine.parameters import BELOW_ONE
from xlcredit_udfs.functions.cds.quotes import UNUSED_MATURITIES, quotes_of, traded_columns
from xlcredit_udfs.functions.cds.terms import USUAL_RATE, USUAL_RECOVERY
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.discount import Discounting

HEADER = (
    "name", "date", "tenor", "maturity", "t", "spread", "hazard", "pd", "survival",
    "risky_annuity", "repricing_error", "recovery", "status", "diagnostics",
    "upfront", "coupon", "quoted_spread",
)  # fmt: skip
OK, WARNING, FAILED = "ok", "warning", "failed"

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
    roll: str = "auto"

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
    rates = _rates_by_day(days, settings.rate, table.stated.get("rate", USUAL_RATE))
    for i, day in enumerate(days):
        if isinstance(rate := rates.get(day), str):
            reasons[i] = reasons[i] or rate
    usable = [i for i, reason in enumerate(reasons) if not reason]
    outcomes: dict[int, list[Row] | str] = dict(enumerate(reasons))
    for start in range(0, len(usable), CURVES_AT_ONCE):
        curves = usable[start : start + CURVES_AT_ONCE]
        traded = [days[i] for i in curves]
        discount = _together([rates[day] for day in traded])
        solved = _solve(table.take(curves), traded, recoveries[curves], discount, settings)
        outcomes.update(zip(curves, solved, strict=True))
    rows: list[Row] = []
    for i, outcome in outcomes.items():
        if isinstance(outcome, str):
            known = {
                "name": table.names[i],
                "date": table.dates[i] if table.dates else days[i],
                "status": FAILED,
                "diagnostics": "; ".join([outcome, *_warnings(table, i, settings)]),
            }
            rows.append([known.get(name) for name in HEADER])
        else:
            rows += outcome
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
    if settings.rate is None and "rate" in table.stated:
        rate = f"{100 * table.stated['rate']:.12g}% as the table states"
    elif settings.rate is None:
        rate = f"{USUAL_RATE:.0%} assumed"
    elif settings.rate.is_flat:
        rate = f"{100 * settings.rate.table.values[0, 0]:.12g}% as given"
    else:
        rate = f"the curve in {settings.rate.table.name}, read as {settings.rate.description()}"
    contract = "textbook, on year fractions"
    if settings.is_standard(table):
        when = settings.trade_date or "each curve's date"
        contract = f"standard with the {_roll_in_words(table, settings)}, traded on {when}"
    return {"recovery": recovery, "rate": rate, "contract": contract}


def _recoveries(table: CurveTable, settings: BootstrapSettings) -> Array:
    if settings.recovery is not None:
        return np.full(len(table.names), settings.recovery)
    own = table.extras.get("recovery", np.full(len(table.names), np.nan))
    return np.where(np.isnan(own), USUAL_RECOVERY, own)


def _roll_in_words(table: CurveTable, settings: BootstrapSettings) -> str:
    days = [settings.trade_date] if settings.trade_date else filter(None, table.dates or ())
    rolls = {"quarterly" if day < SEMIANNUAL_SINCE else "semiannual" for day in days}
    if settings.roll == "auto" and len(rolls) != 1:
        return f"quarterly roll before {SEMIANNUAL_SINCE} and the semiannual since"
    return f"{rolls.pop() if settings.roll == 'auto' else settings.roll} roll"


def _rates_by_day(
    days: list[date | None], rate: Discounting | None, stated: float
) -> dict[date | None, Any]:
    """Each day's discount curve, or why it has none."""
    if rate is None or not rate.depends_on_day:
        return dict.fromkeys(days, rate.curve() if rate else DiscountCurve.flat(stated))
    rates: dict[date | None, Any] = {}
    for day in set(days):
        try:
            rates[day] = rate.curve(day)
        except CreditError as error:
            rates[day] = str(error)
    return rates


def _together(curves: Sequence[DiscountCurve]) -> Discounts:
    places = {curve: place for place, curve in enumerate(dict.fromkeys(curves))}
    if len(places) == 1:
        return curves[0]
    return DiscountStack.of(list(places), np.array([places[curve] for curve in curves]))


def _warnings(table: CurveTable, i: int, settings: BootstrapSettings) -> tuple[str, ...]:
    day = settings.trade_date or (table.dates[i] if table.dates else None)
    warnings = table.warnings_of(i) + (settings.rate.warnings(day) if settings.rate else ())
    has_maturity = "maturity" in table.per_quote and (table.per_quote["maturity"][i] > 0).any()
    if has_maturity and not settings.textbook and not settings.is_standard(table):
        warnings += (f"{UNUSED_MATURITIES}: add --trade-date",)
    return warnings


def _solve(
    table: CurveTable,
    days: list[Any],
    recoveries: Array,
    discount: Discounts,
    settings: BootstrapSettings,
) -> list[list[Row] | str]:
    """Each curve's rows, or why it has none."""
    is_standard = settings.is_standard(table)
    trade_days = np.array([day_number(day) for day in days]) if is_standard else None
    quotes = quotes_of(table, trade_days, settings.holidays, settings.roll)
    result = hazard_curves(quotes, recoveries, discount)
    fitted, shape = result.fitted, table.values.shape
    doubts = ["; ".join(_warnings(table, i, settings)) for i in range(len(days))]
    columns: dict[str, Any] = {
        "name": [[name] for name in table.names],
        "date": [[day] for day in table.dates or days],
        "tenor": quotes.t,
        "maturity": None,
        "t": fitted.times,
        "spread": result.par_spreads,
        "hazard": fitted.hazards,
        "pd": 0.0 - np.expm1(fitted.log_survival),
        "survival": np.exp(fitted.log_survival),
        "risky_annuity": fitted.annuities,
        "repricing_error": fitted.misses,
        "recovery": recoveries[:, None],
        "status": [[WARNING if doubt else OK] for doubt in doubts],
        "diagnostics": [[doubt] for doubt in doubts],
        **traded_columns(quotes, result.upfronts),
    }
    if is_standard:
        columns["maturity"] = as_days(result.contracts.maturity.reshape(shape))
    cells = np.empty((*shape, len(HEADER)), dtype=object)
    for place, name in enumerate(HEADER):
        cells[..., place] = columns[name]
    quoted = quotes.is_given
    rows, ends = cells[quoted].tolist(), np.cumsum(quoted.sum(axis=1)).tolist()
    return [
        failure or rows[start:end]
        for failure, start, end in zip(result.failures, [0, *ends], ends, strict=False)
    ]
