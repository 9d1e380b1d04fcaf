"""Curves by name from the output of `fit`, `bootstrap` or `firms`, a table of PDs or a matrix."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from xlcredit.batch.job import Result
from xlcredit.files.atomic import PathLike
from xlcredit.files.flags import SourceOptions
from xlcredit.files.limits import kind_of
from xlcredit.files.parquet import require_pyarrow
from xlcredit.files.reading import TableSource, is_path, read_curve_file, read_grid, read_table
from xlcredit.files.sheets import open_book
from xlcredit.macros import TEMPLATE
from xlcredit.xlsx.addresses import Area
from xlcredit.xlsx.contents import Contents
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.block import NoTable
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.master_scale import read_master_scale
from xlcredit_udfs.reading.matrix import read_matrix
from xlcredit_udfs.reading.matrix_layout import is_matrix
from xlcredit_udfs.reading.named_curves import NamedCurves as NamedCurves
from xlcredit_udfs.reading.named_curves import (
    Row,
    entries_of_firms,
    entries_of_fits,
    entries_of_hazards,
    entries_of_table,
    some_of,
)
from xlcredit_udfs.text import counted, to_text

RISK_NEUTRAL = (
    "The curves come from market prices, so their PDs are risk-neutral and usually several times "
    "the real ones. The losses are overstated: use curves fitted to default rates."
)

_NO_OPTIONS = SourceOptions()
_OF_A_FIT, _OF_A_BOOTSTRAP = {"name", "model"}, {"name", "t", "hazard", "risky_annuity"}
_OF_FIRMS = {"name", "t", "drift", "dd", "pd"}
_ONE_PD = "Each has a PD at one horizon, and a constant hazard gives any other."
# A fit to prices says so in its options, and names its recovery in each row's diagnostics.
_PRICED = re.compile(r"(?i)\bdata=(?:cds|spread)\b|(?:^|; )recovery \d")
_SHEET_HEADERS = {"Curve": "name", "Model": "model", "Status": "status", "Findings": "diagnostics"}
_HEADER_DEPTH = 20
_YEARS_OF_A_MATRIX = 100


def read_named_curves(
    source: TableSource,
    options: SourceOptions = _NO_OPTIONS,
    on: date | None = None,
    withdrawn: str | None = None,
) -> NamedCurves:
    """`source` is a path, a DataFrame, rows or a `Result`. A history gives its curves of `on`.

    `withdrawn` is the rule for a transition matrix.
    """
    source = as_source(source)
    name = Path(source).name if is_path(source) else "the table of curves"
    record = _record(source) if is_path(source) else {}
    if TEMPLATE in record and not (options.sheet or options.range):
        return _of_fits(list(_rows_of_fit_workbook(source)), name, record, on)
    grid = read_grid(source, options).grid
    if rows := _rows_under(_OF_A_FIT, grid):
        return _of_fits(rows, name, record, on)
    if rows := _rows_under(_OF_A_BOOTSTRAP, grid):
        curves = _described(NamedCurves.of(entries_of_hazards(rows), name, on), "hazard curve")
        return replace(curves, is_risk_neutral=True)
    if rows := _rows_under(_OF_FIRMS, grid):
        curves = _described(NamedCurves.of(entries_of_firms(rows), name, on), "firm", _ONE_PD)
        solved = (row for row in rows if to_text(row["pd"]))
        return replace(curves, is_risk_neutral=not all(to_text(row["drift"]) for row in solved))
    if is_matrix(grid) or "default=" in (options.map or ""):
        read = partial(read_matrix, withdrawn=withdrawn or "all")
        table = read_table(source, read, options).yearly_pds(_YEARS_OF_A_MATRIX)
    else:
        table = _table_of_pds(source, options, on)
    return _described(NamedCurves.of(entries_of_table(table), name, on), "PD curve", *table.notes)


def as_source(source: TableSource) -> TableSource:
    """A `Result` as the rows of its CSV file, which a run's record can hash. Others as they are."""
    if not isinstance(source, Result):
        return source
    options = source._job.provenance.record.get("options", "")
    return [[*source._job.header, "options"], *([*row, options] for row in source._rows)]


def _table_of_pds(source: TableSource, options: SourceOptions, on: date | None) -> CurveTable:
    try:
        return read_curve_file(source, "pd", options, on)
    except NoTable as absence:
        try:
            return read_table(source, read_master_scale, options)
        except NoTable:
            raise absence from None


def _of_fits(rows: list[Row], name: str, record: Mapping[str, str], on: date | None) -> NamedCurves:
    doubted = [to_text(row["name"]) for row in rows if row.get("status") == "warning"]
    listing = some_of(list(dict.fromkeys(doubted)))
    notes = [f"The fit has warnings for {listing}."] if doubted else []
    curves = _described(NamedCurves.of(entries_of_fits(rows), name, on), "fitted curve", *notes)
    said = {to_text(row.get(column)) for row in rows for column in ("options", "diagnostics")}
    is_priced = any(map(_PRICED.search, [record.get("options", ""), *said]))
    return replace(curves, is_risk_neutral=is_priced)


def _described(curves: NamedCurves, kind: str, *notes: str) -> NamedCurves:
    read = f"Read {counted(len(curves.entries), kind)} from {curves.source}."
    return replace(curves, notes=(read, *notes, *curves.notes))


def _rows_under(headers: set[str], grid: Grid) -> list[Row]:
    """The rows of one of our own outputs, which is known by its `headers`."""
    for top, cells in enumerate(grid[:_HEADER_DEPTH]):
        header = [to_text(cell).lower() for cell in cells]
        if headers <= set(header):
            rows = (dict(zip(header, row, strict=True)) for row in grid[top + 1 :])
            return [row for row in rows if to_text(row["name"])]
    return []


def _record(path: PathLike) -> dict[str, str]:
    """What a workbook or a Parquet file records of how it was made. A CSV file has columns."""
    kind = kind_of(path)
    if kind == "parquet":
        arrow = require_pyarrow()
        try:
            metadata = arrow.parquet.read_schema(path).metadata or {}
        except arrow.ArrowException:
            return {}  # reading its table will say what is wrong
        return {"options": metadata.get(b"options", b"").decode(errors="replace")}
    if kind != "zip":
        return {}
    with open_book(path, is_old=False) as book:
        if book.reference(TEMPLATE) and book.reference("fitted_names"):
            return {TEMPLATE: "fit"}
        about = book.grid("About") if "About" in book.sheets else []
    return {to_text(row[0]): to_text(row[1]) for row in about if len(row) > 1}


def _rows_of_fit_workbook(path: PathLike) -> Iterator[Row]:
    """The table of parameters on the Fit sheet, as it was last calibrated."""
    contents = read_contents(Package.open(Path(path)))
    names, findings = _area(contents, "fitted_names"), _area(contents, "findings")
    labels, *rows = contents.grid(names._replace(top=names.top - 1, right=findings.right))
    header = [_SHEET_HEADERS.get(label, label) for label in map(to_text, labels)]
    model, data = (contents.grid(_area(contents, name))[0][0] for name in ("model", "data_kind"))
    for cells in rows:
        row = {"model": model, "options": f"data={data}", **dict(zip(header, cells, strict=True))}
        if dated := re.fullmatch(r"(.+) (\d{4}-\d\d-\d\d)", to_text(row["name"])):
            row |= {"name": dated[1], "date": dated[2]}
        if row["name"]:
            yield row


def _area(contents: Contents, name: str) -> Area:
    if (area := contents.named(name)) is None:
        raise InputError(f"The workbook of curves has lost its range {name}. Run the fit again.")
    return area
