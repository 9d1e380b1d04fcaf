"""The points behind scatter charts whose ranges have blank rows.

A chart draws a formula's "" as zero, and the usual cure, NA(), fills a sheet with errors. So such
a series is drawn from a hidden sheet on which a blank row repeats the last real point.
"""

from collections.abc import Sequence
from typing import Any

from openpyxl.worksheet.formula import ArrayFormula

from xlcredit.kit.names import Names
from xlcredit.xlsx.addresses import Area, column_letters

SHEET = "Chart data"
_FIRST_POINT = 4


class ChartData:
    def __init__(self, workbook: Any, names: Names) -> None:
        self._workbook, self._names = workbook, names
        self._columns = 0
        self._made: dict[tuple[Any, ...], tuple[Area, Area]] = {}

    def area(self, source: str | Area) -> Area:
        return self._names.select(source) if isinstance(source, str) else source

    def has_blank_formulas(self, area: Area) -> bool:
        sheet = self._workbook[area.sheet]
        cells = (sheet.cell(cell.row, cell.column) for cell in area.cells())
        return any(
            cell.data_type == "f" and '""' in getattr(cell.value, "text", cell.value)
            for cell in cells
        )

    def points(
        self, sources: Sequence[tuple[str | Area, str | Area]], log_x: bool, log_y: bool
    ) -> list[tuple[Area, Area]]:
        """The ranges to draw for the x and y of each series of one chart."""
        drawn: list[tuple[Area, Area]] = []
        for x, y in ((self.area(x), self.area(y)) for x, y in sources):
            if x.size != y.size:
                raise ValueError(f"{x.absolute} and {y.absolute} differ in length")
            if log_x or log_y or self.has_blank_formulas(x) or self.has_blank_formulas(y):
                # A series with no point at all hides behind the chart's first point.
                spare = [area.first.area.absolute for area in drawn[0]] if drawn else []
                # Several charts may draw the same series.
                key = x, y, log_x, log_y, *spare
                if key not in self._made:
                    self._made[key] = self._without_blanks(x, y, (log_x, log_y), spare)
                x, y = self._made[key]
            drawn.append((x, y))
        return drawn

    def _without_blanks(
        self, x: Area, y: Area, logs: tuple[bool, bool], spare: list[str]
    ) -> tuple[Area, Area]:
        sheet = self._sheet()
        same_way = (x.shape[0] == 1) == (y.shape[0] == 1)
        whole = [x.absolute, y.absolute if same_way else f"TRANSPOSE({y.absolute})"]
        first = f"MATCH(1,{_drawable(whole, logs)},0)"
        drawn = []
        for side, source in enumerate((x, y)):
            self._columns += 1
            letters = column_letters(self._columns)
            sheet[f"{letters}2"] = f"{source.sheet} {source.a1}"
            otherwise = spare[side] if spare else int(logs[side])
            seed = f"{letters}{_FIRST_POINT - 1}"
            found = ArrayFormula(seed, f"=IFERROR(INDEX({source.absolute},{first}),{otherwise})")
            # LibreOffice cannot MATCH in a single value, and a lone point has none to fall back on.
            sheet[seed] = found if source.size > 1 else f"={otherwise}"
            for index in range(1, source.size + 1):
                row = _FIRST_POINT + index - 1
                # INDEX, unlike a plain reference, survives the deletion of a row.
                point = [f"INDEX({area.absolute},{index})" for area in (x, y)]
                test = f"COUNT({','.join(point)})=2"
                if any(logs):
                    test = f"IFERROR({_drawable(point, logs)},0)"
                sheet[f"{letters}{row}"] = f"=IF({test},{point[side]},{letters}{row - 1})"
            last = _FIRST_POINT + source.size - 1
            drawn.append(Area(SHEET, _FIRST_POINT, self._columns, last, self._columns))
        return drawn[0], drawn[1]

    def _sheet(self) -> Any:
        if SHEET not in self._workbook:
            sheet = self._workbook.create_sheet(SHEET)
            sheet.sheet_state = "hidden"
            sheet["A1"] = "The charts' points. A blank row repeats the point before it."
        return self._workbook[SHEET]


def _drawable(point: Sequence[str], logs: tuple[bool, bool]) -> str:
    return "*".join(
        f"ISNUMBER({value})*({value}>0)" if log else f"ISNUMBER({value})"
        for value, log in zip(point, logs, strict=True)
    )
