"""Put an entry's values or formulas in its cells."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula

from xlcredit.kit.canvas import Canvas
from xlcredit.kit.entries import Array, Constant, Entry, Formula, Input, Result
from xlcredit.kit.names import Names, Place
from xlcredit.xlsx.addresses import Address, Area

Layout = Literal["field", "table", "grid"]


class Filler:
    """Formulas are written last, so that they can refer to entries further on."""

    def __init__(self) -> None:
        self.names = Names()
        self._formulas: list[tuple[Canvas, Formula | Array, Area, Layout, str]] = []

    def key(self, area: Area) -> str:
        """A private name for the cells whose blanks make a row or column blank."""
        name = f"_key_{len(self.names.areas)}"
        self.names.add(name, area)
        return name

    def fill(
        self,
        canvas: Canvas,
        entry: Entry,
        area: Area,
        layout: Layout,
        keys: str = "",
        role: str = "",
    ) -> None:
        self.names.add(entry.name, area)
        values = entry.values if isinstance(entry, Constant) else None
        for cell, place in _places(area, layout):
            canvas.put(cell.area, _pick(values, place, layout), role or entry.role, entry.format)
        if isinstance(entry, Formula | Array):
            self._formulas.append((canvas, entry, area, layout, keys))
        if isinstance(entry, Input) and entry.choices:
            choices = DataValidation("list", formula1=f'"{",".join(entry.choices)}"')
            choices.allow_blank = choices.showErrorMessage = True
            choices.add(area.a1)
            canvas.worksheet.add_data_validation(choices)

    def write_formulas(self) -> None:
        for canvas, entry, area, layout, keys in self._formulas:
            if isinstance(entry, Array):
                text = self.names.expand(entry.formula, area.sheet, Place(0, 0))
                canvas.worksheet[area.first.a1] = ArrayFormula(area.a1, text)
                continue
            needs = (keys if entry.needs is None else entry.needs).split()
            for cell, place in _places(area, layout):
                text = entry.formula
                if text := text if isinstance(text, str) else _pick(text, place, layout):
                    text = self.names.expand(_guarded(text, needs), area.sheet, place)
                    value = ArrayFormula(cell.a1, text) if entry.array else text
                    canvas.worksheet.cell(cell.row, cell.column).value = value


def length_of(entry: Entry) -> int:
    items: Any = entry.values if isinstance(entry, Constant) else getattr(entry, "formula", None)
    return len(items) if _is_list(items) else 1


def can_be_blank(entry: Entry, length: int) -> bool:
    if isinstance(entry, Formula):
        return bool(entry.needs) or '""' in str(entry.formula)
    if isinstance(entry, Input | Result):
        return True
    return isinstance(entry, Constant) and length_of(entry) < length


def _guarded(formula: str, needs: list[str]) -> str:
    if not formula.startswith("="):
        raise ValueError(f"A formula starts with '=': {formula}")
    if not needs:
        return formula
    tests = ",".join(f'[{name}]=""' for name in needs)
    return f'=IF({tests if len(needs) == 1 else f"OR({tests})"},"",{formula[1:]})'


def _places(area: Area, layout: Layout) -> Iterator[tuple[Address, Place]]:
    for cell in area.cells():
        down, across = cell.row - area.top, cell.column - area.left
        yield cell, Place(down, across) if layout == "grid" else Place(down + across, down + across)


def _pick(items: Any, place: Place, layout: Layout) -> Any:
    for index in place if layout == "grid" else place[:1]:
        if _is_list(items):
            items = items[index] if index < len(items) else None
        elif index:
            return None
    return items


def _is_list(items: Any) -> bool:
    return isinstance(items, list | tuple | range | np.ndarray)
