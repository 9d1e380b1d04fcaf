"""The Python half of the ribbon's buttons.

Each reply is a flat list for VBA. Its first item is the reason for a refusal, or empty text.
"""

from collections.abc import Callable, Sequence
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any

from xlcredit.addin.checks import failures
from xlcredit.addin.dialogs import summary_of
from xlcredit.addin.excel.doctor import examine
from xlcredit.addin.formulas import rebound
from xlcredit.jobs.calibration import names_to_read, run_calibration
from xlcredit.jobs.template_files import write_templates
from xlcredit_engine import __version__
from xlcredit_udfs.dates import day_zero_of
from xlcredit_udfs.hosting import failure_of, to_serial
from xlcredit_udfs.registry import all_functions
from xlcredit_udfs.xlwings_glue import exposed, flattened, from_excel

MACROS: dict[str, Callable[..., list[list[Any]]]] = {}


def _macro(function: Callable[..., list[Any]]) -> Callable[..., list[list[Any]]]:
    @wraps(function)
    def reply(*values: Any) -> list[list[Any]]:
        try:
            return [["", *function(*map(from_excel, values))]]
        except Exception as error:
            # Two items, because xlwings hands over a list of one as a bare value.
            return [[failure_of(function.__name__, error).reason, ""]]

    MACROS[function.__name__] = exposed(reply)
    return MACROS[function.__name__]


@_macro
def inputs_of(date1904: bool, *names_and_values: Any) -> list[Any]:
    return names_to_read(_ranges(names_and_values))


@_macro
def calibrate(date1904: bool, *names_and_values: Any) -> list[Any]:
    """The status, the rows that failed, then each write's name, rows, columns and cells."""
    calibration = run_calibration(_ranges(names_and_values))
    reply = [calibration.status, summary_of(calibration.problems)]
    for name, grid in calibration.writes:
        serials = [[to_serial(cell, day_zero_of(date1904)) for cell in row] for row in grid]
        reply += [name, *flattened(serials)]
    return reply


@_macro
def fit(answer: str, cells: Any) -> list[Any]:
    model, _, options = answer.partition(";")
    table = all_functions()["CREDIT_FIT_TABLE"](model, cells, options.strip() or None)
    # The new sheet has no formats, so a serial number would not look like a date.
    return flattened([[str(c) if isinstance(c, date) else c for c in row] for row in table])


@_macro
def repaired(formulas: Sequence[str], with_portable: bool = False) -> list[Any]:
    """Each formula with bare names, or empty text if it calls none of our functions."""
    return [rebound(formula, with_portable=with_portable) for formula in formulas]


@_macro
def template_file(name: str, folder: str) -> list[Any]:
    return [str(path) for path in write_templates(Path(folder, "xlcredit-new"), [name], force=True)]


@_macro
def check(addin: str) -> list[Any]:
    problems = [f"{c.subject}: {c.finding}\n{c.remedy}" for c in failures(examine(Path(addin)))]
    findings = "\n\n".join(problems) or "Every check passed."
    return [f"Excel reaches xlcredit {__version__}.\n\n{findings}"]


def _ranges(names_and_values: Sequence[Any]) -> dict[str, Any]:
    pairs = zip(names_and_values[::2], names_and_values[1::2], strict=True)
    return {name: value for name, value in pairs if value is not None}
