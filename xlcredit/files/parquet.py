"""Parquet files, through the optional pyarrow."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from xlcredit.files.atomic import PathLike
from xlcredit.files.limits import MAX_UNPACKED_BYTES, check_cells, damaged, encrypted
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid, is_error

_BATCH_ROWS = 10_000


def require_pyarrow() -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            "Parquet needs an extra package. Install it with: pip install 'xlcredit[parquet]'"
        ) from None
    return pyarrow


def read_parquet(path: PathLike) -> Grid:
    arrow = require_pyarrow()
    try:
        with open(path, "rb") as source:
            file = arrow.parquet.ParquetFile(source)
            facts = file.metadata
            check_cells(path, facts.num_rows, facts.num_columns)
            unpacked = sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups))
            if unpacked > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path} unpacks past the limit of {MAX_UNPACKED_BYTES >> 20:,} MB. Split it."
                )
            names = file.schema_arrow.names
            # pandas stores its index last, though it labels the rows.
            order = sorted(range(len(names)), key=lambda j: not names[j].startswith("__index_"))
            grid: Grid = [["" if names[j].startswith("__index_") else names[j] for j in order]]
            for batch in file.iter_batches(_BATCH_ROWS):
                columns = [_cells(batch.column(j).to_pylist()) for j in order]
                grid.extend(map(list, zip(*columns, strict=True)))
    except (arrow.ArrowException, OSError) as error:
        raise (encrypted(path) if "crypt" in str(error) else damaged(path)) from error
    return grid


def _cells(values: list[Any]) -> list[Cell]:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, Decimal):
        return [None if value is None else float(value) for value in values]
    if isinstance(first, str | date):
        shared: dict[Cell, Cell] = {}
        return list(map(shared.setdefault, values, values))
    if first is None or isinstance(first, int | float):
        return values
    return [None if value is None else str(value) for value in values]


def write_parquet(
    path: PathLike, header: Sequence[str], rows: Iterable[list[Any]], about: Mapping[str, str]
) -> None:
    arrow = require_pyarrow()
    # A column's type is known only at the end, so batches wait in Arrow's compact form.
    chunks: list[list[Any]] = [[] for _ in header]
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH_ROWS)):
        for column, values in zip(chunks, zip(*batch, strict=True), strict=True):
            column.append(_array(arrow, values))
    table = arrow.table([_joined(arrow, column) for column in chunks], names=list(header))
    arrow.parquet.write_table(table.replace_schema_metadata(dict(about)), os.fspath(path))


def _array(arrow: Any, values: Sequence[Any]) -> Any:
    cells = [None if value == "" or _is_failure(value) else value for value in values]
    try:
        return arrow.array(cells)
    except (arrow.ArrowException, OverflowError):
        return arrow.array([None if cell is None else str(cell) for cell in cells])


def _is_failure(value: Any) -> bool:
    return type(value) is not str and is_error(value)


def _joined(arrow: Any, chunks: list[Any]) -> Any:
    kinds = {chunk.type for chunk in chunks} - {arrow.null()}
    if len(kinds) == 1:
        kind = kinds.pop()
    elif kinds == {arrow.int64(), arrow.float64()}:
        kind = arrow.float64()
    else:
        kind = arrow.string()
    return arrow.chunked_array([chunk.cast(kind) for chunk in chunks], kind)
