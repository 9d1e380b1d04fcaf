"""How a range is read."""

from typing import Any

from xlcredit_udfs.arguments import Date, Range, Text
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.reading.kinds import read_as

_OPTIONS = Options(
    settings=(
        Text(
            "as",
            "The kind of table: pd, cds, firms, rates, bonds, loans or transitions; by default "
            "the one that explains most of it",
            None,
        ),
        Date("trade_date", "The day from which dates in place of tenors count", None),
        *READER_SETTINGS,
    )
)


def _read(grid: Grid, options: dict[str, Any]) -> Grid:
    hints = Hints.from_options(options, options["trade_date"])
    return read_as(grid, hints, options["as"]).account.grid()


FUNCTIONS = [
    Function(
        "CREDIT_READ",
        "Support",
        "How a table is read: each column's role and unit, why, and what is left out.",
        (
            Range("range", "A table of curves, rates, firms, bonds or loans, with its headers"),
            _OPTIONS,
        ),
        _read,
        ([["name", "1Y", "5Y", "1D Chg"], ["Acme", 45, 165, 2]], "as=cds"),
        "Returns `where`, `text`, `role`, `unit` and `why`: a row for each column and note of the "
        "range, then one for each warning and for each row that cannot be used.",
    )
]
