"""The job of `xlcredit firms`: check the flags, and read the firms."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from xlcredit.batch.job import Job
from xlcredit.batch.provenance import Provenance
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike
from xlcredit.files.reading import is_path, read_record_file, source_options
from xlcredit.files.writing import file_hash
from xlcredit.jobs.firms.reading import FirmInputs, read_firms
from xlcredit.jobs.firms.rows import HEADER, Firms, FirmSettings, solve_firms
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import FRACTION, INTEREST_RATE, POSITIVE
from xlcredit_engine.structural.equity_history import DEBT_STEPS, HistorySettings
from xlcredit_engine.structural.kmv import METHODS
from xlcredit_udfs.arguments import Scalar, Text
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.edf import EDF_COLUMNS, edf_table
from xlcredit_udfs.text import counted

_SETTINGS = {
    "rate": Scalar("--rate", "a number", domain=INTEREST_RATE),
    "horizon": Scalar("--horizon", "a number", domain=POSITIVE),
    "long_weight": Scalar("--long-weight", "a number", domain=FRACTION),
    "other_weight": Scalar("--other-weight", "a number", domain=FRACTION),
    "method": Text("--method", "a method", choices=METHODS),
    "periods": Scalar("--periods", "a number", domain=POSITIVE),
    "debt_steps": Text("--debt-steps", "a rule", choices=DEBT_STEPS),
}
_ROWS_A_CHUNK, _HISTORIES_A_CHUNK = 50_000, 250
_FORMATS = {
    "name": "", "date": "", "assets": ",.8g", "sigma": ".2%", "dd": ".3f", "pd": ".4%",
    "kmv_dd": ".3f", "edf": ".4%", "status": "",
}  # fmt: skip


@dataclass(frozen=True)
class FirmJob(Job):
    firms: Firms
    settings: FirmSettings
    reading: list[str]
    provenance: Provenance

    @classmethod
    def read(
        cls,
        table: Any,
        *,
        rate: float | str | None = None,
        horizon: float | str | None = None,
        long_weight: float | str | None = None,
        other_weight: float | str | None = None,
        edf: Any = None,
        debt: Any = None,
        method: str | None = None,
        periods: float | str | None = None,
        debt_steps: str | None = None,
        **reading: Any,
    ) -> Self:
        """Assets, distance to default and PD for the firms in a path, a DataFrame or rows.

        The keywords are the flags of `xlcredit firms`. The result has a row per firm.
        """
        where = source_options(reading)
        typed = rate, horizon, long_weight, other_weight, method, periods, debt_steps
        flags = {n: value for n, value in zip(_SETTINGS, typed, strict=True) if value is not None}
        values: dict[str, Any] = {name: _SETTINGS[name].read(flags[name]) for name in flags}
        history = {n: values.pop(n) for n in ("method", "periods", "debt_steps") if n in values}
        frequencies, edf_notes = None, []
        if edf is not None:
            records = read_record_file(edf, EDF_COLUMNS, where.of("edf"))
            frequencies, edf_notes = edf_table(records), records.notes
        inputs = FirmInputs(
            t=values.pop("horizon", None),
            as_history="method" in history,
            may_lack_dates="periods" in history,
            debt=debt,
            **values,
        )
        firms, read = read_firms(table, inputs, where)
        if history and not firms.are_histories:
            raise InputError(
                "The file has a volatility on each row, and --periods and --debt-steps are for "
                "histories. Leave them out, or add --method iteration to ignore that column."
            )
        if is_path(edf):
            flags["edf"] = f"{Path(edf).name} (sha256 {file_hash(edf)})"
        sources = {"input": table, "edf": edf, "debt": debt}
        if is_path(debt):
            flags["debt"] = Path(debt).name
            sources["debt"] = debt if Path(debt).exists() else None
        provenance = Provenance.of(sources, flags | where.given(), read.account)
        settings = FirmSettings(HistorySettings(**history), frequencies)
        return cls(firms, settings, read.notes + edf_notes, provenance)

    @property
    def header(self) -> tuple[str, ...]:
        return HEADER

    @property
    def notes(self) -> list[str]:
        return self.reading

    def __len__(self) -> int:
        return len(self.firms)

    def chunk_size(self, out: PathLike | None) -> int:
        return _HISTORIES_A_CHUNK if self.firms.are_histories else _ROWS_A_CHUNK

    def part(self, items: slice) -> Self:
        return replace(self, firms=self.firms[items])

    def rows(self) -> Grid:
        return solve_firms(self.firms, self.settings)

    def report(self) -> Report:
        absent = {"date": self.firms.days is None, "edf": self.settings.edf is None}
        return Report({name: spec for name, spec in _FORMATS.items() if not absent.get(name)})

    def introduction(self, out: PathLike | None) -> str:
        kind = "a history" if self.firms.are_histories else "one row"
        read = f"Read {counted(len(self), 'firm')}, each from {kind}."
        measure = "dd and pd are Merton's: risk-neutral, unless the file gives the firm a drift."
        return " ".join([read, *self.notes, measure])
