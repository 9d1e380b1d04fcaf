"""A grid becomes curves, whatever its layout and units."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading import measures
from xlcredit_udfs.reading.account import TableKind
from xlcredit_udfs.reading.block import listing
from xlcredit_udfs.reading.curve_checks import ROUNDING, first_in_each_row, implausible, impossible
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.curve_units import in_decimals
from xlcredit_udfs.reading.figures import Figures, stated_trade_date
from xlcredit_udfs.reading.finding import find_figures
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.quotes import with_contract_terms
from xlcredit_udfs.reading.sides import stated_sides
from xlcredit_udfs.text import to_text

__all__ = ["find_figures", "one_curve", "read_curves", "read_one_curve"]


def read_curves(grid: Grid, quantity: str, hints: Hints = NO_HINTS) -> CurveTable:
    """The curves of `quantity` in `grid`: "pd" (cumulative), "probability", "spread" or "rate".

    The quantity "cds" is spreads, or upfronts with their coupons. A fault in one curve goes in its
    `problems`; a fault in the whole table is an `InputError`.
    """
    return checked(find_figures(grid, quantity, hints), quantity, hints)[0]


def read_one_curve(grid: Grid, quantity: str, hints: Hints = NO_HINTS) -> CurveTable:
    """A table of exactly one sound curve, without its missing points: `t` and `values[0]`."""
    return one_curve(find_figures(grid, quantity, hints), quantity, hints)


def one_curve(figures: Figures, quantity: str, hints: Hints) -> CurveTable:
    table, is_impossible = checked(figures, quantity, hints)
    if len(table.names) > 1:
        raise InputError(
            f"There are {len(table.names)} curves in {hints.name} ({listing(table.names, 4)}), "
            "and one is needed. Select the tenors and a single curve."
        )
    if problem := table.problems[0]:
        raise (DomainError if is_impossible else InputError)(f"In {hints.name}, {problem}")
    return _at_tenors(table, np.isfinite(table.values[0]))


def _at_tenors(table: CurveTable, kept: Mask) -> CurveTable:
    return replace(
        table,
        t=table.t[kept],
        values=table.values[:, kept],
        weights=None if table.weights is None else table.weights[:, kept],
        per_quote={name: values[:, kept] for name, values in table.per_quote.items()},
    )


def settle_measures(figures: Figures, quantity: str) -> None:
    stated = figures.body.stated
    figures.measures = measures.resolved(figures.measures, figures.context, stated, quantity)


def checked(figures: Figures, quantity: str, hints: Hints) -> tuple[CurveTable, bool]:
    """The table in decimals, and whether any curve's figures are numbers but impossible ones."""
    stated, account = figures.body.stated, figures.body.block.account
    if quantity != "discount":
        settle_measures(figures, quantity)
    single = stated_sides(stated, quantity, [*figures.extras, *figures.per_quote])
    notes = [f"The {name} is stated as {value:.10g}." for name, value in single.items()]
    for name in single.keys() & {"recovery", "firms"}:
        figures.extras[name] = np.full(len(figures.names), single[name])
    _name_and_date(figures, quantity)
    per_quote = with_contract_terms(figures, quantity, single.get("coupon"))
    values, readings = in_decimals(figures, quantity, hints)
    if quantity == "pd":
        values = _cumulative(figures, values, notes, hints)

    later = figures.times > 0
    if not later.any():
        raise InputError(f"There is no tenor after time 0 in {hints.name}. Add a later one.")
    if (figures.t <= 0).any():
        notes.append("Left out the figures at or before time 0.")
    faults = impossible(figures, values, quantity, readings[0].unit, hints)
    problems = faults | figures.faults
    values = np.where(later, values, np.nan)
    is_empty = np.isnan(values).all(axis=1)
    gaps = {i for i in np.flatnonzero(is_empty).tolist() if i not in problems}
    for i in gaps:
        problems[i] = f"{figures.where(i, 0)} starts a curve with no figures. Fill it in."
    weights = figures.weights
    if weights is not None:
        for i, j in first_in_each_row(np.isnan(weights) & np.isfinite(values)):
            problems.setdefault(i, f"{figures.where(i, j)} has no weight. Enter one; 0 omits it.")
        weights = np.nan_to_num(weights)
    if quantity in ("pd", "probability"):
        values = np.where(np.abs(values - 1) < ROUNDING, np.minimum(values, 1), values)
    firsts = np.isfinite(values).argmax(axis=1).tolist()
    table = CurveTable(
        names=figures.names,
        t=figures.t,
        values=values,
        problems=[problems.get(i, "") for i in range(len(values))],
        unit=readings[0].unit,
        notes=(*(each.note for each in readings), *figures.body.notes, *notes),
        dates=figures.dates,
        weights=weights,
        extras=figures.extras,
        places=[figures.where(i, first) for i, first in enumerate(firsts)],
        dated=figures.dated,
        per_quote=per_quote,
        stated={name: single[name] for name in single.keys() & {"rate"}},
        account=account,
        doubts=implausible(figures, values, quantity, readings[0]),
    )
    if figures.own_t is None:
        table = _at_tenors(table, figures.t > 0)
    else:
        own_t = np.where(later, figures.own_t, np.nan)
        table = replace(table, t=figures.t[figures.t > 0], own_t=own_t)
    if figures.may_have_gaps and 0 < len(gaps) < len(values):
        table = table.take([i for i in range(len(values)) if i not in gaps])
    stated.close()
    labels = table.labels if problems or table.doubts else []
    account.find(labels.__getitem__, table.problems, table.doubts)
    return table, bool(faults.keys() - figures.faults.keys())


def _name_and_date(figures: Figures, quantity: str) -> None:
    """What stands above a table of one curve, or comes from the user."""
    stated = figures.body.stated
    if set(figures.names) == {"curve"} and (fact := stated.fact("name")):
        figures.names = [to_text(fact.value)] * len(figures.names)
        stated.use(fact, "name")
    if not figures.dates and (day := stated_trade_date(stated, quantity)):
        figures.dates = [day] * len(figures.names)


def _cumulative(figures: Figures, values: Array, notes: list[str], hints: Hints) -> Array:
    used = [each for each in measures.CONVERSIONS if figures.are(each).any()]
    remedy = hints.remedy("map", "conditional=*")
    notes += [measures.CONVERSIONS[each].format(remedy=remedy) for each in used]
    return measures.cumulated(values, figures.measures) if used else values


TABLE_KINDS = (
    TableKind("cds", lambda grid, hints: read_curves(grid, "cds", replace(hints, may_pack=True))),
    TableKind("pd", lambda grid, hints: read_curves(grid, "pd", replace(hints, may_pack=True))),
)
