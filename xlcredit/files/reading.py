"""Any table file becomes a grid and hints for the one table reader."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from xlcredit.files.atomic import PathLike
from xlcredit.files.delimited import read_delimited
from xlcredit.files.flags import SourceOptions
from xlcredit.files.limits import MAX_CELLS, kind_of
from xlcredit.files.parquet import read_parquet
from xlcredit.files.sheets import Book, grid_of_sheet, open_sheets
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid, as_grid, is_empty
from xlcredit_udfs.frames import grid_of, is_labelled
from xlcredit_udfs.options import unknown_option
from xlcredit_udfs.reading.block import NoTable
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.curves import read_curves
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.reading.rates import RateTable, read_rates
from xlcredit_udfs.reading.records import Column, Records, read_records

Table = TypeVar("Table")
# A path, a DataFrame or a list of rows.
TableSource: TypeAlias = Any

_NO_OPTIONS = SourceOptions()
_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9]\d{0,7})?"


@dataclass(frozen=True, eq=False)
class Source:
    """A sheet's or a file's cells, the hints that go with them, and notes on how they were read."""

    grid: Grid
    hints: Hints
    notes: tuple[str, ...] = ()
    sheet: str = ""


def is_path(source: TableSource) -> bool:
    return isinstance(source, str | os.PathLike)


def name_of(source: TableSource) -> str:
    """What a message calls it."""
    return str(source) if is_path(source) else "the table"


def grid_in_memory(source: TableSource) -> Grid:
    return grid_of(source) if is_labelled(source) else as_grid(source, "the table")


def source_options(given: Mapping[str, Any]) -> SourceOptions:
    """The reader's settings from keywords, checked."""
    known = [field.name for field in fields(SourceOptions) if field.name != "scope"]
    if unknown := [name for name in given if name not in known]:
        raise unknown_option(unknown[0], known)
    read = {s.name: s.read(given[s.name]) for s in READER_SETTINGS if given.get(s.name) is not None}
    return SourceOptions(**{**given, **read})


def read_grid(path: TableSource, options: SourceOptions = _NO_OPTIONS) -> Source:
    """The chosen sheet or range, or else the first sheet that is not empty."""
    for source in _sources(path, options):
        if not all(is_empty(cell) for row in source.grid for cell in row):
            width = max(map(len, source.grid))
            for row in source.grid:
                row.extend([None] * (width - len(row)))
            return source
    raise NoTable(f"There is no table in {name_of(path)}: it is empty.")


def read_curve_file(
    path: TableSource,
    quantity: str,
    options: SourceOptions = _NO_OPTIONS,
    origin: date | None = None,
    packed: bool = False,
) -> CurveTable:
    """The file's curves. Dates in place of tenors count from `origin`.

    With `packed`, curves that each have their own tenors may come as a packed table.
    """
    table, notes = _only_table(
        _sources(path, options),
        lambda each: read_curves(
            each.grid, quantity, replace(each.hints, origin=origin, may_pack=packed)
        ),
        lambda table: not all(table.problems) and np.isfinite(table.values).sum() > 2,
    )
    return replace(table, notes=(*table.notes, *notes))


def read_record_file(
    path: TableSource,
    columns: Sequence[Column],
    options: SourceOptions = _NO_OPTIONS,
    origin: date | None = None,
) -> Records:
    return read_table(
        path,
        lambda grid, hints: read_records(grid, columns, replace(hints, origin=origin)),
        options,
        lambda records: not all(records.problems) and any(records.headers.values()),
    )


def read_rate_file(path: TableSource, options: SourceOptions = _NO_OPTIONS) -> RateTable:
    return read_table(path, read_rates, options, lambda table: len(table.times) > 1)


def read_table(
    path: TableSource,
    read: Callable[[Grid, Hints], Table],
    options: SourceOptions = _NO_OPTIONS,
    is_sound: Callable[[Table], bool] = lambda table: True,
    is_clear: Callable[[Table], bool] = lambda table: True,
) -> Table:
    """What `read` makes of the one sheet on which it finds a table.

    A table that is not sound, or failing that not clear, gives way to one on another sheet.
    """
    sources = _sources(path, options)
    table, notes = _only_table(
        sources, lambda each: read(each.grid, each.hints), is_sound, is_clear
    )
    if isinstance(table, Records):
        table.notes.extend(notes)
    return table


def sheets_of(path: TableSource) -> list[str]:
    """The names of a workbook's sheets. Other sources have none."""
    if not is_path(path) or (kind := kind_of(path)) in ("text", "parquet"):
        return []
    with open_sheets(path, kind) as book:
        return book.sheets


