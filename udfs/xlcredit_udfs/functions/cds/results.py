"""What the CDS worksheet functions compute from their arguments."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DiscountCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.cds.dates import as_date
from xlcredit_engine.instruments.cds.legs import settlement_discount
from xlcredit_engine.instruments.cds.observable import legs_on
from xlcredit_engine.instruments.cds.quotes import HazardCurves, Quotes, hazard_curves, tenor_label
from xlcredit_engine.instruments.cds.risk import cds_risk
from xlcredit_udfs.cells import CellError, Grid, table_of
from xlcredit_udfs.functions.cds.quotes import read_quotes, traded_columns
from xlcredit_udfs.functions.cds.terms import contracts_for, note_column
from xlcredit_udfs.reading.arguments import Discounting, read_default_curve
from xlcredit_udfs.reading.hints import Hints

Days = Sequence[date] | None

_CONVERSIONS_AT_ONCE = 2048


def bootstrap_table(
    grid: Grid,
    recovery: float,
    rate: Discounting,
    trade_date: date | None,
    holidays: Days,
    options: Mapping[str, Any],
) -> Grid:
    quotes, notes, warnings = read_quotes(grid, trade_date, holidays, options)
    curves = _solved(quotes, recovery, rate.curve(trade_date))
    fitted, count = curves.fitted, len(quotes.t)
    maturities = curves.contracts.maturity
    columns: dict[str, Any] = {
        "t": fitted.times[0],
        "hazard": fitted.hazards[0],
        "pd": -np.expm1(fitted.log_survival[0]),
        "survival": np.exp(fitted.log_survival[0]),
        "tenor": quotes.t,
        "maturity": list(map(as_date, maturities)) if trade_date else maturities,
        "spread": curves.par_spreads[0],
        "risky_annuity": fitted.annuities[0],
        "note": note_column(count, notes, (*warnings, *rate.warnings(trade_date))),
    }
    columns |= {name: cells[0] for name, cells in traded_columns(quotes, curves.upfronts).items()}
    return table_of(columns)


def par_spread(
    t: Values,
    curve: Grid,
    recovery: Values,
    rate: Discounting,
    trade_date: date | None,
    holidays: Days,
    options: Mapping[str, Any],
) -> Values:
    default_curve = _default_curve(curve, trade_date)
    is_limit = (t == 0) & (trade_date is None)
    contracts = contracts_for(np.where(is_limit, 1.0, t), trade_date, holidays, options["roll"])
    spreads = legs_on(contracts, default_curve, rate.curve(trade_date)).par_spread(0.0)
    short_spread = default_curve.hazard(0.0)
    return (1 - recovery) * np.where(is_limit, short_spread, spreads.reshape(np.shape(t)))


def converted(
    convert: Callable[..., Array],
    trade_date: date,
    maturity: Values,
    quote: Values,
    coupon: Values,
    recovery: Values,
    rate: Discounting,
    holidays: Days,
    options: Mapping[str, Any],
) -> Values:
    """An upfront from a quoted spread, or the reverse."""
    arrays = np.broadcast_arrays(maturity, quote, coupon, recovery)
    columns, discount = np.reshape(arrays, (len(arrays), -1)), rate.curve(trade_date)
    batches = np.array_split(columns, 1 + columns.shape[1] // _CONVERSIONS_AT_ONCE, axis=1)
    results = [
        convert(contracts_for(t, trade_date, holidays, options["roll"]), *terms, discount)
        for t, *terms in batches
    ]
    return np.concatenate(results).reshape(arrays[0].shape)


def value_table(
    t: Values,
    curve: Grid,
    coupon: float,
    recovery: float,
    rate: Discounting,
    trade_date: date | None,
    notional: float,
    side: str,
    holidays: Days,
    options: Mapping[str, Any],
) -> Grid:
    trade, discount = (
        contracts_for(_one(t), trade_date, holidays, options["roll"]),
        rate.curve(trade_date),
    )
    legs = legs_on(trade, _default_curve(curve, trade_date), discount)
    size, settled = _position(notional, side), settlement_discount(trade, discount)
    value, accrued = legs.value(coupon, recovery), -coupon * trade.accrued
    figures = {
        "value": size * value,
        "protection_leg": size * (1 - recovery) * legs.default_payment,
        "premium_leg": -size * coupon * legs.annuity,
        "risky_annuity": legs.annuity,
        "par_spread": legs.par_spread(recovery),
        "upfront": value / settled,
        "accrued": size * accrued,
        "dirty_value": size * (value + accrued * settled),
        "cash_settlement": size * (value / settled + accrued),
    }
    return [["name", "value"], *([name, figure[0]] for name, figure in figures.items())]


def risk_table(
    t: Values,
    grid: Grid,
    coupon: float,
    recovery: float,
    rate: Discounting,
    trade_date: date | None,
    notional: float,
    side: str,
    holidays: Days,
    options: Mapping[str, Any],
) -> Grid:
    trade, discount = (
        contracts_for(_one(t), trade_date, holidays, options["roll"]),
        rate.curve(trade_date),
    )
    quotes, notes, warnings = read_quotes(grid, trade_date, holidays, options)
    curves = _solved(quotes, recovery, discount)
    risk = cds_risk(trade, coupon, curves.contracts, curves.par_spreads[0], recovery, discount)
    names = ("value", "cs01", "ir01", "recovery01", "jump_to_default")
    figures: list[tuple[str, Any]] = [(name, getattr(risk, name)) for name in names]
    figures += zip((f"cs01_{tenor_label(t)}" for t in quotes.t), risk.cs01_by_tenor, strict=True)
    size = _position(notional, side)
    no_curve = CellError("#NUM!", "No hazard curve fits the quotes after this move, up or down.")
    rows: Grid = [[name, no_curve if np.isnan(move) else size * move] for name, move in figures]
    return [
        ["name", "value"],
        *rows,
        ["note", *note_column(1, notes, (*warnings, *rate.warnings(trade_date)))],
    ]


def dates_table(
    trade_date: date, maturity: Values, holidays: Days, options: Mapping[str, Any]
) -> Grid:
    trade = contracts_for(_one(maturity), trade_date, holidays, options["roll"])
    current = np.minimum(np.searchsorted(trade.boundaries, trade.today, "right"), trade.last_period)
    days = {
        "step_in": trade.today + 1,
        "cash_settlement": trade.settlement,
        "accrual_start": trade.boundaries[current - 1],
        "first_coupon": trade.payment(trade.first_period),
        "maturity": trade.maturity,
    }
    rows: Grid = [[name, as_date(day[0])] for name, day in days.items()]
    return [
        ["name", "value"],
        *rows,
        ["accrued_days", round(trade.accrued[0] * trade.accrual_basis)],
        ["t", trade.years[0]],
    ]


def schedule_table(
    trade_date: date, maturity: Values, holidays: Days, options: Mapping[str, Any]
) -> Grid:
    trade = contracts_for(_one(maturity), trade_date, holidays, options["roll"])
    periods = np.arange(trade.first_period[0], trade.last_period[0] + 1)
    starts, ends = trade.boundaries[periods - 1], trade.period_end(periods)
    rows = zip(starts, ends, trade.payment(periods), trade.accrual(periods, ends), strict=True)
    return [
        ["accrual_start", "accrual_end", "payment", "days", "year_fraction"],
        *(
            [as_date(start), as_date(end), as_date(payment), end - start + 1, accrual]
            for start, end, payment, accrual in rows
        ),
    ]


def _solved(quotes: Quotes, recovery: float, discount: DiscountCurve) -> HazardCurves:
    curves = hazard_curves(quotes, recovery, discount)
    if curves.failures[0]:
        raise DomainError(curves.failures[0])
    return curves


def _default_curve(grid: Grid, trade_date: date | None) -> DefaultCurve:
    return read_default_curve(grid, Hints(name="curve", takes_options=False), trade_date)


def _one(maturity: Values) -> Values:
    if np.size(maturity) > 1:
        raise InputError("This function takes one maturity, not a range. Point it at one cell.")
    return maturity


def _position(notional: float, side: str) -> float:
    return notional if side == "buy" else -notional
