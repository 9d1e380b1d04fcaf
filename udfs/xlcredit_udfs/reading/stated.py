"""What titles, notes and side blocks state: units, the kind of figures, and single values."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import Block, Line
from xlcredit_udfs.reading.labels import Label, understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import POINT, tidy, to_figure, to_number, to_text

_LEAD = re.compile(r"(?i)^\W*(?:(?:table|exhibit|figure|chart|notes?|nb|tabelle|tableau) ?\d*\W+)")
_BREAK = re.compile(
    r"(?i)[;+|]|,(?!\d)|(?<!\d),|(?<=\w\w)\. | (?:and|with|assuming|und|mit|et|avec|con) "
)
_FIGURE = re.compile(
    r"(?i)(?<![\w./-])-?\d+(?:[.,]\d+)?(?: ?(?:%|bps?\b|per ?cent\b|basis points\b))?(?![\w/-])"
)
_MOST_LINES = 60
# A smaller R is more likely an interest rate.
_LEAST_RECOVERY = 0.15


class Clause(NamedTuple):
    where: str
    text: str
    label: Label
    is_below: bool

    @property
    def is_vague(self) -> bool:
        """Whether it may be about something else, as "haircuts are in percent" is."""
        is_sentence = self.is_below or bool(re.search(r"(?i)\b(?:are|is)\b", self.text))
        return is_sentence and not self.label.measure and not self.label.is_understood


class Fact(NamedTuple):
    """A `value` for the whole table, under the name `key`."""

    where: str
    key: str
    value: Cell

    @property
    def text(self) -> str:
        return f"{self.key} {to_text(self.value)}".strip()


class Stated:
    """The lines about a table. Each that is used goes in the account, and `close` adds the rest."""

    def __init__(self, block: Block, above: Sequence[Line], below: Sequence[Line]) -> None:
        self.block = block
        self.clauses: list[Clause] = []
        self.facts: list[Fact] = []
        above = _turned_inputs(above)
        self._lines = [*above, *block.aside, *below[:_MOST_LINES]]
        self._used: set[str] = set()
        for at, line in enumerate(self._lines):
            for part in _parts(line):
                if isinstance(part, Fact):
                    self.facts.append(part)
                else:
                    clause = Clause(line.where, part, understand(part), at >= len(above))
                    self.clauses.append(clause)

    def use(self, said: Clause | Fact, role: str, unit: str = "") -> None:
        why = "it is stated beside the table" if said.where else "as you asked"
        if (mark := f"{said.where} {role}") not in self._used:
            self.block.account.add(said.where or "map", said.text, role, unit, why)
        self._used |= {said.where, mark}

    def close(self) -> None:
        for line in self._lines:
            if line.where not in self._used:
                self.block.account.leave_out(line.where, line.text, "it is a title or a note")

    def fact(self, role: str, fits: Callable[[str], bool] | None = None) -> Fact | None:
        """The value that the user gave for `role`, or else the one stated under its name."""
        if role in self.block.given:
            return Fact("", role, self.block.given[role])
        fits = fits or (lambda key: headers.has_role(key, role))
        found = [fact for fact in self.facts if fits(fact.key)]
        if len({to_text(fact.value) for fact in found}) > 1:
            self.doubt(found[0], role, "but another is stated too")
            return None
        return next(iter(found), None)

    def doubt(self, fact: Fact, role: str, reason: str) -> None:
        remedy = self.block.hints.remedy("map", f"{role}=VALUE")
        self.block.account.warn(
            f"{fact.where} says '{fact.text}', {reason}: settle it with {remedy}"
        )

    def about(self, measures: Sequence[str]) -> list[Clause]:
        """The clauses about these figures, or about none in particular. Titles come first."""
        return [each for each in self.clauses if each.label.measure in ("", "value", *measures)]

    def unit_clause(self, measures: Sequence[str]) -> Clause | None:
        """The one unit that the titles give to such figures, or failing that the notes."""
        for is_below in (False, True):
            found = [
                each
                for each in self.about(measures)
                if each.is_below == is_below and headers.unit_in(each.text, is_below)
            ]
            found = [each for each in found if each.label.measure] or found
            if found:
                return found[0] if len({each.label.unit for each in found}) == 1 else None
        return None

    def period_of(self, measure: str) -> float:
        """The periods in a year, if a line such as "Volatilities are monthly" gives them."""
        for clause in self.clauses:
            if clause.label.measure == measure and clause.label.period != 1:
                self.use(clause, f"period of the {measure}")
                return clause.label.period
        return 1.0

    def time_unit(self) -> str:
        for clause in self.clauses:
            label = clause.label
            if label.time_unit and label.is_understood and label.tenor is None:
                self.use(clause, "unit of the tenors")
                return label.time_unit
        return ""


def _turned_inputs(lines: Sequence[Line]) -> list[Line]:
    """A row of names over a row of their values becomes one line of pairs."""
    result: list[Line] = []
    for line in lines:
        names = result[-1].cells if result else []
        are_names = len(names) == len(line.cells) and all(
            isinstance(each, str) and not any(map(str.isdigit, each)) for each in names
        )
        is_pair = len(line.cells) == 2 and understand(line.cells[0]).role
        if (
            are_names
            and not is_pair
            and any(to_figure(cell, POINT) for cell in line.cells)
            and any(headers.has_role(each, "recovery", "lgd", "coupon", "rate") for each in names)
        ):
            cells = [cell for pair in zip(names, line.cells, strict=True) for cell in pair]
            result[-1] = Line(line.where, cells)
        else:
            result.append(line)
    return result


def _parts(line: Line) -> Iterator[Fact | str]:
    cells = list(line.cells)
    while cells:
        cell = cells.pop(0)
        if not isinstance(cell, str) or to_figure(cell, POINT) or is_date(cell):
            continue
        key, colon, rest = (part.strip() for part in tidy(cell).partition(":"))
        if colon and rest and (is_date(rest) or headers.has_role(key, "name")):
            yield Fact(line.where, key, rest)
        elif cells and not rest and _is_value_of(key, cells[0]):
            value = cells.pop(0)
            has_unit = cells and headers.is_unit(cells[0])
            yield Fact(line.where, f"{key} ({cells.pop(0)})" if has_unit else key, value)
        else:
            yield from (fact_in(clause, line.where) or clause for clause in _clauses(cell))


def _is_value_of(key: str, cell: Cell) -> bool:
    if to_figure(cell, POINT) or is_date(cell):
        return len(key.split()) < 6
    return headers.has_role(key, "name", "tenor") and understand(cell).tenor is None


def _clauses(text: str) -> list[str]:
    # Brackets that hold only a unit belong to the words before them.
    text = re.sub(
        r"[(\[]([^)\]]*)[)\]]",
        lambda found: f";{found[1]};" if understand(found[1]).quantities else found[0],
        _LEAD.sub("", tidy(text)),
    )
    return [clause.strip(" .") for clause in _BREAK.split(text) if clause.strip(" .")]


def fact_in(clause: str, where: str) -> Fact | None:
    """Such as "Recovery: 40%" or "500 running". A year or a tenor is no value."""
    label = understand(clause)
    figures = [each for each in _FIGURE.finditer(clause) if not re.match(r"(19|20)\d\d", each[0])]
    if len(figures) != 1 or (label.tenor is not None and label.number is None):
        return None
    key = f"{clause[: figures[0].start()]} {clause[figures[0].end() :]}"
    key = " ".join(re.sub(r"[:=]", " ", key).split())
    is_value = understand(key).role in ("recovery", "lgd", "coupon", "firms", "rate", "debt")
    if key == "R" and (value := to_number(figures[0][0])) and value >= _LEAST_RECOVERY:
        return Fact(where, "recovery", figures[0][0])
    return Fact(where, key, figures[0][0]) if is_value or key == "R" else None
