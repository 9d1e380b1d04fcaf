"""Curves from lists of bonds as they are quoted: an issuer's defaults, and the Treasury's rates."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.bond_fit import NEAR_CALL, BondFit, BondMarket
from xlcredit_engine.instruments.hull_white import bootstrap_discount
from xlcredit_engine.parameters import RECOVERY
from xlcredit_udfs.arguments import Range, Scalar, Text
from xlcredit_udfs.cells import Grid, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.bonds import CATEGORY, CONVENTION, FREQUENCY
from xlcredit_udfs.functions.cds.terms import DISCOUNT, TradeDate, note_column
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.bonds import BondQuotes, read_bonds
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.reading.rate_terms import RateTerms
from xlcredit_udfs.reading.rates import KINDS, read_rates
from xlcredit_udfs.text import counted

_BOND_HEADER = re.compile(r"price|(?<!zero.)coupon|cpn", re.IGNORECASE)
_LOWEST_FORWARD = -0.1
_NOISY, _MOST_FAULTS_NAMED = 50e-4, 5


def bond_quotes(grid: Grid, trade_date: date | None, options: Mapping[str, Any]) -> BondQuotes:
    hints = Hints.from_options(options, trade_date)
    quotes = read_bonds(grid, options["frequency"], hints, options["issuer"])
    if not quotes.quotes:
        raise quotes.faults[0]
    return quotes


def _bond_fit(
    grid: Grid, recovery: float, rate: Discounting, day: date | None, options: Mapping[str, Any]
) -> Grid:
    quotes, policy = bond_quotes(grid, day, options), options["callable"]
    if policy == "drop":
        quotes = _without_callables(quotes)
    is_callable = np.array([quote.is_callable for quote in quotes.quotes])
    discount, bonds = rate.curve(day), quotes.bonds
    market = BondMarket(bonds, quotes.prices, recovery, discount, options["convention"])
    _check_explicable(market)
    fit = market.fit(is_callable & (policy == "auto"))
    t, accrued = np.array([(bond.maturity, bond.accrued) for bond in bonds]).T
    notes = [_summary(fit), _calls(int(is_callable.sum()), fit, policy), *quotes.notes]
    warnings = [*_left_out(quotes), *_doubts(fit), *quotes.warnings, *rate.warnings]
    columns = {
        "t": t,
        "hazard": fit.curve.hazard(t),
        "pd": fit.curve.pd(t),
        "survival": fit.curve.survival(t),
        "bond": [quote.label for quote in quotes.quotes],
        "clean_price": quotes.prices - accrued,
        "model_price": fit.prices - accrued,
        "miss": quotes.prices - fit.prices,
        "yield_miss": fit.misses,
        "use": np.select([fit.called, fit.outliers], ["near call", "outlier"], "fitted").tolist(),
        "note": note_column(len(t), notes, warnings),
    }
    return table_of(columns)


def _without_callables(quotes: BondQuotes) -> BondQuotes:
    kept = [quote for quote in quotes.quotes if not quote.is_callable]
    if not kept:
        raise InputError("Every bond is callable, so callable=drop leaves none. Leave it out.")
    dropped = f"Dropped {counted(len(quotes.quotes) - len(kept), 'callable bond')}."
    return replace(quotes, quotes=kept, notes=[dropped, *quotes.notes])


def _check_explicable(market: BondMarket) -> None:
    """Default risk explains only prices between the recovery and the risk-free value."""
    riskless = np.array([bond.riskless_price(market.discount) for bond in market.bonds])
    if (market.prices > riskless * (1 + 1e-9)).all():
        raise DomainError(
            "Every bond costs more than it would free of default, so no default curve fits. "
            "Check the rate, and the units of the coupons and prices."
        )
    claims = np.minimum(riskless, 1.0) if market.convention == "face" else riskless
    if market.convention != "market" and (market.prices < market.recovery * claims).all():
        raise DomainError(
            f"Every bond costs less than a recovery of {market.recovery:g} would return. "
            "Lower the recovery."
        )


def _rms(fit: BondFit) -> float:
    return float(np.sqrt(np.mean(fit.misses[~fit.called & ~fit.outliers] ** 2)))


def _summary(fit: BondFit) -> str:
    used = int((~fit.called & ~fit.outliers).sum())
    said = f"Fitted {counted(used, 'bond')} with an RMS miss of {1e4 * _rms(fit):.1f} bp in yield"
    outliers = int(fit.outliers.sum())
    return said + (f", and set aside {counted(outliers, 'outlier')}." if outliers else ".")


def _calls(count: int, fit: BondFit, policy: str) -> str:
    if not count:
        return "" if policy == "drop" else "No bond is marked callable."
    said = f"Priced {counted(count, 'callable bond')} as bullets"
    if not fit.called.any():
        return f"{said}."
    return (
        f"{said}, and set aside the {fit.called.sum()} of them that cost {100 * NEAR_CALL:g} or "
        "more and are cheap against the curve, as a call at par would make them."
    )


def _doubts(fit: BondFit) -> list[str]:
    doubts = []
    if _rms(fit) > _NOISY:
        doubts.append("no one curve fits these prices well, so check the recovery and the rank")
    if (fit.curve.rates < 1e-9).any():
        until = fit.curve.times[np.argmax(fit.curve.rates < 1e-9)]
        doubts.append(f"the hazard is 0 before t = {until:.3g}, since bonds there are so dear")
    return doubts


def _left_out(quotes: BondQuotes) -> list[str]:
    if not quotes.faults:
        return []
    # A fault's last sentence is its remedy.
    causes = [str(fault).rpartition(". ")[0] or str(fault) for fault in quotes.faults]
    more = ". And others" if len(causes) > _MOST_FAULTS_NAMED else ""
    named = ". ".join(causes[:_MOST_FAULTS_NAMED])
    return [f"left out {counted(len(causes), 'row')} ({named}{more})"]


def _zero_curve(grid: Grid, trade_date: date | None, options: Mapping[str, Any]) -> Grid:
    try:
        quotes = bond_quotes(grid, trade_date, options)
    except InputError:
        if any(isinstance(cell, str) and _BOND_HEADER.search(cell) for row in grid for cell in row):
            raise
        return _from_par_yields(grid, trade_date, options)
    maturities = np.array([bond.maturity for bond in quotes.bonds])
    notes, warnings = quotes.notes, [*_left_out(quotes), *quotes.warnings]
    if np.diff(maturities).all():
        if quotes.faults:
            raise quotes.faults[0]
        curve = bootstrap_discount(quotes.bonds, quotes.prices, quotes.names)
        return _zero_table(curve, note_column(len(curve.knots), notes, warnings))
    # With no recovery and no interest, the hazard that fits is the forward rate.
    market = BondMarket(quotes.bonds, quotes.prices, 0.0, DiscountCurve.flat(0.0))
    fit = replace(market, lowest=_LOWEST_FORWARD).fit(np.zeros(len(maturities), dtype=bool))
    curve = DiscountCurve(fit.curve.times, fit.curve.rates)
    notes = ["Maturities repeat, so this is a best fit.", _summary(fit), *notes]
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
    return _zero_table(curve, note_column(len(curve.knots), [*notes, *table.notes], table.warnings))


def _zero_table(curve: DiscountCurve, notes: list[str]) -> Grid:
    t = curve.knots
    zero_rates = -curve.log_discount(t) / t
    return table_of({"t": t, "zero_rate": zero_rates, "discount": curve.discount(t), "note": notes})


BONDS = Range("range", "A bond to a row: maturity, coupon rate, and a clean price or a yield")
SETTLEMENT = TradeDate("trade_date", "The day the prices settle, if maturities are dates", None)
BOND_OPTIONS = Options(
    settings=(
        replace(FREQUENCY, help="Coupons a year, where the table does not say"),
        Text("issuer", "Whose bonds to take, where a column issuer or ticker names several", None),
        *(each for each in READER_SETTINGS if each.name not in ("column", "curves_in")),
    )
)
EXAMPLE_BONDS = [[1, 0.05, 100.4], [3, 0.055, 101.2], [5, 0.06, 102.5]]
BOND_COLUMNS = (
    "The range's columns are `maturity`, `coupon` (the rate a year) and `price` (clean, per 100 or "
    "per 1), or `bid` and `ask`, or `yield` (compounded with the coupons); `frequency`, `day "
    "count`, `name` and `issuer` are optional."
)
_CALLABLE = Text(
    "callable",
    "Callable bonds: auto sets aside those that a call holds down, bullet fits all, drop none",
    "auto",
    ("auto", "bullet", "drop"),
)

FUNCTIONS = [
    Function(
        "BOND_FIT",
        CATEGORY,
        "The default curve that best fits one issuer's bonds, with each bond's miss. Maturities "
        "may repeat, and outliers are set aside.",
        (
            BONDS,
            Scalar.of(RECOVERY),
            DISCOUNT,
            SETTLEMENT,
            Options(settings=(_CALLABLE, CONVENTION, *BOND_OPTIONS.settings)),
        ),
        _bond_fit,
        ([*EXAMPLE_BONDS, [5, 0.04, 93.9]], 0.4, 0.035),
        f"{BOND_COLUMNS} A column `callable` marks callable bonds, which are priced as bullets. A "
        "row per bond, shortest first: `t`, the `hazard` up to it, `pd`, `survival`, the `bond`, "
        "its `clean_price` and `model_price` per unit of face, their difference `miss`, the "
        "`yield_miss` (a decimal, positive for a cheap bond), its `use` (fitted, outlier or near "
        "call), and a `note` that names the rows left out, such as floaters.",
        cached=True,
    ),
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
