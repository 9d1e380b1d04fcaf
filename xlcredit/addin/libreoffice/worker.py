"""The process that does the extension's work: `python -m xlcredit.addin.libreoffice.worker`.

A request is a pickled name and arguments, and the reply a pickled refusal and result. It ends when
LibreOffice closes the pipe. Only built-in types travel, since the two Pythons differ.
"""

import os
import pickle
import struct
import sys
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

from xlcredit.addin.libreoffice import SERVICE
from xlcredit.addin.libreoffice.extension.pythonpath.xlcredit_calc.waiting import poll_briefly
from xlcredit_udfs.arguments import Argument, Text
from xlcredit_udfs.cells import Cell, CellError
from xlcredit_udfs.dates import DAY_ZERO_1900
from xlcredit_udfs.hosting import call_from_cell, failure_of, to_serial
from xlcredit_udfs.options import Options
from xlcredit_udfs.registry import all_functions

PROTOCOL = 4
_CALC_ERRORS = {
    "#NULL!": 521, "#DIV/0!": 532, "#VALUE!": 519, "#REF!": 524, "#NAME?": 525, "#NUM!": 503,
    "#N/A": 32767,
}  # fmt: skip
_ERROR_CODES = {number: code for code, number in _CALC_ERRORS.items()}
_QUIET_NAN = 0x7FF8 << 48

Day = tuple[int, int, int]


def call(name: str, values: Sequence[Any], day_zero: Day | None) -> Any:
    origin = date(*day_zero) if day_zero else DAY_ZERO_1900
    if (day_zero or tuple in map(type, values)) and name in all_functions():
        values = list(map(_argument, all_functions()[name].arguments, values))
    grid = call_from_cell(name, values, origin)
    return tuple([tuple(map(_to_calc, row)) for row in grid])


def rebound_formulas(formulas: Sequence[str], with_portable: bool = False) -> list[str]:
    from xlcredit.addin.formulas import rebound

    return [rebound(formula, f"{SERVICE}.", with_portable) for formula in formulas]


def restore_names(path: str) -> None:
    from xlcredit.addin.libreoffice.saved_files import restore_bare_names

    restore_bare_names(path)


def explain(formula: str, error: int, *surroundings: Any) -> str:
    from xlcredit.addin.libreoffice.reasons import reason_for

    return reason_for(formula, _ERROR_CODES.get(error, f"Err:{error}"), *surroundings)


def identity_names() -> list[str]:
    from xlcredit.jobs.calibration import IDENTITY

    return list(IDENTITY)


def inputs_of(identity: Mapping[str, Any]) -> list[str]:
    from xlcredit.jobs.calibration import names_to_read

    return names_to_read({name: cells_of(rows) for name, rows in identity.items()})


def calibrate(ranges: Mapping[str, Any], day_zero: Day) -> Any:
    """The writes, and the rows that failed as one text."""
    from xlcredit.addin.dialogs import summary_of
    from xlcredit.jobs.calibration import run_calibration

    calibration = run_calibration({name: cells_of(rows) for name, rows in ranges.items()})
    writes = {
        name: [[_to_calc(to_serial(cell, date(*day_zero))) for cell in row] for row in grid]
        for name, grid in calibration.writes
    }
    return writes, summary_of(calibration.problems)


def cells_of(rows: Sequence[Sequence[Any]]) -> list[list[Cell]]:
    """The extension sends an error as its number, and a date as its year, month and day."""

    def cell(value: Any) -> Cell:
        if type(value) is int:
            return CellError(_ERROR_CODES.get(value, "#VALUE!"))
        return date(*value) if isinstance(value, tuple) else None if value == "" else value

    return [list(map(cell, row)) for row in rows]


def _argument(argument: Argument, value: Any) -> Any:
    if isinstance(value, tuple):
        return [list(map(_from_calc, row)) for row in value]
    # Calc passes one empty cell as 0. Where 0 can mean nothing else, it is the empty cell.
    is_day = argument.takes_dates and not argument.broadcasts
    return [[None]] if value == 0 and (is_day or isinstance(argument, Options | Text)) else value


def _from_calc(cell: Any) -> Cell:
    if cell != cell:
        [bits] = struct.unpack("Q", struct.pack("d", cell))
        return CellError(_ERROR_CODES.get(bits & 0xFFFF, "#VALUE!"))
    return None if cell == "" else cell


def _to_calc(cell: Cell) -> Any:
    if type(cell) is float:
        return cell
    if isinstance(cell, CellError):
        # Calc holds an error as a NaN that carries its number.
        return struct.unpack("d", struct.pack("Q", _QUIET_NAN | _CALC_ERRORS.get(cell, 519)))[0]
    if isinstance(cell, str):
        return str(cell)
    return None if cell is None else float(cell)  # type: ignore[arg-type]


_REQUESTS: tuple[Callable[..., Any], ...] = (
    call, rebound_formulas, restore_names, explain, identity_names, inputs_of, calibrate,
)  # fmt: skip


def serve() -> None:
    handlers = {handler.__name__: handler for handler in _REQUESTS}
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Anything that a library prints must stay out of the replies.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while True:
        poll_briefly(sys.stdin)
        try:
            name, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            reply = "", handlers[name](*arguments)
        except Exception as error:
            reply = failure_of(name, error).reason, None
        replies.write(pickle.dumps(reply, PROTOCOL))
        replies.flush()


if __name__ == "__main__":
    serve()
