"""The job behind `xlcredit firms`: check the flags, read the file, and set up the run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from xlcredit.batch.report import Report
from xlcredit.batch.run import Batch
from xlcredit.files.atomic import PathLike
from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import read_record_file
from xlcredit.files.writing import check_output, file_hash
from xlcredit.firm_file import FirmInputs, read_firms
from xlcredit.firm_rows import HEADER, Firms, FirmSettings, solve_firms
from xlcredit_engine import __version__
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import FRACTION, INTEREST_RATE, POSITIVE
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.equity_history import HistorySettings
from xlcredit_udfs.tables.edf import EDF_COLUMNS, edf_table

_DOMAINS = {
    "rate": INTEREST_RATE,
    "horizon": POSITIVE,
    "long_weight": FRACTION,
    "other_weight": FRACTION,
    "periods": POSITIVE,
}
_ROWS_A_CHUNK, _HISTORIES_A_CHUNK = 50_000, 250
_FORMATS = {
    "name": "", "date": "", "assets": ",.8g", "sigma": ".2%", "dd": ".3f", "pd": ".4%",
    "kmv_dd": ".3f", "edf": ".4%", "status": "",
}  # fmt: skip


def _named(path: PathLike) -> str:
    return f"{Path(path).name} (sha256 {file_hash(path)})"


@dataclass(frozen=True)
class FirmJob:
    """`notes` say how the input was read, and `record` goes into the output file."""

    firms: Firms
    settings: FirmSettings
    notes: list[str]
    record: Mapping[str, str]

    @classmethod
    def of(
        cls, path: PathLike, flags: Mapping[str, str], where: SourceOptions, out: PathLike | None
    ) -> "FirmJob":
        """`flags` holds those that were given, as typed. `out` is checked before any reading."""
        if out is not None:
            for source in filter(None, (path, flags.get("edf"))):
                check_output(out, source)
        values: dict[str, Any] = dict(flags)
        for name in flags.keys() & _DOMAINS.keys():
            flag = Scalar(f"--{name.replace('_', '-')}", "a number", domain=_DOMAINS[name])
            values[name] = flag.read(flags[name])
        history = {n: values.pop(n) for n in ("method", "periods", "debt_steps") if n in values}
        edf_path, edf, edf_notes = values.pop("edf", None), None, []
        if edf_path:
            table = read_record_file(edf_path, EDF_COLUMNS)
            edf, edf_notes = edf_table(table), table.notes
        inputs = FirmInputs(
            t=values.pop("horizon", None),
            as_history="method" in history,
            may_lack_dates="periods" in history,
            **values,
        )
        firms, notes = read_firms(path, inputs, where)
        if history and not firms.are_histories:
            raise InputError(
                "The file has a volatility on each row, and --periods and --debt-steps are for "
                "histories. Leave them out, or add --method iteration to ignore that column."
            )
        shown = {**flags, **where.given()} | ({"edf": _named(edf_path)} if edf_path else {})
        record = {
            "input": Path(path).name,
            "version": __version__,
            "options": "; ".join(f"{name}={value}" for name, value in shown.items()),
            "input_sha256": file_hash(path),
        }
        return cls(firms, FirmSettings(HistorySettings(**history), edf), notes + edf_notes, record)

    def batch(self) -> Batch:
        chunk = _HISTORIES_A_CHUNK if self.firms.are_histories else _ROWS_A_CHUNK
        work = partial(solve_firms, settings=self.settings)
        return Batch(len(self.firms), chunk, self.firms.__getitem__, work, HEADER, self.record)

    def report(self) -> Report:
        absent = {"date": self.firms.days is None, "edf": self.settings.edf is None}
        return Report({name: spec for name, spec in _FORMATS.items() if not absent.get(name)})

    @property
    def introduction(self) -> str:
        count, kind = len(self.firms), "a history" if self.firms.are_histories else "one row"
        read = f"Read {count:,} firm{'s' * (count > 1)}, each from {kind}."
        measure = "dd and pd are Merton's: risk-neutral, unless the file gives the firm a drift."
        return " ".join([read, *self.notes, measure])
