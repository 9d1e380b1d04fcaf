"""Binary (.xlsb) and OpenDocument (.ods) workbooks, through calamine."""

import zipfile
from datetime import date
from typing import Any

from xlcredit.files.atomic import PathLike
from xlcredit.files.limits import check_cells
from xlcredit_udfs.cells import Cell, Grid

_BLOCK = 2**20
_PERCENTAGE = b'value-type="percentage"'


class OtherBook:
    """Calamine gives no number formats, so a cell that shows 4.5% is a plain 0.045."""

    dates_from_1904 = False

    def __init__(self, path: PathLike, file: Any) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._path = path
        self.sees_formats = not _may_have_percentages(path)
        self._book = CalamineWorkbook.from_filelike(file)
        sheets = [
            each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet
        ]
        self.sheets = [each.name for each in sheets]
        self.hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}

    def reference(self, name: str) -> str | None:
        return None

    def grid(self, sheet: str) -> Grid:
        source = self._book.get_sheet_by_name(sheet)
        bottom, right = source.end or (0, 0)
        check_cells(self._path, bottom + 1, right + 1)
        return [list(map(_cell, row)) for row in source.to_python(skip_empty_area=False)]


def _cell(value: Any) -> Cell:
    if isinstance(value, bool | str | date):
        return None if value == "" else value
    return float(value) if isinstance(value, int | float) else str(value)


def _may_have_percentages(path: PathLike) -> bool:
    """An .ods file marks each such cell, so one that has none can be taken at its word."""
    with zipfile.ZipFile(path) as archive:
        if "content.xml" not in archive.namelist():
            return True
        with archive.open("content.xml") as content:
            tail = b""
            while block := content.read(_BLOCK):
                if _PERCENTAGE in tail + block:
                    return True
                tail = block[-len(_PERCENTAGE) :]
    return False
