"""COUNTIF, SUMIFS and their kin. The engine misreads criteria such as ">3%", and drops errors."""

import operator
import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcredit.formulas.patches.ranges import (
    EMPTY,
    ERROR,
    NUMBER,
    TEXT,
    Key,
    Range,
    has_wildcards,
    key_of,
)
from xlcredit.formulas.patches.values import (
    ERROR_KINDS,
    LOGICALS,
    Failure,
    GivingUp,
    number_in,
)

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_Mask = NDArray[np.bool_]
_Summary = Callable[[NDArray[np.float64]], Any]


def _comparison(criterion: Any, date1904: bool) -> tuple[str, Key]:
    if not isinstance(criterion, str):
        return "=", key_of(0.0 if criterion is None else criterion)
    sign, text = re.findall("(<>|[<>]=?|=?)(.*)", criterion, re.DOTALL)[0]
    if not text and sign in ("=", "<>"):
        return sign, (EMPTY, 0)
    if text.upper() in ERROR_KINDS:
        return sign, (ERROR, ERROR_KINDS[text.upper()])
    number = number_in(text, date1904)
    return sign, key_of(LOGICALS.get(text.lower(), text) if number is None else number)


@lru_cache(maxsize=16)
def _numbers_as_text(cells: Range, date1904: bool) -> dict[float | None, list[Key]]:
    found: dict[float | None, list[Key]] = {}
    for key in cells.texts:
        found.setdefault(number_in(key[1], date1904), []).append(key)
    return found


def _meeting(cells: Range, criterion: Any, date1904: bool) -> _Mask:
    sign, key = _comparison(criterion, date1904)
    if sign in _ORDERS and key[0] == NUMBER:
        return _ORDERS[sign](cells.numbers, key[1])
    if sign in _ORDERS:
        alike = [] if key == (TEXT, "") else [each for each in cells.places if each[0] == key[0]]
        keys = [each for each in alike if _ORDERS[sign](each, key)]
    elif key == (TEXT, ""):
        keys = [key, (EMPTY, 0)]
    elif key[0] == NUMBER and sign != "<>":
        keys = [key, *_numbers_as_text(cells, date1904).get(key[1], ())]
    else:
        keys = cells.like(key[1]) if has_wildcards(key) else [key]
    mask = np.zeros(len(cells.cells), dtype=bool)
    for each in keys:
        mask[cells.places.get(each, [])] = True
    return ~mask if sign == "<>" else mask


def _meeting_all(shape: tuple[int, int], pairs: Sequence[Any], date1904: bool) -> _Mask:
    if len(pairs) % 2 or any(cells.shape != shape for cells in pairs[::2]):
        raise Failure("Value")
    masks = map(partial(_meeting, date1904=date1904), pairs[::2], pairs[1::2])
    return np.logical_and.reduce(list(masks))


def _count(date1904: bool, *pairs: Any) -> float:
    count = int(_meeting_all(pairs[0].shape, pairs, date1904).sum())
    if pairs[0].beyond and all(_meeting(Range([[None]]), c, date1904)[0] for c in pairs[1::2]):
        count += pairs[0].beyond
    return float(count)


def _of_several(summary: _Summary, date1904: bool, values: Range, *pairs: Any) -> float:
    mask = _meeting_all(values.shape, pairs, date1904)
    if met := [place for place in values.errors if mask[place]]:
        raise Failure(values.cells[met[0]])
    numbers = values.numbers[mask]
    numbers = numbers[~np.isnan(numbers)]
    if not numbers.size and summary is np.mean:
        raise Failure("Div")
    return float(summary(numbers)) if numbers.size else 0.0


def _of_one(
    summary: _Summary, date1904: bool, cells: Range, criterion: Any, values: Range | None = None
) -> float:
    if values and values.shape != cells.shape:
        # A spreadsheet would read the cells beyond a computed range, which we were not given.
        raise GivingUp
    return _of_several(summary, date1904, values or cells, cells, criterion)


# Each takes the date system first, for criteria such as ">2024-01-31".
WITH_CRITERIA: dict[str, Callable[..., Any]] = {
    "COUNTIF": _count,
    "COUNTIFS": _count,
    "SUMIF": partial(_of_one, np.sum),
    "AVERAGEIF": partial(_of_one, np.mean),
    "SUMIFS": partial(_of_several, np.sum),
    "AVERAGEIFS": partial(_of_several, np.mean),
    "MAXIFS": partial(_of_several, np.max),
    "MINIFS": partial(_of_several, np.min),
}
