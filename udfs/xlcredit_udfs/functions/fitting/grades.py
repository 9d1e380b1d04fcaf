"""Which rows of a table are the grades of a rating scale, and in what order."""

import re
from dataclasses import dataclass, replace

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading.curve_table import CurveTable

LEFT_OUT = "Left out of the scale"
# The middle notch of each letter grade, counting from AAA.
_NOTCHES = {
    "aaa": 1, "aa": 3, "a": 6, "bbb": 9, "baa": 9, "bb": 12, "ba": 12, "b": 15,
    "ccc": 18, "caa": 18, "cc": 20, "ca": 20, "c": 21,
}  # fmt: skip
_MODIFIERS = {"": 0, "+": -1, "-": 1, "1": -1, "2": 0, "3": 1}
_RATING = re.compile(r"([abc]{1,3}) ?([-+123]?)")
_BETWEEN_RATINGS = re.compile(r"\s*(?:/|\bto\b|-(?=\s*[abc]))\s*")
_SUMMARY = re.compile(
    r"\b(inv(estment)?|spec(ulative)?)\W*(grades?|gr)\b|\bhigh\W*yield\b"
    r"|^(all|total|overall|grand total|subtotal)\b"
    r"|^(ig|sg|hy|nig|portfolio|nr|wr|not rated|unrated|withdrawn)\W*$"
)
# A bank may also call one of its own grades so.
_SUMMARY_OR_GRADE = re.compile(r"^(average|mean)\b|^(investment|speculative)\W*$")
# Rows whose risk agrees with their order less than this, by Kendall's measure, are in no order.
_IN_ORDER = 0.4
# A bank's own grades may start A, B, C, so it takes more names than that to tell an agency's.
_FEWEST_RATED = 4
# The name of a grade, such as C1 or D, and not a word.
_CODE = re.compile(r"(?i)^[a-z]{0,3}\W?\d*[-+]?$|^c[ac]*\b")


@dataclass(frozen=True, eq=False)
class Grades:
    """`table` has the `rows` of its source that are grades. A lower position is a better grade."""

    table: CurveTable
    rows: list[int]
    positions: Array


def grades_of(table: CurveTable) -> Grades:
    if table.dates and len(set(table.dates)) > 1:
        raise InputError("A scale has one curve per rating, and this is a history. Give one date.")
    left_out = {
        "as they are not single ratings": _summary_rows(table),
        "as they are in default from the start": _defaulted_rows(table),
    }
    rows = sorted(set(range(len(table.names))).difference(*left_out.values()))
    if not rows:
        raise InputError("Every row of the table is a summary of ratings. Give a row per rating.")
    kept, notes = table.take(rows), []
    for why, own in left_out.items():
        if own:
            notes.append(f"{LEFT_OUT}, {why}: {', '.join(table.names[row] for row in own)}.")
    positions = agency_positions(kept.names)
    if positions is None:
        agreement = _agreement(kept)
        if abs(agreement) < _IN_ORDER:
            raise InputError(
                "The rows are not in order of risk, and their names are not an agency's ratings. "
                "Sort them from the best rating to the worst, or drop scale=true."
            )
        positions = np.arange(len(rows)) * np.sign(agreement)
        if agreement < 0:
            notes.append("Took the last row as the best rating, judging by the figures.")
    all_notes = tuple(dict.fromkeys([*kept.notes, *notes]))
    return Grades(replace(kept, notes=all_notes), rows, positions)


def agency_positions(names: list[str]) -> Array | None:
    """The notches of the names, if each is an agency's rating and no two are the same."""
    spans = [_span(name) for name in names]
    middles = [sum(span) / 2 for span in spans if span]
    return np.array(middles) if len(set(middles)) == len(names) else None


def _span(name: str) -> tuple[int, int] | None:
    """The first and last notches of a rating such as BBB-, Baa3, Caa-C or AA/Aa."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", name.lower()).strip(" *")
    notches = []
    for part in _BETWEEN_RATINGS.split(text):
        match = _RATING.fullmatch(part)
        if not match or match[1] not in _NOTCHES:
            return None
        is_notched = _NOTCHES[match[1]] % 3 == 0 and match[1] != "c"
        if match[2] and not is_notched:
            return None
        notches.append(_NOTCHES[match[1]] + _MODIFIERS[match[2]])
    return min(notches), max(notches)


def _defaulted_rows(table: CurveTable) -> list[int]:
    least = np.fmin.reduce(table.values[:, table.t > 0], axis=1, initial=np.inf)
    return np.flatnonzero(least == 1).tolist()


def _summary_rows(table: CurveTable) -> list[int]:
    names = table.names
    words, spans = [name.strip().lower() for name in names], [_span(name) for name in names]

    def covers_others(row: int) -> bool:
        if (own := spans[row]) is None:
            return False
        inside = {span for span in spans if span and own[0] <= span[0] and span[1] <= own[1]}
        # Moody's Baa is the whole of Baa1 to Baa3, whereas S&P's BBB is a notch.
        return len(inside) > 1 or any(f"{words[row]}{notch}" in words for notch in "123")

    sure = [row for row, word in enumerate(words) if _SUMMARY.search(word) or covers_others(row)]
    unsure = [row for row, word in enumerate(words) if _SUMMARY_OR_GRADE.search(word)]
    grades = [row for row in range(len(names)) if row not in sure + unsure]

    def is_own_grade(row: int) -> bool:
        """Whether its risk is in step with that of the two nearest grades."""
        around = sorted([row, *sorted(grades, key=lambda other: abs(other - row))[:2]])
        steps = np.sign(np.nansum(np.diff(table.values[around], axis=0), axis=1))
        return not any(spans) and len(set(steps)) == 1

    averages = _averages_below(table, [row for row in grades if spans[row]])
    return sorted({*sure, *averages, *(row for row in unsure if not is_own_grade(row))})


def _averages_below(table: CurveTable, rated: list[int]) -> list[int]:
    """Rows under an agency's ratings, in any language, whose risk is between its best and worst."""
    if len(rated) < _FEWEST_RATED:
        return []
    gaps = table.values[:, None] - table.values[[rated[0], rated[-1]]]
    is_between = np.sign(np.nansum(gaps, axis=-1)).prod(axis=1) < 0
    below = range(rated[-1] + 1, len(is_between))
    return [row for row in below if is_between[row] and not _CODE.search(table.names[row])]


def _agreement(table: CurveTable) -> float:
    """From 1, if each row is riskier than all above it, to -1."""
    gaps = table.values[None] - table.values[:, None]
    signs = np.sign(np.nansum(gaps, axis=-1))[np.triu_indices(len(gaps), 1)]
    return float(signs.sum() / abs(signs).sum()) if signs.any() else 1.0
