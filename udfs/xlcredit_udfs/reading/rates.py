"""A table of interest rates: what kind they are, and a curve for each date."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import vocabulary
from xlcredit_udfs.reading.account import Account, TableKind
from xlcredit_udfs.reading.block import listing
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.curves import checked, find_figures, settle_measures
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.gate import RANGES
from xlcredit_udfs.reading.headers import words_of
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.labels import Label, understand
from xlcredit_udfs.reading.measures import MEASURES, RATE_KINDS
from xlcredit_udfs.reading.notation import EPOCH, UNITS, is_date
from xlcredit_udfs.text import DAYS_A_YEAR, PER_UNIT, to_date, to_figure, to_text

__all__ = ["EPOCH", "KINDS", "RateTable", "read_rates"]

KINDS = {
    "zero": "zero rates",
    "discount": "discount factors",
    "ois": "overnight swap rates",
    "swap": "deposit and swap rates",
    "treasury": "Treasury par yields",
}
_LARGEST_FACTOR = 2.0
# A long weekend may separate a quote from the last rates before it.
_STALE_DAYS = 4
# A rate above the first, and so many times its neighbour, is not in its neighbour's unit.
_HIGH_BESIDE_NOTHING, _SLIP = 0.025, 50


@dataclass(frozen=True, eq=False)
class RateTable:
    """`values[i, j]` is the figure of `days[i]` at `times[j]`, in decimals, or NaN.

    `kind` is one of `KINDS`, and only assumed unless `stated_kind`. `times` count from `EPOCH` if
    they were `dated`. `instruments` has "deposit", "swap" or "" for each time. In a history,
    `faults` says why a day's curve cannot be used.
    """

    kind: str
    times: Array
    values: Array
    days: list[date] | None = None
    dated: bool = False
    instruments: tuple[str, ...] = ()
    currency: str = ""
    stated_kind: bool = False
    name: str = "rate"
    notes: tuple[str, ...] = ()
    account: Account = field(default_factory=Account)
    faults: Mapping[date, str] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.account.warnings)

    def on(self, day: date | None) -> "RateTable":
        """The one curve for `day`, without its gaps. A table of one curve serves every day."""
        row = 0 if len(self.values) == 1 else self._row_of(day)
        known = np.isfinite(self.values[row])
        return replace(
            self,
            times=self.times[known],
            values=self.values[row : row + 1, known],
            days=self.days and [self.days[row]],
            instruments=tuple(
                each for each, ok in zip(self.instruments, known, strict=False) if ok
            ),
        )

    def warnings_on(self, day: date | None) -> tuple[str, ...]:
        """With a doubt if the table's one curve is of another day."""
        if day and self.days and len(self.days) == 1 and abs(day - self.days[0]).days > _STALE_DAYS:
            doubt = f"the rates are of {self.days[0]}, and were used on {day}"
            return (*self.warnings, f"{doubt}: if that is meant, remove their date")
        return self.warnings

    def _row_of(self, day: date | None) -> int:
        days = self.days or []
        if day is None:
            raise InputError(
                f"{self.name} has a curve for each of {len(days)} dates. Give a trade date."
            )
        earlier = [each for each in days if 0 <= (day - each).days <= _STALE_DAYS]
        if not earlier:
            raise InputError(
                f"{self.name} has no rates for {day} or the {_STALE_DAYS} days before. Add them."
            )
        if fault := self.faults.get(max(earlier)):
            raise InputError(f"In {self.name}, {fault}")
        return days.index(max(earlier))


