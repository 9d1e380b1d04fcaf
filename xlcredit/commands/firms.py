"""Assets, distance to default and PD from share prices, by Merton and KMV.

The file has a row per firm (name, equity, equity_vol, debt, rate), or a history with a row per firm
and date (name, date, equity, debt, rate). The columns short_debt and long_debt may stand for debt.

Example: xlcredit firms prices.csv --rate 0.04 --out firms.xlsx
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from xlcredit.commands._jobs import TABLE_HELP, add_job_flags, run_job

_FLAGS: dict[str, dict[str, Any]] = {
    "rate": {"help": "the risk-free rate as a decimal, in place of a column"},
    "horizon": {"help": "years until the debt is due (default: the column t, or else 1)"},
    "long_weight": {"help": "the share of long_debt in the default point (default: 0.5)"},
    "other_weight": {"help": "the share of other_liabilities in the default point (default: 0)"},
    "debt": {
        "metavar": "FILE|SHEET",
        "help": "a second table with each firm's debt, by date or not, such as quarterly reports",
    },
    "edf": {
        "metavar": "TABLE",
        "help": "your own file of dd and edf, or your default history, to map kmv_dd through",
    },
    "method": {
        "choices": ("iteration", "mle"),
        "help": "for histories: KMV's iteration (the default) or Duan's maximum likelihood",
    },
    "periods": {"help": "for histories: rows in a year (default: by the dates; 252 if daily)"},
    "debt_steps": {
        "choices": ("keep", "skip"),
        "help": "for histories: whether returns across a change in the debt count (default: keep)",
    },
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", metavar="FILE", help=TABLE_HELP)
    for name, settings in _FLAGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", **settings)
    add_job_flags(parser)


def run(arguments: Namespace) -> int:
    return run_job("firms", arguments, arguments.out)
