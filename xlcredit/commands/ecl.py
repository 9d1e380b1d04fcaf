"""The expected credit loss of a loan book, by loan, stage, rating and scenario.

The file has a row per loan: loan, rating (or name), balance, rate, maturity, frequency, repayment
and lgd. The stage is a column, or follows from days_past_due and from origination_pd or
origination_rating. This is a calculator, not accounting advice.

Example: xlcredit ecl loans.csv --curves fits.csv --scenarios scenarios.csv --out ecl.xlsx
"""

from argparse import ArgumentParser, Namespace

from xlcredit.commands._jobs import TABLE_HELP, add_job_flags, run_job

_TERMS = {
    "date": "the reporting date, from which maturity dates count",
    "lgd": "the loss given default, as a decimal, of loans that have none",
    "frequency": "monthly, quarterly, semiannual or annual, for loans that have none",
    "repayment": "bullet, linear or annuity, for loans that have none",
    "rho": "the asset correlation of scenarios that have none (default: 0.12)",
    "withdrawn": "where a matrix's withdrawn ratings go: all, live or stay (default: all)",
}
_RULES = {
    "stage2-days": "stage 2 after more than this many days past due (default: 30)",
    "stage3-days": "stage 3 from this many days past due (default: 90)",
    "pd-ratio": "stage 2 if the twelve-month PD is over this many times that at origination "
    "(default: 2)",
    "pd-floor": "but only if that PD is above this decimal (default: 0.003)",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("loans", metavar="LOANS", help=TABLE_HELP)
    parser.add_argument(
        "--curves",
        metavar="FILE",
        required=True,
        help="the output of fit or bootstrap, a table of cumulative PDs, or a transition matrix",
    )
    parser.add_argument(
        "--scenarios", metavar="FILE", help="a row per scenario: name, weight, z1, z2, ... and rho"
    )
    for name, words in _TERMS.items():
        parser.add_argument(f"--{name}", help=words)
    parser.add_argument("--explain", metavar="LOAN", help="print every period of this loan")
    stages = parser.add_argument_group("stages", "For loans whose stage is not given.")
    for name, words in _RULES.items():
        stages.add_argument(f"--{name}", metavar="N", help=words)
    parser.add_argument(
        "--lifetime",
        action="store_true",
        help="provide for the whole life in stage 1 too, as under CECL",
    )
    add_job_flags(
        parser, "a .xlsx workbook; or a .csv or .parquet table, with NAME_totals beside it"
    )


def run(arguments: Namespace) -> int:
    return run_job("ecl", arguments, arguments.out)
