"""A header's words, each with its meaning in the vocabulary."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from xlcredit_udfs.reading import vocabulary
from xlcredit_udfs.text import POINT, TIME_UNITS, tidy, to_figure, to_tenor

_LONGEST_PHRASE = 5
_SHORTEST_PIECE = 2
_WORD = re.compile(r"\d+(?:[.,]\d+)?[^\W_]*|[δΔ%‰‱$€£¥₹₩#]|[^\W_]+")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_FIELDS = [(re.compile(field), plain) for field, plain in vocabulary.FIELDS.items()]
_SPELLINGS = [(re.compile(sign), plain) for sign, plain in vocabulary.SPELLINGS.items()]


class Word(NamedTuple):
    """`key` is in lower case, without accents."""

    key: str
    text: str
    in_brackets: bool = False


class Term(NamedTuple):
    """Words that have one meaning. `kind` is "unknown" if the vocabulary has none."""

    kind: str
    meaning: Any
    words: tuple[Word, ...]


def folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.lower())
    return "".join(each for each in letters if not unicodedata.combining(each))


def _meanings() -> dict[str, tuple[str, Any]]:
    tables: dict[str, dict[Any, tuple[str, ...]]] = {
        "harmless": {"": vocabulary.HARMLESS},
        "currency": vocabulary.CURRENCIES,
        "scale": vocabulary.SCALES,
        "period": vocabulary.PERIODS,
        "points": {"percent": vocabulary.POINTS},
        "unit": vocabulary.UNITS,
        "time": {unit: tuple(w for w in words if len(w) > 1) for unit, words in TIME_UNITS.items()},
        "mark": vocabulary.MARKS,
        "quantity": vocabulary.DESCRIPTORS | vocabulary.FIGURES,
    }
    return {
        "".join(folded(phrase).split()): (kind, meaning)
        for kind, table in tables.items()
        for meaning, phrases in table.items()
        for phrase in phrases
    }


_MEANINGS = _meanings()


@lru_cache(maxsize=8192)
def words_in(text: str) -> tuple[Word, ...]:
    """The words, with a vendor's field name put in plain ones and run-on words parted."""
    text = tidy(text)
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    field, bracket, rest = text.partition(" (")
    for pattern, plain in _FIELDS:
        if match := pattern.fullmatch(field.lower()):
            text = match.expand(plain) + bracket + rest
            break
    text = _HUMP.sub(" ", text)
    brackets = [found.span() for found in re.finditer(r"(?<=.)[(\[].*?[)\]]", text)]
    return tuple(
        Word(folded(piece), piece, any(start < found.start() < end for start, end in brackets))
        for found in _WORD.finditer(text)
        for piece in _pieces(found[0])
    )


def _pieces(word: str) -> list[str]:
    """spread5y, cdsspread and USDm are two words each. Baa1 and Deltalloyd are one."""
    key = folded(word)
    if key in _MEANINGS or len(key) != len(word) or len(key) > 40 or to_tenor(key, POINT):
        return [word]
    if re.fullmatch(r"\d+(?:[.,]\d+)?", key):
        return [word]
    if size := re.fullmatch(r"([\d.,]+)(bps?|pct)", key):
        return [size[1], size[2]]
    for at in range(len(key) - 1, 0, -1):
        first, second = _kind(key[:at]), _kind(key[at:])
        is_money = {first, second} == {"currency", "scale"} or (key[:at], second) == (
            "t",
            "currency",
        )
        if is_money:
            return ["k" if key[:at] == "t" else word[:at], word[at:]]
        if first == "tenor" and second in ("quantity", "mark") and len(key) - at > 1:
            return [word[:at], word[at:]]
        if first in ("quantity", "mark", "period") and at >= _SHORTEST_PIECE:
            rest = _pieces(word[at:]) if at > _SHORTEST_PIECE else [word[at:]]
            kinds = {_kind(folded(each)) for each in rest}
            are_long = all(len(each) > 1 or each.isdigit() for each in rest)
            if are_long and kinds <= {"quantity", "mark", "unit", "tenor"}:
                return [word[:at], *rest]
    return [word]


def _kind(key: str) -> str:
    if key in _MEANINGS:
        return _MEANINGS[key][0]
    return "tenor" if key[0].isdigit() and to_tenor(key, POINT) is not None else "unknown"


def terms_of(words: Sequence[Word]) -> list[Term]:
    """Every word is in one term. The longest phrase wins."""
    terms: list[Term] = []
    at = 0
    while at < len(words):
        terms.append(_term_at(words, at))
        at += len(terms[-1].words)
    return terms


def _term_at(words: Sequence[Word], at: int) -> Term:
    for count in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
        run = tuple(words[at : at + count])
        keys = [word.key for word in run]
        # Initials such as "S R" do not spell a word, though "p.a." does.
        is_spelt = count > 1 and max(map(len, keys)) == 1 and "".join(keys).isalpha()
        if "".join(keys) in _MEANINGS and (not is_spelt or "".join(keys) in ("pa", "sp")):
            return Term(*_MEANINGS["".join(keys)], run)
        if count > 2 or (keys[-1] == "%" and run[0].in_brackets != run[-1].in_brackets):
            continue
        figure = to_figure(" ".join(keys), POINT) if keys[0][0].isdigit() else None
        if figure and (figure.unit or count == 1):
            is_year = 1900 <= figure.number <= 2100 and keys[0].isdigit()
            if is_year:
                return Term("harmless", "", run[:1])
            return Term("size" if figure.unit else "number", figure, run)
        text = " ".join(keys)
        if text != "on" and (years := to_tenor(text, POINT)) is not None and not to_figure(text):
            return Term("tenor", years, run)
    return Term("unknown", None, (words[at],))


def altered_unit(text: str) -> str:
    """A unit with words that alter it, such as "tenths of a bp" or "bp per quarter"; or ""."""
    terms = [term for term in terms_of(words_in(text)) if term.words[0].key != "a"]
    for at, term in enumerate(terms):
        before, after = terms[max(at - 2, 0) : at], terms[at + 1 : at + 2]
        if term.kind != "unit":
            continue
        if len(before) == 2 and before[0].kind == "unknown" and before[1].words[0].key == "of":
            return text_of([*before, term])
        if after and after[0].kind == "period" and after[0].words[0].key == "per":
            return text_of([term, *after])
    return ""


def text_of(terms: Sequence[Term]) -> str:
    return " ".join(word.text for term in terms for word in term.words)
