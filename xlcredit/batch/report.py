"""A table of results on the terminal, with its failures and the exit status."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from xlcredit.batch.statuses import DONE, NOTHING_DONE, SOME_ROWS_FAILED
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.text import counted

_MOST_ROWS, _ROWS_IN_A_SUMMARY, _MOST_NAMED = 40, 10, 12
# Laying out more than this takes longer than computing it.
_MOST_ROWS_WITHOUT_A_FILE = 1000


@dataclass(frozen=True)
class Report:
    """For rows with a `status` of ok, warning or failed, and the reason in `diagnostics`.

    `formats` gives the columns to print, each with a format, which is empty for words. A
    remark that starts with one of `routine` is in the file but not on the terminal.
    """

    formats: Mapping[str, str]
    routine: tuple[str, ...] = ()

    def show(self, header: Sequence[str], rows: Iterable[Sequence[Cell]], in_full: bool) -> int:
        most = _MOST_ROWS_WITHOUT_A_FILE if in_full else _MOST_ROWS
        status_at = header.index("status")
        shown, failures, count, failed = [], [], 0, 0
        for row in rows:
            count += 1
            failed += row[status_at] == "failed"
            if count <= most:
                shown.append(dict(zip(header, row, strict=True)))
            if row[status_at] == "failed" and failed <= most:
                failures.append(dict(zip(header, row, strict=True)))
        if failed < count:
            print(self._table(shown))
            if count > most:
                remedy = "; --out writes them all" if in_full else ""
                print(f"... and {count - most:,} more rows{remedy}.")
            print()
            self._print_warnings(shown)
        sys.stdout.flush()
        for record in failures:
            print(f"{_label(record)} failed: {record['diagnostics']}", file=sys.stderr)
        if failed > most:
            print(f"... and {failed - most:,} more failed.", file=sys.stderr)
        return NOTHING_DONE if failed == count else SOME_ROWS_FAILED if failed else DONE

    def summary(self, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
        """The first rows, and a count of each status."""
        records = [dict(zip(header, row, strict=True)) for row in rows[:_ROWS_IN_A_SUMMARY]]
        statuses = Counter(row[header.index("status")] for row in rows)
        counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
        more = "...\n" if len(rows) > len(records) else ""
        return f"{self._table(records)}\n{more}{counted(len(rows), 'row')}: {counts}."

    def _table(self, records: list[dict[str, Cell]]) -> str:
        formats = {name: spec for name, spec in self.formats.items() if name in records[0]}
        columns = (Column(n, justify="right" if spec else "left") for n, spec in formats.items())
        table = Table(*columns, box=None, pad_edge=False)
        for record in records:
            table.add_row(*(Text(_text(record[name], spec)) for name, spec in formats.items()))
        # So wide that no figure is ever cut short.
        console = Console(width=10_000, color_system=None, force_jupyter=False)
        with console.capture() as captured:
            console.print(table)
        return captured.get().rstrip("\n")

    def _print_warnings(self, records: list[dict[str, Cell]]) -> None:
        by_warning: dict[str, dict[str, None]] = defaultdict(dict)
        for record in records:
            if record["status"] == "warning":
                for remark in str(record["diagnostics"]).split("; "):
                    if not remark.startswith(self.routine):
                        by_warning[remark][_label(record)] = None
        for warning, labels in by_warning.items():
            print(f"{_listed(list(labels))}: {warning.rstrip('.')}.")


def _listed(labels: list[str]) -> str:
    more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(labels[:_MOST_NAMED]) + more


def _label(record: Mapping[str, Cell]) -> str:
    return " ".join(str(part) for part in (record["name"], record.get("date")) if part)


def _text(cell: Cell, spec: str) -> str:
    if cell is None or cell != cell:
        return ""
    return format(cell, spec) if isinstance(cell, float | int) else str(cell)
