"""The formula engine, formualizer: its values, the functions that it knows, and its gaps."""

from collections.abc import Callable
from functools import cache, partial
from math import isfinite
from typing import Any

import formualizer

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
_NEEDS_A_SPREADSHEET = {"CELL", "INFO", "SUBTOTAL", "AGGREGATE", "FORMULATEXT", "ISFORMULA"}

# The engine applies these to a range as a whole, where a spreadsheet tests each cell.
_CELL_TESTS: dict[str, Callable[[Any], bool]] = {
    "ISNUMBER": lambda value: type(value) in (float, int),
    "ISTEXT": lambda value: isinstance(value, str),
    "ISNONTEXT": lambda value: not isinstance(value, str),
    "ISLOGICAL": lambda value: isinstance(value, bool),
    "ISBLANK": lambda value: value is None,
    "ISERROR": lambda value: isinstance(value, dict),
    "ISNA": lambda value: isinstance(value, dict) and value["kind"] == "Na",
    "ISERR": lambda value: isinstance(value, dict) and value["kind"] != "Na",
}


def new_engine(date1904: bool = False) -> formualizer.Workbook:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if date1904 else "1900"
    engine = formualizer.Workbook(
        config=formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
    )
    engine.set_temporal_egress("serial")
    for name, test in _CELL_TESTS.items():
        engine.register_function(
            name, partial(each, test), min_args=1, max_args=1, allow_override_builtin=True
        )
    return engine


@cache
def is_built_in(name: str) -> bool:
    if name in _NEEDS_A_SPREADSHEET:
        return False
    engine = formualizer.Workbook()
    try:
        engine.register_function(name, lambda: None)
    except Exception:  # it refuses to shadow a function of its own
        return True
    return False


def each(convert: Callable[[Any], Any], value: Any) -> Any:
    """`convert` applied to one value, or to every cell of a grid."""
    if isinstance(value, list):
        return [[convert(cell) for cell in row] for row in value]
    return convert(value)


def from_engine(value: Any) -> Cell:
    if isinstance(value, dict):
        kind = value.get("kind", "")
        code = _CODES.get(kind, CIRCULAR if kind == "Circ" else UNSUPPORTED)
        return CellError(code, value.get("message") or "")
    if type(value) in (int, float):
        return value + 0.0 if isfinite(value) else CellError("#NUM!")
    return value


def grid_from_engine(value: Any) -> Grid:
    return each(from_engine, value if isinstance(value, list) else [[value]])


def to_engine(cell: Cell) -> Any:
    if isinstance(cell, CellError):
        return {"type": "Error", "kind": _KINDS.get(cell, "Value"), "message": cell.reason}
    return cell
