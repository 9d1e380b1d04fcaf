"""A loan tape: a row per loan, with its terms and what decides its stage."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.provisions.loans import Loans
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading import loan_terms
from xlcredit_udfs.reading.account import LEFT_OUT, Account, TableKind
from xlcredit_udfs.reading.block import NoTable, listing
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.loan_columns import COLUMNS
from xlcredit_udfs.reading.loan_tape import LoanDefaults, Tape
from xlcredit_udfs.reading.records import Records, read_records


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
    records = read_records(grid, COLUMNS, replace(hints, origin=loan_terms.EPOCH))
    _require_columns(records, hints, given)
    tape = Tape(records, list(records.problems), [""] * len(records), list(records.notes))
    _check_meanings(tape, hints)
    stated = _reporting_date(records)
    today = given.today or stated
    loans = tape.loans(given, today)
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


def _require_columns(records: Records, hints: Hints, given: LoanDefaults) -> None:
    if not any(records.headers.values()):
        raise NoTable(f"The loans in {hints.name} need a header, such as: loan, rating, balance.")
    needed = [("rating", "name", "curve"), ("maturity",), ("rate", "effective_rate")]
    for names in needed if given.lgd is not None else [*needed, ("lgd", "recovery")]:
        if not any(name in records for name in names):
            remedy = hints.remedy("map", f"{names[0]}=COLUMN")
            flag = ", or give one for all with --lgd" if "lgd" in names else ""
            raise InputError(
                f"There is no column headed {' or '.join(names)} in {hints.name}. Add one, or say "
                f"which it is with {remedy}{flag}."
            )


def _check_meanings(tape: Tape, hints: Hints) -> None:
    headers = tape.records.headers
    currencies = sorted({text.upper() for text in tape.text("currency")} - {""})
    if len(currencies) > 1:
        raise InputError(
            f"The loans in {hints.name} are in {', '.join(currencies[:5])}, so their totals would "
            "mean nothing. Run one currency at a time; or, if the balances are converted already, "
            f"leave out the column '{headers['currency']}'."
        )
    is_term = re.match(
        r"(?i)(?:term|tenor|years|months)(?![ _]?(?:to|rem|left))", headers["maturity"]
    )
    if is_term and "origination_date" in headers and "maturity" not in tape.records.mapped:
        raise InputError(
            f"Beside '{headers['origination_date']}', the column '{headers['maturity']}' of "
            f"{hints.name} may be the original term. Give the life that remains, or the maturity "
            "date, in a column headed 'maturity'."
        )
    entries = tape.records.account.entries
    if unused := [e.text for e in entries if e.role == LEFT_OUT and e.where.startswith("column")]:
        tape.notes.append(f"Columns that play no part: {listing(unused)}.")
    if "undrawn" in headers:
        tape.notes.append(
            f"The losses are on the balances alone, and leave out '{headers['undrawn']}'."
        )


def _reporting_date(records: Records) -> date | None:
    days = set(records["as_of"]) - {None} if "as_of" in records else set()
    if len(days) > 1:
        raise InputError(
            f"The loans have {len(days)} reporting dates, from {min(days)} to {max(days)}. Keep "
            "the rows of one, or a loan would be counted at each."
        )
    return days.pop() if days else None


def _inspect(grid: Grid, hints: Hints) -> LoanBook:
    """With stand-ins for what the flags of `xlcredit ecl` may give."""
    return read_loans(grid, hints, LoanDefaults(lgd=1.0, today=hints.origin or date.today()))


TABLE_KINDS = (TableKind("loans", _inspect),)
