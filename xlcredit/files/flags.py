"""The flags of every command that reads a table. Loaded on each start, so it imports little."""

import argparse
from dataclasses import dataclass


@dataclass(frozen=True)
class SourceOptions:
    """Where in a file the table is, and what the reader cannot tell. None means "work it out"."""

    sheet: str | None = None
    range: str | None = None
    column: str | None = None
    unit: str | None = None
    curves_in: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    map: str | None = None
    scope: str | None = None

    def of(self, flag: str) -> "SourceOptions":
        """The options of the second file that `flag` names, from `--map FLAG.NAME=VALUE`."""
        settings: dict[str, str] = {}
        choices = []
        for choice in (self.map or "").split("|"):
            scope, dot, rest = choice.strip().partition(".")
            name, _, value = rest.partition("=")
            if not dot or scope.lower() != flag:
                continue
            if (name := name.strip().lower().replace("-", "_")) in vars(self):
                settings[name] = value.strip()
            else:
                choices.append(rest)
        return SourceOptions(**{**settings, "map": " | ".join(choices) or None, "scope": flag})

    def given(self) -> dict[str, str]:
        """The options that were set, for an output's record of how it was made."""
        return {name: value for name, value in vars(self).items() if value is not None}


def add_reader_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("reading the file", "Needed only when a message asks.")
    flags.add_argument("--sheet", help="the sheet's name, or its number from 1")
    flags.add_argument("--range", help="the cells of the table, such as B4:K20, or a defined name")
    flags.add_argument("--column", help="the header or letter of the column of values")
    flags.add_argument(
        "--map",
        action="append",
        metavar="ROLE=COLUMN[:UNIT]",
        help="say what a column is, such as spread=Level:bp, or give a value, such as tenor=5Y; "
        "may be repeated",
    )
    flags.add_argument(
        "--unit",
        type=str.lower,
        choices=("decimal", "percent", "bp"),
        help="the unit of probabilities, spreads and rates that carry no mark",
    )
    flags.add_argument(
        "--curves-in", type=str.lower, choices=("rows", "columns"), help="which way curves run"
    )
    flags.add_argument(
        "--date-order",
        type=str.lower,
        choices=("dmy", "mdy", "ymd"),
        help="how to read a date such as 01/02/2024",
    )
    flags.add_argument(
        "--decimal-mark",
        type=str.lower,
        choices=("point", "comma"),
        help="how to read a number such as 1,234",
    )
    flags.add_argument("--encoding", help="a text file's encoding, such as cp1250 or shift_jis")
