"""The saved values of a workbook's sheets as grids. Here are .xlsx, .xlsm and .xls."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import date
from functools import lru_cache
from typing import Any, Protocol

from xlcredit.files.atomic import PathLike
from xlcredit.files.delimited import read_text
from xlcredit.files.limits import Kind, check_cells, damaged, encrypted, zipped_format
from xlcredit.files.other_books import OtherBook
from xlcredit.files.web_pages import WebBook
from xlcredit_engine.errors import CreditError
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.text import Percent, Suffixed, unit_of_time

_UNIT_MARKS = ("%", "bp", "bps")
_BLOCK = 2**20
_OVERLAP = 256
_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_MERGE = re.compile(rb"mergeCell ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


class Book(Protocol):
    sheets: list[str]
    hidden: set[str]
    dates_from_1904: bool
    sees_formats: bool

    def grid(self, sheet: str) -> Grid: ...

    def reference(self, name: str) -> str | None:
        """What a defined name refers to, such as Data!$A$1:$D$9."""


@contextmanager
def open_book(path: PathLike, is_old: bool) -> Iterator[Book]:
    with open(path, "rb") as file:
        with _as_damage(path):
            book = _OldBook(path) if is_old else _zipped_book(path, file)
        yield book


def grid_of_sheet(path: PathLike, book: Book, sheet: str) -> Grid:
    with _as_damage(path):
        return book.grid(sheet)


def open_sheets(
    path: PathLike, kind: Kind, encoding: str | None = None
) -> AbstractContextManager[Book]:
    """A workbook, or a web page whose tables are its sheets."""
    if kind != "web":
        return open_book(path, is_old=kind == "xls")
    with _as_damage(path):
        return nullcontext(WebBook(path, read_text(path, encoding)))


def _zipped_book(path: PathLike, file: Any) -> Book:
    return _NewBook(path, file) if zipped_format(path) == "xlsx" else OtherBook(path, file)


@contextmanager
def _as_damage(path: PathLike) -> Iterator[None]:
    """The libraries meet a broken file with every kind of exception, and warn of trifles."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (CreditError, MemoryError, ImportError):
        raise
    except Exception as error:
        raise (
            encrypted(path) if re.search("encrypted|password", str(error)) else damaged(path)
        ) from error


class _NewBook:
    sees_formats = True

    def __init__(self, path: PathLike, file: Any) -> None:
        import openpyxl

        self._path, self._file = path, file
        # Given a file and not a name, openpyxl does not judge it by its extension.
        self._book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        self.sheets = [sheet.title for sheet in self._book.worksheets]
        self.hidden = {
            each.title for each in self._book.worksheets if each.sheet_state != "visible"
        }
        self.dates_from_1904 = self._book.epoch.year == 1904

    def reference(self, name: str) -> str | None:
        names = self._book.defined_names.items()
        return next((each.attr_text for key, each in names if key.lower() == name.lower()), None)

    def grid(self, sheet: str) -> Grid:
        from openpyxl.utils import range_boundaries

        merges, has_unsaved = self._survey(self._book[sheet])
        grid = self._values(self._book[sheet])
        if has_unsaved:
            self._show_unsaved_formulas(sheet, grid)
        for merge in merges:
            left, top, right, bottom = range_boundaries(merge)
            _fill_merged(grid, top - 1, bottom, left - 1, right)
        return grid

    def _survey(self, sheet: Any) -> tuple[set[str], bool]:
        """Count the cells before any is kept, and find what openpyxl's streaming leaves out."""
        merges: set[str] = set()
        cells, has_unsaved, tail = 0, False, b""
        with sheet._get_source() as source:
            while block := source.read(_BLOCK):
                cells += len(_CELL.findall(block))
                check_cells(self._path, cells, 1)
                merges.update(each.decode() for each in _MERGE.findall(tail + block))
                has_unsaved = has_unsaved or bool(_UNSAVED_FORMULA.search(tail + block))
                tail = block[-_OVERLAP:]
        return merges, has_unsaved

    def _values(self, sheet: Any) -> Grid:
        sheet.reset_dimensions()  # some programs record the wrong size
        grid: Grid = []
        width = 0
        for number, cells in enumerate(sheet.iter_rows(), 1):
            check_cells(self._path, number, 1)
            row = [None if c.value is None else _cell(c.value, c.number_format) for c in cells]
            while row and row[-1] is None:
                row.pop()
            if row:
                width = max(width, len(row))
                check_cells(self._path, number, width)
                grid.extend([] for _ in range(number - 1 - len(grid)))
                grid.append(row)
        return grid

    def _show_unsaved_formulas(self, sheet: str, grid: Grid) -> None:
        """A formula that was never calculated must not pass for an empty cell."""
        import openpyxl

        formulas = openpyxl.load_workbook(self._file, read_only=True, keep_links=False)[sheet]
        formulas.reset_dimensions()
        self._book[sheet].reset_dimensions()
        for i, pair in enumerate(zip(formulas.rows, self._book[sheet].rows, strict=True)):
            for j, (formula, saved) in enumerate(zip(*pair, strict=True)):
                if formula.data_type == "f" and saved.value is None and saved.data_type == "n":
                    check_cells(self._path, i + 1, j + 1)
                    grid.extend([] for _ in range(i + 1 - len(grid)))
                    grid[i].extend([None] * (j + 1 - len(grid[i])))
                    grid[i][j] = str(getattr(formula.value, "text", formula.value))


