"""Bootstrap hazard curves from a file of CDS par spreads.

The file holds one curve or many, in rows, in columns or in long form. Curves with a date are priced
as standard contracts. The result has a row per quote.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcredit.commands import DONE, NOTHING_DONE, SOME_ROWS_FAILED
from xlcredit.files.flags import add_reader_flags, source_options
from xlcredit_engine import __version__
from xlcredit_engine.errors import InputError

if TYPE_CHECKING:
    from xlcredit.bootstrapping import BootstrapSettings

_MOST_ROWS = 30
_MOST_FAILURES = 20
_FLAG_FOR = {"recovery": "--recovery", "rate": "--rate"}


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


def run(arguments: Namespace) -> int:
    from xlcredit.bootstrapping import FAILED, HEADER, assumptions, bootstrap_rows
    from xlcredit.files.atomic import refuse_overwriting
    from xlcredit.files.reading import read_curve_file
    from xlcredit.files.writing import check_output, file_hash, write_table

    out, where = arguments.out, source_options(arguments)
    settings = _settings(arguments)
    if out:
        check_output(out)
        for source in filter(None, [arguments.quotes, arguments.rate, arguments.holidays]):
            refuse_overwriting(source, out)
    table = read_curve_file(arguments.quotes, "spread", where, settings.trade_date)
    if settings.holidays and not settings.is_standard(table):
        raise InputError("Holidays need standard contracts. Add --trade-date, or leave them out.")
    count, assumed = len(table.names), assumptions(table, settings)
    print(f"Read {count:,} curve{'s' * (count > 1)} at {len(table.t)} tenors.", *table.notes)
    for name, words in assumed.items():
        remedy = f"; {_FLAG_FOR[name]} gives another" if "assumed" in words else ""
        print(f"{name.capitalize()}: {words}{remedy}.")

    rows = bootstrap_rows(table, settings)
    failed = [row for row in rows if row[-2] == FAILED]
    _show([row for row in rows if row[-2] != FAILED], count - len(failed), is_saved=bool(out))
    for name, day, *_, reason in failed[:_MOST_FAILURES]:
        print(f"{name}{f' {day}' if day else ''} failed: {reason}", file=sys.stderr)
    if len(failed) > _MOST_FAILURES:
        print(f"... and {len(failed) - _MOST_FAILURES:,} more failed.", file=sys.stderr)
    if len(failed) == count:
        return NOTHING_DONE
    if out:
        record = {
            "input": Path(arguments.quotes).name,
            "version": __version__,
            "options": "; ".join(f"{k}={v}" for k, v in (assumed | where.given()).items()),
            "unit_read": table.unit,
            "input_sha256": file_hash(arguments.quotes),
        }
        write_table(out, HEADER, rows, record)
        print(f"Wrote {out}.")
    return SOME_ROWS_FAILED if failed else DONE


def _settings(arguments: Namespace) -> "BootstrapSettings":
    from dataclasses import replace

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


def _show(rows: list[list[Any]], curves: int, is_saved: bool) -> None:
    from xlcredit.bootstrapping import HEADER
    from xlcredit.console import print_table
    from xlcredit_udfs.cds.quotes import tenor_label

    if not rows:
        return
    shown = [
        [
            f"{each['name']} {each['date'] or ''}",
            tenor_label(each["tenor"]),
            f"{each['spread'] * 1e4:.2f}",
            *(f"{each[name] * 100:.4f}" for name in ("hazard", "pd", "survival")),
            str(each["maturity"] or ""),
        ]
        for each in (dict(zip(HEADER, row, strict=True)) for row in rows[:_MOST_ROWS])
    ]
    print()
    print_table(["name", "tenor", "spread bp", "hazard %", "pd %", "survival %", "maturity"], shown)
    if len(rows) > _MOST_ROWS:
        remedy = "" if is_saved else " Add --out FILE to keep them all."
        print(f"... and {len(rows) - _MOST_ROWS:,} more rows.{remedy}")
    place = HEADER.index("repricing_error")
    worst = max(abs(row[place]) for row in rows)
    print(f"\nSolved {curves:,} curve{'s' * (curves > 1)}; the worst quote is off by {worst:.1e}.")
