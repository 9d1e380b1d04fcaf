"""Bootstrap hazard curves from a file of CDS par spreads, upfronts or quoted spreads.

The file holds one curve or many, in rows, in columns or in long form. Upfronts and quoted spreads
need their coupon, in a column or as --map coupon=500bp. Curves with a date are priced as standard
contracts. The result has a row per quote.

Example: xlcredit bootstrap quotes.csv --rate sofr.csv --trade-date 2024-05-03 --out curves.csv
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
        help="a continuous rate such as 0.04, or a file of zero rates, discount factors, swap "
        "rates or par yields, with one curve or one for each date; by default 0",
    )
    parser.add_argument(
        "--rate-options",
        metavar="OPTIONS",
        help='how the file of rates is quoted, as in RATE_CURVE, such as "kind=ois; currency=EUR"',
    )
    contract = parser.add_mutually_exclusive_group()
    contract.add_argument(
        "--trade-date", metavar="DATE", help="such as 2024-05-03; by default each curve's own date"
    )
    contract.add_argument(
        "--textbook", action="store_true", help="price on year fractions, though there are dates"
    )
    parser.add_argument("--holidays", metavar="FILE", help="a column of non-business days")
    parser.add_argument(
        "--roll",
        metavar="RULE",
        help="quarterly or semiannual; by default auto, which is quarterly for trades before "
        "20 December 2015",
    )
    add_job_flags(parser)


def run(arguments: Namespace) -> int:
    return run_job("bootstrap", arguments, arguments.out)
