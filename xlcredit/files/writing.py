"""A table of results as CSV, a workbook or Parquet: whole or not at all, with text kept as text."""

import codecs
import csv
import hashlib
import io
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import chain, islice
from math import isfinite
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from xlcredit.files.atomic import PathLike, atomic_write, check_writable, refuse_overwriting
from xlcredit.files.delimited import FORMULA_START
from xlcredit.files.parquet import require_pyarrow, write_parquet
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import CellError, Grid

# The colour of headings in every workbook that we write.
NAVY = "1F3864"

_PLAIN_TYPES = {float, int, str, date, type(None)}
_SHEET_ROWS = 1_048_576
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDE_COLUMNS = {"name": 30, "diagnostics": 60}


def write_table(
    path: PathLike,
    header: Sequence[str],
    rows: Iterable[Sequence[Any]],
    about: Mapping[str, str],
    sheets: Mapping[str, Callable[[], Grid]] | None = None,
) -> None:
    """Write `rows` as they come, in the format that the extension names. NaN is an empty cell.

    `sheets` are a workbook's further tables, by title. Each is made after the last of `rows`.
    """
    check_output(path)
    with atomic_write(path) as temporary:
        plain = _plain(rows, len(header))
        if sheets:
            _write_workbook(temporary, header, plain, about, sheets)
        else:
            _WRITERS[Path(path).suffix.lower()](temporary, header, plain, about)


def check_output(path: PathLike, source: PathLike | None = None) -> None:
    """Raise unless we can write this file, and it is not `source`. Call it before a long run."""
    if source is not None:
        refuse_overwriting(source, path)
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"Cannot write {path}. Give a name ending in .csv, .xlsx or .parquet.")
    if suffix == ".parquet":
        require_pyarrow()
    check_writable(path)


def file_hash(path: PathLike) -> str:
    """The SHA-256 of a file, for an output's record of its input."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _plain(rows: Iterable[Sequence[Any]], width: int) -> Iterator[list[Any]]:
    for row in rows:
        if len(row) > width:
            raise ValueError(f"A row has {len(row)} cells under a header of {width}.")
        cells = row
        if not _PLAIN_TYPES.issuperset(map(type, row)):
            cells = [cell.item() if isinstance(cell, np.generic) else cell for cell in row]
        yield [None if cell != cell else cell for cell in cells] + [None] * (width - len(row))


def _write_csv(
    path: Path, header: Sequence[str], rows: Iterable[list[Any]], about: Mapping[str, str]
) -> None:
    # The record is the same on every row and most of its length, so it is formatted once.
    record = io.StringIO()
    csv.writer(record).writerow([None, *map(_guarded, about.values())] if about else [])
    ending = record.getvalue()
    names = [f"about_{name}" if name in header else name for name in about]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file).writerow(map(_guarded, [*header, *names]))
        with_record = SimpleNamespace(write=lambda line: file.write(line[:-2] + ending))
        csv.writer(with_record).writerows(
            [_guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
        )
    _mark_if_not_ascii(path)


def _guarded(text: str) -> str:
    return f"'{text}" if FORMULA_START.match(text) else text


def _mark_if_not_ascii(path: Path) -> None:
    """Excel garbles UTF-8 that has no byte-order mark; simple scripts trip over a needless one."""
    with path.open("rb+") as file:
        if all(block.isascii() for block in iter(lambda: file.read(2**20), b"")):
            return
        with tempfile.TemporaryFile(dir=path.parent) as copy:
            file.seek(0)
            shutil.copyfileobj(file, copy)
            copy.seek(0)
            file.seek(0)
            file.write(codecs.BOM_UTF8)
            shutil.copyfileobj(copy, file)


def _write_workbook(
    path: Path,
    header: Sequence[str],
    rows: Iterable[list[Any]],
    about: Mapping[str, str],
    sheets: Mapping[str, Callable[[], Grid]] | None = None,
) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, bold: bool = False) -> Any:
        if value is None or value == "" or isinstance(value, int | date):
            return None if value == "" else value
        made = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", str(value)))
        # Typed by hand: openpyxl would take "=1+1" for a formula, and round a float to 16 digits.
        is_number = isinstance(value, float) and isfinite(value)
        made.data_type = "n" if is_number else "e" if isinstance(value, CellError) else "s"
        if is_number and not value.is_integer():
            made.number_format = _readable_format(abs(value))
        elif bold:
            made.font = Font(name="Calibri", size=11, bold=True)
        elif isinstance(value, str) and FORMULA_START.match(value):
            made.quotePrefix = True  # so that it stays text when the cell is edited
        return made

    def heading(name: str, below: Any) -> Any:
        made = cell(results, name)
        made.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        made.fill = PatternFill("solid", fgColor=NAVY)
        made.alignment = Alignment(horizontal="left" if isinstance(below, str) else "right")
        return made

    first = list(islice(rows := iter(rows), 1))
    book = openpyxl.Workbook(write_only=True)
    results, *others, record = map(book.create_sheet, ("Results", *(sheets or ()), "About"))
    results.freeze_panes, results.print_title_rows = "B2", "1:1"
    for sheet in (results, *others, record):
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    for number, name in enumerate(header, 1):
        width = _WIDE_COLUMNS.get(name, max(14, len(name) + 3))
        results.column_dimensions[get_column_letter(number)].width = width
    record.column_dimensions["A"].width, record.column_dimensions["B"].width = 22, 90
    try:
        results.append(list(map(heading, header, first[0] if first else header)))
        for number, row in enumerate(chain(first, rows), 2):
            if number > _SHEET_ROWS:
                raise InputError(f"A sheet holds {_SHEET_ROWS:,} rows. Write .csv or .parquet.")
            results.append([cell(results, value) for value in row])
    except BaseException:
        results.close()
        raise
    for sheet, table in zip(others, (sheets or {}).values(), strict=True):
        names, *body = table()
        for number in range(1, len(names) + 1):
            sheet.column_dimensions[get_column_letter(number)].width = 18
        sheet.append(list(map(heading, map(str, names), body[0])))
        for cells in body:
            sheet.append([cell(sheet, value) for value in cells])
    for name, value in about.items():
        record.append([cell(record, name, bold=True), cell(record, value)])
    book.save(path)


def _readable_format(size: float) -> str:
    return "#,##0.00" if size >= 100 else "0.00000" if size >= 1e-3 else "0.00E+00"


_WRITERS: dict[str, Callable[..., None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
    ".parquet": write_parquet,
}
