"""What the labels of a rating scale mean: a rating's place, default, and withdrawal."""

import re
from collections.abc import Iterable, Sequence

from xlcredit_engine.errors import InputError
from xlcredit_udfs.text import tidy

_LETTERS = {
    "aaa": 0, "aa": 1, "a": 2, "bbb": 3, "baa": 3, "bb": 4, "ba": 4, "b": 5, "ccc": 6, "caa": 6,
    "cc": 7, "ca": 7, "c": 8,
}  # fmt: skip
_NOTCHES = {"+": 0, "1": 0, "": 1, "2": 1, "-": 2, "3": 2}
# A pooled class, such as CCC/C or Ca-C, goes by its best rating.
_AGENCY = re.compile(rf"({'|'.join(_LETTERS)})([-+123]?)(?: ?(?:[-/]|to) ?c{{1,2}})?")
_DEFAULT = re.compile(r"[sr]?d|def|def(?:ault)(?:s|ed)?|in default|d/sd|sd/d")
_WITHDRAWN = re.compile(r"n\.?r\.?|w[rd]|withdrawn|withdrawals?|not rated|unrated|rating withdrawn")


def state_key(label: str) -> str:
    """One spelling for a row's label and its column's: "To CCC/C (%)" and "ccc" are one."""
    text = re.sub(r"^(?:from|to)[ _:]+|[ _]*\(?%\)?$|\*+$", "", tidy(label).casefold())
    agency = _AGENCY.fullmatch(text)
    return agency[1] + agency[2] if agency else text


def is_withdrawn(label: str) -> bool:
    return bool(_WITHDRAWN.fullmatch(state_key(label)))


def defaults_among(labels: Iterable[str], named: str | None = None) -> set[str]:
    """The labels that mean default. D is a grade in a scale that goes on to E."""
    keys = {label: state_key(label) for label in labels}
    if named is not None:
        found = {label for label, key in keys.items() if key == state_key(named)}
        if not found:
            raise InputError(
                f"The option default is '{named}', but there is no such state. "
                f"The states are: {', '.join(keys)}."
            )
        return found
    graded = {"d"} if "e" in keys.values() else set()
    return {label for label, key in keys.items() if _DEFAULT.fullmatch(key) and key not in graded}


def agency_order(labels: Sequence[str]) -> list[str] | None:
    """From the best rating down, if all are an agency's."""
    places = {}
    for label in labels:
        agency = _AGENCY.fullmatch(state_key(label))
        if agency is None:
            return None
        places[label] = _LETTERS[agency[1]], _NOTCHES[agency[2]]
    return sorted(labels, key=places.__getitem__)


def in_order(labels: Sequence[str]) -> list[str]:
    """An agency's ratings from the best down, then others by their letters and numbers."""

    def natural(label: str) -> list[str]:
        return [part.zfill(12) for part in re.findall(r"\d+|\D+", label.casefold())]

    rated = agency_order([label for label in labels if _AGENCY.fullmatch(state_key(label))]) or []
    return [*rated, *sorted(set(labels) - set(rated), key=natural)]
