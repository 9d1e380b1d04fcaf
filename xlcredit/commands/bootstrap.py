"""Bootstrap hazard curves from a file of CDS par spreads.

The file holds one curve or many, in rows, in columns or in long form. Curves with a date are priced
as standard contracts. The result has a row per quote.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from xlcredit.batch.flags import add_batch_flags, workers
from xlcredit.files.flags import add_reader_flags, source_options
from xlcredit_engine import __version__
from xlcredit_engine.errors import InputError

if TYPE_CHECKING:
    from xlcredit.bootstrapping import BootstrapSettings

# A smaller chunk is done sooner than a process can start.
_BATCHES_A_CHUNK = 4
_SHOWN = {"name": "", "date": "", "tenor": "g", "maturity": ""}
_SHOWN |= {"spread": ".4%", "hazard": ".4%", "pd": ".4%", "survival": ".4%", "status": ""}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("quotes", metavar="QUOTES", help="a CSV file or a workbook")
    parser.add_argument("--out", metavar="FILE", help="a .csv, .xlsx or .parquet table")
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
    add_reader_flags(parser)
    add_batch_flags(parser)


def run(arguments: Namespace) -> int:
    from xlcredit.batch.report import Report
    from xlcredit.batch.run import Batch, run_batch
    from xlcredit.bootstrapping import CURVES_AT_ONCE, HEADER, assumptions, bootstrap_rows
    from xlcredit.files.reading import read_curve_file
    from xlcredit.files.writing import check_output, file_hash

    out, where, settings = arguments.out, source_options(arguments), _settings(arguments)
    named = {"input": arguments.quotes, "rate": arguments.rate, "holidays": arguments.holidays}
    files = {name: path for name, path in named.items() if path and Path(path).is_file()}
    for path in files.values() if out else ():
        check_output(out, path)
    table = read_curve_file(arguments.quotes, "spread", where, settings.trade_date)
    if settings.holidays and not settings.is_standard(table):
        raise InputError("Holidays need standard contracts. Add --trade-date, or leave them out.")
    count, assumed = len(table.names), assumptions(table, settings)
    print(f"Read {count:,} curve{'s' * (count > 1)} at {len(table.t)} tenors.", *table.notes)
    for name, words in assumed.items():
        remedy = f"; --{name} gives another" if words.endswith(("assumed", "blank")) else ""
        print(f"{name.capitalize()}: {words}{remedy}.")
    print()
    record = {
        "input": Path(arguments.quotes).name,
        "version": __version__,
        "options": "; ".join(f"{key}={value}" for key, value in (assumed | where.given()).items()),
        "unit_read": table.unit,
        **{f"{name}_sha256": file_hash(path) for name, path in files.items()},
    }
    work = partial(bootstrap_rows, settings=settings)
    batch = Batch(count, _BATCHES_A_CHUNK * CURVES_AT_ONCE, table.take, work, HEADER, record)
    return run_batch(batch, Report(_SHOWN), out, workers(arguments))


def _settings(arguments: Namespace) -> "BootstrapSettings":
    from xlcredit.bootstrapping import BootstrapSettings
    from xlcredit.files.reading import read_discount_file, read_grid
    from xlcredit_engine.parameters import BELOW_ONE
    from xlcredit_udfs.arguments import Scalar
    from xlcredit_udfs.cds.terms import DISCOUNT, HOLIDAYS, TRADE_DATE
    from xlcredit_udfs.tables.text import to_figure

    rate = None
    if arguments.rate is not None:
        if to_figure(arguments.rate):
            rate = replace(DISCOUNT, name="--rate").read(arguments.rate)
        elif Path(arguments.rate).exists():
            rate = read_discount_file(arguments.rate)
        else:
            raise InputError(f"--rate {arguments.rate} is neither a rate, like 0.04, nor a file.")
    return BootstrapSettings(
        Scalar("--recovery", "", None, BELOW_ONE).read(arguments.recovery),
        rate,
        replace(TRADE_DATE, name="--trade-date").read(arguments.trade_date),
        HOLIDAYS.read(read_grid(arguments.holidays).grid) if arguments.holidays else (),
        arguments.textbook,
    )
