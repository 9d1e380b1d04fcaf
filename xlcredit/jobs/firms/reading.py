"""A file of firms, or of their daily histories, read into `Firms`."""

from dataclasses import dataclass

import numpy as np

from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import TableSource, name_of, read_record_file
from xlcredit.jobs.firms.rows import Firms
from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.structural import kmv
from xlcredit_engine.structural.equity_history import Days
from xlcredit_udfs.reading.records import Column, Kind, Records


def _column(name: str, aliases: str, kind: Kind = "number") -> Column:
    # None is required of the reader: a history has gaps, and most figures have a second source.
    return Column(name, tuple(aliases.split(", ")), kind, required=False)


# A file with both "market cap" and "equity" means book equity by the second.
COLUMNS = (
    _column("name", "firm, company, issuer, ticker, symbol, obligor, firm id, id", "text"),
    _column("date", "as of, as of date, day, trade date", "date"),
    _column("market_cap", "market capitalisation, market capitalization, mkt cap, mcap, "
            "market equity, market value of equity, equity value, equity"),
    _column("price", "share price, stock price, close"),
    _column("shares", "shares outstanding, number of shares"),
    _column("equity_vol", "equity volatility, sigma e, sigma equity, stock volatility, "
            "volatility, vol", "volatility"),
    _column("default_point", "default barrier, dpt"),
    _column("short_debt", "short term debt, debt short, st debt, current liabilities, "
            "short term liabilities"),
    _column("long_debt", "long term debt, debt long, lt debt, long term liabilities"),
    _column("debt", "total debt, face value, liabilities, liability, total liabilities"),
    _column("other_liabilities", "other debt"),
    _column("rate", "rf, risk free rate, risk free, riskless rate, interest rate, r", "rate"),
    _column("t", "horizon, maturity", "time"),
    _column("drift", "mu, asset drift, expected return", "rate"),
)  # fmt: skip


@dataclass(frozen=True)
class FirmInputs:
    """What the file does not say. `rate` and `t` replace its columns.

    `as_history` ignores a column of volatilities, and `may_lack_dates` takes rows in their order.
    """

    rate: float | None = None
    t: float | None = None
    long_weight: float = kmv.LONG_WEIGHT
    other_weight: float = 0.0
    as_history: bool = False
    may_lack_dates: bool = False


def read_firms(
    path: TableSource, inputs: FirmInputs, where: SourceOptions
) -> tuple[Firms, list[str]]:
    """The firms, and sentences on how the file was read."""
    given = {"rate": inputs.rate, "t": inputs.t}
    unused = {name for name, value in given.items() if value is not None}
    unused |= {"equity_vol"} if inputs.as_history else set()
    records = read_record_file(path, [c for c in COLUMNS if c.name not in unused], where)
    if not any(records.headers.values()):
        raise InputError(
            f"{name_of(path)} has no header. Head its columns name, "
            "equity, equity_vol, debt and rate."
        )
    if "rate" not in records and inputs.rate is None:
        raise InputError(
            f"{name_of(path)} has no column headed rate or rf. Add one, or give --rate 0.04."
        )
    notes = list(records.notes)
    columns = {"equity": _equity(records, notes), "debt": _default_point(records, inputs, notes)}
    for name, value in {"rate": inputs.rate, "t": inputs.t or 1.0, "drift": np.nan}.items():
        columns[name] = records[name] if name in records else np.full(len(records), value)
    days = np.array(records["date"], dtype="datetime64[D]") if "date" in records else None
    if "equity_vol" not in records:
        return _histories(records, columns, days, inputs), notes
    written = records.texts.get("name", [""] * len(records))
    names = [name or f"row {row}" for name, row in zip(written, records.rows, strict=True)]
    columns["equity_vol"] = records["equity_vol"]
    return Firms(names, records.problems, np.arange(len(records) + 1), columns, days), notes


def _equity(records: Records, notes: list[str]) -> Array:
    has_parts = "price" in records and "shares" in records
    if "market_cap" in records:
        notes.append(f"The market value of equity is '{records.headers['market_cap']}'.")
        return records["market_cap"]
    if not has_parts:
        raise InputError(
            "There is no column of equity values. Head it equity or market_cap, or give the "
            "columns price and shares."
        )
    notes.append("The market value of equity is price x shares, taken to be in the debt's unit.")
    return np.where(records["shares"] < 0, records["shares"], records["price"] * records["shares"])


def _default_point(records: Records, inputs: FirmInputs, notes: list[str]) -> Array:
    if "default_point" in records:
        weights = {"default_point": 1.0}
    elif "short_debt" in records and "long_debt" in records:
        weights = {"short_debt": 1.0, "long_debt": inputs.long_weight}
    elif "debt" in records:
        weights = {"debt": 1.0}
    else:
        raise InputError(
            "There is no column of debt. Head it debt or default_point, or give the columns "
            "short_debt and long_debt."
        )
    hint = ""
    if inputs.other_weight:
        if "other_liabilities" not in records:
            raise InputError("--other-weight needs a column headed other_liabilities.")
        weights["other_liabilities"] = inputs.other_weight
    elif "other_liabilities" in records:
        hint = f"; --other-weight adds a share of '{records.headers['other_liabilities']}'"
    terms = []
    for name, weight in weights.items():
        header = records.headers[name]
        terms.append(f"{weight:g} x '{header}'".removeprefix("1 x "))
        for i in np.flatnonzero(records[name] < 0):
            records.problems[i] = records.problems[i] or (
                f"row {records.rows[i]} has {records[name][i]:g} under '{header}'. "
                "Enter debt as a positive amount."
            )
    notes.append(f"The default point is {' + '.join(terms)}{hint}.")
    return np.sum([weight * records[name] for name, weight in weights.items() if weight], axis=0)


def _histories(
    records: Records, columns: dict[str, Array], days: Days | None, inputs: FirmInputs
) -> Firms:
    """Each firm's rows together, in the order in which the firms first appear."""
    written = records.texts.get("name", ["the firm"] * len(records))
    places = {name: place for place, name in enumerate(dict.fromkeys(written))}
    if len(places) == len(records) or (days is None and not inputs.may_lack_dates):
        raise InputError(
            "There is no volatility to solve from. For a row per firm, give a column headed "
            "equity_vol, and no --method. For a history, give each firm many rows, and a column "
            "headed date."
        )
    owners = np.array([places[name] for name in written])
    undated = np.zeros(len(records), bool) if days is None else np.isnat(days)
    problems = [""] * len(places)
    for i in reversed(range(len(records))):
        if not written[i] or undated[i]:
            lacking = "date" if written[i] else "firm's name"
            problems[owners[i]] = f"row {records.rows[i]} has no {lacking}. Fill it in."
        problems[owners[i]] = records.problems[i] or problems[owners[i]]
    order = np.argsort(owners, kind="stable")
    return Firms(
        [name or "(no name)" for name in places],
        problems,
        np.append(0, np.bincount(owners).cumsum()),
        {name: values[order] for name, values in columns.items()},
        None if days is None else days[order],
    )
