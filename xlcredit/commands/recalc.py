"""Recalculate any .xlsx or .xlsm workbook, without Excel.

Only the values of formulas change. One that cannot be evaluated, such as another add-in's, keeps
its cached value, as does whatever depends on it, and is listed. Macros and links are left alone.
"""

import argparse
from functools import partial

from xlcredit.commands._books import OUT_HELP, run_on_books


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("books", metavar="BOOK", nargs="+", help="an .xlsx or .xlsm workbook")
    parser.add_argument(
        "--out",
        metavar="PATH",
        help=f"{OUT_HELP}; name the book itself to overwrite it "
        "(default: BOOK_recalc or BOOK_values, beside it)",
    )
    parser.add_argument(
        "--values",
        action="store_true",
        help="replace formulas with their values, for a reader who has no add-in",
    )
    parser.add_argument("--verbose", action="store_true", help="list every cell with a problem")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.jobs.workbooks import recalc, recalc_target

    return run_on_books(
        arguments.books,
        arguments.out,
        partial(recalc_target, values=arguments.values),
        partial(recalc, values=arguments.values),
        arguments.verbose,
    )
