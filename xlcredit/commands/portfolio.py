"""Make a calibrated workbook for each name in a table, and a summary of them all.

Each is the workbook of `xlcredit fit`. In a history, a name's workbook holds all its dates.
"""

from argparse import ArgumentParser, Namespace

from xlcredit.batch.flags import workers
from xlcredit.commands._fit_flags import add_fit_flags, fit_job


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE")
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write")
    parser.add_argument("--force", action="store_true", help="replace workbooks that differ")
    add_fit_flags(parser)


def run(arguments: Namespace) -> int:
    from xlcredit.portfolio import write_portfolio

    return write_portfolio(fit_job(arguments), arguments.out, arguments.force, workers(arguments))
