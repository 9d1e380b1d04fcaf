"""A table of bonds and their quotes becomes bonds and full prices."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.bonds import Bond
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.rate_terms import checked_frequency
from xlcredit_udfs.reading.records import Column, Records, read_records
from xlcredit_udfs.text import DAYS_A_YEAR

LONGEST_BOND = 100.0

_COLUMNS = (
    Column("maturity", ("maturity date", "t", "tenor", "term", "years", "time"), "time"),
    Column("coupon", ("coupon rate", "cpn"), "rate"),
    Column("price", ("clean price", "mid price", "mid"), required=False),
    Column("bid", ("bid price",), required=False),
    Column("ask", ("ask price", "offer", "offer price"), required=False),
    Column("yield", ("ytm", "yield to maturity", "mid yield"), "rate", required=False),
    Column("frequency", ("cpn freq", "coupon frequency", "freq"), required=False),
    Column("name", ("security", "bond", "description", "isin", "cusip"), "text", required=False),
)
# No price per unit of face is above this, and no price per hundred below it.
_UNIT_DIVIDE = 2.5


@dataclass(frozen=True, eq=False)
class BondQuotes:
    """Shortest first. `prices` are full prices per unit of face, and `names` start a sentence."""

    bonds: list[Bond]
    prices: Array
    names: list[str]
    notes: list[str]


def read_bonds(grid: Grid, frequency: int, hints: Hints) -> BondQuotes:
    """With `hints.origin`, the settlement date, coupons follow the calendar."""
    records = read_records(grid, _COLUMNS, hints)
    records.require_sound(hints.name)
    clean, yields, notes = _quotes(records, hints)
    frequencies = _column(records, "frequency")
    frequencies = np.where(np.isnan(frequencies), frequency, frequencies)
    quotes = BondQuotes([], np.empty(len(records)), [], [*records.notes, *notes])
    for place, i in enumerate(np.argsort(records["maturity"], kind="stable")):
        label = records["name"][i] if "name" in records else ""
        name = f"The bond {f'{label} ' if label else ''}in row {records.rows[i]}"
        terms = records["maturity"][i], records["coupon"][i], frequencies[i]
        bond = _bond(name, *terms, hints.origin)
        if quotes.bonds and bond.maturity == quotes.bonds[-1].maturity:
            raise InputError(f"{name} matures with t{quotes.names[-1][1:]}. Keep one of them.")
        quotes.prices[place] = _full_price(name, bond, clean[i], yields[i])
        quotes.bonds.append(bond)
        quotes.names.append(name)
    return replace(quotes, notes=list(filter(None, quotes.notes)))


def per_unit_of_face(prices: Array, name: str) -> tuple[Array, str]:
    """Prices that were per 1 or per 100 of face, and a sentence that says which."""
    known = prices[prices > 0]
    if not known.size:
        return prices, ""
    if known.min() <= _UNIT_DIVIDE < known.max():
        raise InputError(
            f"The prices in {name} run from {known.min():g} to {known.max():g}. "
            "Give them all per 1 of face."
        )
    face = 100 if known.max() > _UNIT_DIVIDE else 1
    return prices / face, f"Read the prices as clean, per {face} of face."


def _column(records: Records, name: str) -> Array:
    return records[name] if name in records else np.full(len(records), np.nan)


def _quotes(records: Records, hints: Hints) -> tuple[Array, Array, list[str]]:
    """Clean prices per unit of face, and the yields that stand in for missing ones."""
    prices, yields, notes = _column(records, "price"), _column(records, "yield"), []
    middles = (_column(records, "bid") + _column(records, "ask")) / 2
    if (np.isnan(prices) & np.isfinite(middles)).any():
        prices = np.where(np.isnan(prices), middles, prices)
        notes.append("Took the middle of bid and ask.")
    prices, note = per_unit_of_face(prices, hints.name)
    return prices, yields, [*notes, note]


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


def _full_price(name: str, bond: Bond, clean: float, quoted_yield: float) -> float:
    if clean <= 0:
        raise DomainError(f"{name} has a price of {100 * clean:g}. Enter one above 0.")
    if np.isfinite(clean):
        return clean + bond.accrued
    if np.isnan(quoted_yield):
        raise InputError(f"{name} has no price. Give a price, a bid and an ask, or a yield.")
    first = bond.times[0] / (bond.times[0] - bond.period_start)
    periods = first + np.arange(len(bond.times))
    return float(bond.payments @ (1 + quoted_yield / bond.frequency) ** -periods)
