"""Results on the terminal."""

import sys
from collections import defaultdict

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from xlcredit.commands import DONE, NOTHING_DONE, SOME_ROWS_FAILED
from xlcredit.files.atomic import PathLike
from xlcredit.fitting import FitJob, FitResult
from xlcredit_udfs.fitting import FittedCurves

_MOST_ROWS = 40


def report_fit(job: FitJob, fitted: FittedCurves, out: PathLike | None) -> int:
    """Print the fit, save it unless every curve failed, and return the exit status."""
    table, failures = fitted.table, fitted.fit.failures
    labels, count = table.labels, len(table.names)
    print(f"Read {count:,} curve{'s' * (count > 1)} at {len(table.t)} horizons.", *table.notes)
    failed = [row for row in range(count) if failures[row]]
    if len(failed) < count:
        _print_parameters(fitted, count if out is None else min(count, _MOST_ROWS))
    for row in failed[:_MOST_ROWS]:
        print(f"{labels[row]} failed: {failures[row]}", file=sys.stderr)
    if len(failed) > _MOST_ROWS:
        print(f"... and {len(failed) - _MOST_ROWS:,} more failed.", file=sys.stderr)
    if len(failed) == count:
        return NOTHING_DONE
    if out is not None:
        FitResult(job, fitted).save(out)
        print(f"Wrote {out}.")
        if str(out).lower().endswith(".xlsx") and not job.suits_live_workbook:
            print(
                "It holds values: the table is too large for live formulas, or has its own weights."
            )
    return SOME_ROWS_FAILED if failed else DONE


def _print_parameters(fitted: FittedCurves, count: int) -> None:
    fit, labels = fitted.fit, fitted.table.labels
    columns = dict(zip(fit.model.parameter_names, fit.parameters.T, strict=True))
    held = [f"{name}={columns.pop(name)[fit.failures.index('')]:g}" for name in fit.held]
    print(f"Fitted the {fit.model.title} model{', holding ' * bool(held)}{', '.join(held)}.\n")
    rows = []
    for row in range(count):
        figures = [f"{values[row]:.6g}" for values in columns.values()]
        figures += [f"{error[row] * 100:.5f}" for error in (fit.rmse, fit.mae)]
        shown = [""] * len(figures) if fit.failures[row] else figures
        rows.append([labels[row], *shown, fitted.status(row)])
    print_table(["name", *columns, "rmse %", "mae %", "status"], rows)
    if count < len(labels):
        print(f"... and {len(labels) - count:,} more.")
    print()
    by_warning = defaultdict(list)
    for row in range(count):
        for warning in fit.warnings[row]:
            by_warning[warning].append(labels[row])
    for warning, names in by_warning.items():
        print(f"{', '.join(names)}: {warning}.")


def print_table(header: list[str], rows: list[list[str]]) -> None:
    """The first and last columns are words, and the rest are figures. Nothing is cut short."""
    ends = 0, len(header) - 1
    columns = (
        Column(name, justify="left" if i in ends else "right") for i, name in enumerate(header)
    )
    table = Table(*columns, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=10_000, highlight=False).print(table)
