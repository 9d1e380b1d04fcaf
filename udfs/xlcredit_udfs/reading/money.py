"""Amounts of money: their scales and their currencies."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading import figures
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.columns import Column
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import Label, understand
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.reading.vocabulary import SCALES, SIGNS
from xlcredit_udfs.text import PER_UNIT, Suffixed, to_figure, to_text

_SUFFIXED = re.compile(r"(?i)(.*\d) ?\(?([a-z]+)\)?\.?")
_SIGN = re.compile(r"(?i)[$€£¥]|usd|eur|gbp|chf|jpy")


@dataclass(eq=False)
class Amounts:
    """`values` count `scale`s, which is None if nothing says. Rows may mark their own currency."""

    header: str
    values: Array
    faults: dict[int, str]
    scale: float | None = None
    currency: str = ""
    marked: dict[int, str] = field(default_factory=dict)

    @property
    def unit(self) -> str:
        return f"{self.currency} {scale_name(self.scale)}".strip()


def scale_name(scale: float | None) -> str:
    return "" if scale is None else SCALES[scale][0]


def amounts_in(body: Body, j: int, said: Label, column: Column) -> Amounts:
    """`said` is what the header says beside the column's name."""
    takes_title = column.kind == "money"
    block, below = body.block, understand(body.units[j])
    numbers = figures.numbers_in(block, j)
    divisors = np.array([PER_UNIT.get(unit, 1.0) for unit in UNITS])
    amounts = Amounts(
        to_text(body.labels[j]), numbers.values / divisors[numbers.units], numbers.faults
    )
    amounts.scale, amounts.currency = said.scale or below.scale, said.currency or below.currency
    has_own_currency = bool(amounts.currency)
    if takes_title and not (amounts.scale and amounts.currency):
        _from_titles(body, amounts, column.name)
    if takes_title and has_own_currency:
        amounts.scale = amounts.scale or 1.0
    cells = block.column(j)
    kinds = set(map(type, cells))
    if Suffixed in kinds or amounts.faults:
        _apply_suffixes(body, cells, amounts)
    if str in kinds and _SIGN.search(" ".join(map(to_text, cells[:1000]))):
        signs = {i: _SIGN.search(cell) for i, cell in enumerate(cells) if isinstance(cell, str)}
        amounts.marked = {i: understand(sign[0]).currency for i, sign in signs.items() if sign}
    return amounts


def _from_titles(body: Body, amounts: Amounts, role: str) -> None:
    # What is said of this column comes before what is said of all.
    for clause in sorted(body.stated.clauses, key=lambda each: not each.label.measure):
        label = clause.label
        is_general = label.measure in ("", role, understand(amounts.header).measure)
        # A lone letter among other words, as in "Class B", is no scale.
        is_spelt = label.is_understood or re.search(r"(?i)illion|thousand|000", clause.text)
        is_sure = label.measure or label.is_understood
        if is_general and is_spelt and label.scale and not amounts.scale:
            amounts.scale, amounts.currency = label.scale, amounts.currency or label.currency
            body.stated.use(clause, "scale", scale_name(label.scale))
        elif is_general and is_sure and label.currency and not amounts.currency:
            amounts.currency = label.currency
            body.stated.use(clause, "currency", label.currency)


def _apply_suffixes(body: Body, cells: list[Cell], amounts: Amounts) -> None:
    """Cells such as 48.2B carry their own scale."""
    for i, cell in enumerate(cells):
        if isinstance(cell, Suffixed):
            number, word = float(cell), cell.suffix
        elif i in amounts.faults and (match := _SUFFIXED.fullmatch(to_text(cell))):
            figure = to_figure(match[1], body.block.notation.marks)
            number, word = figure.number if figure else np.nan, match[2]
        else:
            continue
        scale = 1e12 if word == "T" else understand(word).scale
        if scale and np.isfinite(number):
            amounts.scale = amounts.scale or 1.0
            amounts.values[i] = number * scale / amounts.scale
            amounts.faults.pop(i, None)


def differ(one: str, other: str) -> bool:
    """Whether two currencies are surely not the same. A sign such as $ may be any of several."""
    is_sign_of = other in SIGNS.get(one, ()) or one in SIGNS.get(other, ())
    return bool(one and other) and one != other and not is_sign_of


def check_currencies(columns: Mapping[str, Amounts], hints: Hints) -> dict[int, str]:
    """Refuse columns in different currencies. Return the rows whose own cells differ."""
    faults = {}
    named = list(columns.items())
    for at, (_, first) in enumerate(named):
        for name, second in named[at + 1 :]:
            if differ(first.currency, second.currency):
                remedy = hints.remedy("map", f"{name}={second.header}:{first.currency}")
                raise InputError(
                    f"In {hints.name}, '{first.header}' is in {first.currency} and "
                    f"'{second.header}' in {second.currency}. Convert them to one currency, or "
                    f"add {remedy} if they are in one."
                )
            is_alike = len(first.values) == len(second.values)
            for i in first.marked.keys() | second.marked.keys() if is_alike else ():
                pair = first.marked.get(i, first.currency), second.marked.get(i, second.currency)
                if differ(*pair):
                    faults[i] = (
                        f"'{first.header}' is in {pair[0]} and '{second.header}' in {pair[1]}. "
                        "Convert them to one currency."
                    )
    return faults


def to_one_scale(columns: Mapping[str, Amounts]) -> list[str]:
    """Bring all to the scale of the first that has one, and say what that changed or assumed."""
    first = next((each for each in columns.values() if each.scale), None)
    if first is None or first.scale is None:
        return []
    notes = []
    for each in columns.values():
        if each.scale is None and first.scale != 1:
            notes.append(
                f"Took '{each.header}' to be in {scale_name(first.scale)}, like '{first.header}'."
            )
        elif each.scale and each.scale != first.scale:
            notes.append(
                f"Turned '{each.header}' from {scale_name(each.scale)} into "
                f"{scale_name(first.scale)}."
            )
            each.values *= each.scale / first.scale
            each.scale = first.scale
    return notes
