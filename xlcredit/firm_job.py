"""The job behind `xlcredit firms`: check the flags, read the file, and report the results."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlcredit.commands import DONE, NOTHING_DONE, SOME_ROWS_FAILED
from xlcredit.console import print_table
from xlcredit.files.atomic import PathLike, refuse_overwriting
from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import read_record_file
from xlcredit.files.writing import check_output, file_hash, write_table
from xlcredit.firm_file import FirmInputs, read_firms
from xlcredit.firm_rows import FAILED, HEADER, Firms, FirmSettings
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
_MOST_ROWS = 40
_SHOWN = {
    "date": "", "assets": ",.8g", "sigma": ".2%", "dd": ".3f", "pd": ".4%", "kmv_dd": ".3f",
    "edf": ".4%",
}  # fmt: skip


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
            check_output(out)
            for source in filter(None, (path, flags.get("edf"))):
                refuse_overwriting(source, out)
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
        shown = {**flags, **where.given()} | ({"edf": Path(edf_path).name} if edf_path else {})
        record = {
            "input": Path(path).name,
            "version": __version__,
            "options": "; ".join(f"{name}={value}" for name, value in shown.items()),
            "input_sha256": file_hash(path),
        }
        return cls(firms, FirmSettings(HistorySettings(**history), edf), notes + edf_notes, record)

    def report(self, rows: list[list[Any]], out: PathLike | None) -> int:
        """Print the rows, save them unless every firm failed, and return the exit status."""
        kind = "a history" if self.firms.are_histories else "one row"
        print(f"Read {len(rows):,} firm{'s' * (len(rows) > 1)}, each from {kind}.", *self.notes)
        failed = [row for row in rows if row[HEADER.index("status")] == FAILED]
        if len(failed) < len(rows):
            _print_rows(rows if out is None else rows[:_MOST_ROWS], len(rows))
        for name, *_, reason in failed[:_MOST_ROWS]:
            print(f"{name} failed: {reason}", file=sys.stderr)
        if len(failed) > _MOST_ROWS:
            print(f"... and {len(failed) - _MOST_ROWS:,} more failed.", file=sys.stderr)
        if len(failed) == len(rows):
            return NOTHING_DONE
        if out is not None:
            write_table(out, HEADER, rows, self.record)
            print(f"Wrote {out}.")
        return SOME_ROWS_FAILED if failed else DONE


def _print_rows(rows: list[list[Any]], count: int) -> None:
    firms = [dict(zip(HEADER, row, strict=True)) for row in rows]
    names = [name for name in _SHOWN if any(firm[name] is not None for firm in firms)]
    lines = [
        [
            firm["name"],
            *("" if firm[name] is None else format(firm[name], _SHOWN[name]) for name in names),
            firm["status"],
        ]
        for firm in firms
    ]
    print()
    print_table(["name", *names, "status"], lines)
    if len(rows) < count:
        print(f"... and {count - len(rows):,} more.")
    print("\ndd and pd are Merton's: risk-neutral, unless the file gives the firm a drift.")
    for firm in firms:
        if firm["diagnostics"] and firm["status"] != FAILED:
            print(f"{firm['name']}: {firm['diagnostics']}.")
