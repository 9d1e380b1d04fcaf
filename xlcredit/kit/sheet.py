"""A sheet as a sequence of blocks: notes, fields, tables, grids and charts."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from xlcredit.kit.canvas import Canvas
from xlcredit.kit.charts import Chart
from xlcredit.kit.entries import Array, Entry, Formula, Live
from xlcredit.kit.filling import Filler, can_be_blank, length_of
from xlcredit.kit.style import TEXT
from xlcredit.macros import STATUS
from xlcredit.xlsx.addresses import Address, Area

_FIRST_ROW, _FIRST_COLUMN = 4, 2
_GAP_WIDTH = 3.0
_HEADER_LINE_POINTS = 13.5


class Sheet:
    """Blocks stack downwards. `beside` starts a new stack on the right, and `below` a new band.

    Each block takes a title, which may be empty, and returns the area of its values. `worksheet`
    is the openpyxl sheet, for what the kit does not do.
    """

    def __init__(self, worksheet: Any, filler: Filler, title: str, subtitle: str) -> None:
        self.worksheet = worksheet
        self.canvas = Canvas(worksheet)
        self.charts: list[tuple[Chart, Area]] = []
        self._filler = filler
        self._band_top = self._row = _FIRST_ROW
        self._column = _FIRST_COLUMN
        self._gaps: set[int] = set()
        self._headers: list[tuple[str, Area]] = []
        self.canvas.put(self._area(1, _FIRST_COLUMN), title, "title", TEXT)
        self.canvas.put(self._area(2, _FIRST_COLUMN), subtitle, "note", TEXT)
        self.canvas.heighten(1, 28)
        overflow = max(len(title) * 1.6, len(subtitle) * 0.85) / self.canvas.width(2, 2)
        self._blocks = [self._area(1, _FIRST_COLUMN, 2, int(overflow) + 1)]
        worksheet.freeze_panes = "A3"

    def beside(self) -> None:
        """Go to the top of this band, right of everything in it."""
        gap = max(block.right for block in self._blocks if block.top >= self._band_top) + 1
        self._gaps.add(gap)
        self._row, self._column = self._band_top, gap + 1

    def below(self) -> None:
        """Go to the left margin, under everything so far."""
        self._band_top = self._row = max(block.bottom for block in self._blocks) + 2
        self._column = _FIRST_COLUMN

    def note(self, text: str, *, columns: int = 8, title: str = "", gap: bool = True) -> None:
        """A paragraph, wrapped over `columns` columns, and an empty row if `gap`."""
        top = self._begin(title)
        lines = self.canvas.lines(text, self._column, self._column + columns - 1)
        area = self._area(top, self._column, lines, columns)
        self.canvas.put(area, text, "note", TEXT, wrap=True)
        self._end(area)
        self._row -= not gap

    def status(self, *, columns: int = 8, rows: int = 2) -> None:
        """The macro's report, or a warning if an input has changed since. A macro needs one."""
        area = self._area(self._begin("Calibration"), self._column, rows, columns)
        self.canvas.put(area, "Not calibrated yet.", "result", TEXT, wrap=True)
        self._filler.names.add(STATUS, area.first.area)
        self._end(area)

    def fields(
        self, title: str, *entries: Entry, label_columns: int = 2, value_columns: int = 1
    ) -> Area:
        """Single values, a row each: the label, the value and its note."""
        top, column = self._begin(title), self._column + label_columns
        right = column + value_columns - 1
        for row, entry in enumerate(entries, top):
            label = self._area(row, self._column, 1, label_columns)
            self._header(entry.label, label, TEXT, "label")
            self.canvas.widen(column, entry.width)
            self._filler.fill(self.canvas, entry, self._area(row, column), "field")
            if value_columns > 1:
                self.worksheet.merge_cells(self._area(row, column, 1, value_columns).a1)
            if entry.note:
                self.canvas.put(self._area(row, right + 1), f"  {entry.note}", "note", TEXT)
        longest = max(len(entry.note) for entry in entries)
        notes = int(longest * 0.9 / self.canvas.width(right + 1, right + 1)) + bool(longest)
        self._end(self._area(top, self._column, len(entries), right + notes - self._column + 1))
        return self._area(top, column, len(entries))

    def table(
        self,
        title: str,
        *entries: Entry,
        rows: int = 0,
        name: str = "",
        across: bool = False,
        label_columns: int = 2,
        freeze: bool = False,
    ) -> Area:
        """A column per entry, or a row per entry if `across`. `rows` counts the spare ones too.

        `name` covers the headers and the values, as a function that reads a table wants them.
        """
        length = max(rows, *map(length_of, entries))
        top, left = self._begin(title), self._column
        if across:
            heads = [self._area(top + i, left, 1, label_columns) for i in range(len(entries))]
            areas = [self._area(head.top, head.right + 1, 1, length) for head in heads]
        else:
            top += self._groups(entries, top)
            heads = [self._area(top, left + i) for i in range(len(entries))]
            areas = [self._area(top + 1, head.left, length) for head in heads]
        key = self._filler.key(areas[0]) if can_be_blank(entries[0], length) else ""
        for entry, head, area in zip(entries, heads, areas, strict=True):
            is_first = entry is entries[0]
            if across:
                self._header(entry.label, head, TEXT, "header" if is_first else "label")
            else:
                self._header(entry.label, head, entry.format)
            self.canvas.widen(head.left, entry.width)
            role = "header" if across and is_first and entry.role in ("label", "formula") else ""
            self._filler.fill(self.canvas, entry, area, "table", "" if is_first else key, role)
        whole = areas[-1]._replace(top=top, left=left)
        self._filler.names.add(name, whole)
        if freeze:
            self.worksheet.freeze_panes = f"A{top + 1}"
        self._end(whole)
        return whole._replace(top=areas[0].top, left=areas[0].left)

    def grid(
        self,
        title: str,
        row_heads: Entry,
        column_heads: Entry,
        body: Entry,
        *,
        rows: int = 0,
        columns: int = 0,
        name: str = "",
    ) -> Area:
        """A matrix. The column heads' label stands above them; `name` covers heads and body."""
        rows, columns = max(rows, length_of(row_heads)), max(columns, length_of(column_heads))
        top, left = self._begin(title), self._column
        if column_heads.label:
            banner = self._area(top, left + 1, 1, columns)
            self.canvas.put(banner, column_heads.label, "group", align="center")
            top += 1
        self._header(row_heads.label, self._area(top, left), row_heads.format)
        down, along = self._area(top + 1, left, rows), self._area(top, left + 1, 1, columns)
        self._filler.fill(self.canvas, row_heads, down, "table")
        role = "" if column_heads.role == "input" else "header"
        self._filler.fill(self.canvas, column_heads, along, "table", role=role)
        keys = [
            self._filler.key(area)
            for heads, area in ((row_heads, down), (column_heads, along))
            if can_be_blank(heads, area.size)
        ]
        area = self._area(top + 1, left + 1, rows, columns)
        self._filler.fill(self.canvas, body, area, "grid", " ".join(keys))
        self.canvas.widen(left, row_heads.width)
        for column in range(area.left, area.right + 1):
            self.canvas.widen(column, body.width)
        whole = area._replace(top=top, left=left)
        self._filler.names.add(name, whole)
        self._end(whole)
        return area

    def array(
        self, title: str, formula: str, *, rows: int, formats: Sequence[str], name: str = ""
    ) -> Area:
        """The table that one function returns: `rows` rows with its header, a format per column."""
        area = self._area(self._begin(title), self._column, rows, len(formats))
        self._filler.fill(self.canvas, Array("", name, formula), area, "grid")
        for cell in area.cells():
            role = "header" if cell.row == area.top else "formula"
            self.canvas.put(cell.area, None, role, formats[cell.column - area.left])
        self._end(area)
        return area

    def chart(self, chart: Chart, *, columns: int = 7, rows: int = 20) -> None:
        area = self._area(self._row, self._column, rows, columns)
        self.charts.append((chart, area))
        self._end(area)

    def finish(self, footer: str) -> None:
        rows = self.worksheet.iter_rows(min_row=_FIRST_ROW) if self._gaps else ()
        in_use = {cell.column for row in rows for cell in row if cell.has_style}
        under_charts = {c for _, a in self.charts for c in range(a.left, a.right + 1)}
        for gap in self._gaps - in_use - under_charts:
            self.canvas.widen(gap, _GAP_WIDTH)
        for text, area in self._headers:
            lines = self.canvas.lines(text, area.left, area.right)
            self.canvas.heighten(area.top, lines * _HEADER_LINE_POINTS + 1.5)
        self.canvas.finish(self._blocks, footer)

    def _area(self, top: int, left: int, rows: int = 1, columns: int = 1) -> Area:
        first = Address(self.worksheet.title, top, left)
        return Area(*first, top + rows - 1, left + columns - 1)

    def _begin(self, title: str) -> int:
        if title:
            self.canvas.put(self._area(self._row, self._column), title, "heading", TEXT)
        return self._row + bool(title)

    def _end(self, area: Area) -> None:
        self._blocks.append(area._replace(top=self._row))
        self._row = area.bottom + 2

    def _header(self, text: str, area: Area, format: str, role: str = "header") -> None:
        if isinstance(text, Live):
            self._filler.fill(self.canvas, Formula("", "", text), area.first.area, "field")
            text = ""
        align = "center" if role == "group" else "left" if format == TEXT else "right"
        self.canvas.put(area, text, role, align=align, wrap=True)
        self._headers.append((text, area))

    def _groups(self, entries: Sequence[Entry], row: int) -> int:
        """Write the headers above groups of columns, and return how many rows they took."""
        column = self._column
        for group, members in groupby(entry.group for entry in entries):
            area = self._area(row, column, 1, len(list(members)))
            if group:
                self._header(group, area, TEXT, "group")
            column = area.right + 1
        return any(entry.group for entry in entries)
