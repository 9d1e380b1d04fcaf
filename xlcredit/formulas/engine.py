"""The formula engine, formualizer: its values and the functions that it knows."""

from functools import cache, partial
from math import isfinite
from typing import Any

import formualizer

from xlcredit.formulas.engine_gaps import EACH, STAND_INS, each, error, rows_of, stretched
from xlcredit.formulas.function_kinds import single_positions
from xlcredit.xlsx.addresses import Area
from xlcredit_udfs.cells import Cell, CellError, Grid

_KINDS = {
    "#NULL!": "Null", "#DIV/0!": "Div", "#VALUE!": "Value", "#REF!": "Ref", "#NAME?": "Name",
    "#NUM!": "Num", "#N/A": "Na", "#SPILL!": "Spill", "#CALC!": "Calc",
}  # fmt: skip
_CODES = {kind: code for code, kind in _KINDS.items()}

# Not errors of a spreadsheet: the engine could not evaluate the formula.
CIRCULAR = "#CIRCULAR!"
UNSUPPORTED = "#UNSUPPORTED!"

# These depend on the machine, the window or which rows are hidden, which the engine is not told.
_NEEDS_A_SPREADSHEET = {
    "CELL",
    "INFO",
    "SUBTOTAL",
    "AGGREGATE",
    "FORMULATEXT",
    "ISFORMULA",
    "LAMBDA",
}


def new_engine(date1904: bool = False) -> formualizer.Workbook:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if date1904 else "1900"
    engine = formualizer.Workbook(
        config=formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
    )
    engine.set_temporal_egress("serial")
    for name, function in {**STAND_INS, EACH: partial(_for_each_cell, date1904)}.items():
        engine.register_function(name, function, min_args=1, allow_override_builtin=True)
    return engine


def _for_each_cell(date1904: bool, name: str, *values: Any) -> Any:
    """A built-in function applied to each cell of its arguments, on an engine of its own."""
    grids, positions = [rows_of(value) for value in values], single_positions(name)
    spread = [grid for index, grid in enumerate(grids) if index in positions]
    rows, columns = range(max(map(len, spread))), range(max(len(grid[0]) for grid in spread))
    engine = new_engine(date1904)
    arguments = []
    for index, grid in enumerate(grids):
        sheet = f"argument_{index}"
        if index in positions:
            grid = [[stretched(grid, row, column) for column in columns] for row in rows]
        engine.add_sheet(sheet)
        engine.set_values_batch(sheet, 1, 1, grid)
        whole = Area(sheet, 1, 1, len(grid), len(grid[0]))
        arguments.append(f"{sheet}!{'{0}' if index in positions else whole.a1}")
    formula = f"=@({name}({','.join(arguments)}))"
    cells = Area("result", 1, 1, len(rows), len(columns)).rows()
    engine.add_sheet("result")
    engine.set_formulas_batch("result", 1, 1, each(lambda cell: formula.format(cell.a1), cells))
    engine.evaluate_all()
    result = each(lambda cell: engine.get_value(*cell), cells)
    return result if len(rows) * len(columns) > 1 else result[0][0]


@cache
def is_built_in(name: str) -> bool:
    if name in _NEEDS_A_SPREADSHEET:
        return False
    if name in STAND_INS:
        return True
    engine = formualizer.Workbook()
    try:
        engine.register_function(name, lambda: None)
    except Exception:  # it refuses to shadow a function of its own
        return True
    return False


def from_engine(value: Any) -> Cell:
    if isinstance(value, dict):
        kind = value.get("kind", "")
        code = _CODES.get(kind, CIRCULAR if kind == "Circ" else UNSUPPORTED)
        return CellError(code, value.get("message") or "")
    if type(value) in (int, float):
        return value + 0.0 if isfinite(value) else CellError("#NUM!")
    return value


def grid_from_engine(value: Any) -> Grid:
    return each(from_engine, rows_of(value))


def to_engine(cell: Cell) -> Any:
    if isinstance(cell, CellError):
        return error(_KINDS.get(cell, "Value"), cell.reason)
    return cell
