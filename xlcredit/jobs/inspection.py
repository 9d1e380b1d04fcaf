"""`xlcredit inspect`: the account of how a file is read."""

from dataclasses import dataclass, replace
from typing import Any

from xlcredit.files.atomic import PathLike
from xlcredit.files.reading import is_path, name_of, read_table, source_options
from xlcredit.files.writing import check_output, write_table
from xlcredit_udfs.arguments import Date
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.frames import frame_of
from xlcredit_udfs.reading.account import Account, Entry
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.kinds import Reading, read_as

_WIDEST = (24, 36, 30, 14)


@dataclass(frozen=True)
class Inspection:
    """How the table `name` is read as a `kind` of table."""

    name: str
    kind: str
    _account: Account
    _source: PathLike | None

    @property
    def warnings(self) -> list[str]:
        return self._findings("warning")

    @property
    def failures(self) -> list[str]:
        """Why the first of the curves or records that cannot be used cannot."""
        return self._findings("failed")

    def records(self) -> list[dict[str, Any]]:
        """A dict for each column, note and warning, with where, text, role, unit and why."""
        header, *rows = self._account.grid()
        return [dict(zip(map(str, header), row, strict=True)) for row in rows]

    def to_frame(self) -> Any:
        """The same as a pandas DataFrame."""
        header, *rows = self._account.grid()
        return frame_of(header, rows)

    def save(self, path: PathLike) -> None:
        """Write the same as a .csv, .xlsx or .parquet file."""
        check_output(path, self._source)
        header, *rows = self._account.grid()
        write_table(path, list(map(str, header)), rows, {"input": self.name, "kind": self.kind})

    def __repr__(self) -> str:
        rows = [Entry(*Entry._fields), *self._account.in_order()]
        widths = [min(max(len(row[j]) for row in rows), most) for j, most in enumerate(_WIDEST)]
        table = [
            "  ".join(
                [*(cell.ljust(width) for cell, width in zip(row, widths, strict=False)), row.why]
            ).rstrip()
            for row in rows
        ]
        findings = [f"Warning: {each}." for each in self.warnings]
        findings += [f"Failed: {each}" for each in self.failures]
        lines = [f"{self.name}, read as {self.kind}:", "", *table, ""]
        return "\n".join([*lines, *(findings or ["No warnings."])])

    def _findings(self, role: str) -> list[str]:
        general = self._account.warnings if role == "warning" else []
        own = [f"{each.text}: {each.why}" for each in self._account.findings if each.role == role]
        return [*general, *own]


def inspect(
    table: Any, kind: str | None = None, *, trade_date: Any = None, **reading: Any
) -> Inspection:
    """How a path, a DataFrame or a list of rows is read: roles, units, and what is left out.

    `kind` is pd, cds, firms, rates, bonds, loans or transitions; by default, the one that explains
    most of the table. The keywords are the flags of `xlcredit inspect`.
    """
    origin = Date("trade_date", "", None).read(trade_date)

    def read(grid: Grid, hints: Hints) -> Reading:
        return read_as(grid, replace(hints, origin=origin), kind)

    found = read_table(table, read, source_options(reading), lambda each: each.is_sound)
    return Inspection(name_of(table), found.kind, found.account, table if is_path(table) else None)
