"""Evaluate every formula of a workbook, ours and the ordinary ones, with no spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcredit.formulas.callbacks import KEEP, PART, Callbacks
from xlcredit.formulas.engine import CIRCULAR, UNSUPPORTED, from_engine, new_engine, to_engine
from xlcredit.formulas.syntax import Unevaluable
from xlcredit.formulas.translation import Call, Translation
from xlcredit.xlsx.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from xlcredit.xlsx.contents import CellFormula, Contents
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, CellError, Grid

_FAILURES = {
    CIRCULAR: "it is part of a circular reference",
    UNSUPPORTED: "it uses a feature that xlcredit cannot evaluate",
}
_MOST_RESIZINGS = 8


@dataclass(frozen=True)
class Evaluation:
    """`values` has every computed cell, and None where a dynamic array has shrunk.

    `kept` says why each other formula keeps its cached value. `spills` has the dynamic arrays
    whose size changed, and `arrays` the whole result of each array formula.
    """

    values: dict[Address, Cell]
    kept: dict[Address, str]
    spills: dict[Address, Area]
    arrays: dict[Address, Grid]


def evaluate_contents(original: Contents) -> Evaluation:
    contents = replace(original, values=dict(original.values), formulas=dict(original.formulas))
    kept: dict[Address, str] = {}
    spills: dict[Address, Area] = {}
    resizings = 0
    while True:
        values, arrays = _evaluate_once(contents, kept)
        failed = dict(_failures(contents, values))
        if not failed:
            resized = dict(_resized_spills(contents, arrays))
            if not resized:
                break
            resizings += 1
            for cell, area in resized.items():
                if resizings > _MOST_RESIZINGS or _is_blocked(contents, area):
                    failed[cell] = f"its result needs the cells {area.a1}, which are not free"
                else:
                    _resize(contents, area)
                    spills[cell] = area
        if failed:
            # Start again from the file's own sizes, so that what is kept is kept whole.
            kept |= failed
            contents.values, contents.formulas = dict(original.values), dict(original.formulas)
            spills.clear()
    vacated = {cell: None for first in spills for cell in original.formulas[first].area.cells()}
    return Evaluation({**vacated, **values}, dict(sorted(kept.items())), spills, arrays)


def evaluate_alone(formula: str) -> Grid:
    """The result of one formula that refers to no cell."""
    cell = Address("Sheet1", 1, 1)
    alone = CellFormula(formula.strip().removeprefix("="), cell.area, "array")
    contents = Contents({cell.sheet: ""}, formulas={cell: alone})
    try:
        if Translation(contents, alone, []).precedents:
            raise Unevaluable("it refers to cells. Write a range as an array, such as {1,2;3,4}")
    except Unevaluable as error:
        raise InputError(f"The formula cannot be evaluated: {error}.") from None
    evaluation = evaluate_contents(contents)
    if cell in evaluation.kept:
        raise InputError(f"The formula cannot be evaluated: {evaluation.kept[cell]}.")
    grid = evaluation.arrays.get(cell, [[None]])
    grid[0][0] = evaluation.values[cell]
    return grid


def _evaluate_once(
    contents: Contents, kept: dict[Address, str]
) -> tuple[dict[Address, Cell], dict[Address, Grid]]:
    calls: list[Call] = []
    translations: dict[Address, Translation] = {}
    for cell, formula in contents.formulas.items():
        try:
            if cell not in kept:
                translations[cell] = Translation(contents, formula, calls)
        except Unevaluable as error:
            kept[cell] = str(error)
    _keep_dependents(contents, translations, kept)
    callbacks = Callbacks(contents, calls, translations)
    formulas = {
        cell: text
        for first, translation in translations.items()
        if first not in kept
        for cell, text in _engine_formulas(contents.formulas[first], translation.text, callbacks)
    }
    engine = new_engine(contents.date1904)
    callbacks.register(engine)
    for sheet in contents.sheets:
        engine.add_sheet(sheet)
    constants = {
        cell: to_engine(value) for cell, value in contents.values.items() if cell not in formulas
    }
    for first, run in _runs(constants):
        engine.set_values_batch(*first, [run])
    for cell, text in formulas.items():
        engine.set_formula(*cell, text)
    engine.evaluate_all()
    callbacks.raise_interruption()
    values = {
        cell: callbacks.explained(cell, from_engine(engine.get_value(*cell))) for cell in formulas
    }
    return {cell: 0.0 if v is None else v for cell, v in values.items()}, callbacks.results


def _engine_formulas(
    formula: CellFormula, text: str, callbacks: Callbacks
) -> Iterator[tuple[Address, str]]:
    area = formula.area
    if formula.kind == "plain":
        yield area.first, f"={text}"
        return
    number = len(callbacks.arrays)
    callbacks.arrays.append(area)
    for cell in area.cells():
        down, across = cell.row - area.top, cell.column - area.left
        part = f"={PART}({number},{down},{across},{area.first.a1})"
        yield cell, part if down or across else f"={KEEP}({number},{text})"


def _runs(cells: Mapping[Address, Any]) -> Iterator[tuple[Address, list[Any]]]:
    """Neighbouring cells of a row, by the first of them."""
    runs: list[tuple[Address, list[Any]]] = []
    following = None
    for cell, value in cells.items():
        if cell != following:
            runs.append((cell, []))
        runs[-1][1].append(value)
        following = (cell.sheet, cell.row, cell.column + 1)
    return iter(runs)


def _keep_dependents(
    contents: Contents, translations: Mapping[Address, Translation], kept: dict[Address, str]
) -> None:
    if not kept:
        return
    readers: dict[Area, list[Address]] = defaultdict(list)
    for cell, translation in translations.items():
        for area in translation.precedents:
            readers[area].append(cell)
    ranges = [area for area in readers if area.size > 1]
    top, left, bottom, right = np.array([area[1:] for area in ranges]).reshape(-1, 4).T
    sheets = np.array([area.sheet for area in ranges], dtype=str)
    on_sheet = {sheet: sheets == sheet for sheet in contents.sheets}
    pending = list(kept)
    for source in pending:
        area = contents.formulas[source].area
        overlaps = on_sheet[area.sheet] & (top <= area.bottom) & (bottom >= area.top)
        overlaps &= (left <= area.right) & (right >= area.left)
        touched = [ranges[index] for index in np.flatnonzero(overlaps)]
        for read in [*touched, *(cell.area for cell in area.cells())]:
            for cell in readers.pop(read, ()):
                if cell not in kept:
                    kept[cell] = f"it depends on {source}"
                    pending.append(cell)


def _failures(contents: Contents, values: Mapping[Address, Cell]) -> Iterator[tuple[Address, str]]:
    for first, formula in contents.formulas.items():
        for cell in formula.area.cells():
            if isinstance(value := values.get(cell), CellError) and value in _FAILURES:
                yield first, _FAILURES[value]


def _resized_spills(
    contents: Contents, arrays: Mapping[Address, Grid]
) -> Iterator[tuple[Address, Area]]:
    for cell, grid in arrays.items():
        formula = contents.formulas[cell]
        bottom, right = cell.row + len(grid) - 1, cell.column + len(grid[0]) - 1
        area = Area(*cell, bottom, right)
        if formula.kind == "spill" and area != formula.area:
            yield cell, area


def _is_blocked(contents: Contents, area: Area) -> bool:
    if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
        return True
    own = contents.formulas[area.first].area
    return any(
        (cell in contents.values or cell in contents.formulas) and not own.holds(cell)
        for cell in area.cells()
    )


def _resize(contents: Contents, area: Area) -> None:
    for cell in contents.formulas[area.first].area.cells():
        contents.values.pop(cell, None)
    contents.values |= dict.fromkeys(area.cells(), "")
    contents.resize({area.first: area})
