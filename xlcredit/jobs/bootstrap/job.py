"""The job of `xlcredit bootstrap`: read the quotes and the market, and say what is assumed."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from xlcredit.batch.job import Job
from xlcredit.batch.provenance import Provenance
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike
from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import (
    is_path,
    read_curve_file,
    read_grid,
    read_rate_file,
    source_options,
)
from xlcredit.jobs.bootstrap.rows import (
    CURVES_AT_ONCE,
    HEADER,
    BootstrapSettings,
    assumptions,
    bootstrap_rows,
)
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import BELOW_ONE
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.cds.terms import DISCOUNT, HOLIDAYS, ROLL, TRADE_DATE
from xlcredit_udfs.options import Options, named_values
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.reading.rate_terms import RATE_SETTINGS, RateTerms
from xlcredit_udfs.text import counted, to_figure

# A smaller chunk is done sooner than a process can start.
_BATCHES_A_CHUNK = 4
_CONTRACT = {"name": "", "date": "", "tenor": "g", "maturity": ""}
_TRADED = {"upfront": ".4%", "coupon": ".2%"}
_FIGURES = {"spread": ".4%", "hazard": ".4%", "pd": ".4%", "survival": ".4%", "status": ""}


@dataclass(frozen=True)
class BootstrapJob(Job):
    table: CurveTable
    settings: BootstrapSettings
    provenance: Provenance

    @classmethod
    def read(
        cls,
        quotes: Any,
        *,
        recovery: float | str | None = None,
        rate: Any = None,
        trade_date: Any = None,
        textbook: bool = False,
        holidays: Any = None,
        roll: str = "auto",
        rate_options: Any = "",
        **reading: Any,
    ) -> Self:
        """Hazard curves from the CDS `quotes`: a path, a DataFrame or a list of rows.

        The keywords are the flags of `xlcredit bootstrap`. `rate` is a number or a table, and
        `holidays` a table or a list of dates. `rate_options` are the options of `RATE_CURVE` that
        say how the rates are quoted. The result has a row per quote.
        """
        if textbook and trade_date is not None:
            raise InputError("Textbook swaps have no trade date. Give one of the two.")
        where = source_options(reading)
        settings = BootstrapSettings(
            Scalar("--recovery", "", None, BELOW_ONE).read(recovery),
            _discounting(rate, rate_options, where.of("rate")),
            replace(TRADE_DATE, name="--trade-date").read(trade_date),
            () if holidays is None else HOLIDAYS.read(read_grid(holidays).grid),
            textbook,
            replace(ROLL, name="--roll").read(roll) or "auto",
        )
        table = read_curve_file(quotes, "cds", where, settings.trade_date, packed=True)
        if (settings.holidays or settings.roll != "auto") and not settings.is_standard(table):
            raise InputError(
                "--holidays and --roll need standard contracts. Add --trade-date, or leave them "
                "out."
            )
        sources = {
            "input": quotes,
            "rate": None if _is_number(rate) else rate,
            "holidays": holidays,
        }
        options = assumptions(table, settings) | where.given()
        provenance = Provenance.of(sources, options, account=table.account, unit_read=table.unit)
        return cls(table, settings, provenance)

    @property
    def header(self) -> tuple[str, ...]:
        return HEADER

    @property
    def notes(self) -> tuple[str, ...]:
        rate = self.settings.rate
        return self.table.notes + (rate.table.notes if rate else ())

    def __len__(self) -> int:
        return len(self.table.names)

    def chunk_size(self, out: PathLike | None) -> int:
        return _BATCHES_A_CHUNK * CURVES_AT_ONCE

    def part(self, items: slice) -> Self:
        return replace(self, table=self.table.take(items))

    def rows(self) -> Grid:
        return bootstrap_rows(self.table, self.settings)

    def introduction(self, out: PathLike | None) -> str:
        read = f"Read {counted(len(self), 'curve')} at {len(self.table.t)} tenors."
        lines = [" ".join([read, *self.notes])]
        for name, words in assumptions(self.table, self.settings).items():
            remedy = f"; --{name} gives another" if words.endswith(("assumed", "blank")) else ""
            lines.append(f"{name.capitalize()}: {words}{remedy}.")
        return "\n".join(lines)

    def report(self) -> Report:
        has_coupons = "kind" in self.table.per_quote
        return Report(_CONTRACT | (_TRADED if has_coupons else {}) | _FIGURES)


def _is_number(rate: Any) -> bool:
    return isinstance(rate, float | int | str) and to_figure(rate) is not None


def _discounting(rate: Any, options: Any, where: SourceOptions) -> Discounting | None:
    terms = RateTerms(Options("--rate-options", settings=RATE_SETTINGS).read(options))
    discounting = None
    if _is_number(rate):
        discounting = replace(DISCOUNT, name="--rate").read(rate)
    elif is_path(rate) and not Path(rate).exists():
        raise InputError(f"--rate {rate} is neither a rate, like 0.04, nor a file.")
    elif rate is not None:
        discounting = Discounting(terms.applied_to(read_rate_file(rate, where)), terms)
    if named_values(options) and not (discounting and discounting.is_quoted):
        raise InputError(
            "--rate-options are for a --rate file of swap rates or par yields. Give one, and name "
            "its kind: kind=ois, kind=swap or kind=par."
        )
    return discounting
