"""Default curves by name, from a table of fitted parameters, of hazards or of cumulative PDs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from xlcredit_engine.catalog import model_named
from xlcredit_engine.curves import DefaultCurve, HazardCurve
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.text import tidy, to_date, to_number, to_text

# A row of one of our own outputs, by its headers.
Row = Mapping[str, Cell]

_NAMES_SHOWN = 8


class Fitted(NamedTuple):
    """A model's curve, in a form that can be sent to another process."""

    model: str
    values: tuple[float, ...]


class Entry(NamedTuple):
    """One curve of a source. In place of a curve that cannot be used stands the reason.

    `doubts` say why it may have been misread.
    """

    name: str
    day: date | None
    curve: Fitted | HazardCurve | str
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class NamedCurves:
    """`source` is what messages call the table. Case and spacing in a name do not matter."""

    entries: Mapping[str, Fitted | HazardCurve | str]
    source: str
    notes: tuple[str, ...] = ()
    is_risk_neutral: bool = False
    listing: str = ""
    doubts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, entries: Iterable[Entry], source: str, on: date | None = None) -> "NamedCurves":
        """A name with a history takes its latest curve, up to the day `on`."""
        histories = defaultdict(list)
        for entry in entries:
            histories[entry.name].append(entry)
        chosen = {name: _latest(history, on) for name, history in histories.items()}
        days = sorted({entry.day for entry in chosen.values() if entry.day})
        notes = []
        if days:
            when = f"{days[0]}" if len(days) == 1 else f"{days[0]} to {days[-1]}"
            notes.append(f"Took each name's latest curve, dated {when}.")
        curves = {name: entry.curve for name, entry in chosen.items()}
        doubts = {
            name: tuple(f"in {source}, {each}" for each in entry.doubts)
            for name, entry in chosen.items()
            if entry.doubts
        }
        return cls(curves, source, tuple(notes), listing=some_of(list(chosen)), doubts=doubts)

    def find(self, name: str) -> str | None:
        """The source's own spelling of `name`, or None if it has no such name."""
        if name in self.entries:
            return name
        spellings = self._spellings.get(_plain(name), [])
        return spellings[0] if len(spellings) == 1 else None

    def failure(self, name: str) -> str:
        """Why `name` has no curve; empty if it has one."""
        found = self.find(name)
        if found is None:
            return (
                f"There is no curve for '{name}' in {self.source}, which has {self.listing}. "
                "Add one, or correct the name."
            )
        entry = self.entries[found]
        if isinstance(entry, str):
            return f"The curve '{found}' of {self.source} cannot be used: {entry}"
        return ""

    def curve(self, name: str, horizon: float = 0.0) -> DefaultCurve:
        """Raises a `CreditError` if there is none, or if it is no probability up to `horizon`."""
        entry = self._entry(name)
        if isinstance(entry, HazardCurve):
            return entry
        model = model_named(entry.model)
        model.check_horizon(horizon, *entry.values)
        return model.curve(*entry.values)

    def last_time(self, name: str) -> float:
        """The time after which the curve only repeats its last hazard; infinite for a model."""
        entry = self._entry(name)
        return float(entry.times[-1]) if isinstance(entry, HazardCurve) else inf

    def only(self, names: Iterable[str]) -> "NamedCurves":
        """The part that a chunk of work needs."""
        found = [each for name in set(names) for each in self._spellings.get(_plain(name), ())]
        doubts = {name: self.doubts[name] for name in found if name in self.doubts}
        return replace(self, entries={name: self.entries[name] for name in found}, doubts=doubts)

    def _entry(self, name: str) -> Fitted | HazardCurve:
        entry = self.entries.get(self.find(name) or "", "")
        if isinstance(entry, str):
            raise InputError(self.failure(name))
        return entry

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings = defaultdict(list)
        for name in self.entries:
            spellings[_plain(name)].append(name)
        return dict(spellings)


