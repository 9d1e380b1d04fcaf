"""Scenarios: a name, a weight, and the common factor of each year."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import BELOW_ONE, Domain
from xlcredit_engine.provisions.scenarios import Scenario
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.account import Account, TableKind
from xlcredit_udfs.reading.block import NoTable
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, Records, read_records

# The Basel rules' lowest asset correlation for a large firm.
USUAL_RHO = 0.12
FACTOR = Domain("a number of standard deviations from -6 to 6", -6, 6, True, True)

_MOST_YEARS = 50
_YEARS = [f"z{year}" for year in range(1, _MOST_YEARS + 1)]
_COLUMNS = (
    Column("name", ("scenario", "scenario name", "case"), "text"),
    Column("weight", ("probability", "scenario weight", "weighting")),
    *(
        Column(name, (f"z year {year}", f"year {year}", f"y{year}"), required=False)
        for year, name in enumerate(_YEARS, 1)
    ),
    Column("z", ("factor",), required=False),
    Column("year", ("t",), required=False),
    Column("rho", ("correlation", "asset correlation"), "fraction", required=False),
)
# Three weights of 33.33% are thirds.
_ROUNDING = 0.0011


@dataclass(frozen=True, eq=False)
class Scenarios:
    """The weights of `cases` sum to 1. `warnings` say why they may have been misread."""

    cases: tuple[Scenario, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    account: Account


def read_scenarios(grid: Grid, hints: Hints, rho: float | None = None) -> Scenarios:
    """A row per scenario with z1, z2, ..., or a row per scenario and year with `year` and `z`.

    `rho` is for scenarios that have none of their own.
    """
    records = read_records(grid, _COLUMNS, hints)
    records.require_sound(hints.name)
    rows = defaultdict(list)
    for i, name in enumerate(records["name"]):
        rows[name].append(i)
    weights = np.array([_one(records, "weight", name, places) for name, places in rows.items()])
    total = weights.sum()
    if (weights < 0).any() or min(abs(total - 1), abs(total / 100 - 1)) > _ROUNDING:
        raise DomainError(
            f"The weights in {hints.name} sum to {total:g}. Each must be 0 or more, and together "
            "they must make 1 or 100%."
        )
    cases, is_assumed = [], False
    for (name, places), weight in zip(rows.items(), (weights / total).tolist(), strict=True):
        z = _factors(records, name, places, hints)
        own = _one(records, "rho", name, places) if "rho" in records else np.nan
        if np.isnan(own):
            own = USUAL_RHO if rho is None else rho
            is_assumed |= rho is None and bool(z)
        if not BELOW_ONE.contains(own):
            raise DomainError(f"The rho of '{name}' is {own:g}, but it must be {BELOW_ONE.words}.")
        cases.append(Scenario(name, weight, z, own))
    warnings = dict.fromkeys(each for i in range(len(records)) for each in records.warnings_of(i))
    notes = [records.account.unused_columns()]
    if is_assumed:
        notes.append(f"Assumed a correlation of {USUAL_RHO:g}; a column rho gives another.")
    if any(case.z and not any(case.z) for case in cases):
        notes.append("A z of 0 is the median year and lowers the PDs; a blank leaves them alone.")
    doubts = tuple(f"in {hints.name}, {warning}" for warning in warnings)
    return Scenarios(tuple(cases), tuple(filter(None, notes)), doubts, records.account)


def factors_by_year(values: list[float], name: str) -> tuple[float, ...]:
    """Without the years at the end that have none."""
    while values and np.isnan(values[-1]):
        values = values[:-1]
    for year, value in enumerate(values, 1):
        if np.isnan(value):
            raise InputError(
                f"{name} has no z for year {year}, but one for a later year. Enter it."
            )
        if not FACTOR.contains(value):
            raise DomainError(
                f"{name} has a z of {value:g} in year {year}, but it must be {FACTOR.words}."
            )
    return tuple(values)


def _one(records: Records, column: str, name: str, places: list[int]) -> float:
    values = records[column][places]
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) > 1:
        raise InputError(f"The scenario '{name}' has more than one {column}. Keep one.")
    return float(distinct[0]) if len(distinct) else np.nan


def _factors(records: Records, name: str, places: list[int], hints: Hints) -> tuple[float, ...]:
    values = [np.nan] * _MOST_YEARS
    if "z" in records and "year" in records:
        years = records["year"][places]
        if len(set(years)) < len(years) or not set(years) <= set(range(1, _MOST_YEARS + 1)):
            raise InputError(
                f"In {hints.name}, the years of '{name}' must be 1, 2, 3 and so on, each once."
            )
        for year, z in zip(years.tolist(), records["z"][places].tolist(), strict=True):
            values[int(year) - 1] = z
    elif len(places) > 1:
        raise InputError(f"The scenario '{name}' is in {hints.name} twice. Keep one.")
    elif "z1" in records or "z" in records:
        columns = ["z1" if "z1" in records else "z", *_YEARS[1:]]
        values = [float(records[z][places[0]]) if z in records else np.nan for z in columns]
    else:
        raise NoTable(
            f"There is no column headed z1 in {hints.name}. Head the factors of years 1, 2, ... "
            "with z1, z2, ..."
        )
    return factors_by_year(values, f"The scenario '{name}'")


TABLE_KINDS = (TableKind("scenarios", read_scenarios),)
