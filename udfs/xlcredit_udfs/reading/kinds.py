"""The kinds of table that can be inspected, and which of them explains a grid best."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from xlcredit_engine.discovery import modules_of
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.account import LEFT_OUT, Account, TableKind
from xlcredit_udfs.reading.block import NoTable
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import understand

# Among kinds that explain a table equally well, the earlier is taken.
_USUAL = ("transitions", "cds", "pd", "rates", "firms", "bonds", "loans")
_SPELLINGS = {"spread": "cds", "spreads": "cds", "rate": "rates", "pds": "pd"}
# Any day will do to see how a table of maturities is read.
_LONG_AGO = date(1950, 1, 1)


@dataclass(frozen=True)
class Reading:
    kind: str
    account: Account

    @property
    def is_sound(self) -> bool:
        return sum(each.role != LEFT_OUT for each in self.account.entries) > 3


@cache
def table_kinds() -> dict[str, TableKind]:
    """Any module of this folder adds to them with `TABLE_KINDS`."""
    modules = modules_of(__name__.rpartition(".")[0])
    found = {kind.name: kind for each in modules for kind in getattr(each, "TABLE_KINDS", ())}
    return {name: found[name] for name in (*_USUAL, *found) if name in found}


def read_as(grid: Grid, hints: Hints, kind: str | None) -> Reading:
    kinds = table_kinds()
    if kind is not None:
        name = _SPELLINGS.get(kind.lower(), kind.lower())
        if name not in kinds:
            raise InputError(f"There is no kind of table '{kind}'. Choose: {', '.join(kinds)}.")
        return _reading(kinds[name], grid, hints)
    readings, errors = [], {}
    for each in kinds.values():
        try:
            readings.append(_reading(each, grid, hints))
        except CreditError as error:
            errors[each.name] = error
    near = {name: error for name, error in errors.items() if not isinstance(error, NoTable)}
    remedy = hints.remedy("as", "KIND")
    if not readings:
        # The kind that came furthest has the most telling reason.
        name = next((each for each in (*_USUAL[1:], *near) if each in near), "")
        if not name:
            raise NoTable(
                f"Found no table that we know in {hints.name}. To learn why, add {remedy}, with "
                f"one of: {', '.join(kinds)}."
            )
        raise InputError(f"Read as {name}: {near[name]} For another kind of table, add {remedy}.")
    best = max(readings, key=lambda each: _merit(each, grid))
    why = f"it explains most of the table; {remedy} chooses another"
    best.account.add("the table", "", f"read as {best.kind}", "", why)
    return best


def _reading(kind: TableKind, grid: Grid, hints: Hints) -> Reading:
    if kind.name == "bonds" and hints.origin is None:
        hints = replace(hints, origin=_LONG_AGO)
    return Reading(kind.name, kind.read(grid, hints).account)


def _merit(reading: Reading, grid: Grid) -> float:
    account = reading.account
    used = sum(each.role != LEFT_OUT and bool(each.text) for each in account.entries)
    guesses = sum(each.is_unit_guessed for each in account.entries)
    is_rated = any(headers.is_rating(row[0]) for row in grid[:30] if row)
    faults = len(account.warnings) / 4 + min(len(account.findings), 2) / 2
    named = sum(understand(each.text).role == each.role for each in account.entries if each.unit)
    is_assumed = not named and any("assumed" in each.why for each in account.entries)
    merit = used - faults - min(guesses, 1) / 4 - is_assumed / 2 + min(named, 3) / 4
    return merit + 0.5 if is_rated and reading.kind in ("pd", "transitions") else merit
