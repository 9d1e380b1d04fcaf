"""A table of bonds and their quotes becomes bonds and full prices."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import CreditError, DomainError, InputError
from xlcredit_engine.instruments.bonds import Bond
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.account import TableKind
from xlcredit_udfs.reading.bond_prices import (
    OTHER_PRICE_COLUMNS,
    PRICE_COLUMNS,
    prices_in,
    with_decimal_prices,
)
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.rate_terms import checked_frequency
from xlcredit_udfs.reading.records import Column, Records, read_records
from xlcredit_udfs.reading.vocabulary import synonyms
from xlcredit_udfs.text import DAYS_A_YEAR, is_missing

LONGEST_BOND = 100.0

_MATURITIES = "maturity date", "t", "tenor", "term", "years"
_COLUMNS = (
    Column("maturity", (*_MATURITIES, *synonyms("tenor")), "time"),
    Column("coupon", ("coupon rate", "cpn"), "rate"),
    *PRICE_COLUMNS,
    Column("frequency", ("cpn freq", "coupon frequency", "freq"), required=False),
    Column("name", ("security", "bond", "description", "isin", "cusip"), "text", required=False),
    Column("issuer", ("ticker", "issuer name", "company"), "text", required=False),
    Column("callable", ("mty typ", "maturity type", "call type", "call"), "text", required=False),
    Column("coupon type", ("cpn type", "cpn typ"), "text", required=False),
    Column("day count", ("dcc", "day cnt des", "basis"), "text", required=False),
    Column("rank", ("seniority", "payment rank"), "text", required=False),
    Column("date", ("trade date", "price date", "as of"), "date", required=False),
    Column("call date", ("next call date", "first call date", "nxt call dt"), "text", False),
    Column("currency", ("ccy", "crncy"), "text", required=False),
)
_CALLABLE = re.compile(r"^(y|yes|true|1|x)$|(?<!non.)(?<!non)(?<!not )call", re.IGNORECASE)
_NOT_FIXED = re.compile(r"\b(float\w*|frn|variable|step\w*|pik|linked)\b", re.IGNORECASE)
_NOT_PLAIN = re.compile(r"conv|put|sink|perp", re.IGNORECASE)
_ACTUAL = re.compile(r"act\w*\W*act", re.IGNORECASE)


class BondQuote(NamedTuple):
    """`price` is the full price per unit of face, and `name` starts a sentence."""

    bond: Bond
    price: float
    name: str
    label: str
    is_callable: bool


@dataclass(frozen=True, eq=False)
class BondQuotes:
    """Shortest first. `faults` says why each other row is no bond that can be priced."""

    quotes: list[BondQuote]
    faults: list[CreditError]
    notes: list[str]
    warnings: list[str]

    @property
    def bonds(self) -> list[Bond]:
        return [quote.bond for quote in self.quotes]

    @property
    def prices(self) -> Array:
        return np.array([quote.price for quote in self.quotes])

    @property
    def names(self) -> list[str]:
        return [quote.name for quote in self.quotes]


def read_bonds(grid: Grid, frequency: int, hints: Hints, issuer: str | None = None) -> BondQuotes:
    """With `hints.origin`, the settlement date, coupons follow the calendar."""
    records = _records(grid, hints)
    rows = _of_the_day(records, _of_issuer(records, issuer, hints), hints)
    if len(currencies := {_text(records, "currency", i).upper() for i in rows} - {""}) > 1:
        raise InputError(
            f"The bonds in {hints.name} are in {' and '.join(sorted(currencies))}, but one rate "
            "curve discounts them. Select those of one currency."
        )
    clean, dirty, yields, notes = prices_in(records, rows, hints.name)
    warnings = list(dict.fromkeys(each for i in rows for each in records.warnings_of(i)))
    if len(ranks := {_text(records, "rank", i) for i in rows} - {""}) > 1:
        warnings.append(f"bonds of different rank share one recovery: {', '.join(sorted(ranks))}")
    quotes, faults = [], []
    for i, *prices in zip(rows, clean, dirty, yields, strict=True):
        try:
            quotes.append(_quote(records, i, prices, frequency, hints))
        except CreditError as fault:
            faults.append(fault)
    quotes.sort(key=lambda quote: quote.bond.maturity)
    notes = list(filter(None, [*records.notes, *notes]))
    return BondQuotes(quotes, faults, notes, warnings)


def _records(grid: Grid, hints: Hints) -> Records:
    """Quotes of the other kinds are read only if needed, so that their faults stop nothing."""
    grid, notes = with_decimal_prices(grid)
    records = read_records(grid, _COLUMNS, hints)
    if not any(column.name in records for column in PRICE_COLUMNS):
        records = read_records(grid, (*_COLUMNS, *OTHER_PRICE_COLUMNS), hints)
    records.notes.extend(notes)
    return records


def _of_issuer(records: Records, issuer: str | None, hints: Hints) -> list[int]:
    issuers = [_text(records, "issuer", i) for i in range(len(records))]
    counts = Counter(filter(None, issuers))
    listed = ", ".join(f"{name} ({count})" for name, count in counts.most_common(6))
    # A column in which nothing repeats names the bonds, not their issuers.
    if issuer is None and 1 < len(counts) < counts.total():
        raise InputError(
            f"There are bonds of {len(counts)} issuers in {hints.name}: {listed}. Select one's, "
            f"or add {hints.remedy('issuer', next(iter(counts)))}."
        )
    rows = [i for i, name in enumerate(issuers) if not issuer or name.lower() == issuer.lower()]
    if not rows:
        found = f"Its issuers are {listed}" if counts else "It has no column issuer or ticker"
        raise InputError(f"There is no bond of '{issuer}' in {hints.name}. {found}.")
    return rows


def _of_the_day(records: Records, rows: list[int], hints: Hints) -> list[int]:
    """In a history of prices, the rows of the trade date."""
    days = {records["date"][i] for i in rows} - {None} if "date" in records else set()
    if not 1 < len(days) < len(rows):
        return rows
    if hints.origin not in days:
        raise InputError(
            f"There are prices of {len(days)} dates in {hints.name}, from {min(days)} to "
            f"{max(days)}. Give one of them as trade_date."
        )
    return [i for i in rows if records["date"][i] == hints.origin]


def _column(records: Records, name: str) -> Array:
    return records[name] if name in records else np.full(len(records), np.nan)


def _text(records: Records, name: str, i: int) -> str:
    return str(records[name][i]) if name in records else ""


def _quote(
    records: Records, i: int, prices: list[float], frequency: float, hints: Hints
) -> BondQuote:
    if records.problems[i]:
        raise InputError(f"In {hints.name}, {records.problems[i]}")
    label, redemption = _text(records, "name", i), _text(records, "callable", i)
    name = f"The bond {f'{label} ' if label else ''}in row {records.rows[i]}"
    if _NOT_FIXED.search(_text(records, "coupon type", i) or label):
        raise InputError(f"{name} has no fixed coupon. Leave it out.")
    if _NOT_PLAIN.search(redemption):
        raise InputError(f"{name} is marked '{redemption}', so it is no plain bond. Leave it out.")
    if np.isfinite(own := _column(records, "frequency")[i]):
        frequency = own
    bond = _bond(name, records["maturity"][i], records["coupon"][i], frequency, hints.origin)
    if _ACTUAL.search(_text(records, "day count", i)):
        bond = replace(bond, accrued=float(bond.accrual_at(np.zeros(1))[0][0]))
    price = _full_price(name, bond, *prices)
    has_call_date = not is_missing(_text(records, "call date", i))
    is_callable = has_call_date or bool(_CALLABLE.search(redemption))
    return BondQuote(bond, price, name, label or f"row {records.rows[i]}", is_callable)


def _bond(name: str, years: float, coupon: float, frequency: float, today: date | None) -> Bond:
    if not 0 < years <= LONGEST_BOND:
        when = "has matured" if years <= 0 else f"is longer than {LONGEST_BOND:g} years"
        raise DomainError(f"{name} {when}. Correct its maturity, or leave it out.")
    if not 0 <= coupon < 1:
        raise DomainError(f"{name} has a coupon of {coupon:.1%}. Enter one such as 5% or 0.05.")
    if coupon == 0 and frequency == 0:
        frequency = 1
    payments = checked_frequency(frequency, f"{name} has a frequency that")
    if today is None:
        return Bond.of_years(years, coupon, payments)
    return Bond.of_dates(today, today + timedelta(round(years * DAYS_A_YEAR)), coupon, payments)


def _full_price(name: str, bond: Bond, clean: float, dirty: float, quoted_yield: float) -> float:
    for price, accrued in ((clean, bond.accrued), (dirty, 0.0)):
        if price <= 0:
            raise DomainError(f"{name} has a price of {100 * price:g}. Enter one above 0.")
        if np.isfinite(price):
            return price + accrued
    if np.isnan(quoted_yield):
        raise InputError(f"{name} has no price. Give a price, a bid and an ask, or a yield.")
    first = bond.times[0] / (bond.times[0] - bond.period_start)
    periods = first + np.arange(len(bond.times))
    return float(bond.payments @ (1 + quoted_yield / bond.frequency) ** -periods)


def _inspected(grid: Grid, hints: Hints) -> Records:
    """An account needs no trade date, so any will do to count maturities from."""
    return _records(grid, replace(hints, origin=hints.origin or date(1900, 1, 1)))


TABLE_KINDS = (TableKind("bonds", _inspected),)
