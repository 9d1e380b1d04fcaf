"""CREDIT_WHY: find the cell in which an error arises, and gather what the worker needs."""

from __future__ import annotations

from typing import Any

from com.sun.star.sheet.AddressConvention import XL_OOX
from com.sun.star.sheet.FormulaLanguage import OOXML
from com.sun.star.sheet.FormulaMapGroup import ALL_EXCEPT_SPECIAL
from com.sun.star.sheet.FormulaResult import ERROR

from .bridge import ask
from .cells import day_zero, named_range, place_of, whole_formula

_LONGEST_CHAIN = 100


def explain(document: Any, cell: Any) -> str:
    if not cell.getError():
        return ask("call", "CREDIT_WHY", (0.0,), None)[0][0]
    source = cell
    for _ in range(_LONGEST_CHAIN):
        errors = [found for part in _precedents(source) for found in part.queryFormulaCells(ERROR)]
        if not errors:
            break
        source = errors[0].getCellByPosition(0, 0)
    reason = _reason(document, source)
    if source is cell:
        return reason
    return f"The error comes from {source.AbsoluteName.replace('$', '')}. {reason}"


def _precedents(cell: Any) -> list[Any]:
    """Calc's own answer includes the cell, and may join it to its neighbours."""
    cells = whole_formula(cell)
    found = cells.getCellByPosition(0, 0).queryPrecedents(False)
    return [part for whole in found for part in _outside(whole, cells.RangeAddress)]


def _outside(cells: Any, hole: Any) -> list[Any]:
    at = cells.RangeAddress
    top, left, bottom, right = at.StartRow, at.StartColumn, at.EndRow, at.EndColumn
    if at.Sheet != hole.Sheet:
        return [cells]
    upper, lower = max(top, hole.StartRow), min(bottom, hole.EndRow)
    pieces = (
        (left, top, right, min(bottom, hole.StartRow - 1)),
        (left, max(top, hole.EndRow + 1), right, bottom),
        (left, upper, min(right, hole.StartColumn - 1), lower),
        (max(left, hole.EndColumn + 1), upper, right, lower),
    )
    sheet = cells.Spreadsheet
    return [sheet.getCellRangeByPosition(*p) for p in pieces if p[0] <= p[2] and p[1] <= p[3]]


def _reason(document: Any, cell: Any) -> str:
    cells = whole_formula(cell)
    first, place, at = cells.getCellByPosition(0, 0), place_of(cells), place_of(cell)
    parser = document.createInstance("com.sun.star.sheet.FormulaParser")
    mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
    parser.CompileEnglish = True
    parser.FormulaConvention = XL_OOX
    parser.OpCodeMap = mapper.getAvailableMappings(OOXML, ALL_EXCEPT_SPECIAL)
    formula = parser.printFormula(first.getTokens(), first.CellAddress)
    used = (name for name in document.NamedRanges.ElementNames if name in formula)
    ranges = {name: named_range(document, name) for name in used}
    return ask(
        "explain",
        formula,
        cell.getError(),
        place,
        (at[1] - place[1], at[2] - place[2]),
        {place_of(part): part.getDataArray() for part in _precedents(cell)},
        {name: place_of(cells) for name, cells in ranges.items() if cells is not None},
        day_zero(document)[0] == 1904,
    )
