"""Lookups. The engine's go wrong on empty cells, on mixed types and in XLOOKUP's nearest modes."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any

from xlcredit.formulas.patches.ranges import EMPTY, Key, Range, has_wildcards, key_of
from xlcredit.formulas.patches.values import Failure, raise_first_error


def match(value: Any, cells: Range, mode: float = 1) -> float:
    raise_first_error(value)
    key, line = key_of(value), cells.as_line("Na")
    place = _equal(key, line, wildcards=True) if mode == 0 else _halved(key, line, mode > 0)
    if place is None or key[0] == EMPTY:
        raise Failure("Na")
    return place + 1.0


def vlookup(value: Any, table: Range, column: float, nearest: bool = True) -> Any:
    row = int(match(value, table.first_column, nearest)) - 1
    return table.rows[row][_index(column, table.shape[1])]


def hlookup(value: Any, table: Range, row: float, nearest: bool = True) -> Any:
    column = int(match(value, table.first_row, nearest)) - 1
    return table.rows[_index(row, table.shape[0])][column]


def lookup(value: Any, table: Range, results: Range | None = None) -> Any:
    height, width = table.shape
    if results is None:
        return hlookup(value, table, height) if width > height else vlookup(value, table, width)
    place = int(match(value, table.first_row if width > height else table.first_column)) - 1
    cells = results.as_line("Na").cells
    if place >= len(cells):
        raise Failure("Na")
    return cells[place]


def xmatch(value: Any, cells: Range, mode: float = 0, order: float = 1) -> float:
    raise_first_error(value)
    key, line, mode, order = key_of(value), cells.as_line("Value"), int(mode), int(order)
    if mode not in (-1, 0, 1, 2) or abs(order) not in (1, 2) or mode == abs(order) == 2:
        raise Failure("Value")
    if abs(order) == 2:
        place = _bisected(key, line, mode, ascending=order > 0)
    else:
        if abs(mode) == 1 and key not in line.places:
            at = bisect_left(line.sorted_keys, key) - (mode < 0)
            key = line.sorted_keys[at] if 0 <= at < len(line.sorted_keys) else key
        place = _equal(key, line, wildcards=mode == 2, last=order < 0)
    if place is None:
        raise Failure("Na")
    return place + 1.0


def xlookup(
    value: Any,
    cells: Range,
    results: Range,
    otherwise: Range | None = None,
    mode: float = 0,
    order: float = 1,
) -> Any:
    raise_first_error(value)
    down = cells.shape[1] == 1 and cells.shape[0] == results.shape[0]
    if not down and cells.shape != (1, results.shape[1]):
        raise Failure("Value")
    try:
        place = int(xmatch(value, cells, mode, order)) - 1
    except Failure as failure:
        if otherwise is None or failure.value["kind"] != "Na":
            raise
        return otherwise.rows
    return [results.rows[place]] if down else [[row[place]] for row in results.rows]


def _index(number: float, size: int) -> int:
    if not 1 <= int(number) <= size:
        raise Failure("Value" if number < 1 else "Ref")
    return int(number) - 1


def _equal(key: Key, line: Range, wildcards: bool, last: bool = False) -> int | None:
    keys = line.like(key[1]) if wildcards and has_wildcards(key) else [key]
    places = [line.places[each][-1 if last else 0] for each in keys if each in line.places]
    return (max if last else min)(places, default=None)


def _halved(key: Key, line: Range, ascending: bool) -> int | None:
    """The last place not past `key`, by halving. Cells of other types are stepped over."""
    places, keys = line.places_by_type[key[0]], line.keys
    found, low, high = None, 0, len(keys) - 1
    while low <= high:
        middle = (low + high) // 2
        at = bisect_left(places, middle)
        place = places[at] if at < len(places) else len(keys)
        if place > high or (keys[place] > key if ascending else keys[place] < key):
            high = middle - 1
        elif keys[place] == key:
            while ascending and keys[place + 1 : place + 2] == [key]:
                place += 1
            return place
        else:
            found, low = place, place + 1
    return found


def _bisected(key: Key, line: Range, mode: int, ascending: bool) -> int | None:
    keys = line.keys
    if ascending:
        larger = bisect_left(keys, key)
        smaller = larger - 1
    else:
        smaller = bisect_left(keys, True, key=lambda each: each < key)
        larger = smaller - 1
    if 0 <= larger < len(keys) and keys[larger] == key:
        return larger
    place = {-1: smaller, 0: -1, 1: larger}[mode]
    return place if 0 <= place < len(keys) else None


LOOKUPS: dict[str, Callable[..., Any]] = {
    "MATCH": match,
    "VLOOKUP": vlookup,
    "HLOOKUP": hlookup,
    "LOOKUP": lookup,
    "XMATCH": xmatch,
    "XLOOKUP": xlookup,
}
