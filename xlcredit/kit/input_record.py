"""The hidden sheet by which a template notices that its inputs have changed since Calibrate.

Calibrate copies each range that it reads here, and writes its report here. The status cell is a
formula that shows the report only while every input still equals its copy.
"""

from collections.abc import Sequence
from typing import Any

from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from xlcredit.kit.names import Names
from xlcredit.macros import ERROR_IN_COPY, REPORT, STATUS, copy_name
from xlcredit.xlsx.addresses import Area

SHEET = "Last calibration"
OUT_OF_DATE = "OUT OF DATE"
# A copy leaves room for the rows and columns that the analyst may insert.
_SPARE_ROWS, _SPARE_COLUMNS = 60, 10
_FIRST_CHECK = 3
# Smaller numbers are no dates.
_FIRST_DATE = 10000


def add_input_record(workbook: Any, names: Names, inputs: Sequence[str]) -> None:
    sheet = workbook.create_sheet(SHEET)
    sheet.sheet_state = "hidden"
    sheet["A1"] = "Written by Calibrate: its report, and a copy of each input that it read."
    sheet["A2"], sheet["B2"] = "Report", "Not calibrated yet."
    _name(workbook, REPORT, Area(SHEET, 2, 2, 2, 2))
    top = _FIRST_CHECK + len(inputs) + 1
    for row, name in enumerate(inputs, _FIRST_CHECK):
        area = names.areas[name]
        copy = _room_for(area, top)
        _name(workbook, copy_name(name), copy)
        sheet[f"A{row}"] = sheet[f"A{top}"] = name
        sheet[f"B{row}"] = ArrayFormula(f"B{row}", _check(name, copy, _has_dates(workbook, area)))
        top = copy.bottom + 2
    status = names.areas[STATUS]
    workbook[status.sheet][status.a1] = _status(len(inputs))


def _room_for(area: Area, top: int) -> Area:
    rows, columns = area.shape
    rows += _SPARE_ROWS if rows > 1 else 0
    columns += _SPARE_COLUMNS if columns > 1 else 0
    return Area(SHEET, top, 2, top + rows - 1, columns + 1)


def _name(workbook: Any, name: str, area: Area) -> None:
    workbook.defined_names[name] = DefinedName(name, attr_text=area.absolute, hidden=True)


def _has_dates(workbook: Any, area: Area) -> bool:
    sheet = workbook[area.sheet]
    return any("yy" in sheet.cell(cell.row, cell.column).number_format for cell in area.cells())


def _check(name: str, copy: Area, has_dates: bool) -> str:
    """A formula that gives "same", "changed" or "too large"."""
    room = copy.absolute.rpartition("!")[2]
    old = room if copy.size == 1 else f"OFFSET({room},0,0,ROWS({name}),COLUMNS({name}))"
    unequal = f"({name}<>{old})"
    if has_dates:
        # A macro is given a date without its time of day.
        unequal += f"*IFERROR(1-({old}>{_FIRST_DATE})*(INT({name})={old}),1)"
    # An empty cell equals 0, so emptiness is compared apart.
    differing = f'SUM(IFERROR({unequal}+(({name}="")<>({old}="")),1*({old}<>"{ERROR_IN_COPY}")))'
    deleted = "" if copy.size == 1 else f'+SUM(1*({room}<>""))-SUM(1*({old}<>""))'
    too_large = f"OR(ROWS({name})>ROWS({room}),COLUMNS({name})>COLUMNS({room}))"
    verdict = f'IF({differing}{deleted}>0,"changed","same")'
    return f'=IFERROR(IF({too_large},"too large",{verdict}),"changed")'


def _status(count: int) -> str:
    last = _FIRST_CHECK + max(count, 1) - 1
    inputs, checks = (Area(SHEET, _FIRST_CHECK, at, last, at).absolute for at in (1, 2))

    def first(verdict: str) -> str:
        return f'INDEX({inputs},MATCH("{verdict}",{checks},0))'

    changed = (
        f'"{OUT_OF_DATE}: the inputs have changed since the last calibration (see the range "'
        f'&{first("changed")}&"). Press Calibrate."'
    )
    unwatched = (
        f'" The range "&{first("too large")}&" has grown too large to be watched for changes."'
    )
    report = Area(SHEET, 2, 2, 2, 2).absolute
    return f'=IFERROR({changed},{report}&IFERROR({unwatched},""))'
