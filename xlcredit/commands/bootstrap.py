"""Bootstrap hazard curves from a file of CDS par spreads.

The file holds one curve or many, in rows, in columns or in long form. Curves with a date are priced
as standard contracts. The result has a row per quote.
"""

from argparse import ArgumentParser, Namespace

from xlcredit.commands._jobs import TABLE_HELP, add_job_flags, run_job


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("quotes", metavar="QUOTES", help=TABLE_HELP)
    parser.add_argument(
        "--recovery", help="such as 0.4 or 40%%; by default the file's own column, else 0.4"
    )
    parser.add_argument(
        "--rate",
        metavar="RATE|FILE",
        help="a continuous rate such as 0.04, or a file of zero rates or discount factors; "
        "by default 0",
    )
    contract = parser.add_mutually_exclusive_group()
    contract.add_argument(
        "--trade-date", metavar="DATE", help="such as 2024-05-03; by default each curve's own date"
    )
    contract.add_argument(
        "--textbook", action="store_true", help="price on year fractions, though there are dates"
    )
    parser.add_argument("--holidays", metavar="FILE", help="a column of non-business days")
    add_job_flags(parser)


def run(arguments: Namespace) -> int:
    return run_job("bootstrap", arguments, arguments.out)
