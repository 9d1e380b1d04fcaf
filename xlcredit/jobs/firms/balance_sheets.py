"""Figures that come less often than prices: carried forward, or taken from a second table."""

from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.errors import InputError
from xlcredit_engine.structural.equity_history import Days
from xlcredit_udfs.reading import money
from xlcredit_udfs.reading.firms import DEBT
from xlcredit_udfs.reading.records import Records
from xlcredit_udfs.text import tidy

SLOW = (*DEBT, "other_liabilities", "shares", "rate")
# A yearly report is out within this many days of the one before.
_STALE_DAYS = 500


def days_of(records: Records) -> Days | None:
    if "date" not in records:
        return None
    # NumPy converts a date slowly, and most of a history's dates repeat.
    places: dict[date | None, int] = {}
    codes = [places.setdefault(day, len(places)) for day in records["date"]]
    return np.array(list(places), dtype="datetime64[D]")[codes]


def rows_by_firm(records: Records) -> dict[str, Index]:
    """Each firm's rows by date, under its name without regard to case."""
    written = records.texts.get("name", [""] * len(records))
    keys = {name: tidy(name).casefold() for name in set(written)}
    rows: dict[str, list[int]] = {}
    days = days_of(records)
    for i in range(len(records)) if days is None else np.argsort(days, kind="stable").tolist():
        rows.setdefault(keys[written[i]], []).append(i)
    return {key: np.array(own) for key, own in rows.items()}


def carry_forward(records: Records, prices: Array) -> None:
    """Fill a column that most days lack with its last figure. A rare gap stays a gap."""
    names = [name for name in SLOW if name in records and np.isnan(records[name]).any()]
    if not names:
        return
    days = days_of(records)
    carried: dict[str, None] = {}
    for rows in rows_by_firm(records).values():
        priced = np.isfinite(prices[rows])
        for name in names:
            known = np.isfinite(records[name][rows])
            if known.any() and (known & priced).sum() < priced.sum() / 2:
                last = np.maximum.accumulate(np.where(known, np.arange(len(rows)), -1))
                records[name][rows] = np.where(last < 0, np.nan, records[name][rows[last]])
                carried[records.headers[name]] = None
                if days is not None:
                    _question_age(records, name, rows[-1], days[rows[-1]] - days[rows[last[-1]]])
    records.notes.extend(f"Carried '{header}' forward between its figures." for header in carried)


def join(records: Records, second: Records) -> None:
    """Give each row of `records` its firm's latest figures in `second`, as of its date."""
    names = [name for name in SLOW if name in second and (name in DEBT or name not in records)]
    for name in DEBT:
        for table in (records.numbers, records.headers, records.amounts):
            table.pop(name, None)
    firms, own = rows_by_firm(second), rows_by_firm(records)
    if len(firms) == len(own) == 1 and "" in (*firms, *own):
        firms = dict(zip(own, firms.values(), strict=True))
    sources = {name: np.full(len(records), -1) for name in names}
    for key, rows in own.items():
        if problem := _why_unusable(second, firms.get(key)):
            for i in rows:
                records.problems[i] = records.problems[i] or problem
            continue
        for name in names:
            known = firms[key][np.isfinite(second[name][firms[key]])]
            if known.size:
                sources[name][rows] = _latest(records, rows, second, known, name)
    for name, source in sources.items():
        values = np.where(source < 0, np.nan, second[name][source])
        records.numbers[name], records.headers[name] = values, second.headers[name]
        if amounts := second.amounts.get(name):
            marked = {i: amounts.marked[k] for i, k in enumerate(source) if k in amounts.marked}
            records.amounts[name] = money.Amounts(
                amounts.header, values, {}, amounts.scale, amounts.currency, marked
            )
    debt = next(name for name in names if name in DEBT)
    if currencies := second.texts.get("debt_currency") or second.texts.get("currency"):
        records.texts["debt_currency"] = [currencies[k] if k >= 0 else "" for k in sources[debt]]
    _settle(records, second, [name for name in names if name not in ("shares", "rate")])


def _why_unusable(second: Records, rows: Index | None) -> str:
    source = second.hints.name
    if rows is None:
        return f"{source} has no debt for this firm. Add it, under the same name."
    if problem := next(filter(None, (second.problems[i] for i in rows)), ""):
        return f"in {source}, {problem}"
    days = [second["date"][i] for i in rows] if "date" in second else [None] * len(rows)
    if len(set(days)) < len(days) or (len(days) > 1 and None in days):
        return f"{source} has several rows for this firm. Give each a date of its own."
    return ""


def _latest(records: Records, rows: Index, second: Records, known: Index, name: str) -> Index:
    """For each of `rows`, the last of the `known` rows of `second` by then, or -1."""
    if "date" not in records or "date" not in second or second["date"][known[0]] is None:
        return np.full(len(rows), known[-1])
    days = np.array([records["date"][i] for i in rows], dtype="datetime64[D]")
    reports = np.array([second["date"][i] for i in known], dtype="datetime64[D]")
    at = np.searchsorted(reports, days, side="right") - 1
    if at[-1] < 0 and name in DEBT:
        records.problems[rows[-1]] = records.problems[rows[-1]] or (
            f"the firm's debt in {second.hints.name} starts on {reports[0]}, after its last price. "
            "Add an earlier figure."
        )
    _question_age(records, name, rows[-1], days[-1] - reports[at[-1]])
    return np.where(at < 0, -1, known[at])


def _question_age(records: Records, name: str, row: int, age: np.timedelta64) -> None:
    if not np.isnat(age) and (days := int(age.astype(int))) > _STALE_DAYS:
        warning = f"the last figure for {name} is {days:,} days older than the last price"
        records.doubts[int(row)] = (*records.doubts.get(int(row), ()), warning)


def _settle(records: Records, second: Records, debts: list[str]) -> None:
    names = [*debts, *(name for name in ("market_cap", "equity") if name in records)]
    amounts = {name: records.amounts[name] for name in names}
    try:
        faults = money.check_currencies(amounts, records.hints)
    except InputError as error:
        raise InputError(f"The debt is from {second.hints.name}. {error}") from None
    for i, fault in faults.items():
        records.problems[i] = records.problems[i] or fault
    records.notes.extend([f"The debt is from {second.hints.name}.", *second.notes])
    records.notes.extend(money.to_one_scale(amounts))
    records.account.entries += [
        each._replace(where=f"{each.where} of {second.hints.name}")
        for each in second.account.entries
    ]
    for warning in second.account.warnings:
        records.account.warn(f"in {second.hints.name}, {warning}")
