"""A loan tape: a row per loan, with its terms and what decides its stage."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.provisions.loans import Loans
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading import headers, loan_terms, money
from xlcredit_udfs.reading.account import Account, TableKind
from xlcredit_udfs.reading.block import NoTable, listing
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.columns import PARTIAL, fit_of
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.loan_columns import COLUMNS
from xlcredit_udfs.reading.loan_layout import NAMED, find_loans
from xlcredit_udfs.reading.loan_tape import LoanDefaults, Tape
from xlcredit_udfs.reading.records import Records, records_of
from xlcredit_udfs.text import to_date


@dataclass(frozen=True, eq=False)
class LoanBook:
    """An entry per loan. `texts` and `figures` have only the columns in which something stands.

    A loan with a `problem` cannot be used. One with a `gap` in its schedule can, if in default.
    """

    names: list[str]
    rows: list[int]
    loans: Loans
    texts: dict[str, list[str]]
    figures: dict[str, Array]
    problems: list[str]
    gaps: list[str]
    warnings: list[tuple[str, ...]]
    today: date | None
    notes: tuple[str, ...]
    account: Account

    def take(self, rows: slice) -> "LoanBook":
        return replace(
            self,
            names=self.names[rows],
            rows=self.rows[rows],
            loans=self.loans[rows],
            texts={name: column[rows] for name, column in self.texts.items()},
            figures={name: column[rows] for name, column in self.figures.items()},
            problems=self.problems[rows],
            gaps=self.gaps[rows],
            warnings=self.warnings[rows],
        )


def read_loans(grid: Grid, hints: Hints, given: LoanDefaults) -> LoanBook:
    body, places = find_loans(grid, replace(hints, origin=loan_terms.EPOCH))
    titled = _date_in_title(body)
    records = records_of(body, places, COLUMNS)
    _require_columns(body, records, given)
    periods = {
        column.name: headers.period_in([body.labels[found.j], body.units[found.j]])
        for column, found in places.items()
    }
    count = len(records)
    tape = Tape(records, periods, list(records.problems), [""] * count, _notes(records))
    _require_one_currency(tape, hints)
    tape.notes.extend(_about_columns(records))
    today = _reporting_date(records, titled, given.today)
    loans = tape.loans(given, today or (date.today() if given.is_trial else None))
    figures = {
        "stage": tape.words("stage", loan_terms.stage_of, "1, 2 or 3", tape.problems),
        "in_default": tape.words("in_default", loan_terms.flag_of, "yes or no", tape.problems),
        "days_past_due": tape.within("days_past_due", 0, np.inf, "0 or more"),
        "origination_pd": tape.within("origination_pd", 0, 1, "from 0 to 100%"),
    }
    texts = {name: tape.text(name) for name in ("curve", "rating", "name", "origination_rating")}
    ids = tape.text("loan")
    labels = zip(ids, texts["name"], records.rows, strict=True)
    names = [loan or name or f"row {row}" for loan, name, row in labels]
    warnings = [records.warnings_of(i) for i in range(len(records))]
    repeated = {loan for loan, count in Counter(ids).items() if loan and count > 1}
    for i, loan in enumerate(ids):
        if loan in repeated:
            warnings[i] += ("another loan has the same id, and both are counted",)
    records.account.find(names.__getitem__, tape.problems, records.doubts)
    return LoanBook(
        names,
        records.rows,
        loans,
        {name: column for name, column in texts.items() if any(column)},
        {name: column for name, column in figures.items() if np.isfinite(column).any()},
        tape.problems,
        tape.gaps,
        warnings,
        today,
        tuple(filter(None, tape.notes)),
        records.account,
    )


def _require_columns(body: Body, records: Records, given: LoanDefaults) -> None:
    hints = records.hints
    if not any(records.headers.values()):
        raise NoTable(f"The loans in {hints.name} need a header, such as: loan, rating, balance.")
    needed = [("rating", "name", "curve"), ("maturity",), ("rate", "effective_rate")]
    for names in needed if given.lgd is not None else [*needed, ("lgd", "recovery")]:
        if not any(name in records for name in names):
            remedy = hints.remedy("map", f"{names[0]}=COLUMN")
            has_flag = "lgd" in names and hints.takes_options
            flag = ", or give one for all with --lgd" if has_flag else ""
            raise InputError(
                f"There is no column headed {' or '.join(names)} in {hints.name}. Its headers are: "
                f"{listing(body.labels)}. Add one, or say which it is with {remedy}{flag}."
            )


def _require_one_currency(tape: Tape, hints: Hints) -> None:
    named = {text.upper() for text in set(tape.text("currency"))} - {""}
    amounts = tape.records.amounts["balance"]
    signs = {amounts.currency, *amounts.marked.values()} - {""}
    if any(money.differ(one, other) for one in signs for other in signs):
        raise InputError(
            f"The balances in {hints.name} are in {', '.join(sorted(signs))}, so their totals "
            "would mean nothing. Convert them, or run one currency at a time."
        )
    # "Balance (EUR)" beside a column of currencies has been converted.
    if len(named) > 1 and not amounts.currency:
        remedy = hints.remedy("map", f"ignore={tape.records.headers['currency']}")
        raise InputError(
            f"The loans in {hints.name} are in {', '.join(sorted(named)[:5])}, so their totals "
            "would mean nothing. Run one currency at a time. If the balances are converted "
            f"already, name their currency in the header, as in 'balance (EUR)', or use {remedy}."
        )


def _notes(records: Records) -> list[str]:
    """Without those on the units of empty columns."""
    empty = [name for name, values in records.numbers.items() if np.isnan(values).all()]
    leads = tuple(f"Read '{records.headers[name]}'" for name in empty)
    return [note for note in records.notes if not note.startswith(leads)]


def _about_columns(records: Records) -> list[str]:
    notes, amounts = [], records.amounts["balance"]
    if amounts.scale not in (None, 1):
        notes.append(f"The losses are in {amounts.unit}, like the balances.")
    notes.append(records.account.unused_columns())
    if "undrawn" in records:
        header = records.headers["undrawn"]
        notes.append(f"The losses are on the balances alone, and leave out '{header}'.")
    return notes


def _date_in_title(body: Body) -> date | None:
    def fits(key: str) -> bool:
        fit = fit_of(key, NAMED["as_of"])
        return fit is not None and fit.quality < PARTIAL

    fact = body.stated.fact("as_of", fits)
    day = to_date(fact.value) if fact else None
    if fact and day:
        body.stated.use(fact, "as_of")
    return day


def _reporting_date(records: Records, titled: date | None, given: date | None) -> date | None:
    days = {titled, *records.dates.get("as_of", ())}
    stated = sorted(day for day in days if day)
    if len(stated) > 1:
        raise InputError(
            f"The loans have {len(stated)} reporting dates, from {stated[0]} to {stated[-1]}. Keep "
            "the rows of one, or a loan would be counted at each."
        )
    if given and stated and given != stated[0]:
        raise InputError(
            f"The reporting date is given as {given}, but {records.hints.name} is as of "
            f"{stated[0]}. Correct one, or leave it out."
        )
    return given or next(iter(stated), None)


def _inspect(grid: Grid, hints: Hints) -> LoanBook:
    """With stand-ins for what the flags of `xlcredit ecl` may give."""
    return read_loans(grid, hints, LoanDefaults(lgd=1.0, today=hints.origin, is_trial=True))


TABLE_KINDS = (TableKind("loans", _inspect),)
