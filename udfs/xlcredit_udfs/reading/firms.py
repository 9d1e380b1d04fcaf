"""A table of firms or of their histories, with a row for each, or with a firm to a column."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.account import TableKind
from xlcredit_udfs.reading.block import NoTable, listing
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.columns import PARTIAL, Column, Kind
from xlcredit_udfs.reading.firm_panel import read_panel
from xlcredit_udfs.reading.gate import RANGES
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.record_header import Places, find_columns
from xlcredit_udfs.reading.records import Records, block_for, records_of
from xlcredit_udfs.reading.vocabulary import synonyms

_MARKET_WORDS = {"market", "mkt", "cap", "mv", "mcap", "marktwert"}
_PRICE_TO_BOOK = 0.3, 15.0


def _column(name: str, aliases: str, kind: Kind, group: str = "", **more: Any) -> Column:
    # None is required of the reader: a history has gaps, and most figures have a second source.
    names = tuple(each.strip() for each in aliases.split(",") if each.strip())
    return Column(name, names, kind, required=False, group=group, **more)


def _debt(name: str, aliases: str = "") -> Column:
    return _column(name, aliases, "money", "debt", allows=("book", "debt"))


def _by_term(english: str, others: str) -> str:
    words = "debt", "borrowings", "liabilities", "borrow", "liab", "d"
    return ", ".join(
        [*(f"{each} {word}" for word in words for each in english.split(", ")), others]
    )


EQUITY, DEBT = (
    ("market_cap", "equity", "price"),
    ("default_point", "short_debt", "long_debt", "debt"),
)
# The debt comes first among the amounts, so that the results are in its scale.
COLUMNS = (
    _column("name", "firm, company, issuer, ticker, symbol, obligor, company name, firm id, id, "
            "instrument", "text", by_content_without="equity_vol"),
    _column("date", "as of, as of date, day, trade date", "date", by_content_without="equity_vol"),
    _debt("default_point", "default barrier, dpt, ausfallpunkt"),
    _debt("short_debt", _by_term("short term, short, st, current", "debt in current liabilities, "
          "kurzfristige schulden, kurzfristige verbindlichkeiten, dette court terme, "
          "deuda corto plazo, debiti breve termine")),
    _debt("long_debt", _by_term("long term, long, lt, non current", "ltd, langfristige schulden, "
          "langfristige verbindlichkeiten, dette long terme, deuda largo plazo, "
          "debiti lungo termine")),
    _debt("debt", "total debt, short and long term debt, face value, liabilities, liability, d"),
    _column("other_liabilities", "other debt", "money", allows=("book",)),
    _column("market_cap", ", ".join([*synonyms("market_cap"), "equity value",
            "company market cap"]), "money", "equity"),
    _column("equity", "e", "money", "equity", allows=("market_cap",)),
    _column("price", "share price, stock price, close, last price, adj close, closing price, "
            "aktienkurs, schlusskurs", "per share", "equity"),
    _column("shares", "", "count", "shares", allows=("average",)),
    _column("equity_vol", ", ".join(["equity volatility, sigma e, sigma equity, stock volatility, "
            "share volatility, price volatility, stock vol, eq vol, aktienvolatilitat, "
            "std dev returns, stdev returns, standard deviation returns",
            *synonyms("volatility")]), "volatility", "volatility",
            allows=("change", "volatility", "price", "shares")),
    _column("rate", "rf, risk free rate, risk free, riskless rate, interest rate, r, t bill, "
            "treasury, treasury yield, sofr", "rate", "rate", allows=("yields", "treasury", "ois")),
    _column("t", "horizon, maturity", "time", plausible=RANGES["horizon"]),
    _column("drift", "mu, asset drift, expected return", "rate"),
    _column("equity_currency", "price currency, trading currency, quote currency, market cap "
            "currency, equity ccy, price ccy", "text"),
    _column("debt_currency", "reporting currency, balance sheet currency, financial currency, "
            "debt ccy, reporting ccy", "text"),
    _column("currency", "ccy", "text"),
)  # fmt: skip


def read_firm_table(
    grid: Grid, hints: Hints, unused: Collection[str] = (), wanted: Sequence[str] = EQUITY
) -> Records:
    """A table with one of the `wanted` columns. Firms across the columns give the first of them."""
    columns = [column for column in COLUMNS if column.name not in unused]
    block = block_for(grid, COLUMNS, hints)
    try:
        body, places = find_columns(block, columns)
    except InputError:
        if panel := read_panel(block, columns, wanted):
            return panel
        raise
    sure = {column.name for column, found in places.items() if found.fit.quality < PARTIAL}
    is_headed = any(not is_empty(label) for label in body.labels)
    is_plain = is_headed and len(sure - {"name", "date"}) > 1
    if not is_plain and (panel := read_panel(block, columns, wanted)):
        return panel
    if not is_headed:
        raise NoTable(
            f"{hints.name} has no header. Head its columns name, equity, equity_vol, debt and rate."
        )
    if not {column.name for column in places} & set(wanted) and not block.given.keys() & set(
        wanted
    ):
        what, role = ("equity values", "market_cap") if wanted == EQUITY else ("debt", "debt")
        raise NoTable(
            f"There is no column of {what} in {hints.name}. Its headers are: "
            f"{listing(body.labels)}. Head one {role}, or add "
            f"{hints.remedy('map', f'{role}=COLUMN')}."
        )
    records = records_of(body, places, columns)
    _question_equity(body, places, records)
    return records


def _question_equity(body: Body, places: Places, records: Records) -> None:
    """Plain "equity" is the book value if the market value is there under an unknown header."""
    if "equity" not in records or "market_cap" in records or "equity" in records.mapped:
        return
    taken = {found.j for found in places.values()}
    for j, header in enumerate(body.labels):
        if j not in taken and _may_be_market_value(body, j, records["equity"]):
            own = records.headers["equity"]
            remedy = records.hints.remedy("map", f"market_cap={header}", f"equity={own}")
            records.account.warn(f"'{own}' may be the book value, beside '{header}': add {remedy}")


def _may_be_market_value(body: Body, j: int, equity: Array) -> bool:
    """Its header hints so, or means nothing to us while its figures are of the equity's size."""
    if not figures.has_figures(body.block.column(j, 0, 100)):
        return False
    if _MARKET_WORDS & set(headers.words_of(body.labels[j])):
        return True
    label = understand(body.labels[j])
    values = figures.numbers_in(body.block, j).values
    is_known = label.role or label.marks or label.is_understood
    if is_known or len(values) != len(equity):
        return False
    low, high = _PRICE_TO_BOOK
    return bool(np.mean((values > low * equity) & (values < high * equity)) > 0.75)


TABLE_KINDS = (TableKind("firms", read_firm_table),)
