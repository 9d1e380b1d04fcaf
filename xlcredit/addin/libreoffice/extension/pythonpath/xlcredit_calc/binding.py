"""Calc reads EBC_PD(...) in an Excel file as an unknown name. Enter each such formula again."""

from __future__ import annotations

import re
from typing import Any

from com.sun.star.sheet.FillDirection import TO_BOTTOM

from .bridge import SETTINGS, ask
from .cells import calculated_afterwards, formula_ranges, whole_formula

_CALL = re.compile(r"(?<!\w)(\w+)\(")
_DIGITS = re.compile(r"\d+")
_LONG_RUN = 20
_OURS = frozenset(SETTINGS["functions"])
_BOUND = re.compile(re.escape(SETTINGS["service"]) + r"\.\w+", re.IGNORECASE)


def bind(document: Any, with_portable: bool = False) -> int:
    """Returns how many formulas were entered. A document with none never starts the worker."""
    sheets = [sheet for sheet in document.Sheets if not sheet.isProtected()]
    runs = [run for sheet in sheets for run in _unbound_runs(sheet)]
    if not runs:
        return 0
    found = ask("rebound_formulas", [text for _, texts in runs for text in texts], with_portable)
    if not any(found):
        return 0
    formulas = iter(found)
    with calculated_afterwards(document):
        for cells, texts in runs:
            bound = [next(formulas) or text for text in texts]
            if bound != texts:
                _enter(cells, bound)
    return sum(map(bool, found))


def has_our_formulas(sheet: Any) -> bool:
    rows = (row for block in formula_ranges(sheet) for row in block.getFormulaArray())
    return any(_BOUND.search(formula) for row in rows for formula in row)


def _enter(cells: Any, formulas: list[str]) -> None:
    if formulas[0].startswith("{"):
        cells.setArrayFormula(formulas[0][1:-1])
    elif not _filled_down(cells, formulas):
        cells.setFormulaArray(tuple((formula,) for formula in formulas))


def _filled_down(cells: Any, formulas: list[str]) -> bool:
    """Calc copies a formula far faster than it parses one. Copying takes the format along."""
    is_one_formula = len({_DIGITS.sub("", formula) for formula in formulas}) == 1
    if len(formulas) < _LONG_RUN or not is_one_formula or cells.CellFormatRanges.Count > 1:
        return False
    cells.getCellByPosition(0, 0).setFormula(formulas[0])
    cells.fillAuto(TO_BOTTOM, 1)
    return [row[0].upper() for row in cells.getFormulaArray()] == [f.upper() for f in formulas]


def _unbound_runs(sheet: Any) -> list[tuple[Any, list[str]]]:
    """Each array formula, and each run of plain ones down a column, with its text."""
    runs = []
    arrays = set()
    for block in formula_ranges(sheet):
        rows = block.getFormulaArray()
        for column in range(len(rows[0])):
            texts: list[str] = []
            for row, text in enumerate([*(cells[column] for cells in rows), ""]):
                is_unbound = _is_unbound(text)
                if is_unbound and not text.startswith("{"):
                    texts.append(text)
                    continue
                if texts:
                    top = row - len(texts)
                    runs.append((block.getCellRangeByPosition(column, top, column, row - 1), texts))
                    texts = []
                if is_unbound:
                    cells = whole_formula(block.getCellByPosition(column, row))
                    if cells.AbsoluteName not in arrays:
                        arrays.add(cells.AbsoluteName)
                        runs.append((cells, [text]))
    return runs


def _is_unbound(formula: str) -> bool:
    return not _OURS.isdisjoint(_CALL.findall(_BOUND.sub("", formula).upper()))
