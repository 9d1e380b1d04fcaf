"""Fit a model to a table of default rates or spreads.

The table is a CSV file or a workbook, with curves in rows, in columns or in long form.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from xlcredit.files.flags import add_reader_flags, source_options
from xlcredit_engine.errors import InputError

# Flags that stand for the option of CREDIT_FIT with the same name.
_OPTION_FLAGS = {
    "data": "what the figures are: pd (cumulative, the default), spread or cds",
    "loss": "what to minimise: rmse (the default), mae or relative",
    "max_t": "fit only horizons up to this many years",
    "shared": "parameters that take one value for all curves, such as a",
    "recovery": "the recovery rate behind spreads, as a decimal",
    "rate": "for cds: the risk-free rate, as a decimal",
    "trade_date": "for cds: price the standard contract traded on this date",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", nargs="?", metavar="TABLE")
    parser.add_argument(
        "--example", action="store_true", help="fit Katz and Shokhirev's S&P table instead"
    )
    parser.add_argument("--model", help="by default ebc for default rates and rbc2 for spreads")
    parser.add_argument(
        "--out", metavar="FILE", help="a .xlsx workbook, or a .csv or .parquet table"
    )
    for name, meaning in _OPTION_FLAGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)
    parser.add_argument(
        "--options", default="", help='any options of CREDIT_FIT, such as "a=0.2; ordered=true"'
    )
    add_reader_flags(parser)


def run(arguments: Namespace) -> int:
    from xlcredit import fitting
    from xlcredit.console import report_fit

    if arguments.example == bool(arguments.table):
        raise InputError("Give a TABLE to fit, or --example, but not both.")
    out = arguments.out or (_unused(Path("fit_example.xlsx")) if arguments.example else None)
    flags: dict[str, Any] = {name: getattr(arguments, name) for name in _OPTION_FLAGS}
    job = fitting.FitJob.of(
        arguments.table, arguments.model, arguments.options, flags, source_options(arguments)
    )
    if out:
        job.check_output(out)
    return report_fit(job, job.run(), out)


def _unused(path: Path) -> Path:
    """A name that nobody asked for must not replace a file."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}_{number}")
    return candidate
