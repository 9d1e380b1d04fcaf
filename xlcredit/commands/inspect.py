"""Show how a table is read: each column's role and unit, why, and what is left out.

Nothing is computed. The exit status is 1 if some rows cannot be used.

Example: xlcredit inspect quotes.csv --as cds
"""

from argparse import ArgumentParser, Namespace

from xlcredit.batch.statuses import DONE, SOME_ROWS_FAILED
from xlcredit.commands._jobs import TABLE_HELP
from xlcredit.files.flags import add_reader_flags


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", metavar="FILE", help=TABLE_HELP)
    parser.add_argument(
        "--as",
        dest="kind",
        metavar="KIND",
        help="pd, cds, firms, rates, bonds, loans, transitions or another kind of table; by "
        "default the one that explains most of it",
    )
    parser.add_argument(
        "--trade-date", metavar="DATE", help="the day from which dates in place of tenors count"
    )
    parser.add_argument("--strict", action="store_true", help="a warning gives the exit status 1")
    add_reader_flags(parser)


def run(arguments: Namespace) -> int:
    from xlcredit.jobs.inspection import inspect

    given = {
        name: value for name, value in vars(arguments).items() if name not in ("run", "strict")
    }
    found = inspect(**given)
    print(found)
    return SOME_ROWS_FAILED if found.failures or (arguments.strict and found.warnings) else DONE