def read_rates(grid: Grid, hints: Hints = NO_HINTS) -> RateTable:
    filled = [cell for row in grid for cell in row if not is_empty(cell)]
    if len(filled) == 1:
        rate = np.array([[_one_rate(filled[0], hints)]])
        return RateTable("zero", np.ones(1), rate, name=hints.name)
    figures = find_figures(grid, "discount", replace(hints, origin=EPOCH))
    figures.may_have_gaps = True  # holidays
    settle_measures(figures, "discount")
    said = _kind(figures, hints)
    kind = said or ("discount" if _are_factors(figures, hints) else "zero")
    if kind == "discount":
        _check_factors(figures, hints)
        figures.header_units = np.full_like(figures.header_units, UNITS.index("decimal"))
        hints = replace(hints, unit=None)
    table, is_impossible = checked(figures, "discount", hints)
    days = _days(table, hints)
    if any(table.problems) and (not days or all(table.problems)):
        problem = next(filter(None, table.problems))
        raise (DomainError if is_impossible else InputError)(f"In {hints.name}, {problem}")
    labels = _labels(figures)
    values = _continuous(table, labels) if kind == "zero" else table.values
    _question(table, kind, figures)
    table.account.add("", "", f"the table holds {KINDS[kind]}", "", "" if said else "assumed")
    codes = figures.measures[:, figures.t > 0].max(axis=0)
    named = [MEASURES[code] for code in codes] if len(set(codes)) > 1 else []
    return RateTable(
        kind,
        table.t,
        values,
        days,
        figures.dated,
        tuple(each if each in ("deposit", "swap") else "" for each in named),
        _currency(figures, labels),
        bool(said),
        hints.name,
        table.notes,
        table.account,
        _faults(table, days) if days else {},
    )


def _kind(figures: Figures, hints: Hints) -> str:
    """One of `KINDS`, or "" if the table does not say."""
    found = {MEASURES[code] for code in np.unique(figures.measures[np.isfinite(figures.values)])}
    found &= set(RATE_KINDS)
    if found == {"deposit", "ois"}:
        return "ois"
    kinds = {"swap" if each == "deposit" else each for each in found}
    if len(kinds) > 1:
        raise InputError(
            f"{hints.name} mixes {' and '.join(KINDS[each] for each in sorted(kinds))}. Keep one "
            f"kind, or choose it with {hints.remedy('column', 'WORD')}."
        )
    return kinds.pop() if kinds else ""


def _days(table: CurveTable, hints: Hints) -> list[date] | None:
    """The date of each curve, from a column or from its own header."""
    names, days = set(table.names), [day for day in table.dates or () if day]
    if not days and all(map(is_date, names)):
        names, days = set(), [day for day in map(to_date, table.names) if day]
    if len(table.names) > 1 and (len(days) < len(table.names) or len(names) > 1):
        if problem := next(filter(None, table.problems), ""):
            raise InputError(f"In {hints.name}, {problem}")
        remedy = f"choose it with {hints.remedy('column', 'NAME')}"
        if all(map(is_date, table.names)):
            remedy = "write their dates as 2024-05-03"
        raise InputError(
            f"There are {len(table.names)} curves in {hints.name} ({listing(table.labels, 4)}), "
            "and one is needed, or one for each date. Select the tenors and a single curve, or "
            f"{remedy}."
        )
    return days or None


def _faults(table: CurveTable, days: list[date]) -> dict[date, str]:
    """A date may repeat if its rates do."""
    faults = {day: problem for day, problem in zip(days, table.problems, strict=True) if problem}
    first: dict[date, Array] = {}
    for day, rates in zip(days, table.values, strict=True):
        if not np.array_equal(first.setdefault(day, rates), rates, equal_nan=True):
            faults.setdefault(day, f"there are two different curves for {day}. Keep one.")
    return faults


def _labels(figures: Figures) -> list[Label]:
    titles = [clause.label for clause in figures.body.stated.clauses if not clause.is_below]
    return [*map(understand, figures.context), *titles]


def _currency(figures: Figures, labels: list[Label]) -> str:
    body = figures.body
    if given := body.block.given.get("currency"):
        return given.upper()
    for j, header in enumerate(body.labels):
        if set(words_of(header)) & {"currency", "ccy"}:
            labels = [understand(body.block.cell(0, j)), *labels]
    texts = [*map(to_text, figures.context), *(each.text for each in body.stated.clauses)]
    words = {word for text in texts for word in words_of(text)}
    by_index = [code for code, names in vocabulary.INDEX_CURRENCIES.items() if words & set(names)]
    codes = [label.currency for label in labels if label.currency.isupper()]
    return next(iter([*codes, *by_index]), "")


