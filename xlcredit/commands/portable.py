"""Write a copy of a workbook that stays live with no add-in: on a Mac, on the web, anywhere.

In the copy, our functions are defined names made of Excel's own functions. It needs Excel for
Microsoft 365 or Excel 2024. What cannot be converted, such as a fit or a bootstrap, keeps its
value, is shaded and listed as frozen, and shows #N/A if its inputs are changed.

Example: xlcredit portable book.xlsx
"""

import argparse
from functools import partial

from xlcredit.commands._books import OUT_HELP, run_on_books


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("books", metavar="BOOK", nargs="+", help="an .xlsx or .xlsm workbook")
    parser.add_argument(
        "--out",
        metavar="PATH",
        help=f"{OUT_HELP} (default: BOOK_portable or BOOK_restored, beside it)",
    )
    parser.add_argument(
        "--restore",
        action="store_true",
        help="go the other way: turn a portable copy into a workbook for the add-in",
    )
    parser.add_argument("--verbose", action="store_true", help="list every frozen cell")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.jobs.workbooks import portable, portable_target

    return run_on_books(
        arguments.books,
        arguments.out,
        partial(portable_target, restore=arguments.restore),
        partial(portable, restore=arguments.restore),
        arguments.verbose,
    )