def some_of(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def entries_of_table(table: CurveTable) -> list[Entry]:
    """Cumulative PDs, with a constant hazard between the points of each curve."""
    entries = []
    days = table.dates or [None] * len(table.names)
    for i, (name, day, pds) in enumerate(zip(table.names, days, table.values, strict=True)):
        known = np.isfinite(pds)
        # Certain default has no finite hazard, so it is taken as the nearest number below 1.
        rising = np.minimum(np.maximum.accumulate(pds[known]), np.nextafter(1.0, 0.0))
        curve = table.problems[i] or HazardCurve.from_pds(table.t[known], rising)
        entries.append(Entry(name, day, curve, table.warnings_of(i)))
    return entries


def entries_of_fits(rows: Iterable[Row]) -> list[Entry]:
    """The rows of a fit. Each may name a different model."""
    return [Entry(*_label(row), _failure(row) or _fitted(row)) for row in rows]


def entries_of_hazards(rows: Iterable[Row]) -> list[Entry]:
    """The rows of a bootstrap: one for each quote."""
    quotes = defaultdict(list)
    for row in rows:
        quotes[_label(row)].append((row["t"], row["hazard"], _failure(row)))
    return [Entry(*label, _hazards(points)) for label, points in quotes.items()]


def entries_of_firms(rows: Iterable[Row]) -> list[Entry]:
    """The rows of `firms`. Each has a PD at one horizon, which becomes a constant hazard."""
    return [Entry(*_label(row), _failure(row) or _through_one_pd(row)) for row in rows]


def _through_one_pd(row: Row) -> HazardCurve | str:
    t, pd = to_number(row["t"]), to_number(row["pd"])
    if t is None or pd is None or not (t > 0 and 0 <= pd <= 1):
        return "it needs a t above 0 and a pd from 0 to 1. Run xlcredit firms again."
    return HazardCurve.from_pds(np.array([t]), np.array([min(pd, np.nextafter(1.0, 0.0))]))


def _label(row: Row) -> tuple[str, date | None]:
    day = to_date(row.get("date"))
    if day is None and to_text(row.get("date")):
        raise InputError(
            f"The date of the curve '{to_text(row['name'])}' is '{row['date']}', which is not a "
            "date or could be either of two. Write it as 2024-05-03."
        )
    return to_text(row["name"]), day


def _failure(row: Row) -> str:
    if to_text(row.get("status")) != "failed":
        return ""
    return to_text(row.get("diagnostics")) or "its status is 'failed'."


def _fitted(row: Row) -> Fitted | str:
    try:
        model = model_named(to_text(row["model"]))
        values = []
        for parameter in model.parameters:
            value = to_number(row.get(parameter.name))
            if value is None or not parameter.domain.contains(value):
                return (
                    f"its {parameter.name} is '{to_text(row.get(parameter.name))}', but it must be "
                    f"{parameter.domain.words}. Fit it again."
                )
            values.append(value)
        model.check(*values)
    except CreditError as error:
        return str(error)
    return Fitted(model.name, tuple(values))


def _hazards(points: Sequence[tuple[Any, Any, str]]) -> HazardCurve | str:
    if failure := next((why for _, _, why in points if why), ""):
        return failure
    figures = np.array([[to_number(t), to_number(hazard)] for t, hazard, _ in points], float)
    times, hazards = figures[np.argsort(figures[:, 0])].T
    if (np.diff(times, prepend=0) > 0).all() and (hazards >= 0).all():
        return HazardCurve(times, hazards)
    return "each t must be above 0 and given once, with a hazard of 0 or more. Bootstrap it again."


def _latest(history: list[Entry], on: date | None) -> Entry:
    name = history[0].name
    dated = [entry for entry in history if entry.day]
    candidates = history
    if dated:
        days = [entry.day for entry in dated if entry.day and (on is None or entry.day <= on)]
        if not days:
            return Entry(name, None, f"it has no date on or before {on}.")
        latest = max(days)
        candidates = [entry for entry in dated if entry.day == latest]
    if len(candidates) > 1:
        return Entry(name, None, f"it is there {len(candidates)} times. Keep one.")
    return candidates[0]


def _plain(name: str) -> str:
    return tidy(name).casefold()
