"""Evaluate every formula of a workbook, ours and the ordinary ones, with no spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlcredit.formulas.cached_values import Edits, Findings, Referee
from xlcredit.formulas.callbacks import KEEP, PART, SETTLE, Callbacks
from xlcredit.formulas.engine import CIRCULAR, UNSUPPORTED, PatchedEngine, from_engine, to_engine
from xlcredit.formulas.libraries import require_libraries
from xlcredit.formulas.scope import SHARED_SHEET, Scope
from xlcredit.formulas.syntax import Unevaluable
from xlcredit.formulas.translation import Translation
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
    whose size changed, and `arrays` the whole result of each array formula. `findings` is what
    came of comparing the results with the cached values.
    """

    values: dict[Address, Cell]
    kept: dict[Address, str]
    spills: dict[Address, Area]
    arrays: dict[Address, Grid]
    findings: Findings


def evaluate_contents(original: Contents, edits: Edits | None = None) -> Evaluation:
    require_libraries()
    contents = replace(original, values=dict(original.values), formulas=dict(original.formulas))
    kept: dict[Address, str] = {}
    spills: dict[Address, Area] = {}
    resizings = 0
    while True:
        referee = Referee(original, edits or Edits())
        values, arrays = _evaluate_once(contents, kept, referee)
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
    values = {**vacated, **values}
    return Evaluation(values, dict(sorted(kept.items())), spills, arrays, referee.findings)


def evaluate_alone(formula: str) -> tuple[Grid, str]:
    """The result of one formula that refers to no cell, and why it is unverified, if it is."""
    cell = Address("Sheet1", 1, 1)
    alone = CellFormula(formula.strip().removeprefix("="), cell.area, "array")
    contents = Contents({cell.sheet: ""}, formulas={cell: alone})
    try:
        if Translation(Scope(contents), alone).precedents:
            raise Unevaluable("it refers to cells. Write a range as an array, such as {1,2;3,4}")
    except Unevaluable as error:
        raise InputError(f"The formula cannot be evaluated: {error}.") from None
    evaluation = evaluate_contents(contents)
    if cell in evaluation.kept:
        raise InputError(f"The formula cannot be evaluated: {evaluation.kept[cell]}.")
    grid = evaluation.arrays.get(cell, [[None]])
    grid[0][0] = evaluation.values[cell]
    return grid, evaluation.findings.unverified.get(cell, "")


def _evaluate_once(
    contents: Contents, kept: dict[Address, str], referee: Referee
) -> tuple[dict[Address, Cell], dict[Address, Grid]]:
    scope = Scope(contents)
    translations: dict[Address, Translation] = {}
    for cell, formula in contents.formulas.items():
        try:
            if cell not in kept:
                translations[cell] = Translation(scope, formula)
        except Unevaluable as error:
            kept[cell] = str(error)
    _keep_dependents(contents, translations, kept)
    referee.trace_inputs(translations)
    callbacks = Callbacks(contents, scope.calls, translations, referee)
    formulas = {
        cell: text
        for first, translation in translations.items()
        if first not in kept
        for cell, text in _engine_formulas(contents.formulas[first], translation.text, callbacks)
    }
    patched = PatchedEngine(contents.date1904, callbacks.functions, callbacks.doubts)
    engine = patched.workbook
    for sheet in (*contents.sheets, SHARED_SHEET):
        engine.add_sheet(sheet)
    # From the last row up: the engine copies a sheet each time that it grows.
    for cell in sorted(contents.values.keys() - formulas.keys(), reverse=True):
        engine.set_value(*cell, to_engine(contents.values[cell]))
    for cell, text in (scope.shared | formulas).items():
        engine.set_formula(*cell, text)
    patched.evaluate()
    values = {
        cell: callbacks.explained(cell, from_engine(engine.get_value(*cell))) for cell in formulas
    }
    # A formula that the engine abandoned never came before the referee.
    for cell in translations.keys() - kept.keys() - referee.settled:
        if values[cell] != CIRCULAR:
            values[cell] = CellError(UNSUPPORTED)
    return {cell: 0.0 if v is None else v for cell, v in values.items()}, callbacks.results


def _engine_formulas(
    formula: CellFormula, text: str, callbacks: Callbacks
) -> Iterator[tuple[Address, str]]:
    area, number = formula.area, len(callbacks.formulas)
    callbacks.formulas.append(area)
    if formula.kind == "plain":
        yield area.first, f"={SETTLE}({number},{text})"
        return
    for cell in area.cells():
        down, across = cell.row - area.top, cell.column - area.left
        part = f"={PART}({number},{down},{across},{area.first.a1})"
        yield cell, part if down or across else f"={KEEP}({number},{text})"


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
