"""One worksheet's cells, widths and print set-up, below the level of blocks."""

import textwrap
from collections.abc import Sequence
from datetime import date
from math import isfinite
from typing import Any

import numpy as np
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.worksheet.pagebreak import Break

from xlcredit.kit.style import (
    COLUMN_WIDTH,
    DATE,
    GENERAL,
    POINTS_PER_CHARACTER,
    ROW_POINTS,
    dress,
)
from xlcredit.xlsx.addresses import Area, column_letters

_MARGIN_WIDTH = 2.0
# The printable part of A4, in points.
_SHORT_SIDE, _LONG_SIDE = 500.0, 740.0


class Canvas:
    def __init__(self, worksheet: Any) -> None:
        self.worksheet = worksheet
        self._widths: dict[int, float] = {1: _MARGIN_WIDTH}
        self._heights: dict[int, float] = {}

    def put(self, area: Area, value: Any, role: str, format: str = GENERAL, **placing: Any) -> None:
        """A constant in one cell, or in merged cells. Text is never taken for a formula."""
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not isfinite(value):
            value = None
        if isinstance(value, date) and format == GENERAL:
            format = DATE
        cell = self.worksheet.cell(area.top, area.left)
        if isinstance(value, str) and value:
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
            cell.data_type = "s"
        elif not isinstance(value, str):
            cell.value = value
        dress(cell, role, format, **placing)
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
        if area.size > 1:
            self.worksheet.merge_cells(area.a1)

    def widen(self, column: int, width: float) -> None:
        if width:
            self._widths[column] = max(width, self._widths.get(column, 0))

    def heighten(self, row: int, points: float) -> None:
        self._heights[row] = max(points, self._heights.get(row, ROW_POINTS))

    def width(self, left: int, right: int) -> float:
        return sum(self._widths.get(column, COLUMN_WIDTH) for column in range(left, right + 1))

    def lines(self, text: str, left: int, right: int) -> int:
        """How many lines `text` needs between two columns."""
        characters = max(int(self.width(left, right) * 1.2) - 1, 1)
        return sum(len(textwrap.wrap(part, characters)) or 1 for part in text.split("\n"))

    def finish(self, blocks: Sequence[Area], footer: str) -> None:
        sheet = self.worksheet
        bottom, right = max(b.bottom for b in blocks), max(b.right for b in blocks)
        for column in range(1, right + 1):
            sheet.column_dimensions[column_letters(column)].width = self.width(column, column)
        for row, points in self._heights.items():
            sheet.row_dimensions[row].height = points
        sheet.sheet_format.defaultRowHeight = ROW_POINTS
        sheet.sheet_format.customHeight = True
        sheet.sheet_view.showGridLines = False
        sheet.print_area = Area("", 1, 1, bottom, right).a1
        sheet.oddFooter.left.text = footer.replace("&", "&&")
        sheet.oddFooter.right.text = "&A, page &P of &N"
        margins = sheet.page_margins
        margins.left = margins.right = margins.top = 0.5
        margins.bottom, margins.footer = 0.7, 0.3
        self._paginate(blocks, bottom, self.width(1, right) * POINTS_PER_CHARACTER)

    def _paginate(self, blocks: Sequence[Area], bottom: int, width: float) -> None:
        sheet = self.worksheet
        tops = np.cumsum([0, *(self._heights.get(row + 1, ROW_POINTS) for row in range(bottom))])
        landscape = width > min(tops[-1], 2 * _SHORT_SIDE)
        across, down = (_LONG_SIDE, _SHORT_SIDE) if landscape else (_SHORT_SIDE, _LONG_SIDE)
        page = down * max(width / across, 1)
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth = 1
        sheet.page_setup.fitToHeight = int(tops[-1] < 1.35 * page)
        if sheet.page_setup.fitToHeight:
            return
        # Break between blocks, so that no chart is cut in two.
        inside = {row for block in blocks for row in range(block.top, block.bottom)}
        start = last_gap = 0
        for row in range(1, bottom + 1):
            if tops[row] - tops[start] > page and last_gap > start:
                sheet.row_breaks.append(Break(id=last_gap))
                start = last_gap
            if row not in inside and tops[row] - tops[start] > page / 3:
                last_gap = row
