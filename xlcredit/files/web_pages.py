"""Tables in the web pages and the XML that some systems export under the name .xls."""

import re
from html.parser import HTMLParser

from xlcredit.files.atomic import PathLike
from xlcredit.files.limits import MAX_COLUMNS, check_cells
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.text import Percent

_HEADINGS = ("h1", "h2", "h3", "h4", "p", "caption")
# Raised text is a footnote sign, which must not join the figure before it.
_UNSEEN = ("script", "style", "sup", "title", "comment")


class WebBook:
    """Each table is a sheet, under the headings before it. The page's layout tables are not."""

    dates_from_1904 = False
    sees_formats = True

    def __init__(self, path: PathLike, text: str) -> None:
        parser = _Tables(path)
        parser.feed(text)
        parser.close()
        self._grids = parser.finished()
        self.sheets = list(self._grids)
        self.hidden: set[str] = set()

    def grid(self, sheet: str) -> Grid:
        return self._grids[sheet]

    def reference(self, name: str) -> str | None:
        return None


class _Table:
    def __init__(self, name: str, titles: Grid) -> None:
        self.name, self.grid = name, titles
        # For each column, a cell that spans rows and the last row that it reaches.
        self.spans: dict[int, tuple[str, int]] = {}


class _Tables(HTMLParser):
    """Reads HTML, and the XML spreadsheets of Excel 2003, whose tags are Table, Row and Cell."""

    def __init__(self, path: PathLike) -> None:
        super().__init__()
        self._path = path
        self._tables: list[_Table] = []
        self._open: list[_Table] = []
        self._titles: Grid = []
        self._cell: dict[str, str] | None = None
        self._text: list[str] = []
        self._unseen = 0
        self._sheet = self._style = ""
        self._percent_styles: set[str] = set()

    def finished(self) -> dict[str, Grid]:
        self._end_cell()
        if self._tables:
            self._tables[-1].grid += self._titles
        return {table.name: table.grid for table in self._tables}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = _plain(tag), {_plain(name): value or "" for name, value in attrs}
        if tag in _UNSEEN:
            self._unseen += 1
            self._style = given.get("id", "")
        elif tag == "numberformat" and re.fullmatch(r'Percent|[^"\\]*%.*', given.get("format", "")):
            self._percent_styles.add(self._style)
        elif tag == "worksheet":
            self._sheet = given.get("name", "")
        elif tag == "table":
            self._end_cell()
            self._open.append(_Table(self._sheet or f"table {len(self._tables) + 1}", self._titles))
            self._tables.append(self._open[-1])
            self._titles = []
        elif tag in ("tr", "row") and self._open:
            self._end_cell()
            grid = self._open[-1].grid
            rows = max(_count(given, "index"), len(grid) + 1)
            check_cells(self._path, rows, 1)
            grid.extend([] for _ in range(rows - len(grid)))
        elif tag in ("td", "th", "cell") and self._open and self._open[-1].grid:
            self._end_cell()
            self._cell, self._text = given, []
        elif tag == "data" and self._cell is not None:
            self._cell["type"] = given.get("type", "")
        elif tag in _HEADINGS and self._cell is None:
            self._text = []
        elif tag in ("br", "p", "div"):
            self._text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = _plain(tag)
        if tag in _UNSEEN:
            self._unseen = max(self._unseen - 1, 0)
        elif tag in ("td", "th", "cell", "table"):
            self._end_cell()
            if tag == "table" and self._open:
                self._open.pop()
        elif tag in _HEADINGS and self._cell is None and (text := self._taken()):
            (self._open[-1].grid if self._open else self._titles).append([text])

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def _taken(self) -> str:
        text, self._text = " ".join("".join(self._text).split()), []
        return text

    def _end_cell(self) -> None:
        if self._cell is None:
            return
        given, self._cell, text = self._cell, None, self._taken()
        table = self._open[-1]
        row, number = table.grid[-1], len(table.grid)
        while (span := table.spans.get(len(row))) and span[1] >= number:
            row.append(span[0])
        width = max(_count(given, "colspan"), _count(given, "mergeacross") + 1)
        start = max(_count(given, "index") - 1, len(row))
        check_cells(self._path, number, min(start + width, MAX_COLUMNS + 1))
        row.extend([None] * (start - len(row)))
        below = max(_count(given, "rowspan") - 1, _count(given, "mergedown"))
        for offset in range(width if below else 0):
            table.spans[start + offset] = "" if offset else text, number + below
        if given.get("type") == "Number":
            is_percent = given.get("styleid") in self._percent_styles
            row.append(Percent(text) if is_percent else float(text))
        else:
            row.append(text)
        row.extend([None] * (width - 1))


def _plain(name: str) -> str:
    return name.rpartition(":")[2]


def _count(given: dict[str, str], name: str) -> int:
    value = given.get(name, "").strip()
    return int(value[:9]) if value.isdecimal() else 0