def _continuous(table: CurveTable, labels: list[Label]) -> Array:
    """Zero rates whose header says how they compound."""
    marks = {mark for label in labels for mark in label.marks}
    for mark, per_year in (
        ("semiannual", 2),
        ("compounded_annually", 1),
        ("compounded_quarterly", 4),
    ):
        if mark in marks:
            table.account.add("", "", "rates made continuous", "", f"from {per_year} a year")
            return per_year * np.log1p(table.values / per_year)
    return table.values


def _question(table: CurveTable, kind: str, figures: Figures) -> None:
    if kind == "discount":
        return
    for warnings in list(RANGES["rate"].row_doubts("a rate", table.values).values())[:1]:
        table.account.warn(warnings[0])
    _question_mixed_units(table)
    steps = np.diff(table.t) * DAYS_A_YEAR
    if figures.dated and steps.size and np.median(steps) < _STALE_DAYS:
        remedy = figures.body.block.hints.remedy("map", "tenor=1Y")
        table.account.warn(
            "the dates were read as maturities, but are as close as the days of a history: if it "
            f"is one, give its tenor, as with {remedy}"
        )


def _question_mixed_units(table: CurveTable) -> None:
    pairs = np.abs([table.values[:, :-1], table.values[:, 1:]])
    low, high = pairs.min(axis=0), pairs.max(axis=0)
    for i, j in np.argwhere((high > _HIGH_BESIDE_NOTHING) & (high > _SLIP * low))[:1].tolist():
        rate = f"the rate of {table.dates[i]}" if table.dates else "the rate"
        table.account.warn(
            f"{rate} goes from {table.values[i, j]:.4%} to {table.values[i, j + 1]:.4%} at the "
            "next tenor: one of the two is probably in another unit"
        )


def _check_factors(figures: Figures, hints: Hints) -> None:
    is_percent = figures.cell_units == UNITS.index("percent")
    is_wrong = (figures.values <= 0) | ((figures.values > _LARGEST_FACTOR) & ~is_percent)
    if is_wrong.any():
        i, j = np.argwhere(is_wrong)[0].tolist()
        raise DomainError(
            f"In {hints.name}, {figures.where(i, j)} is {figures.values[i, j]:g}, which "
            "cannot be a discount factor. Enter one such as 0.97."
        )


def _one_rate(cell: Cell, hints: Hints) -> float:
    figure = to_figure(cell)
    if figure is None:
        raise InputError(f"{hints.name} is '{cell}', which is not a rate. Enter one such as 0.04.")
    unit = figure.unit or hints.unit
    if not unit and abs(figure.number) > 1:
        raise DomainError(
            f"{hints.name} is {figure.number:g}, which as a decimal is {figure.number:.0%}. "
            f"Enter {figure.number / 100:g} or {figure.number:g}%."
        )
    return figure.number / PER_UNIT[unit or "decimal"]


def _are_factors(figures: Figures, hints: Hints) -> bool:
    values = figures.values[0][np.isfinite(figures.values[0])]
    is_rate = figures.are("rate", "yields").any() or hints.unit or figures.header_units.any()
    if is_rate or not values.size or (figures.cell_units > 1).any():
        return False
    if not (values[0] > 0.5 and values.max() < 1.1 and values[-1] < values[0] + 0.1):
        return False
    if figures.dated or (values[0] == 1 and figures.t[0] == 0):
        return True
    raise InputError(
        f"The figures in {hints.name} ({values[0]:g}, ...) could be discount factors or rates in "
        "percent. Head them 'discount' or 'rate (%)', or give zero rates in decimals."
    )


TABLE_KINDS = (TableKind("rates", read_rates),)
