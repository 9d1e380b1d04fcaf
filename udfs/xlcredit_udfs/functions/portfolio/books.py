"""The loss of a book of exposures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import Domain
from xlcredit_engine.portfolio.book import in_buckets, loss_distribution, risk
from xlcredit_udfs.arguments import Argument, Count, Range
from xlcredit_udfs.cells import Grid, table_of
from xlcredit_udfs.families import Family
from xlcredit_udfs.functions.portfolio import CATEGORY
from xlcredit_udfs.functions.portfolio.settings import BOOK_SETTINGS, CONFIDENCE, dof_of
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.books import Borrowers, borrowers_of, read_book
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.reading.records import Records

_MOST_WARNINGS = 3
_LAST_QUANTILE = 1 - 1e-6
_ROWS = Count("rows", "The most rows", 1000, Domain("from 2 to 1,000,000", 2, 1e6, True, True))
_EXAMPLE = [
    ["name", "exposure", "pd", "lgd", "rho"],
    ["Mills", 100, 0.01, 0.45, 0.2],
    ["Motors", 200, 0.03, 0.45, 0.2],
    ["Mines", 60, 0.08, 0.6, 0.15],
]
_PORTFOLIO = Family(
    "PORTFOLIO",
    "under one common factor and with no simulation",
    CATEGORY,
    (
        Range(
            "range",
            "A row per loan: name, exposure, pd, and if wanted lgd and rho. Loans with one name "
            "default together",
        ),
    ),
    (_EXAMPLE,),
    cached=True,
)


def _options(*more: Argument) -> Options:
    reading = (each for each in READER_SETTINGS if each.name not in ("column", "curves_in"))
    return Options(settings=(*more, *BOOK_SETTINGS, *reading))


def sound_borrowers(loans: Records, options: Mapping[str, Any]) -> Borrowers:
    """A formula has nowhere to say what it left out, so one bad row refuses the book."""
    borrowers = borrowers_of(loans, options["lgd"], options["rho"])
    if problem := next(filter(None, borrowers.problems), ""):
        raise InputError(f"In the book, {problem}")
    return borrowers


def note_on(borrowers: Borrowers) -> str:
    pairs = zip(borrowers.names, borrowers.warnings, strict=True)
    first_with: dict[str, str] = {}
    for name, warnings in pairs:
        for warning in warnings:
            first_with.setdefault(warning, name)
    doubts = [f"Warning for {name}: {warning}." for warning, name in first_with.items()]
    return " ".join([*doubts[:_MOST_WARNINGS], *borrowers.notes])


def _risk(grid: Grid, options: Mapping[str, Any]) -> Grid:
    borrowers = sound_borrowers(read_book(grid, Hints.from_options(options)), options)
    found = risk(borrowers.book(dof_of(options)), options["level"])
    figures = {
        "expected_loss": found.expected_loss,
        "std": found.std,
        "var": found.var,
        "es": found.es,
        "economic_capital": found.var - found.expected_loss,
        "var_error": found.var_error,
        "es_error": found.es_error,
        "exposure": borrowers.exposures.sum(),
        "borrowers": len(borrowers.names),
        "status": "warning" if any(borrowers.warnings) else "ok",
        "note": note_on(borrowers),
    }
    return table_of({"name": list(figures), "value": list(figures.values())})


def _distribution(grid: Grid, options: Mapping[str, Any]) -> Grid:
    borrowers = sound_borrowers(read_book(grid, Hints.from_options(options)), options)
    distribution = loss_distribution(borrowers.book(dof_of(options)))
    losses, chances, tops = in_buckets(*distribution, options["rows"], _LAST_QUANTILE)
    columns = {
        "loss": losses,
        "probability": chances,
        "cumulative": np.minimum(chances.cumsum(), 1),
        "up_to": tops,
        "note": [note_on(borrowers), *[""] * (len(losses) - 1)],
    }
    return table_of(columns)


def _contributions(grid: Grid, options: Mapping[str, Any]) -> Grid:
    borrowers = sound_borrowers(read_book(grid, Hints.from_options(options)), options)
    found = risk(borrowers.book(dof_of(options)), options["level"], with_contributions=True)
    assert found.contributions is not None
    columns = {
        "name": borrowers.names,
        "exposure": borrowers.exposures,
        "pd": borrowers.pds,
        "expected_loss": borrowers.losses * borrowers.pds,
        "es_contribution": found.contributions,
        "share": found.contributions / (found.es or 1),
        "note": [note_on(borrowers), *[""] * (len(borrowers.names) - 1)],
    }
    return table_of(columns)


FUNCTIONS = [
    _PORTFOLIO.function(
        "RISK",
        "A book's expected loss, VaR and expected shortfall",
        _risk,
        _options(CONFIDENCE),
        details="Columns `name` and `value`. The rows are `expected_loss`, `std`, `var`, `es`, "
        "`economic_capital` (VaR less expected loss), the estimates `var_error` and `es_error`, "
        "`exposure`, `borrowers`, `status` and `note`. Losses are in the exposures' unit, over "
        "the horizon of the PDs.",
    ),
    _PORTFOLIO.function(
        "LOSS",
        "The distribution of a book's loss",
        _distribution,
        _options(_ROWS),
        details="A row per possible `loss`, with its `probability`, the `cumulative` one, `up_to` "
        "and a `note`. If there are more than `rows`, each row is a range that ends at `up_to`, "
        "and `loss` is its mean.",
    ),
    _PORTFOLIO.function(
        "CONTRIBUTIONS",
        "Each borrower's part of a book's expected shortfall",
        _contributions,
        _options(CONFIDENCE),
        details="A row per borrower, in the book's order: `name`, `exposure`, `pd`, "
        "`expected_loss`, `es_contribution`, its `share` and a `note`. The contributions add up "
        "to the shortfall.",
    ),
]
