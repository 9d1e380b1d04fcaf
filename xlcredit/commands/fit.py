"""Fit a model to a table of default rates or spreads.

The table is a CSV file or a workbook, with curves in rows, in columns or in long form.

Example: xlcredit fit default_rates.csv --scale --out scale.xlsx
Example: xlcredit fit cds.csv --data cds --model auto --out fits.csv
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from xlcredit.commands._fit_flags import add_fit_flags
from xlcredit.commands._jobs import TABLE_HELP, add_job_flags, run_job
from xlcredit_engine.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", nargs="?", metavar="TABLE", help=TABLE_HELP)
    parser.add_argument(
        "--example", action="store_true", help="fit Katz and Shokhirev's S&P table instead"
    )
    parser.add_argument(
        "--scale",
        action="store_const",
        const=True,
        help="fit the rows together as one rating scale, whose curves never cross",
    )
    parser.add_argument(
        "--portable",
        action="store_const",
        const=True,
        help="write a workbook that needs no add-in (by default TABLE_fit.xlsx, beside the table)",
    )
    add_fit_flags(parser)
    add_job_flags(parser, out="a .xlsx workbook, or a .csv or .parquet table")


def run(arguments: Namespace) -> int:
    from xlcredit.jobs.fit.job import EXAMPLE

    if arguments.example == bool(arguments.table):
        raise InputError("Give a TABLE to fit, or --example, but not both.")
    out = arguments.out or (_unused(Path("fit_example.xlsx")) if arguments.example else None)
    if arguments.portable and not out:
        table = Path(arguments.table)
        out = _unused(table.with_name(f"{table.stem}_fit.xlsx"))
    return run_job("fit", arguments, out, table=arguments.table or EXAMPLE, example=None)


def _unused(path: Path) -> Path:
    """A name that nobody asked for must not replace a file."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}_{number}")
    return candidate
