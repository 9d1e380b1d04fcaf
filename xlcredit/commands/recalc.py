"""Recalculate any .xlsx or .xlsm workbook, without Excel.

Only the values of formulas change. One that cannot be evaluated, such as another add-in's, keeps
its cached value, as does whatever depends on it, and is listed. So is a cached value that is
not what xlcredit gets, and a new value that rests on a function which xlcredit has not verified.

Example: xlcredit recalc pricing.xlsx --values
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
        help="replace formulas with their values, for a reader who has no add-in, and drop the "
        "links that are then unused",
    )
    parser.add_argument(
        "--on-difference",
        choices=("auto", "keep", "replace"),
        default="auto",
        help="what to do with the cached value of an ordinary formula if xlcredit gets another; "
        "auto, the default, replaces it only if it seems out of date",
    )
    parser.add_argument("--verbose", action="store_true", help="list every cell with a problem")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.jobs.workbooks import recalc, recalc_target

    return run_on_books(
        arguments.books,
        arguments.out,
        partial(recalc_target, values=arguments.values),
        partial(recalc, values=arguments.values, on_difference=arguments.on_difference),
        arguments.verbose,
    )
