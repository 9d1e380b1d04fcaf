"""A book of exposures: a row per loan becomes a row per borrower."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.errors import InputError
from xlcredit_engine.portfolio.book import Book
from xlcredit_engine.portfolio.capital import basel_correlation
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading import money
from xlcredit_udfs.reading.account import TableKind
from xlcredit_udfs.reading.gate import Plausible
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, Records, read_records
from xlcredit_udfs.text import counted, tidy

_HIGH_PD = 0.15
_DECIMAL = "it is probably a decimal that was read as percent"
NAME = Column(
    "name", ("borrower", "obligor", "counterparty", "issuer", "customer", "firm", "ticker"), "text"
)
EXPOSURE = Column(
    "exposure",
    ("ead", "exposure at default", "balance", "notional", "amount", "principal"),
    "money",
)
PD = Column(
    "pd",
    ("default probability", "probability of default", "one year pd", "1y pd", "12m pd"),
    "probability",
)
OPTIONAL_COLUMNS = (
    Column("lgd", (), "fraction", False, Plausible(0.01, 1, _DECIMAL, "", "%"), "loss"),
    Column(
        "rho",
        ("correlation", "asset correlation"),
        "fraction",
        False,
        Plausible(0.005, 1, _DECIMAL, "", "%"),
    ),
    Column("recovery", (), "fraction", False, Plausible(0.01, 1, _DECIMAL, "", "%"), "loss"),
)
COLUMNS = (NAME, EXPOSURE, PD, *OPTIONAL_COLUMNS)
CURRENCY = Column("currency", ("ccy", "wahrung", "devise", "moneda", "valuta"), "text", False)


@dataclass(frozen=True, eq=False)
class Borrowers:
    """`problems[i]` is empty, or why borrower i is left out. `owners` is each loan's borrower."""

    names: list[str]
    exposures: Array
    losses: Array
    pds: Array
    rhos: Array
    problems: list[str]
    warnings: list[tuple[str, ...]]
    notes: list[str]
    owners: Index
    loan_losses: Array

    @property
    def sound(self) -> Mask:
        return np.array([not problem for problem in self.problems])

    def book(self, dof: float | None) -> Book:
        sound = self.sound
        return Book(self.losses[sound], self.pds[sound], self.rhos[sound], dof)


def read_book(grid: Grid, hints: Hints) -> Records:
    return checked(read_records(grid, (*COLUMNS, CURRENCY), hints))


def checked(records: Records) -> Records:
    _question_pds(records)
    return in_one_currency(records)


def _question_pds(records: Records) -> None:
    """A sound book in percent has no PD above 1, and so passes for a dreadful one in decimals."""
    pds = records["pd"][np.isfinite(records["pd"])]
    is_guess = any(each.role == "pd" and each.is_unit_guessed for each in records.account.entries)
    if is_guess and records.hints.source == "file" and pds.size and np.median(pds) > _HIGH_PD:
        choices = (f"pd={records.headers['pd']}:{unit}" for unit in ("decimal", "percent"))
        records.account.warn(
            f"half of the PDs are over {_HIGH_PD:.0%}, so they may be in percent: settle it with "
            + records.hints.remedy("map", *choices)
        )


def in_one_currency(records: Records) -> Records:
    """Exposures are added up. A header that names their currency says that they were converted."""
    exposures = records.amounts["exposure"]
    marked = set(exposures.marked.values())
    listed = {each.upper() for each in records.texts.get("currency", ())} - {""}
    if any(money.differ(one, other) for one in marked for other in marked):
        found, remedy = marked, ""
    elif len(listed) > 1 and not exposures.currency:
        choice = records.hints.remedy("map", f"ignore={records.headers['currency']}")
        found, remedy = listed, f", or add {choice} if that was done"
    else:
        return records
    raise InputError(
        f"The exposures in {records.hints.name} are in {' and '.join(sorted(found))}. Convert them "
        f"to one currency{remedy}."
    )


