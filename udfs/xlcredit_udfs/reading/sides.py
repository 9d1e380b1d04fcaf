"""The figures beside a curve: its recovery, its coupon and the size of its cohort."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.labels import CHANGED, understand
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.reading.stated import Fact, Stated
from xlcredit_udfs.text import PER_UNIT, to_figure

SIDES = ("recovery", "lgd", "coupon", "firms")
_USUAL_RECOVERIES = {15, 20, 25, 30, 35, 40, 45}
# Fixed coupons run from 25 to 1,000 basis points, so their size gives their unit.
LARGEST_DECIMAL_COUPON, _LARGEST_PERCENT_COUPON = 0.2, 15.0


def side_columns(body: Body, among: Sequence[int], quantity: str) -> dict[str, int]:
    """The column of each of `SIDES` that the table has and `quantity` can use."""
    is_pd = quantity in ("pd", "probability")
    found: dict[str, int] = {}
    for role in ("recovery", "firms") if is_pd else SIDES[:3]:
        j = headers.surest(body.labels, role, among)
        if j is None and role in ("recovery", "lgd") and not is_pd and not found:
            j = _half_understood(body, role, among)
        if j is not None and role not in body.block.given:
            found[role] = j
    if "lgd" in body.block.given or (
        "lgd" in found and understand(body.labels[found["lgd"]]).is_mapped
    ):
        found.pop("recovery", None)
    if "recovery" in found or "recovery" in body.block.given:
        found.pop("lgd", None)
    for role, j in found.items():
        if role in ("recovery", "lgd"):
            _question_recovery(body, role, j, among)
    return found


def _question_recovery(body: Body, role: str, j: int, among: Sequence[int]) -> None:
    label = understand(body.labels[j])
    if label.leftover:
        body.question(j, role, label.leftover)
    rivals = [
        k
        for k in headers.ranked(body.labels, role, among)
        if headers.rank(body.labels[k], role) == headers.rank(body.labels[j], role)
        and body.block.column(k) != body.block.column(j)
    ]
    if rivals and not label.is_mapped:
        remedy = body.block.hints.remedy("map", *(f"{role}={body.choice(k)}" for k in (j, *rivals)))
        body.block.account.warn(
            f"'{body.labels[j]}' was read as {role}, and not '{body.labels[rivals[0]]}': "
            f"settle it with {remedy}"
        )


def question_unused(body: Body, roles: Mapping[int, str], quantity: str) -> None:
    """A column that we do not know may be the recovery, if it holds only the usual ones."""
    is_known = {"recovery", "lgd"} & {*roles.values(), *body.block.given}
    if is_known or quantity not in ("spread", "cds"):
        return
    for j in set(range(body.block.width)) - roles.keys():
        label = understand(body.labels[j])
        if label.measure or label.is_mapped or not label.leftover:
            continue
        cells = {figure.number for figure in map(to_figure, body.block.column(j, 0, 200)) if figure}
        if cells and (
            cells <= _USUAL_RECOVERIES
            or {round(100 * each, 6) for each in cells} <= _USUAL_RECOVERIES
        ):
            header, hints = body.labels[j], body.block.hints
            remedy = hints.remedy("map", f"recovery={header}", f"ignore={header}")
            body.block.account.warn(
                f"'{header}' may be the recovery, and was not used so: add {remedy}"
            )


def _half_understood(body: Body, role: str, among: Sequence[int]) -> int | None:
    labels = {j: understand(body.labels[j]) for j in among}
    named = (j for j, each in labels.items() if each.role == role and each.measure != CHANGED)
    return next((j for j in named if figures.has_figures(body.block.column(j, 0, 1000))), None)


def side_figures(body: Body, role: str, j: int) -> tuple[str, Array, dict[int, str]]:
    """A side column's figure for each row, the name that it goes under, and its faults."""
    if role == "firms":
        counts = figures.numbers_in(body.block, j).values
        return role, np.where(counts > 0, counts, np.nan), {}
    if role == "coupon":
        numbers = figures.numbers_in(body.block, j)
        units = np.where(numbers.units > 0, numbers.units, UNITS.index(body.unit(j)))
        return role, _coupons(numbers.values, units), numbers.faults
    # The unit that the user gives is that of the curves.
    hints = replace(body.block.hints, unit=None)
    values, faults, reading = figures.column_in_decimals(body, j, "fraction", hints, role)
    body.block.account.set_unit(role, reading.unit, reading.reason)
    for i in np.flatnonzero((values < 0) | (values > 1)).tolist():
        faults[i] = (
            f"{body.block.where(i, j)} gives a {role} of {100 * values[i]:g}%. "
            "It must be from 0 to 100%, in the unit of the other rows."
        )
    return "recovery", values if role == "recovery" else 1 - values, faults


def _coupons(values: Array, units: NDArray[np.integer]) -> Array:
    by_size = np.select(
        [values <= LARGEST_DECIMAL_COUPON, values <= _LARGEST_PERCENT_COUPON], [1, 100], 10_000
    )
    marked = np.array([PER_UNIT.get(unit, 1.0) for unit in UNITS])[units]
    return values / np.where(units > 0, marked, by_size)


def stated_sides(stated: Stated, quantity: str, known: Sequence[str]) -> dict[str, float]:
    """The values that stand beside the table or come from the user, other than the `known`."""
    is_pd = quantity in ("pd", "probability")
    values: dict[str, float] = {}
    for role in ("firms",) if is_pd else ("recovery", "lgd", "coupon", "rate"):
        name = "recovery" if role == "lgd" else role
        if name in known or (name in values and role not in stated.block.given):
            continue
        if fact := stated.fact(role):
            if (value := _value_of(fact, role, stated)) is not None:
                values[name] = 1 - value if role == "lgd" else value
                stated.use(fact, role)
        elif role in ("recovery", "lgd"):
            for fact in stated.facts:
                if understand(fact.key).role == role and not headers.has_role(fact.key, role):
                    stated.doubt(fact, role, "which was not used")
    return values


def _value_of(fact: Fact, role: str, stated: Stated) -> float | None:
    figure = to_figure(fact.value, stated.block.notation.marks)
    if figure is not None:
        unit = figure.unit or understand(fact.key).unit
        if role == "firms":
            return figure.number
        if role == "coupon":
            return float(_coupons(np.array(figure.number), np.array(UNITS.index(unit))))
        value = figure.number / PER_UNIT[unit or ("percent" if figure.number > 1 else "decimal")]
        if role == "rate" and (unit or not 0.08 < figure.number <= 1):
            return value
        if role != "rate" and 0 <= value <= 1:
            return value
    if not fact.where:
        raise InputError(f"'{fact.value}' is no {role}. Give one such as {role}=25%.")
    if role != "rate":
        stated.doubt(fact, role, "which was not used")
    return None
