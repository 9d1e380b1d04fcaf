"""The flags that `fit` and `portfolio` share."""

from argparse import ArgumentParser

# Each stands for the option of CREDIT_FIT with the same name.
_OPTION_FLAGS = {
    "data": "what the figures are: pd (cumulative, the default), spread or cds",
    "loss": "what to minimise: rmse (the default), mae, relative or likelihood",
    "firms": "the number of firms behind default rates, for their limits and the likelihood",
    "max_t": "fit only horizons up to this many years",
    "shared": "parameters that take one value for all curves, such as a",
    "recovery": "the recovery rate behind spreads, as a decimal",
    "rate": "for cds: the risk-free rate, as a decimal",
    "trade_date": "for cds: price the standard contract traded on this date",
    "roll": "for cds: auto (by the trade date, the default), quarterly or semiannual",
}


def add_fit_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        help="a model, or auto for the simplest that fits as well; by default ebc for "
        "default rates and rbc2 for spreads (rbc1 on a scale)",
    )
    for name, meaning in _OPTION_FLAGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)
    parser.add_argument(
        "--options", default="", help='any options of CREDIT_FIT, such as "a=0.2; ordered=true"'
    )
