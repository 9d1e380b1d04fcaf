"""Which of a table's headers has a role, and the tenor or unit that one names."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading.labels import CHANGED, Mapped, understand
from xlcredit_udfs.reading.vocabulary import DESCRIPTORS, FIGURES
from xlcredit_udfs.reading.words import folded, terms_of, words_in
from xlcredit_udfs.text import PER_YEAR, POINT, Marks, tidy, to_tenor, to_text

_UNIT_KINDS = ("unit", "time", "scale", "currency", "points")
_NOTE = (
    r"(?:sources?|notes?|footnotes?|disclaimer|copyright|generated|exported|printed|prepared"
    r"|created|last updated|data as of|as of|end of|page \d|confidential|quelle|fuente|fonte"
    r"|anmerkung|hinweis|remarque|nota)\b(?:$|\s*[:\d]|.{12})"
    r"|[*†©]|# |\(\w\) |\[\d\] "
)


def words_of(cell: Cell) -> list[str]:
    return [word.key for word in words_in(to_text(cell))]


def key_of(cell: Cell) -> str:
    """A header without case, spacing, brackets or unit: "Spread (bp)" and spread_bp are one."""
    return _key(to_text(cell))


@lru_cache(maxsize=8192)
def _key(text: str) -> str:
    terms = terms_of([word for word in words_in(text) if not word.in_brackets])
    while len(terms) > 1 and (terms[-1].kind in ("unit", "time") or terms[-1].words[0].key == "in"):
        terms.pop()
    return "".join(word.key for term in terms for word in term.words)


_KEYS = {
    role: tuple("".join(folded(phrase).split()) for phrase in phrases)
    for role, phrases in (DESCRIPTORS | FIGURES).items()
}
TIME = (*_KEYS["tenor"][:5], "year", "years", "yr", "yrs", "month", "months", "days")
TIME += _KEYS["tenor"][5:]
_KEYS["tenor"] = TIME
_KEYS["maturity"] = ()
_KEYS["name"] += _KEYS["rating"]
_KEYS["qualifier"] += _KEYS["rating"][:1]


def find(keys: Sequence[str], wanted: Iterable[str]) -> int | None:
    """The position in `keys` of the first of `wanted` that is there."""
    return next((keys.index(key) for key in wanted if key in keys), None)


def rank(header: Cell, role: str) -> int | None:
    """How surely the header has `role`, the lowest being the surest; None if it has not."""
    label = understand(header)
    if label.is_mapped:
        return -1 if label.role == role else None
    if not isinstance(header, str) or label.measure == CHANGED:
        return None
    if (key := _key(header)) in _KEYS[role]:
        return _KEYS[role].index(key)
    is_meant = label.role == role or (role, label.role) == ("name", "rating")
    # "Index weight" is no weight for a fit, and "Row 5" no row number.
    if role in ("weight", "row") or label.tenor is not None or label.number is not None:
        return None
    return len(_KEYS[role]) if is_meant and label.is_understood else None


def has_role(header: Cell, *roles: str) -> bool:
    return any(rank(header, role) is not None for role in roles)


def is_plainly(header: Cell, *roles: str) -> bool:
    """Whether the header is one of the vocabulary's own phrases for a role, or was mapped to it."""
    ranks = ((role, rank(header, role)) for role in roles)
    return any(each is not None and each < len(_KEYS[role]) for role, each in ranks)


def ranked(labels: Sequence[Cell], role: str, among: Iterable[int] | None = None) -> list[int]:
    """The positions of the headers that have `role`, the surest first."""
    places = range(len(labels)) if among is None else among
    ranks = {j: rank(labels[j], role) for j in places}
    return [j for _, j in sorted((each, j) for j, each in ranks.items() if each is not None)]


def surest(labels: Sequence[Cell], role: str, among: Iterable[int] | None = None) -> int | None:
    return next(iter(ranked(labels, role, among)), None)


def unit_in(text: Cell, plainly: bool = False) -> str:
    """The one unit that a header names, or "".

    Among names it must be said `plainly`: "BP", "Oil (BP)" and "Ford 5%" name no unit.
    """
    if plainly and isinstance(text, str) and not isinstance(text, Mapped):
        label = understand(text)
        is_ticker = re.search(r"(?<!in )BP(?![A-Za-z])", text) and not label.measure
        if is_ticker or not (label.measure or re.search(r"[(\[_,:%]|\bin ", text)):
            return ""
    return understand(text).unit


def is_unit(cell: Cell) -> bool:
    """Whether the cell holds a unit and nothing else, as in a second row of a header."""
    if not isinstance(cell, str) or len(cell) > 30 or isinstance(cell, Mapped):
        return False
    terms = [term for term in terms_of(words_in(cell)) if term.words[0].key not in ("in", "en")]
    # Alone, B is a rating, and a period in the singular is a header.
    if key_of(cell) in ("b", "year", "month", "quarter", "week"):
        return False
    return bool(terms) and all(term.kind in _UNIT_KINDS for term in terms)


def is_note(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.match(_NOTE, tidy(cell).lower()))


def is_rating(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(?:a{1,3}|b{1,3}|c{1,3}|[bc]aa?)[-+123]?", to_text(cell).lower()))


def period_in(labels: Iterable[Cell]) -> str:
    """What bare tenors count, by the first of their headers that says: y, q, m, w, d or ""."""
    return next(filter(None, (understand(label).time_unit for label in labels)), "")


def tenor_in(header: Cell, marks: Marks = POINT, period: str = "y") -> float | None:
    """The tenor that a header names among other words: par_spread_5y, "5Y (bp)", "PD 3"."""
    label = understand(header)
    if isinstance(header, Mapped) and (label.tenor is not None or label.role not in FIGURES):
        return label.tenor
    tenor = to_tenor(header, marks, period or "y")
    if tenor is not None or not isinstance(header, str):
        return tenor
    label = understand("".join(header))
    is_figure = bool(label.measure or label.marks & {"bid", "ask"})
    if label.tenor is not None:
        return label.tenor if len(label.leftover) < (8 if is_figure else 4) else None
    if label.number is not None and (is_figure or (label.unit and not label.name)):
        return label.number / PER_YEAR[label.time_unit or period or "y"]
    return None
