"""The default curve that fits an issuer's bonds, and the arguments for a list of bonds."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.bond_fit import NEAR_CALL, BondFit, BondMarket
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
from xlcredit_udfs.text import counted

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
    notes = [summary(fit), _calls(int(is_callable.sum()), fit, policy), *quotes.notes]
    warnings = [*left_out(quotes), *_doubts(fit), *quotes.warnings, *rate.warnings(day)]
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


def summary(fit: BondFit) -> str:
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


def left_out(quotes: BondQuotes) -> list[str]:
    if not quotes.faults:
        return []
    # A fault's last sentence is its remedy.
    causes = [str(fault).rpartition(". ")[0] or str(fault) for fault in quotes.faults]
    more = ". And others" if len(causes) > _MOST_FAULTS_NAMED else ""
    named = ". ".join(causes[:_MOST_FAULTS_NAMED])
    return [f"left out {counted(len(causes), 'row')} ({named}{more})"]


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
    "per 1), or `bid` and `ask`, or `yield` (compounded with the coupons), or `dirty price`; "
    "`frequency`, `day "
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
]
