"""The role of each column in a table with a row for each tenor."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.reading import figures, headers, measures, sides
from xlcredit_udfs.reading.block import NoTable, listing
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import (
    DAYS_A_YEAR,
    date_readings,
    is_missing,
    to_figure,
    to_tenor,
    to_text,
    unit_of_time,
)

_SAMPLE = 1000
# An index keeps the name of its tenor for this many years after its launch, and more.
_OFF_THE_RUN = 2.0
# Where a row has several of these, the first is taken.
_IN_TURN = {"cds": ("spread", "quoted", "value", "upfront"), "discount": ("deposit", "swap")}


@dataclass(frozen=True)
class Columns:
    """`values` has several if rows may each fill another. `kind` says what a row is."""

    time: int
    values: list[int]
    sides: dict[str, int]
    name: int | None
    date: int | None
    weight: int | None
    maturity: int | None
    kind: int | None
    time_unit: int | None

    def roles(self, body: Body, quantity: str) -> dict[int, str]:
        named = {
            "tenor": self.time,
            "name": self.name,
            "date": self.date,
            "weight": self.weight,
            "maturity": self.maturity,
            "kind of figure": self.kind,
            "unit of the tenors": self.time_unit,
            **self.sides,
        }
        roles = figures.descriptor_roles(body)
        roles |= {j: role for role, j in named.items() if j is not None}
        return roles | {
            j: measures.role_for(understand(body.labels[j]), quantity) for j in self.values
        }


def is_long(body: Body, time_at: int, quantity: str) -> bool:
    """Whether some column says which curve a row is on, or one column is plainly the values."""
    others = [j for j in range(body.block.width) if j != time_at]
    labels = [body.labels[j] for j in others]
    if measures.is_one_curve(labels, quantity):
        return True
    if any(headers.is_plainly(label, "name", "recovery", "lgd", "coupon") for label in labels):
        return True
    if _maturity_column(body, others) is not None or figures.kind_column(body, others) is not None:
        return True
    name_at = figures.name_column(body, others)
    is_named = name_at is not None and name_at < time_at
    has_units = _time_unit_column(body, others) is not None
    return is_named or has_units or figures.date_column(body, others) is not None


def find_columns(body: Body, time_at: int, quantity: str) -> Columns:
    block = body.block
    free = [j for j in range(block.width) if j != time_at]

    def take(j: int | None) -> int | None:
        if j is not None:
            free.remove(j)
        return j

    maturity_at = take(_maturity_column(body, free))
    if maturity_at is None:
        maturity_at = take(_dates_at_tenors(body, free, time_at))
    date_at = take(figures.date_column(body, free))
    weight_at = take(headers.surest(body.labels, "weight", free))
    side_at = sides.side_columns(body, free, quantity)
    free = [j for j in free if j not in side_at.values()]
    kind_at = take(figures.kind_column(body, free))
    unit_at = take(_time_unit_column(body, free))
    # Words after the tenors are remarks, such as the status column of one of our own tables.
    may_name = [j for j in free if j < time_at or headers.has_role(body.labels[j], "name")]
    name_at = take(figures.name_column(body, may_name))
    values = _value_columns(body, free, quantity, "coupon" in side_at)
    if name_at is None and len(set(cells := block.column(time_at))) < len(cells) / 1.5:
        before = [j for j in free if j < min(time_at, values[0])]
        name_at = next((j for j in before if len(set(block.column(j))) < block.height / 1.5), None)
    if len(free) > len(values) + (name_at in free):
        body.notes.append(f"Read the column {listing([f'{body.labels[j]!r}' for j in values])}.")
    is_settled = block.hints.column or measures.asked_measure(body.stated, quantity)
    if name_at is not None and not is_settled:
        for j in values:
            if words := (label := understand(body.labels[j])).leftover:
                body.question(j, measures.role_for(label, quantity), words)
    if not _needs_coupon(body, values, kind_at, quantity):
        side_at.pop("coupon", None)
    return Columns(
        time_at, values, side_at, name_at, date_at, weight_at, maturity_at, kind_at, unit_at
    )


def _needs_coupon(body: Body, values: list[int], kind_at: int | None, quantity: str) -> bool:
    are_par = all(understand(body.labels[j]).measure == "spread" for j in values)
    is_asked = bool(measures.asked_measure(body.stated, quantity))
    return quantity == "cds" and (is_asked or kind_at is not None or not are_par)


def _maturity_column(body: Body, among: list[int]) -> int | None:
    """Dates under a header such as Maturity, beside the tenors."""
    for j in [
        *headers.ranked(body.labels, "maturity", among),
        *headers.ranked(body.labels, "tenor", among),
    ]:
        sample = [cell for cell in body.block.column(j, 0, 20) if not is_missing(cell)]
        # "Jun-28" lacks its day. It is a fault to report, not a column to pass over.
        dates = sum(is_date(cell) or is_date(f"20 {cell}") for cell in sample)
        if dates > len(sample) / 2:
            return j
    return None


def _dates_at_tenors(body: Body, among: list[int], time_at: int) -> int | None:
    """Whatever their header, dates that lie about a tenor after the trade date are maturities."""
    block = body.block
    tenors = np.array([to_tenor(cell) or np.nan for cell in block.column(time_at, 0, 20)])
    days = {}
    for j in among:
        cells = block.column(j, 0, 20)
        if all(is_date(cell) and not to_figure(cell) for cell in cells):
            # Whether the day or the month is first does not matter here.
            readings = (min(date_readings(cell).values(), default=date.min) for cell in cells)
            days[j] = np.array([day.toordinal() for day in readings])
    origin = block.hints.origin
    starts = [*days.values(), *([origin.toordinal()] if origin else [])]
    for j, ends in days.items():
        for start in starts:
            years = (ends - start) / DAYS_A_YEAR
            if (years > 0).all() and (abs(years - tenors) < _OFF_THE_RUN).all():
                return j
    return None


def _time_unit_column(body: Body, among: list[int]) -> int | None:
    for j in among:
        if understand(body.labels[j]).role in ("unit", "tenor"):
            cells = {cell for cell in body.block.column(j, 0, _SAMPLE) if not is_empty(cell)}
            if cells and all(map(unit_of_time, cells)):
                return j
    return None


def _value_columns(body: Body, free: list[int], quantity: str, has_coupon: bool) -> list[int]:
    block, hints, labels = body.block, body.block.hints, body.labels
    if hints.column:
        return [block.chosen(labels)]
    numeric = [
        j
        for j in free
        if not headers.has_role(labels[j], "name", "tenor", "row", "remark", "qualifier", "date")
        and (
            measures.is_one_curve([labels[j]], quantity)
            or figures.has_figures(block.column(j, 0, _SAMPLE))
        )
    ]
    numeric = [j for j in numeric if not is_empty(labels[j])] or numeric
    if not numeric:
        raise NoTable(f"There are tenors in {hints.name} but no figures. Select both.")
    found = [
        numeric[at] for at in measures.fitting([understand(labels[j]) for j in numeric], quantity)
    ]
    if not found and has_coupon and quantity == "cds":
        found = [j for j in numeric if understand(labels[j]).measure == "price"]
    if not found and measures.asked_measure(body.stated, quantity):
        found = numeric
    if not found:
        raise measures.wrong_quantity([labels[j] for j in numeric], quantity, hints)
    order = {j: measures.preference(labels[j], quantity) for j in found}
    found.sort(key=order.__getitem__)
    best = understand(labels[found[0]])
    rivals = [j for j in found if order[j] == order[found[0]]]
    if best.measure in measures.MARKET_RATES and not best.is_mapped:
        kinds = {understand(labels[j]).measure for j in found}
        rivals = (
            rivals
            if kinds == set(_IN_TURN["discount"])
            else [j for j in found if understand(labels[j]).measure in measures.MARKET_RATES]
        )
    if len(rivals) > 1:
        raise InputError(
            f"Several columns of {hints.name} could be the {measures.DESCRIPTIONS[quantity]}: "
            f"{listing([labels[j] for j in rivals])}. "
            f"Choose one with {hints.remedy('column', 'HEADER')}."
        )
    return _in_turn(body, found, quantity)


def _in_turn(body: Body, found: list[int], quantity: str) -> list[int]:
    """The best column, and the best of each other measure that may fill its gaps."""
    labels = {j: understand(body.labels[j]) for j in found}
    turns = _IN_TURN.get(quantity, ())
    chosen = {labels[found[0]].measure: found[0]}
    if labels[found[0]].measure in turns:
        for j, label in labels.items():
            is_clear = label.is_understood and not label.marks & {"bid", "ask"}
            if label.measure in turns and label.measure != "value" and is_clear:
                chosen.setdefault(label.measure, j)
    if {"spread", "upfront"} <= chosen.keys():
        _refuse_coupon_as_spread(body, chosen["spread"], chosen["upfront"])
    return list(chosen.values())


def _refuse_coupon_as_spread(body: Body, spread_at: int, upfront_at: int) -> None:
    """Beside an upfront, a spread of just 100 or 500 bp is most likely the running coupon."""
    spreads, upfronts = (figures.numbers_in(body.block, j).values for j in (spread_at, upfront_at))
    beside = {
        s
        for s, upfront in zip(spreads.tolist(), upfronts, strict=True)
        if abs(upfront) > 0 and s > 0
    }
    header, hints = to_text(body.labels[spread_at]), body.block.hints
    is_standard = bool(beside) and beside <= {100, 500, 1, 5, 0.01, 0.05}
    if (
        is_standard
        and "par" not in headers.words_of(header)
        and not understand(body.labels[spread_at]).is_mapped
    ):
        raise InputError(
            f"In {hints.name}, '{header}' has only standard coupons beside the upfronts, so it "
            f"may be the coupon. Add {hints.remedy('map', f'coupon={header}', f'spread={header}')}."
        )
