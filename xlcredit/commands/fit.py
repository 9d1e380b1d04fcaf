"""Fit a model to a table of default rates or spreads.

The table is a CSV file or a workbook, with curves in rows, in columns or in long form.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from xlcredit.batch.flags import workers
from xlcredit.commands import NOTHING_DONE
from xlcredit.commands._fit_flags import add_fit_flags, fit_job
from xlcredit_engine.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", nargs="?", metavar="TABLE")
    parser.add_argument(
        "--example", action="store_true", help="fit Katz and Shokhirev's S&P table instead"
    )
    parser.add_argument(
        "--out", metavar="FILE", help="a .xlsx workbook, or a .csv or .parquet table"
    )
    add_fit_flags(parser)


def run(arguments: Namespace) -> int:
    from xlcredit.batch.run import run_batch
    from xlcredit.files.writing import check_output
    from xlcredit.fitting import FitResult

    if arguments.example == bool(arguments.table):
        raise InputError("Give a TABLE to fit, or --example, but not both.")
    out = arguments.out or (_unused(Path("fit_example.xlsx")) if arguments.example else None)
    if out:
        check_output(out, arguments.table)
    job = fit_job(arguments)
    if out and job.is_live_workbook(out):
        fitted = job.run()
        status = job.report().show(job.header, fitted.plain_rows(), in_full=False)
        if status != NOTHING_DONE:
            FitResult(job, fitted).save(out)
            print(f"Wrote {out}.")
        return status
    if str(out).lower().endswith(".xlsx"):
        print("The workbook will hold values: the table is too large, or has weights by curve.")
    return run_batch(job.batch(), job.report(), out, workers(arguments))


def _unused(path: Path) -> Path:
    """A name that nobody asked for must not replace a file."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}_{number}")
    return candidate
