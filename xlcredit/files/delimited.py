"""CSV and other delimited text, in whatever encoding and separator it was saved."""

import codecs
import csv
import locale
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from xlcredit.files.atomic import PathLike
from xlcredit.files.limits import check_cells
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import POINT, to_figure

# A spreadsheet takes text that starts so as a formula, unless an apostrophe guards it.
FORMULA_START = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ("\t", ";", "|", ",")
_SPACES = (r" {2,}", r" +")
_BLOCK = 2**20
_LONGEST_LINE = 4 * _BLOCK
_SAMPLE_LINES = 100
_NARROW = 8
_SHARED_ROWS = 4096
_STRAY_BYTES = "xlcredit.stray_bytes"


def _as_western(error: Any) -> tuple[str, int]:
    """A name pasted from a Windows file into a UTF-8 one is still in its old encoding."""
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


def read_delimited(path: PathLike, encoding: str | None) -> tuple[Grid, list[str]]:
    """The file's cells, all as text, and notes on how it was read."""
    notes = []
    encoding = encoding or _marked_encoding(path)
    try:
        counts = _survey(path, encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"{path} is damaged, or is not {encoding} text. Name its encoding with --encoding."
            ) from None
        counts = _survey(path, "latin-1")
        encoding = _unmarked_encoding(path)
        notes.append(f"Read the text as {encoding}. If names look wrong, add --encoding.")
    with open(path, encoding=encoding or "utf-8", errors=_STRAY_BYTES, newline="") as file:
        sample = list(islice(file, _SAMPLE_LINES))
        sample[:1] = [line.lstrip("\ufeff") for line in sample[:1]]
        _refuse_other_formats(path, "".join(sample))
        declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*[\r\n]*', "".join(sample[:1]), re.IGNORECASE)
        if declared:
            del sample[0]  # a spreadsheet does not show or count this line
        separator = declared[1] if declared else _separator(sample)
        check_cells(path, counts.get(separator, 0) + max(counts["\n"], counts["\r"]), 1)
        grid = _cells(path, _rows(chain(sample, file), separator), separator)
    if separator in _SPACES:
        _refuse_ragged(path, grid)
    return grid, notes


def read_text(path: PathLike, encoding: str | None) -> str:
    """A whole web page, in the encoding that it declares."""
    with open(path, "rb") as file:
        content = file.read()
    declared = re.search(rb"(?i)(?:charset|encoding)=[\"']?([\w-]+)", content[:4096])
    encoding = encoding or _marked_encoding(path) or (declared[1].decode() if declared else "utf-8")
    try:
        return content.decode(encoding, _STRAY_BYTES)
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None


def _marked_encoding(path: PathLike) -> str | None:
    with open(path, "rb") as file:
        start = file.read(4096)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unmarked_encoding(path: PathLike) -> str:
    """For text that is not sound UTF-8: the code page in which Excel here would have saved it."""
    with open(path, "rb") as file:
        start = file.read(4 * _BLOCK)
    text = start.decode("utf-8", "replace")
    _refuse_other_formats(path, text)
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * broken > 0:
        return "utf-8"
    if sys.platform == "win32" and locale.getencoding() not in ("cp1252", "cp65001"):
        return locale.getencoding()
    # Western words have an accent here and there; other scripts have little else.
    if re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x84][^\x00-\x3f]){2}", start):
        raise InputError(
            f"{path} is neither UTF-8 nor Western text. Add --encoding, such as cp1251 (Cyrillic), "
            "gbk (Chinese), cp932 (Japanese) or cp949 (Korean), or save it as CSV UTF-8."
        )
    return "cp1252"


def _survey(path: PathLike, encoding: str) -> dict[str, int]:
    """Count separators and line ends a block at a time, so that size is known before memory."""
    counts = dict.fromkeys((*_SEPARATORS, "\n", "\r"), 0)
    unbroken = 0
    with open(path, encoding=encoding, newline="") as file:
        while block := file.read(_BLOCK):
            for character in counts:
                counts[character] += block.count(character)
            unbroken = 0 if "\n" in block or "\r" in block else unbroken + len(block)
            if unbroken >= _LONGEST_LINE:
                raise InputError(f"{path} is not a table: a line is past the limit of 4 MB.")
    return counts


def _refuse_other_formats(path: PathLike, start: str) -> None:
    start = start[:4096].rstrip("\x00\x1a")
    if re.match(r'(?i)\s*(?:<(?:\?xml|!doctype|html|table|head|meta)|[\[{]\s*["{\[])', start):
        raise InputError(f"{path} is XML or JSON. Save the table as .xlsx or CSV.")
    if start.startswith("%PDF") or re.search(r"[\x00-\x08]", start) or not start:
        raise InputError(f"{path} is damaged, or is not a CSV, workbook or Parquet file.")


def _separator(sample: list[str]) -> str:
    """The separator that frees the most figures: in 1;0,5 that is the semicolon."""

    def score(separator: str) -> float:
        try:
            rows = [row[:40] for row in _rows(sample, separator) if len(row) > 1]
        except csv.Error:
            return 0.0
        figures = sum(bool(to_figure(cell, POINT) or is_date(cell)) for row in rows for cell in row)
        return (figures + len(rows) / 1000) / (1.5 if separator in _SPACES else 1)

    text = "".join(sample)
    present = [each for each in (*_SEPARATORS, *_SPACES) if each[0] in text]
    return max(present, key=score, default=",")


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator in _SPACES:
        return (re.split(separator, line.strip()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _cells(path: PathLike, rows: Iterator[list[str]], separator: str) -> Grid:
    grid: Grid = []
    # Names, dates and tenors repeat down a long table; one copy of each halves its memory.
    shared: dict[str, str] = {}
    width = 0
    try:
        for row in rows:
            text = "".join(row)
            if "\n" in text or "\r" in text:
                _refuse_open_quote(path, row, separator, len(grid) + 1)
            if "'" in text or "\x1a" in text or '="' in text:
                row = [_unguarded(cell) for cell in row]
            cells: list[Any] = row
            if len(row) <= _NARROW:
                cells[:] = map(shared.setdefault, row, row)
            grid.append(cells)
            if len(row) > width or not len(grid) % _SHARED_ROWS:
                width = max(width, len(row))
                check_cells(path, len(grid), width)
                shared.clear()
    except csv.Error:
        raise _open_quote(path, len(grid) + 1) from None
    check_cells(path, len(grid), width)
    return grid


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and FORMULA_START.match(cell):
        return cell[1:]
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell.rstrip("\x1a")


def _refuse_open_quote(path: PathLike, row: list[str], separator: str, number: int) -> None:
    """A quoted cell may hold a line break, but not the rows of figures after it."""
    swallowed = re.compile(rf"{re.escape(separator)}[-\d.,%]+[\r\n]")
    if any(swallowed.search(cell) for cell in row):
        raise _open_quote(path, number)


def _open_quote(path: PathLike, row: int) -> InputError:
    return InputError(f"{path} is damaged: a quotation mark in row {row} is not closed. Remove it.")


def _refuse_ragged(path: PathLike, grid: Grid) -> None:
    """With only spaces between cells, an empty cell would move the later ones left unseen."""
    widths = {len(row) for row in grid if len(row) > 1 and all(map(to_figure, row[-2:]))}
    if len(widths) > 1:
        raise InputError(
            f"{path} is separated by spaces and its rows differ in length, so its columns cannot "
            "be told. Save it as CSV."
        )
