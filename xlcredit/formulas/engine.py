"""The formula engine, formualizer: its values and the functions that it knows."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from math import isfinite
from typing import Any

from xlcredit.formulas.function_kinds import argument_kind, names
from xlcredit.formulas.libraries import formualizer
from xlcredit.formulas.patches import PATCHED, patches
from xlcredit.formulas.patches.values import (
    ERROR_CODES,
    ERROR_KINDS,
    NOT_IMPLEMENTED,
    Failure,
    each,
    error,
    raise_first_error,
    rows_of,
    stretched,
)
from xlcredit.xlsx.addresses import Area
from xlcredit_udfs.cells import Cell, CellError, Grid

# Applies a built-in function to each cell; see `function_kinds`.
EACH = "XLCREDIT_EACH"
# The error of a built-in function that has failed, as a value; see `function_kinds.ABANDONING`.
ITS_ERROR = "XLCREDIT_ERROR"

# Not errors of a spreadsheet: the engine could not evaluate the formula.
CIRCULAR = "#CIRCULAR!"
UNSUPPORTED = "#UNSUPPORTED!"

# These depend on the machine, the window or the formulas' text, which the engine is not told.
_NEEDS_A_SPREADSHEET = names("CELL INFO FORMULATEXT ISFORMULA LAMBDA SHEET SHEETS")


def new_engine(date1904: bool = False) -> Any:
    """An engine as it comes, with none of our patches."""
    library = formualizer()
    settings = library.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if date1904 else "1900"
    engine = library.Workbook(
        config=library.WorkbookConfig(eval_config=settings, enable_changelog=False)
    )
    engine.set_temporal_egress("serial")
    return engine


class PatchedEngine:
    """An engine with our patches and `callbacks`.

    It would turn whatever they raise into #VALUE!, even Ctrl-C, so they are guarded. One that
    gives up adds UNSUPPORTED to `doubts`, where no IFERROR can hide it.
    """

    def __init__(
        self, date1904: bool, callbacks: Mapping[str, Callable[..., Any]], doubts: set[str]
    ) -> None:
        self.workbook = new_engine(date1904)
        self._doubts = doubts
        self._interruptions: list[BaseException] = []
        own = patches(date1904, doubts)
        own |= {EACH: partial(_for_each_cell, date1904), ITS_ERROR: partial(_its_error, date1904)}
        for name, function in {**own, **callbacks}.items():
            guarded = partial(self._guarded, function)
            self.workbook.register_function(name, guarded, min_args=1, allow_override_builtin=True)

    def evaluate(self) -> None:
        with _noting_ctrl_c(self._interruptions):
            self.workbook.evaluate_all()
        if self._interruptions:
            raise self._interruptions[0]

    def _guarded(self, function: Callable[..., Any], *values: Any) -> Any:
        if self._interruptions:
            return None
        try:
            return function(*values)
        except (KeyboardInterrupt, SystemExit, MemoryError) as interruption:
            self._interruptions.append(interruption)
            return None
        except BaseException:  # a panic in a library is no Exception
            self._doubts.add(UNSUPPORTED)
            return error(NOT_IMPLEMENTED)


@contextmanager
def _noting_ctrl_c(interruptions: list[BaseException]) -> Iterator[None]:
    """Python raises a pending Ctrl-C on entering a callback, before any `try` can catch it."""

    def note(*_: object) -> None:
        interruptions.append(KeyboardInterrupt())
        raise interruptions[-1]

    is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_default or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _its_error(date1904: bool, name: str, *values: Any) -> Any:
    try:
        raise_first_error(*values)
    except Failure as failure:
        return failure.value
    is_of_text = argument_kind(name, 0) == "t"
    result = None if is_of_text else _for_each_cell(date1904, name, *values)
    return result if isinstance(result, dict) else error("Value")


def _for_each_cell(date1904: bool, name: str, *values: Any) -> Any:
    """A built-in function applied to each cell of its arguments, on an engine of its own."""
    grids = [rows_of(value) for value in values]
    single = [argument_kind(name, index) != "r" for index in range(len(grids))]
    spread = [grid for index, grid in enumerate(grids) if single[index]] or [[[None]]]
    rows, columns = range(max(map(len, spread))), range(max(len(grid[0]) for grid in spread))
    engine = new_engine(date1904)
    arguments = []
    for index, grid in enumerate(grids):
        sheet = f"argument_{index}"
        if single[index]:
            grid = [[stretched(grid, row, column) for column in columns] for row in rows]
        engine.add_sheet(sheet)
        engine.set_values_batch(sheet, 1, 1, grid)
        whole = Area(sheet, 1, 1, len(grid), len(grid[0]))
        arguments.append(f"{sheet}!{'{0}' if single[index] else whole.a1}")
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
    if name in PATCHED:
        return True
    engine = formualizer().Workbook()
    try:
        engine.register_function(name, lambda: None)
    except Exception:  # it refuses to shadow a function of its own
        return True
    return False


def from_engine(value: Any) -> Cell:
    if isinstance(value, dict):
        kind = value.get("kind", "")
        code = ERROR_CODES.get(kind, CIRCULAR if kind == "Circ" else UNSUPPORTED)
        return CellError(code, value.get("message") or "")
    if type(value) in (int, float):
        return value + 0.0 if isfinite(value) else CellError("#NUM!")
    return value


def grid_from_engine(value: Any) -> Grid:
    return each(from_engine, rows_of(value))


def to_engine(cell: Cell) -> Any:
    if isinstance(cell, CellError):
        unevaluated = cell in (CIRCULAR, UNSUPPORTED)
        return error(
            NOT_IMPLEMENTED if unevaluated else ERROR_KINDS.get(cell, "Value"), cell.reason
        )
    return cell
