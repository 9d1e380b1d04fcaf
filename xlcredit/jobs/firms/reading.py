"""A file of firms, or of their daily histories, read into `Firms`."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import TableSource, is_path, name_of, read_table, sheets_of
from xlcredit.jobs.firms.balance_sheets import carry_forward, days_of, join
from xlcredit.jobs.firms.equity import market_values
from xlcredit.jobs.firms.rows import Firms
from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.structural import kmv
from xlcredit_engine.structural.equity_history import Days
from xlcredit_udfs.reading.block import NoTable
from xlcredit_udfs.reading.firms import DEBT, EQUITY, read_firm_table
from xlcredit_udfs.reading.gate import Doubts
from xlcredit_udfs.reading.records import Records

_CLEARLY_PERCENT = 0.01


@dataclass(frozen=True)
class FirmInputs:
    """What the file does not say. `rate` and `t` replace its columns.

    `as_history` ignores a column of volatilities, and `may_lack_dates` takes rows in their order.
    `debt` is a second table, or the name of a sheet beside the first.
    """

    rate: float | None = None
    t: float | None = None
    long_weight: float = kmv.LONG_WEIGHT
    other_weight: float = 0.0
    as_history: bool = False
    may_lack_dates: bool = False
    debt: TableSource = None


def read_firms(
    path: TableSource, inputs: FirmInputs, where: SourceOptions
) -> tuple[Firms, Records]:
    """The firms, and the records that they came from, with the account of the reading."""
    given = {"rate": inputs.rate, "t": inputs.t}
    unused = {name for name, value in given.items() if value is not None}
    unused |= {"equity_vol"} if inputs.as_history else set()
    read = partial(read_firm_table, unused=unused)
    records = read_table(path, read, where, _is_sound, _is_headed)
    if second := _debt_table(path, inputs, where, records):
        join(records, second)
    if "rate" not in records and inputs.rate is None:
        raise InputError(
            f"{name_of(path)} has no column headed rate or rf. Add one, or give --rate 0.04."
        )
    is_history = "equity_vol" not in records
    if is_history:
        carry_forward(records, next(records[name] for name in EQUITY if name in records))
    columns = {"debt": _default_point(records, inputs), "equity": market_values(records)}
    for name, value in {"rate": inputs.rate, "t": inputs.t or 1.0, "drift": np.nan}.items():
        columns[name] = records[name] if name in records else np.full(len(records), value)
    days = days_of(records)
    if is_history:
        return _histories(records, columns, days, inputs), records
    _question_rates(records)
    written = records.texts.get("name", [""] * len(records))
    names = [name or f"row {row}" for name, row in zip(written, records.rows, strict=True)]
    columns["equity_vol"] = records["equity_vol"]
    starts, warnings = np.arange(len(records) + 1), tuple(records.account.warnings)
    return Firms(names, records.problems, starts, columns, days, warnings, records.doubts), records


def _is_sound(records: Records) -> bool:
    return not all(records.problems)


def _is_headed(records: Records) -> bool:
    """A sheet whose headers say what it holds comes before one on which that is assumed."""
    return not records.assumed


def _debt_table(
    path: TableSource, inputs: FirmInputs, where: SourceOptions, records: Records
) -> Records | None:
    """The table that --debt names, or else another sheet, if this one lacks the debt."""
    source, options = inputs.debt, where.of("debt")
    read = partial(read_firm_table, unused=("equity_vol",), wanted=DEBT)
    if is_path(source) and not Path(source).exists() and sheets_of(path):
        source, options = path, replace(options, sheet=str(source))
    if source is not None:
        return read_table(source, read, options, _is_sound)
    if any(name in records for name in DEBT) or len(sheets_of(path)) < 2:
        return None
    try:
        second = read_table(
            path, read, options, _is_sound, lambda each: each.hints.name != records.hints.name
        )
    except NoTable:
        return None
    return None if second.hints.name == records.hints.name or second.assumed else second


def _question_rates(records: Records) -> None:
    """Among rates such as 4.5, one of 0.045 is more likely a decimal than a rate near zero."""
    rates = records.numbers.get("rate", np.empty(0))
    usual = np.nanmedian(rates) if np.isfinite(rates).any() else 0.0
    if usual > _CLEARLY_PERCENT and len(set(records.dates.get("date", ()))) < 2:
        for i in np.flatnonzero(np.abs(100 * rates - usual) < usual / 3).tolist():
            warning = f"the rate is {rates[i]:.3%}, a hundredth of the others: it may be a decimal"
            records.doubts[i] = (*records.doubts.get(i, ()), warning)


def _default_point(records: Records, inputs: FirmInputs) -> Array:
    if "debt" in records.mapped:
        weights = {"debt": 1.0}
    elif "default_point" in records:
        weights = {"default_point": 1.0}
    elif "short_debt" in records and "long_debt" in records:
        weights = {"short_debt": 1.0, "long_debt": inputs.long_weight}
    elif "debt" in records:
        weights = {"debt": 1.0}
    else:
        raise InputError(
            "There is no column of debt. Head it debt or default_point, or give the columns "
            "short_debt and long_debt. If it is in another file or sheet, name that with --debt."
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
    records.notes.append(f"The default point is {' + '.join(terms)}{hint}.")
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
    if days is None:
        records.notes.append("There are no dates, so the oldest row is taken to be the first.")
    owners = np.array([places[name] for name in written])
    undated = np.zeros(len(records), bool) if days is None else np.isnat(days)
    problems = [""] * len(places)
    for i in reversed(range(len(records))):
        if not written[i] or undated[i]:
            lacking = "date" if written[i] else "firm's name"
            problems[owners[i]] = f"row {records.rows[i]} has no {lacking}. Fill it in."
        problems[owners[i]] = records.problems[i] or problems[owners[i]]
    # Of a firm's many rows, the first few warnings say enough.
    doubts: Doubts = {}
    for i in sorted(records.doubts):
        doubts[int(owners[i])] = (*doubts.get(int(owners[i]), ())[:1], *records.doubts[i])
    order = np.argsort(owners, kind="stable")
    return Firms(
        [name or "(no name)" for name in places],
        problems,
        np.append(0, np.bincount(owners).cumsum()),
        {name: values[order] for name, values in columns.items()},
        None if days is None else days[order],
        tuple(records.account.warnings),
        {firm: tuple(dict.fromkeys(each)) for firm, each in doubts.items()},
    )