TABLE_KINDS = (TableKind("book", read_book),)


def borrowers_of(records: Records, lgd: float | None, rho: float | None) -> Borrowers:
    """`lgd` and `rho` are for the loans that have none of their own."""
    notes, problems = list(records.notes), list(records.problems)
    exposures, pds = records["exposure"], records["pd"]
    lgds, rhos = _lgds(records, lgd, notes, problems), _rhos(records, rho, notes)
    for name, values in (("exposure", exposures), ("pd", pds), ("lgd", lgds), ("rho", rhos)):
        highest, words = (np.inf, "0 or more") if name == "exposure" else (1, "from 0 to 100%")
        for i in np.flatnonzero(~((values >= 0) & (values <= highest))):
            problems[i] = problems[i] or (
                f"row {records.rows[i]} has no {name}. Fill it in, or give one for all such rows."
                if np.isnan(values[i])
                else f"the {name} on row {records.rows[i]} is {values[i]:g}. It must be {words}."
            )
    names = [name or f"row {row}" for name, row in zip(records["name"], records.rows, strict=True)]
    places: dict[str, int] = {}
    owners = np.array([places.setdefault(tidy(name).casefold(), len(places)) for name in names])
    firsts = np.unique(owners, return_index=True)[1]
    for name, values in (("pd", pds), ("rho", rhos)):
        for i in np.flatnonzero(~np.isclose(values, values[firsts][owners], rtol=1e-9, atol=0)):
            problems[i] = problems[i] or (
                f"rows {records.rows[firsts[owners[i]]]} and {records.rows[i]} give '{names[i]}' "
                f"two values of {name}. A borrower's loans default together, so give them one."
            )
    if len(firsts) < len(names):
        notes.append(
            f"The {len(names):,} loans have {counted(len(firsts), 'borrower')}, and a borrower's "
            "loans default together."
        )
    failures, warnings = [""] * len(firsts), [tuple[str, ...]()] * len(firsts)
    for loan, owner in enumerate(owners.tolist()):
        failures[owner] = failures[owner] or problems[loan]
        if doubts := records.warnings_of(loan):
            warnings[owner] = tuple(dict.fromkeys(warnings[owner] + doubts))
    return Borrowers(
        [names[i] for i in firsts],
        np.bincount(owners, exposures).astype(float),
        np.bincount(owners, exposures * lgds).astype(float),
        pds[firsts],
        rhos[firsts],
        failures,
        warnings,
        notes,
        owners,
        exposures * lgds,
    )


def _lgds(records: Records, lgd: float | None, notes: list[str], problems: list[str]) -> Array:
    if "lgd" not in records and "recovery" not in records:
        how = "100%, since none is given" if lgd is None else f"{100 * lgd:g}% as given"
        notes.append(f"Every LGD is {how}.")
        return np.full(len(records), 1.0 if lgd is None else lgd)
    lgds = records["lgd"] if "lgd" in records else 1 - records["recovery"]
    if "lgd" in records and "recovery" in records:
        for i in np.flatnonzero(abs(lgds + records["recovery"] - 1) > 1e-3):
            problems[i] = problems[i] or (
                f"the lgd and the recovery on row {records.rows[i]} do not add up to 100%. "
                "Correct one."
            )
        lgds = np.where(np.isnan(lgds), 1 - records["recovery"], lgds)
    return lgds if lgd is None else np.where(np.isnan(lgds), lgd, lgds)


def _rhos(records: Records, rho: float | None, notes: list[str]) -> Array:
    own = records["rho"] if "rho" in records else np.full(len(records), np.nan)
    if (is_missing := np.isnan(own)).any():
        how = "Basel's for a corporate with that PD" if rho is None else f"{rho:g} as given"
        notes.append(
            f"The correlation is {how}{'' if is_missing.all() else ', where it is blank'}."
        )
    return np.where(is_missing, basel_correlation(records["pd"]) if rho is None else rho, own)
