"""The prices and yields in a list of bonds, however they are quoted."""

import re
from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.reading.records import Column, Records

PRICE_COLUMNS = (
    Column("price", ("clean price", "mid price", "mid"), required=False),
    Column("bid", ("bid price",), required=False),
    Column("ask", ("ask price", "offer", "offer price"), required=False),
    Column("yield", ("ytm", "yield to maturity", "mid yield"), "rate", required=False),
)
OTHER_PRICE_COLUMNS = (
    Column("dirty price", ("full price", "invoice price"), required=False),
    Column("bid yield", ("bid ytm",), "rate", required=False),
    Column("ask yield", ("ask ytm", "offer yield"), "rate", required=False),
)
# No price per unit of face is above this, and no price per hundred below it.
_UNIT_DIVIDE = 2.5
# Points, 32nds, and eighths of a 32nd, of which "+" is four. No day or month is as large as 32.
_THIRTY_SECONDS = re.compile(r"\s*(3[2-9]|[4-9]\d|1\d\d)[-']([0-2]\d|3[01])([0-7+]?)\s*")


class Prices(NamedTuple):
    """Per unit of face, and NaN where a row has none."""

    clean: Array
    dirty: Array
    yields: Array
    notes: list[str]


def with_decimal_prices(grid: Grid) -> tuple[Grid, list[str]]:
    """The grid with Treasury prices such as 99-16+ as numbers, and a note if there were any."""
    converted = [[_from_thirty_seconds(cell) for cell in row] for row in grid]
    pairs = (pair for rows in zip(grid, converted, strict=True) for pair in zip(*rows, strict=True))
    example = next((old for old, new in pairs if new is not old), None)
    return (converted, [f"Read prices such as {example} in 32nds."]) if example else (grid, [])


def _from_thirty_seconds(cell: Cell) -> Cell:
    if isinstance(cell, str) and (found := _THIRTY_SECONDS.fullmatch(cell)):
        points, ticks, eighths = found.groups()
        return int(points) + (int(ticks) + int(eighths.replace("+", "4") or 0) / 8) / 32
    return cell


def prices_in(records: Records, rows: list[int], name: str) -> Prices:
    def column(role: str) -> Array:
        return records[role][rows] if role in records else np.full(len(rows), np.nan)

    notes = []

    def middle(role: str, bid: str, ask: str) -> Array:
        values, middles = column(role), (column(bid) + column(ask)) / 2
        if (bid in records) != (ask in records) and role not in records:
            side = bid if bid in records else ask
            notes.append(f"Took the {side}, which is the only side.")
            return column(side)
        if (np.isnan(values) & np.isfinite(middles)).any():
            notes.append(f"Took the middle of {bid} and {ask}.")
        return np.where(np.isnan(values), middles, values)

    clean, note = per_unit_of_face(middle("price", "bid", "ask"), name)
    dirty = yields = np.full(len(rows), np.nan)
    if np.isnan(clean).any():
        dirty, dirty_note = per_unit_of_face(column("dirty price"), name, "dirty")
        yields, note = middle("yield", "bid yield", "ask yield"), note or dirty_note
    return Prices(clean, dirty, yields, [*notes, note])


def per_unit_of_face(prices: Array, name: str, kind: str = "clean") -> tuple[Array, str]:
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
    return prices / face, f"Read the prices as {kind}, per {face} of face."