class _OldBook:
    sees_formats = True

    def __init__(self, path: PathLike) -> None:
        import xlrd

        self._path = path
        self._book = xlrd.open_workbook(path, formatting_info=True, logfile=io.StringIO())
        self.sheets = self._book.sheet_names()
        self.hidden = {sheet.name for sheet in self._book.sheets() if sheet.visibility}
        self.dates_from_1904 = bool(self._book.datemode)

    def reference(self, name: str) -> str | None:
        found = self._book.name_map.get(name.lower())
        return found[0].result.text if found and found[0].result else None

    def grid(self, sheet: str) -> Grid:
        source = self._book.sheet_by_name(sheet)
        check_cells(self._path, source.nrows, source.ncols)
        grid = [[self._value(cell) for cell in row] for row in source.get_rows()]
        for top, bottom, left, right in source.merged_cells:
            _fill_merged(grid, top, bottom, left, right)
        return grid

    def _value(self, cell: Any) -> Cell:
        import xlrd

        if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            return None
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return _cell(cell.value, style.format_str if style else "")


def _cell(value: Any, number_format: str) -> Cell:
    if isinstance(value, bool | str | date):
        return value
    if not isinstance(value, int | float):
        return str(value)
    mark = _mark_in(number_format)
    if mark == "scaled":
        return Percent(value)
    if mark and mark not in _UNIT_MARKS:
        return Suffixed.of(value, mark)
    # The exponent keeps 1.234 from being taken for a number with a thousands separator.
    return f"{value:.17e}{mark}" if mark else float(value)


@lru_cache(maxsize=256)
def _mark_in(number_format: str | None) -> str:
    """0.0% is "scaled". A format such as 0.0"%" or 0" bp" only adds a mark to the number."""
    literal = r'"[^"]*"|(?:\\.)+'
    section = re.sub(r"\[[^\]]*\]|[_*].", "", (number_format or "").split(";")[0])
    if "%" in re.sub(literal, "", section):
        return "scaled"
    words = re.sub(r'["\\\s]', "", "".join(re.findall(literal, section))).lower()
    # A comma before the word divides by a thousand, so 48000000 shows as 48M and means itself.
    is_suffix = words.isalpha() and not re.search(r'[0#],+ ?["\\]|[0#],+\.', section)
    is_known = unit_of_time(words) or understand(words).scale
    return words if words in _UNIT_MARKS or (is_suffix and is_known) else ""


def _fill_merged(grid: Grid, top: int, bottom: int, left: int, right: int) -> None:
    """A label merged down applies to each row. One merged across stays once, as it looks."""
    if top >= len(grid) or left >= len(grid[top]) or right - left > 1:
        return
    if isinstance(label := grid[top][left], str | date | float):
        for row in grid[top + 1 : bottom]:
            if row:
                row.extend([None] * (left + 1 - len(row)))
                row[left] = label