def _only_table(
    sources: Iterator[Source],
    read: Callable[[Source], Table],
    is_sound: Callable[[Table], bool],
    is_clear: Callable[[Table], bool] = lambda table: True,
) -> tuple[Table, tuple[str, ...]]:
    """The table of the one sheet that has one. A few stray numbers on a cover sheet give way."""
    sound: list[tuple[Source, Table | InputError]] = []
    slight: list[tuple[Source, Table | InputError]] = []
    absences: list[NoTable] = []
    for source in sources:
        emptied = replace(source, grid=[])
        try:
            table = read(source)
            (sound if is_sound(table) else slight).append((emptied, table))
        except NoTable as absence:
            absences.append(absence.with_traceback(None))
        except InputError as error:
            is_small = sum(not is_empty(cell) for row in source.grid[:100] for cell in row) < 8
            (slight if is_small else sound).append((emptied, error))
    clear = [each for each in sound if isinstance(each[1], InputError) or is_clear(each[1])]
    found = clear or sound or slight
    if not found:
        reasons = [str(each) for each in absences if not str(each).endswith("it is empty.")]
        raise NoTable(" ".join(reasons[:3]) or str(absences[0]))
    if len(found) > 1:
        names = ", ".join(f"'{source.sheet}'" for source, _ in found)
        remedy = found[0][0].hints.remedy("sheet", "NAME")
        raise InputError(
            f"There is a table on each of the sheets {names}. Choose one with {remedy}."
        )
    source, outcome = found[0]
    if isinstance(outcome, InputError):
        raise outcome
    if source.notes and source.sheet and (account := getattr(outcome, "account", None)):
        account.add("sheet", source.sheet, "the table")
    return outcome, source.notes


def _sources(path: TableSource, options: SourceOptions) -> Iterator[Source]:
    settings = {each.name: each.read(getattr(options, each.name)) for each in READER_SETTINGS}
    hints = replace(Hints.from_options(settings), scope=options.scope or "")
    if not is_path(path):
        yield _cropped(
            Source(grid_in_memory(path), replace(hints, name="the table")), options.range
        )
        return
    kind, hints = kind_of(path), replace(hints, source="file", name=Path(path).name)
    if kind in ("text", "parquet"):
        if options.sheet:
            raise InputError(f"{path} is not a workbook, so it has no sheets. Leave out --sheet.")
        grid, notes = _text(path, options, hints) if kind == "text" else (read_parquet(path), [])
        yield _cropped(Source(grid, hints, tuple(notes)), options.range)
        return
    with open_sheets(path, kind, options.encoding) as book:
        sheets, cells = _chosen(book, options, path)
        hints = replace(hints, dates_from_1904=book.dates_from_1904, sees_formats=book.sees_formats)
        for sheet in sheets:
            source = Source(grid_of_sheet(path, book, sheet), hints, sheet=sheet)
            if len(book.sheets) > 1:
                named = replace(hints, name=f"sheet '{sheet}' of {hints.name}")
                source = replace(source, hints=named, notes=(f"Read the sheet '{sheet}'.",))
            yield _cropped(source, cells)


def _text(path: PathLike, options: SourceOptions, hints: Hints) -> tuple[Grid, list[str]]:
    """A second file's encoding has its own flag."""
    flag = hints.remedy("encoding", "NAME") if hints.scope else "--encoding"
    try:
        grid, notes = read_delimited(path, options.encoding)
    except InputError as error:
        raise InputError(str(error).replace("--encoding", flag)) from None
    return grid, [note.replace("--encoding", flag) for note in notes]


def _chosen(book: Book, options: SourceOptions, path: PathLike) -> tuple[list[str], str | None]:
    """The sheets to look on, and the cells to look in."""
    sheet, cells = options.sheet, options.range
    if cells:
        prefix, _, cells = (book.reference(cells) or cells).rpartition("!")
        sheet = prefix.strip("'").replace("''", "'") or sheet
    if not book.sheets:
        raise NoTable(f"{path} has no worksheets.")
    if not sheet:
        return [name for name in book.sheets if name not in book.hidden] or book.sheets, cells
    for name in book.sheets:
        if name.strip().casefold() == sheet.strip().casefold():
            return [name], cells
    if sheet.isdecimal() and 1 <= int(sheet) <= len(book.sheets):
        return [book.sheets[int(sheet) - 1]], cells
    raise InputError(f"{path} has no sheet '{sheet}'. Its sheets are: {', '.join(book.sheets)}.")


def _cropped(source: Source, cells: str | None) -> Source:
    if not cells:
        return source
    match = re.fullmatch(f"{_CORNER}:{_CORNER}", cells.strip().upper())
    if not match:
        raise InputError(
            f"--range {cells} is neither a block of cells nor a defined name. Write it as B4:K20."
        )
    left, right = sorted((_column_number(match[1] or "A"), _column_number(match[3] or "XFD")))
    top, bottom = sorted((int(match[2] or 1), int(match[4] or MAX_CELLS)))
    grid = [row[left - 1 : right] for row in source.grid[top - 1 : bottom]]
    return replace(source, grid=grid, hints=replace(source.hints, first_row=top, first_column=left))


def _column_number(letters: str) -> int:
    return sum(26**power * (ord(each) - ord("A") + 1) for power, each in enumerate(letters[::-1]))
