"""What the engine calls back: our functions, and the result of each formula."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from itertools import islice
from typing import Any

from xlcredit.formulas.answers import RECORD, Answer
from xlcredit.formulas.cached_values import Referee
from xlcredit.formulas.engine import UNSUPPORTED, from_engine, grid_from_engine, to_engine
from xlcredit.formulas.patches.values import each, rows_of, stretched
from xlcredit.formulas.scope import Call
from xlcredit.formulas.translation import CALL, Translation
from xlcredit.xlsx.addresses import Address, Area
from xlcredit.xlsx.contents import Contents
from xlcredit_udfs.cells import Cell, CellError, Grid
from xlcredit_udfs.hosting import failure_of

# An array formula's first cell keeps the result, and its other cells fetch their part. The
# engine's own spills would take the result's size, not the formula's.
KEEP = "XLCREDIT_KEEP"
PART = "XLCREDIT_PART"
# A plain formula's result goes past the referee before any other formula reads it.
SETTLE = "XLCREDIT_SETTLE"

_LONGEST_SEARCH = 200


class Callbacks:
    """`formulas` numbers the areas of those that call KEEP or SETTLE.

    Our patches leave in `doubts` what they have to say of the formula that is being evaluated.
    """

    def __init__(
        self,
        contents: Contents,
        calls: list[Call],
        translations: Mapping[Address, Translation],
        referee: Referee,
    ) -> None:
        self._contents, self._calls, self._translations = contents, calls, translations
        self._referee = referee
        self.doubts: set[str] = set()
        self._errors: dict[str, dict[Address, CellError]] = defaultdict(dict)
        self.formulas: list[Area] = []
        self.results: dict[Address, Grid] = {}

    @property
    def functions(self) -> dict[str, Callable[..., Any]]:
        return {CALL: self._call, KEEP: self._keep, PART: self._part, SETTLE: self._settle}

    def explained(self, cell: Address, value: Cell) -> Cell:
        """`value` with its reason, which the engine drops when it stores an error in a cell."""
        if not isinstance(value, CellError) or value.reason:
            return value
        known = self._errors[value]
        seen, pending = {cell}, [cell] if known else []
        for current in islice(pending, _LONGEST_SEARCH):
            if current in known:
                return known.setdefault(cell, known[current])
            translation = self._translations.get(current)
            for area in translation.precedents if translation else ():
                inside = [area.first] if area.size == 1 else islice(filter(area.holds, known), 1)
                fresh = [source for source in inside if source not in seen]
                seen.update(fresh)
                pending += fresh
        return value

    def _call(self, number: float, *values: Any) -> Any:
        call, arguments = self._calls[int(number)], []
        try:
            arguments = [self._argument(call, *entry) for entry in enumerate(values)]
            while arguments and arguments[-1] is None:
                arguments.pop()
            result = call.function(*arguments)
        except Exception as error:
            result = failure_of(call.function.name, error)
        if isinstance(result, list) and not isinstance(result[0], list):
            result = [result]
        result = each(lambda cell: self._result(call.cell, cell), result)
        if (answers := RECORD.get()) is not None:
            cells: list[Grid] = [
                [[None]] if n in call.skipped else grid_from_engine(v) for n, v in enumerate(values)
            ]
            answers.append(
                Answer(call.cell, call.function, arguments, cells, grid_from_engine(result))
            )
        return result

    def _argument(self, call: Call, position: int, value: Any) -> Any:
        if position in call.skipped:
            return None
        source = call.sources.get(position)
        if value is None:
            return [[None]]
        is_date = any(kind.takes_dates for kind in call.function.arguments[position:][:1])
        if not isinstance(value, list):
            cell = self._from(source.first, value) if source else from_engine(value)
            return self._contents.to_date(cell) if is_date else cell
        if source is None:
            return grid_from_engine(value)
        return [
            [
                self._from(Address(source.sheet, row, column), cell)
                for column, cell in enumerate(cells, source.left)
            ]
            for row, cells in enumerate(value, source.top)
        ]

    def _from(self, source: Address, value: Any) -> Cell:
        return self._contents.shown(source, self.explained(source, from_engine(value)))

    def _result(self, caller: Address, cell: Cell) -> Any:
        if isinstance(cell, CellError):
            self._errors[cell].setdefault(caller, cell)
        return self._contents.to_serial(cell) if isinstance(cell, date) else to_engine(cell)

    def _settle(self, number: float, result: Any) -> Any:
        first = result[0][0] if isinstance(result, list) else result
        return to_engine(self._settled(self.formulas[int(number)].first, first)[0][0])

    def _settled(self, cell: Address, result: Any) -> Grid:
        grid = each(lambda value: 0.0 if value is None else from_engine(value), rows_of(result))
        translation = self._translations[cell]
        translation.doubts |= self.doubts
        self.doubts.clear()
        if UNSUPPORTED in translation.doubts:
            return [[CellError(UNSUPPORTED)]]
        return self._referee.settle(cell, translation, grid)

    def _keep(self, number: float, result: Any) -> Any:
        cell = self.formulas[int(number)].first
        self.results[cell] = self._settled(cell, result)
        return self._part(number, 0, 0, result)

    def _part(self, number: float, down: float, across: float, first: Any) -> Any:
        area = self.formulas[int(number)]
        if (grid := self.results.get(area.first)) is None:
            return first
        cell = stretched(grid, int(down), int(across))
        if isinstance(cell, CellError) and cell.reason:
            own = Address(area.sheet, area.top + int(down), area.left + int(across))
            self._errors[cell][own] = cell
        return to_engine(cell)
