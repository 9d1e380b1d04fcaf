"""A range as the lookups and the *IF functions search it. Its indexes are built on first use."""

import re
from collections import defaultdict
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcredit.formulas.patches.values import Failure, Rows

# A cell's type, in a spreadsheet's order of sorting, and its value without regard to case.
Key = tuple[int, Any]
NUMBER, TEXT, LOGICAL, ERROR, EMPTY = range(5)


def key_of(cell: Any) -> Key:
    if isinstance(cell, str):
        return TEXT, cell.lower()
    if isinstance(cell, dict):
        return ERROR, cell["kind"]
    if cell is None:
        return EMPTY, 0
    return LOGICAL if isinstance(cell, bool) else NUMBER, cell


def has_wildcards(key: Key) -> bool:
    return key[0] == TEXT and any(mark in key[1] for mark in "*?~")


@lru_cache(maxsize=1024)
def _pattern(text: str) -> re.Pattern[str]:
    parts = [""]
    for piece in re.findall(r"~[*?~]|.", text, re.DOTALL):
        if piece == "*":
            parts.append("")
        else:
            parts[-1] += "." if piece == "?" else re.escape(piece[-1])
    # Atomic groups, or a pattern of many stars would take exponential time.
    middle = "".join(f"(?>.*?{part})" for part in parts[1:-1])
    return re.compile(parts[0] + middle + (f".*{parts[-1]}" if parts[1:] else ""), re.DOTALL)


class Range:
    """`beyond` counts the empty cells that were cut from the end of whole rows or columns."""

    def __init__(self, rows: Rows, beyond: int = 0) -> None:
        self.rows, self.beyond = rows, beyond
        self.shape = len(rows), len(rows[0])

    @cached_property
    def cells(self) -> list[Any]:
        return [cell for row in self.rows for cell in row]

    @cached_property
    def keys(self) -> list[Key]:
        return list(map(key_of, self.cells))

    @cached_property
    def places(self) -> dict[Key, list[int]]:
        """Where each distinct value is, in order."""
        places = defaultdict(list)
        for place, key in enumerate(self.keys):
            places[key].append(place)
        return dict(places)

    @cached_property
    def sorted_keys(self) -> list[Key]:
        return sorted(key for key in self.places if key[0] != ERROR)

    @cached_property
    def places_by_type(self) -> list[list[int]]:
        places: list[list[int]] = [[] for _ in range(EMPTY + 1)]
        for place, key in enumerate(self.keys):
            places[key[0]].append(place)
        return places

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """NaN where a cell holds no number."""
        return np.array(
            [cell if type(cell) in (float, int) else np.nan for cell in self.cells], float
        )

    @cached_property
    def errors(self) -> list[int]:
        return [place for place, cell in enumerate(self.cells) if isinstance(cell, dict)]

    @cached_property
    def texts(self) -> list[Key]:
        return [key for key in self.places if key[0] == TEXT]

    @cached_property
    def first_column(self) -> "Range":
        return Range([row[:1] for row in self.rows])

    @cached_property
    def first_row(self) -> "Range":
        return Range(self.rows[:1])

    def like(self, pattern: str) -> list[Key]:
        """The texts that match a pattern with the wildcards * and ?."""
        matches = _pattern(pattern).fullmatch
        return [key for key in self.texts if matches(key[1])]

    def as_line(self, failure: str) -> "Range":
        if min(self.shape) > 1:
            raise Failure(failure)
        return self
