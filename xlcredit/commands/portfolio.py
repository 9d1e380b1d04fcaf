"""Make a calibrated workbook for each name in a table, and a summary of them all.

Each is the workbook of `xlcredit fit`. In a history, a name's workbook holds all its dates.

Example: xlcredit portfolio cds.csv --data cds --model auto --out books
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from xlcredit.commands._fit_flags import add_fit_flags
from xlcredit.commands._jobs import TABLE_HELP, add_job_flags, run_job


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE", help=TABLE_HELP)
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write")
    parser.add_argument("--force", action="store_true", help="replace workbooks that differ")
    add_fit_flags(parser)
    add_job_flags(parser, out="")


def run(arguments: Namespace) -> int:
    from xlcredit.jobs.portfolio import SUMMARY

    return run_job("portfolio", arguments, Path(arguments.out, SUMMARY), folder=arguments.out)
