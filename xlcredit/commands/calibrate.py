"""Run a template's Calibrate macro, without Excel.

It reads the workbook's inputs, writes the fitted parameters, statistics and status, and refreshes
the formulas that depend on them. Nothing else changes. If it fails, nothing changes at all.

Example: xlcredit calibrate katz_shokhirev.xlsx --out fitted.xlsx
"""

import argparse

from xlcredit.commands._books import OUT_HELP, run_on_books


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("books", metavar="BOOK", nargs="+", help="a workbook made from a template")
    parser.add_argument("--out", metavar="PATH", help=f"{OUT_HELP} (default: the book itself)")
    parser.add_argument("--verbose", action="store_true", help="list every cell with a problem")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.jobs.workbooks import calibrate

    return run_on_books(
        arguments.books, arguments.out, lambda book: book, calibrate, arguments.verbose
    )
