"""The job behind `xlcredit fit` and `xlcredit.fit`: read a table, fit it, save the result."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcredit.datasets import SP_OBSERVED, SP_SOURCE, as_table
from xlcredit.files.atomic import PathLike, atomic_write, refuse_overwriting
from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import read_curve_file
from xlcredit.files.writing import check_output, file_hash, write_table
from xlcredit_engine import __version__
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import as_grid
from xlcredit_udfs.fitting import FIT_OPTIONS, FittedCurves, fit_curves, read_data
from xlcredit_udfs.fitting.data_kinds import DATA_KINDS
from xlcredit_udfs.options import named_values
from xlcredit_udfs.tables.curve_table import CurveTable
from xlcredit_udfs.tables.hints import READER_SETTINGS

if TYPE_CHECKING:
    import pandas

# A workbook with more model cells than this is too slow to be of use; it gets values instead.
_MOST_LIVE_CELLS = 30_000


@dataclass(frozen=True)
class FitJob:
    """`given` holds the options as typed, and `record` says what the input was."""

    model: Model
    table: CurveTable
    given: Mapping[str, Any]
    record: Mapping[str, str]
    path: PathLike | None = None

    @classmethod
    def of(
        cls,
        source: Any,
        model: str | None,
        options: Any,
        more: Mapping[str, Any],
        where: SourceOptions,
    ) -> "FitJob":
        """`source` is a path, a DataFrame, a list of rows, or None for the example."""
        given, extra = named_values(options), named_values(more)
        if twice := given.keys() & extra.keys():
            raise InputError(f"The option '{min(twice)}' is given twice. Keep one.")
        given |= extra
        reader = {s.name: s.read(given.pop(s.name)) for s in READER_SETTINGS if s.name in given}
        where = replace(where, **reader)
        settings = FIT_OPTIONS.read(given)
        chosen = model_named(model or ("ebc" if settings["data"] == "pd" else "rbc2"))
        path = source if isinstance(source, str | os.PathLike) else None
        if path is not None:
            quantity = DATA_KINDS[settings["data"]].quantity
            table = read_curve_file(path, quantity, where, settings["trade_date"])
            name, digest = Path(path).name, file_hash(path)
        else:
            grid = as_table(SP_OBSERVED) if source is None else _grid(source)
            table = read_data(grid, {**settings, **where.given()})
            name = "a table in memory"
            if source is None:
                name, table = SP_SOURCE, replace(table, notes=(f"Data: {SP_SOURCE}.",))
            digest = hashlib.sha256(repr(grid).encode()).hexdigest()
        record = {
            "input": name,
            "version": __version__,
            "options": _as_text({"model": chosen.name, **given, **where.given()}),
            "unit_read": table.unit,
            "input_sha256": digest,
        }
        return cls(chosen, table, given, record, path)

    @property
    def suits_live_workbook(self) -> bool:
        """The workbook has room for one weight per horizon, and for a limited number of cells."""
        weights = self.table.weights
        is_plain = weights is None or bool((weights == weights[0]).all())
        return is_plain and self.table.values.size <= _MOST_LIVE_CELLS

    def check_output(self, out: PathLike) -> None:
        check_output(out)
        if self.path is not None:
            refuse_overwriting(self.path, out)

    def run(self) -> FittedCurves:
        return fit_curves(self.model, self.table, FIT_OPTIONS.read(self.given))


class FitResult:
    """A model fitted to each curve of a table. `xlcredit.fit` makes it."""

    def __init__(self, job: FitJob, fitted: FittedCurves) -> None:
        self._job, self._fitted = job, fitted

    @property
    def notes(self) -> tuple[str, ...]:
        """How the table was read, its unit included."""
        return self._job.table.notes

    def records(self) -> list[dict[str, Any]]:
        """A dict per curve, with the columns of `CREDIT_FIT_TABLE`. A missing figure is None."""
        header = self._fitted.header()
        return [dict(zip(header, row, strict=True)) for row in self._fitted.plain_rows()]

    def to_frame(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame(self.records())

    def save(self, path: PathLike) -> None:
        """Write a workbook of live formulas (.xlsx), or a row per curve (.csv, .parquet)."""
        job = self._job
        job.check_output(path)
        if Path(path).suffix.lower() != ".xlsx" or not job.suits_live_workbook:
            write_table(path, self._fitted.header(), self._fitted.plain_rows(), job.record)
            return
        from xlcredit.templates.fit import fit_workbook

        options = {name: value for name, value in job.given.items() if name != "data"}
        if job.table.weights is not None:
            options.setdefault("weights", job.table.weights[0].tolist())
        content = fit_workbook(self._fitted, _as_text(options), job.record)
        with atomic_write(path) as temporary:
            temporary.write_bytes(content)


def _grid(source: Any) -> list[list[Any]]:
    if hasattr(source, "to_dict") and hasattr(source, "columns"):
        has_labels = source.index.name or list(source.index) != list(range(len(source)))
        frame = (source.reset_index() if has_labels else source).astype(object)
        return [list(frame.columns), *frame.where(frame.notna(), None).to_numpy().tolist()]
    return as_grid(source, "table")


def _as_text(options: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{name}={' '.join(map(str, value)) if isinstance(value, list | tuple) else value}"
        for name, value in options.items()
    )
