"""The job of `xlcredit loss`. The whole book is one item, since its names depend on each other."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from xlcredit.batch.job import Job, Result
from xlcredit.batch.provenance import Provenance
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike
from xlcredit.files.reading import source_options
from xlcredit.jobs.loss.reading import read_loans, read_loans_with_curves
from xlcredit.jobs.loss.report import BOOK_COLUMNS, LossReport, LossResult
from xlcredit.jobs.named_curves import as_source, read_named_curves
from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import POSITIVE
from xlcredit_engine.portfolio import capital
from xlcredit_engine.portfolio.book import risk
from xlcredit_udfs.arguments import Date, Scalar, Text
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.portfolio.settings import BOOK_SETTINGS, CONFIDENCE, dof_of
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.books import Borrowers, borrowers_of
from xlcredit_udfs.text import counted

_FIGURES = (
    "exposure",
    "pd",
    "lgd",
    "rho",
    "expected_loss",
    "es_contribution",
    "share",
    "basel_capital",
)
_SETTINGS = Options(
    settings=(
        CONFIDENCE,
        *BOOK_SETTINGS,
        Scalar("horizon", "years", 1.0, POSITIVE),
        Date("date", "a date", None),
        Text("kind", "an asset class", capital.KINDS[0], capital.KINDS),
    )
)


@dataclass(frozen=True)
class LossJob(Job):
    """`maturities` has one for each loan."""

    borrowers: Borrowers
    maturities: Array
    settings: Mapping[str, Any]
    provenance: Provenance

    @classmethod
    def read(
        cls,
        book: Any,
        *,
        curves: Any = None,
        horizon: float | str | None = None,
        date: Any = None,
        level: float | str | None = None,
        rho: float | str | None = None,
        lgd: float | str | None = None,
        copula: str | None = None,
        dof: float | str | None = None,
        kind: str | None = None,
        **reading: Any,
    ) -> Self:
        """The loss distribution of `book`: a path, a DataFrame or a list of rows.

        The keywords are the flags of `xlcredit loss`. `curves` may be the result of `fit`,
        `bootstrap` or `firms`. The result has a row per borrower, and the book's figures in `risk`.
        """
        given = {"level": level, "rho": rho, "lgd": lgd, "copula": copula, "dof": dof}
        given |= {"horizon": horizon, "date": date, "kind": kind}
        where, settings = source_options(reading), _SETTINGS.read(given)
        settings["dof"] = dof_of(settings)
        if curves is not None:
            named = read_named_curves(curves, where.of("curves"), settings["date"])
            loans = read_loans_with_curves(
                book, where, settings["date"], named, settings["horizon"]
            )
        elif horizon is not None:
            raise InputError("The horizon is that of the book's PDs. Leave it out, or give curves.")
        else:
            loans = read_loans(book, where, settings["date"])
        maturities = loans.numbers.get("maturity", np.full(len(loans), np.nan))
        sources = {"input": book, "curves": as_source(curves)}
        return cls(
            borrowers_of(loans, settings["lgd"], settings["rho"]),
            np.nan_to_num(maturities, nan=capital.USUAL_MATURITY),
            settings,
            Provenance.of(sources, settings | where.given(), loans.account),
        )

    @classmethod
    def result_type(cls) -> type[Result]:
        return LossResult

    @property
    def header(self) -> list[str]:
        return ["name", *_FIGURES, "status", "diagnostics", *BOOK_COLUMNS]

    @property
    def notes(self) -> list[str]:
        return self.borrowers.notes

    def __len__(self) -> int:
        return 1

    def chunk_size(self, out: PathLike | None) -> int:
        return 1

    def part(self, items: slice) -> Self:
        return self

    def rows(self) -> Grid:
        borrowers, sound = self.borrowers, self.borrowers.sound
        book = borrowers.book(self.settings["dof"])
        found = risk(book, self.settings["level"], with_contributions=True)
        assert found.contributions is not None
        exposures, basel = borrowers.exposures[sound], self._basel_capital()[sound]
        figures = np.full((len(sound), len(_FIGURES)), np.nan)
        with np.errstate(invalid="ignore"):
            lgds, shares = book.losses / exposures, found.contributions / np.float64(found.es)
        expected = book.losses * book.pds
        figures[sound] = np.column_stack(
            [exposures, book.pds, lgds, book.rhos, expected, found.contributions, shares, basel]
        )
        figures[~sound, 0] = borrowers.exposures[~sound]
        whole = {
            **vars(found),
            "economic_capital": found.var - found.expected_loss,
            "basel_capital": None if np.isnan(basel.sum()) else float(basel.sum()),
            "left_out": int((~sound).sum()),
        }
        totals = [whole[name.removeprefix("book_")] for name in BOOK_COLUMNS]
        cells = np.where(np.isnan(figures), np.array(None), figures).tolist()
        return [
            [name, *row, *_status(problem, warnings), *totals]
            for name, row, problem, warnings in zip(
                borrowers.names, cells, borrowers.problems, borrowers.warnings, strict=True
            )
        ]

    def introduction(self, out: PathLike | None) -> str:
        settings = self.settings
        copula = f"t with {settings['dof']:g} degrees of freedom" if settings["dof"] else "Gaussian"
        basel = (
            f"Basel capital is for the class {settings['kind']}, with PDs of at least "
            f"{capital.FLOOR:.2%} and a maturity of {capital.USUAL_MATURITY:g} years where none "
            "is given."
            if settings["horizon"] == 1
            else "Basel capital needs one-year PDs, so it is left out."
        )
        read = f"Read {counted(len(self.borrowers.names), 'borrower')}."
        return f"{' '.join([read, *self.notes])}\nThe copula is {copula}. {basel}"

    def report(self) -> Report:
        return LossReport(level=self.settings["level"])

    def _basel_capital(self) -> Array:
        borrowers = self.borrowers
        if self.settings["horizon"] != 1:
            return np.full(len(borrowers.names), np.nan)
        pds = borrowers.pds[borrowers.owners]
        with np.errstate(invalid="ignore"):
            weights = capital.risk_weight(pds, 1.0, self.maturities, self.settings["kind"])
        by_loan = capital.CAPITAL_RATIO * weights * borrowers.loan_losses
        return np.bincount(borrowers.owners, by_loan).astype(float)


def _status(problem: str, warnings: tuple[str, ...]) -> tuple[str, str]:
    if problem:
        return "failed", problem
    return "warning" if warnings else "ok", "; ".join(warnings)
