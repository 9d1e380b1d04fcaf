"""A column to look for, and how well a header fits it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading.gate import Plausible
from xlcredit_udfs.reading.labels import Label, label_of, understand
from xlcredit_udfs.reading.vocabulary import DESCRIPTORS, FIGURES
from xlcredit_udfs.reading.words import Term, Word, terms_of, words_in

Kind = Literal[
    "number", "money", "per share", "count", "rate", "spread", "volatility", "fraction",
    "probability", "time", "date", "text",
]  # fmt: skip

# How a header fits: as it stands, with harmless words, or with words that we do not know.
EXACT, HARMLESS, PARTIAL = range(3)

_CHANGING = {"change", "statistic", "book", "bid", "ask", "marginal", "conditional", "cumulative"}
_UNIT_KINDS = ("unit", "scale", "currency", "time", "period", "points")
_SHORTEST_PART = 3
_LONGEST_HEADER = 120


@dataclass(frozen=True, eq=False)
class Column:
    """A column to look for, under its name or else the first of its `aliases` that is there.

    Case, spacing and units in a header do not matter: rf_pct and "RF (%)" both match "rf".
    A rate, spread, volatility, fraction or probability is turned into decimals; each has its own
    usual size. Columns of money are brought to one scale. A time is years, from a tenor or from a
    date and `Hints.origin`.

    A header with unknown words is taken, with a warning, if the column is required or no other of
    its `group` is there. `allows` has the marks of the vocabulary that do not change its meaning.
    A column of names or dates is found by what it holds if the table lacks `by_content_without`.
    """

    name: str
    aliases: tuple[str, ...] = ()
    kind: Kind = "number"
    required: bool = True
    plausible: Plausible | None = None
    group: str = ""
    allows: tuple[str, ...] = ()
    by_content_without: str = ""

    @cached_property
    def phrases(self) -> list[tuple[str, ...]]:
        shared = (DESCRIPTORS | FIGURES).get(self.name, ())
        names = (self.name, *self.aliases, *shared)
        return list(dict.fromkeys(tuple(word.key for word in words_in(each)) for each in names))


class Fit(NamedTuple):
    """`phrase` is the place of the name that fits. `rest` is what the other words say."""

    quality: int
    phrase: int
    rest: Label
    unknown: tuple[str, ...] = ()


def fit_of(header: Cell, column: Column) -> Fit | None:
    label = understand(header)
    if label.is_mapped:
        return Fit(EXACT, -1, label) if label.quantities == (column.name,) else None
    return (
        _fit(header, column) if isinstance(header, str) and len(header) < _LONGEST_HEADER else None
    )


@lru_cache(maxsize=16_384)
def _fit(header: str, column: Column) -> Fit | None:
    words = words_in(header)
    fits = (
        _judged(header, column, number, rest)
        for number, phrase in enumerate(column.phrases)
        for rest in _rests(words, phrase)
    )
    return min(
        filter(None, fits),
        key=lambda fit: (fit.quality, len(fit.unknown), fit.phrase),
        default=None,
    )


def _rests(words: Sequence[Word], phrase: tuple[str, ...]) -> Iterator[list[Word]]:
    """The other words, for each way in which the phrase is among them."""
    keys, wanted = [word.key for word in words], "".join(phrase)
    for start, word in enumerate(words):
        if wanted.startswith(word.key) and not word.in_brackets:
            for stop in range(start + 1, len(words) + 1):
                if "".join(keys[start:stop]) == wanted:
                    yield [*words[:start], *words[stop:]]
                    return
    # In another order, as in "Debt, short-term".
    if len(phrase) > 1 and set(phrase) <= set(keys):
        yield [word for word in words if word.key not in phrase]


def _judged(header: str, column: Column, number: int, rest: list[Word]) -> Fit | None:
    phrase = column.phrases[number]
    label, own = label_of(rest), understand(" ".join(phrase))
    if (label.marks & _CHANGING) - set(column.allows) - own.marks:
        return None
    unknown, quality = [], EXACT
    for term in terms_of(rest):
        text, is_aside = " ".join(word.text for word in term.words), term.words[0].in_brackets
        if term.kind == "quantity" and not _goes_with(term.meaning, own, column):
            if not is_aside:
                return None
            unknown.append(text)
        elif _is_foreign(term, column):
            is_date_part = term.kind == "number" and column.kind in ("money", "per share")
            unknown += [] if is_date_part else [text]
            quality = quality if is_aside else max(quality, HARMLESS if is_date_part else PARTIAL)
        elif term.kind not in _UNIT_KINDS and not is_aside and text.lower() != "in":
            quality = max(quality, HARMLESS)
    if quality > EXACT:
        whole = label_of([word for word in words_in(header) if not word.in_brackets])
        is_other = whole.role and not _goes_with(whole.role, own, column)
        if is_other or len("".join(phrase)) < (_SHORTEST_PART if quality == PARTIAL else 2):
            return None
    return Fit(quality, number, label, tuple(unknown))


def _goes_with(quantity: str, own: Label, column: Column) -> bool:
    """Whether a further quantity in the header leaves its meaning as it is."""
    if quantity in (*own.quantities, column.name, *column.allows):
        return True
    if quantity == "rate":
        return column.kind in ("rate", "fraction", "probability")
    return quantity == "value" and column.kind not in ("text", "date")


def _is_foreign(term: Term, column: Column) -> bool:
    """A volatility has a window and a rate a term. A PD is for a year unless it is said."""
    if term.kind == "tenor":
        is_annual_pd = column.kind == "probability" and term.meaning == 1
        return column.kind not in ("volatility", "rate") and not is_annual_pd
    if term.kind == "period":
        return column.kind == "probability"
    return term.kind in ("unknown", "number", "size")
