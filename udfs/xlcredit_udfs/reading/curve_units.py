"""A table's curves in decimals. Upfronts have their own unit, beside that of any spreads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading import measures
from xlcredit_udfs.reading.account import LEFT_OUT
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import NOTHING, understand
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.reading.sides import LARGEST_DECIMAL_COUPON
from xlcredit_udfs.reading.units import Reading, Written, to_decimals
from xlcredit_udfs.reading.words import altered_unit
from xlcredit_udfs.text import to_figure, to_text

_UPFRONTS = ("upfront", "price")
_MOST_HEADERS = 200


def in_decimals(figures: Figures, quantity: str, hints: Hints) -> tuple[Array, list[Reading]]:
    is_upfront, is_known = figures.are(*_UPFRONTS), np.isfinite(figures.values)
    has_upfronts = bool((is_upfront & is_known).any())
    has_others = not has_upfronts or bool((~is_upfront & is_known).any())
    values, readings = np.full(figures.values.shape, np.nan), []
    if has_others:
        roles = [each for each in measures.accepted(quantity) if each not in _UPFRONTS]
        values, reading = _read(figures, _written(figures, ~is_upfront, quantity), roles, hints)
        readings.append(reading)
    if has_upfronts:
        written = replace(
            _written(figures, is_upfront, quantity), kind="upfront", what="the upfronts"
        )
        if has_others:
            # The option `unit` is for the spreads.
            written = replace(written, choice=f"upfront={_upfront_header(figures)}")
            hints = replace(hints, unit=None)
        if _has_decimal_coupons(figures):
            written = replace(written, usual="decimal")
        upfronts, reading = _read(figures, written, _UPFRONTS, hints)
        values = np.where(
            is_upfront, np.where(figures.are("price"), 1 - upfronts, upfronts), values
        )
        readings.append(reading)
    return values, readings


def _written(figures: Figures, mask: Mask, quantity: str) -> Written:
    family = measures.family_of(quantity)
    kind, what = quantity if family == "pd" else family, measures.DESCRIPTIONS[quantity]
    if family == "rate":
        what = "discount factors" if figures.are("discount").any() else "rates"
    if figures.are("survival").any():
        kind, what = "fraction", "survival probabilities"
    elif quantity == "pd" and figures.are("marginal", "conditional").any():
        kind, what = "probability", measures.DESCRIPTIONS["probability"]
    return Written(
        np.where(mask, figures.values, np.nan),
        figures.cell_units,
        figures.header_units,
        kind,
        f"the {what}",
        figures.names,
        figures.t if figures.own_t is None else None,
        dated=bool(figures.dates),
    )


def _read(
    figures: Figures, written: Written, roles: Sequence[str], hints: Hints
) -> tuple[Array, Reading]:
    block = figures.body.block
    is_bare = np.isfinite(written.values) & (written.header_units == 0) & (written.cell_units == 0)
    if asked := max(block.everywhere.get(role, NOTHING).unit for role in roles):
        values, reading = to_decimals(written, replace(hints, unit=asked))
    elif is_bare.any() and not hints.unit:
        values, reading = _by_titles(figures, written, roles, hints)
    else:
        values, reading = to_decimals(written, hints)
    for role in roles:
        block.account.set_unit(role, reading.unit, reading.reason)
    if reading.doubt:
        block.account.warn(reading.doubt)
    if not (asked or hints.unit) and (altered := _altered_unit(figures, roles)):
        block.account.warn(
            f"'{altered}' was read as plain {reading.unit}: if that is right, add "
            + written.remedy(hints, reading.unit)
        )
    return values, reading


def _altered_unit(figures: Figures, roles: Sequence[str]) -> str:
    texts = [each.text for each in figures.body.stated.about(roles)]
    texts += [each.text for each in figures.body.block.account.entries if each.role != LEFT_OUT]
    return next(filter(None, map(altered_unit, texts[:_MOST_HEADERS])), "")


def _by_titles(
    figures: Figures, written: Written, roles: Sequence[str], hints: Hints
) -> tuple[Array, Reading]:
    """A note that may be about something else decides only if the figures' size does not."""
    stated = figures.body.stated
    clause = stated.unit_clause(roles)
    if clause is None:
        return to_decimals(written, hints)
    unit = clause.label.unit
    units = np.where(written.header_units > 0, written.header_units, np.int8(UNITS.index(unit)))
    values, reading = to_decimals(replace(written, header_units=units), hints)
    if not clause.is_vague:
        stated.use(clause, "unit", unit)
        return values, reading
    try:
        values, reading = to_decimals(written, hints)
    except InputError:
        stated.use(clause, "unit", unit)
        doubt = f"the unit was taken from '{clause.text}', which may be about something else"
    else:
        if reading.unit == unit:
            return values, reading
        doubt = f"'{clause.text}' was taken to be about something else"
    remedy = written.remedy(hints, *dict.fromkeys((reading.unit, unit)))
    return values, reading._replace(doubt=f"{doubt}: settle it with {remedy}")


def _upfront_header(figures: Figures) -> str:
    labels = ((header, understand(header)) for header in figures.body.labels)
    named = (
        to_text(header)
        for header, label in labels
        if label.role == "upfront" and label.tenor is None
    )
    return next(named, "") or "*"


def _has_decimal_coupons(figures: Figures) -> bool:
    body = figures.body
    for j, header in enumerate(body.labels):
        if understand(header).role == "coupon" and not body.unit(j):
            cells = filter(None, map(to_figure, body.block.column(j, 0, 100)))
            return all(not each.unit and each.number <= LARGEST_DECIMAL_COUPON for each in cells)
    return False
