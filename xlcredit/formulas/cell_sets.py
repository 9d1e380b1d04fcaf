"""A growing set of cells that says quickly whether a range holds one of them."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlcredit.xlsx.addresses import Address, Area


class CellSet:
    def __init__(self, cells: Iterable[Address] = ()) -> None:
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(dict)
        self.add(cells)

    def __bool__(self) -> bool:
        return bool(self._rows)

    def add(self, cells: Iterable[Address]) -> None:
        for sheet, row, column in cells:
            insort(self._rows[sheet].setdefault(column, []), row)

    def one_in(self, areas: Iterable[Area]) -> Address | None:
        return next(self.all_in(areas), None) if self._rows else None

    def all_in(self, areas: Iterable[Area]) -> Iterator[Address]:
        for area in areas:
            columns = self._rows.get(area.sheet, {})
            span = range(area.left, area.right + 1)
            for column in span if len(span) < len(columns) else filter(span.__contains__, columns):
                rows = columns.get(column, [])
                for at in range(bisect_left(rows, area.top), bisect_right(rows, area.bottom)):
                    yield Address(area.sheet, rows[at], column)

    def any(self) -> Address | None:
        for sheet, columns in self._rows.items():
            column, rows = next(iter(columns.items()))
            return Address(sheet, rows[0], column)
        return None
