"""The loss distribution of a book: VaR, shortfall, each borrower's part, and Basel capital.

The book has a row per loan: name, exposure, pd, and if wanted lgd, rho and maturity. With --curves,
each PD is found by the loan's rating or name in the output of fit, bootstrap or firms.

Example: xlcredit loss book.csv --level 0.999 --out risk.xlsx
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from xlcredit.commands._jobs import TABLE_HELP, add_job_flags, run_job

_FLAGS: dict[str, dict[str, Any]] = {
    "curves": {
        "metavar": "FILE",
        "help": "the output of fit, bootstrap or firms, or a table of cumulative PDs",
    },
    "horizon": {"help": "with --curves: the years over which the loss is counted (default: 1)"},
    "date": {"help": "today: dated maturities count from it, and a history gives its curves of it"},
    "level": {"help": "the confidence level (default: 0.999)"},
    "rho": {"help": "the asset correlation of names that have none (default: Basel's corporate)"},
    "lgd": {"help": "the loss given default of loans that have none, such as 0.45"},
    "copula": {"choices": ("gaussian", "t"), "help": "t has fatter tails (default: gaussian)"},
    "dof": {"help": "the degrees of freedom of the t copula"},
    "kind": {
        "choices": ("corporate", "mortgage", "revolving", "retail"),
        "help": "the asset class for Basel capital (default: corporate)",
    },
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", help=TABLE_HELP)
    for name, settings in _FLAGS.items():
        parser.add_argument(f"--{name}", **settings)
    add_job_flags(parser)


def run(arguments: Namespace) -> int:
    return run_job("loss", arguments, arguments.out)
