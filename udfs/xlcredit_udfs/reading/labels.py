"""A header, title or note, consumed whole: what it says, and the words that are left over."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, Self

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading.vocabulary import DESCRIPTORS, FIGURES
from xlcredit_udfs.reading.words import Term, Word, terms_of, text_of, words_in

# The measure of figures that a word has turned into something that no table kind wants.
CHANGED = "changed"
PD_BASES = ("cumulative", "conditional", "marginal")

_LONGEST_LABEL = 300
_PRECEDENCE = list(FIGURES)
_NAMING = ("unknown", "scale", "number")


@dataclass(frozen=True)
class Label:
    """`time_unit` is a key of `PER_YEAR`. `period` is the figures' periods in a year.

    `number` is a bare number that may be a tenor. `leftover` has the words that mean nothing to
    us, and `name` the stretch of text that they span. `variant` has a seniority or a currency.
    """

    quantities: tuple[str, ...] = ()
    marks: frozenset[str] = frozenset()
    unit: str = ""
    scale: float | None = None
    currency: str = ""
    period: float = 1.0
    time_unit: str = ""
    tenor: float | None = None
    number: float | None = None
    leftover: tuple[str, ...] = ()
    name: str = ""
    variant: str = ""
    is_mapped: bool = False

    @property
    def role(self) -> str:
        """The one quantity meant: "issuer spread" is a spread, and "CDS ticker" a name."""
        if not self.quantities:
            return "tenor" if self.time_unit and self.tenor is None else ""
        figures = [each for each in self.quantities if each in FIGURES]
        if self.quantities[-1] in DESCRIPTORS and (self.tenor is None or not figures):
            last = self.quantities[-1]
            # "Swap curve" and "CDS index" are figures.
            if not figures or last in ("tenor", "date", "qualifier", "unit") or self._is_named():
                return last
        return min(figures, key=_PRECEDENCE.index, default=self.quantities[-1])

    @property
    def measure(self) -> str:
        """What the figures under it are: a quantity, a basis of PDs, `CHANGED`, or ""."""
        role = self.role if self.role in (*FIGURES, *PD_BASES) else ""
        if "change" in self.marks or (self.marks & {"statistic", "book"} and not self.name):
            return CHANGED
        basis = next((each for each in PD_BASES if each in self.marks), "")
        if role in ("pd", "", "rate", "value") and basis:
            is_forward_rate = role == "rate" and basis == "conditional"
            return CHANGED if is_forward_rate else basis
        if basis in ("conditional", "marginal") and role != "hazard":
            return CHANGED
        return role or ("value" if "mid" in self.marks else "")

    @property
    def is_understood(self) -> bool:
        return not self.leftover

    def _is_named(self) -> bool:
        return self.quantities[-1] in ("name", "rating") and "curve" not in self.marks


class Mapped(str):
    """A header as written, with the meaning that the user or a title gave it."""

    label: Label

    def __new__(cls, text: str, label: Label, is_users: bool = True) -> Self:
        mapped = super().__new__(cls, text)
        mapped.label = replace(label, is_mapped=is_users)
        return mapped

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.label, self.label.is_mapped


NOTHING = Label()


def understand(cell: Cell) -> Label:
    if isinstance(cell, Mapped):
        return cell.label
    return _understood(cell[:_LONGEST_LABEL]) if isinstance(cell, str) else NOTHING


@lru_cache(maxsize=8192)
def _understood(text: str) -> Label:
    return label_of(words_in(text))


def label_of(words: Sequence[Word]) -> Label:
    terms = _with_names(terms_of(words))

    def meanings(kind: str) -> list[Any]:
        return list(dict.fromkeys(term.meaning for term in terms if term.kind == kind))

    quantities, units, times = meanings("quantity"), meanings("unit"), meanings("time")
    is_terse = all(term.kind in ("points", "tenor", "unit") for term in terms)
    if is_terse and meanings("points"):
        quantities = ["upfront"]
    if not units and {"upfront", "price"} & set(quantities):
        units = meanings("points")
    marks = set(meanings("mark"))
    # Bloomberg calls a swap's quote its Mid Price.
    if {"spread", "price"} <= set(quantities) and marks & {"bid", "mid", "ask"}:
        quantities.remove("price")
    if any(word.key == "curve" for word in words):
        marks.add("curve")
    if "tenor" in quantities and words[-1].key in ("m", "d", "w", "q", "y") and len(words) > 1:
        terms, times = terms[:-1], [words[-1].key]
        quantities = meanings("quantity")
    tenors, numbers = meanings("tenor"), [each.number for each in meanings("number")]
    number = numbers[0] if len(numbers) == 1 and not tenors else None
    naming = [
        at
        for at, term in enumerate(terms)
        if term.kind in _NAMING and not (term.kind == "number" and number is not None)
    ]
    span = terms[naming[0] : naming[-1] + 1] if naming else []
    currencies = sorted(meanings("currency"), key=len, reverse=True)
    scales = meanings("scale")
    return Label(
        quantities=tuple(quantities),
        marks=frozenset(marks),
        unit=units[0] if len(units) == 1 else "",
        scale=scales[0] if len(scales) == 1 else None,
        currency=currencies[0] if currencies else "",
        period=1.0 if "annual" in marks else max(meanings("period"), default=1.0),
        time_unit="y" if "y" in times else times[0] if times else "",
        tenor=tenors[0] if tenors else None,
        number=number,
        leftover=tuple(text_of([term]) for term in terms if term.kind == "unknown"),
        name=text_of([term for term in span if term.kind != "tenor"]),
        variant=text_of([t for t in terms if t.kind == "currency" or t.meaning == "seniority"]),
    )


def _with_names(terms: list[Term]) -> list[Term]:
    """Of two tenors the first is a name, as in "3M CO 5Y". So is the BP of "BP CDS 5Y"."""
    tenors = [at for at, term in enumerate(terms) if term.kind == "tenor"]
    naming = set(tenors[:-1]) if len({terms[at].meaning for at in tenors}) > 1 else set()
    # Q1 2024 is a date.
    if any(term.kind == "harmless" and term.words[0].key.isdigit() for term in terms):
        naming |= {at for at in tenors if terms[at].words[0].key.strip("1234") == "q"}
    if len(terms) > 1 and text_of(terms[:1]) == "BP":
        naming.add(0)
    # A letter is a quantity only alone or with its unit: the T of "AT&T 5Y" is none.
    if tenors or any(term.kind == "unknown" for term in terms):
        naming |= {
            at
            for at, term in enumerate(terms)
            if term.kind == "quantity" and len(text_of([term])) == 1
        }
    if tenors and len(terms) > 1 and text_of(terms[:1]) in ("A", "D"):
        naming.add(0)
    for at, (term, following) in enumerate(pairwise(terms)):
        # Cash America and High Liner are firms.
        is_weak = term.meaning in ("other", "statistic") and term.kind in ("quantity", "mark")
        # So is Change Healthcare.
        is_weak |= (at, term.meaning) == (0, "change") and len(term.words[0].key) > 5
        if is_weak and following.kind == "unknown" and following.words[0].text[0].isupper():
            naming.add(at)
    named = [Term("unknown", None, t.words) if at in naming else t for at, t in enumerate(terms)]
    # Delta is a firm before a tenor or alone, and a change after a tenor or a quantity.
    for at, (before, term) in enumerate(pairwise(terms), 1):
        if term.words[0].key == "delta" and before.kind in ("tenor", "quantity"):
            named[at] = Term("mark", "change", term.words)
    return named
