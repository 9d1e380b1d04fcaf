"""Why a cell of Calc holds an error. Calc tells a function nothing of the cell that calls it, so
no reason can be kept; the cell's formula is evaluated again here instead."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlcredit.formulas.evaluation import evaluate_contents
from xlcredit.xlsx.addresses import Address, Area
from xlcredit.xlsx.bare_names import with_bare_names
from xlcredit.xlsx.contents import CellFormula, Contents
from xlcredit_udfs.cells import CellError
from xlcredit_udfs.registry import all_functions

Place = tuple[str, int, int, int, int]


def reason_for(
    formula: str,
    code: str,
    place: Place,
    offset: tuple[int, int],
    precedents: Mapping[Place, Sequence[Sequence[Any]]],
    names: Mapping[str, Place],
    is_1904: bool,
) -> str:
    """`place` is the formula's cells, and `offset` leads from the first to the one in question."""
    area = Area(*place)
    sheets = dict.fromkeys([area.sheet, *(cells[0] for cells in precedents)], "")
    contents = Contents(sheets, date1904=is_1904)
    for cells, rows in precedents.items():
        values = zip(Area(*cells).cells(), (value for row in rows for value in row), strict=True)
        contents.values |= {cell: value for cell, value in values if value not in ("", None)}
    contents.names = {("", name.lower()): Area(*cells).absolute for name, cells in names.items()}
    text = with_bare_names(formula.removeprefix("="))
    contents.formulas[area.first] = CellFormula(text, area, "array" if area.size > 1 else "plain")
    cell = Address(area.sheet, area.top + offset[0], area.left + offset[1])
    found = evaluate_contents(contents).values.get(cell)
    error = found if isinstance(found, CellError) and found.reason else CellError(code)
    return all_functions()["CREDIT_WHY"](error)
