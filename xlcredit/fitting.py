"""The job behind `xlcredit fit` and `xlcredit.fit`: read a table, fit it, save the result."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcredit.batch.report import Report
from xlcredit.batch.run import Batch
from xlcredit.datasets import SP_OBSERVED, SP_SOURCE, as_table
from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import read_curve_file
from xlcredit.files.writing import check_output, file_hash, write_table
from xlcredit_engine import __version__
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import Grid, as_grid
from xlcredit_udfs.fitting import FIT_OPTIONS, FittedCurves, fit_curves, read_data
from xlcredit_udfs.fitting.curves import held_parameters, result_header
from xlcredit_udfs.fitting.data_kinds import DATA_KINDS, conventions, given_recovery
from xlcredit_udfs.options import named_values
from xlcredit_udfs.tables.curve_table import CurveTable
from xlcredit_udfs.tables.hints import READER_SETTINGS

if TYPE_CHECKING:
    import pandas

# A workbook with more model cells than this is too slow to be of use; it gets values instead.
_MOST_LIVE_CELLS = 30_000
# About this many chunks show progress and share out well, within these limits on their curves.
_CHUNKS, _FEWEST, _MOST = 16, 128, 1024


@dataclass(frozen=True)
class FitJob:
    """`given` holds the options as typed, and `record` says what the input was."""

    model_name: str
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
        return cls(chosen.name, table, given, record, path)

    @property
    def model(self) -> Model:
        return model_named(self.model_name)

    @property
    def options(self) -> dict[str, Any]:
        return FIT_OPTIONS.read(self.given)

    @property
    def header(self) -> list[str]:
        return result_header(self.model, self.table)

    @property
    def couples_curves(self) -> bool:
        return bool(self.options["shared"] or self.options["ordered"])

    def run(self) -> FittedCurves:
        return fit_curves(self.model, self.table, self.options)

    def part(self, rows: slice | Sequence[int]) -> "FitJob":
        return replace(self, table=self.table.take(rows))

    def batch(self) -> Batch:
        size = len(self.table.names)
        chunk = size if self.couples_curves else min(max(size // _CHUNKS, _FEWEST), _MOST)
        return Batch(size, chunk, self.part, _rows, self.header, self.record)

    def summary(self) -> str:
        """What was read, and what is about to be fitted."""
        count, held = len(self.table.names), held_parameters(self.model, self.options)
        read = f"Read {count:,} curve{'s' * (count > 1)} at {len(self.table.t)} horizons."
        holding = ", ".join(f"{name}={value:g}" for name, value in held.items())
        fitting = f"Fitting the {self.model.title} model{', holding ' * bool(held)}{holding}"
        pricing = "; ".join([fitting, *self._pricing()])
        return f"{' '.join([read, *self.table.notes])}\n{pricing}."

    def report(self) -> Report:
        held = held_parameters(self.model, self.options)
        free = {name: ".6g" for name in self.model.parameter_names if name not in held}
        formats = {"name": "", "date": "", **free, "rmse": ".5%", "mae": ".5%", "status": ""}
        return Report(formats, routine=("held", "recovery", *conventions(self.options)))

    def is_live_workbook(self, path: PathLike) -> bool:
        """The workbook has room for one weight per horizon, and for a limited number of cells."""
        weights = self.table.weights
        is_plain = weights is None or bool((weights == weights[0]).all())
        is_small = self.table.values.size <= _MOST_LIVE_CELLS
        return Path(path).suffix.lower() == ".xlsx" and is_plain and is_small

    def workbook(self, fitted: FittedCurves) -> bytes:
        from xlcredit.templates.fit import fit_workbook

        options = {name: value for name, value in self.given.items() if name != "data"}
        if self.table.weights is not None:
            options.setdefault("weights", self.table.weights[0].tolist())
        return fit_workbook(fitted, _as_text(options), self.record)

    def _pricing(self) -> list[str]:
        options = self.options
        kind, given = DATA_KINDS[options["data"]], given_recovery(options)
        if not kind.uses_recovery or (options["data"] == "spread" and self.model.own_spread):
            return []
        if given is not None:
            recovery = f"recovery {given:g}"
        elif "recovery" in self.table.extras:
            recovery = "each curve's own recovery"
        else:
            recovery = f"recovery {kind.usual_recovery or 0:g} assumed"
        return [recovery, *conventions(options)]


def _rows(job: FitJob) -> Grid:
    return list(job.run().plain_rows())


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
        header = self._job.header
        return [dict(zip(header, row, strict=True)) for row in self._fitted.plain_rows()]

    def to_frame(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame(self.records())

    def save(self, path: PathLike) -> None:
        """Write a workbook of live formulas (.xlsx), or a row per curve (.csv, .parquet)."""
        job = self._job
        check_output(path, job.path)
        if job.is_live_workbook(path):
            with atomic_write(path) as temporary:
                temporary.write_bytes(job.workbook(self._fitted))
        else:
            write_table(path, job.header, self._fitted.plain_rows(), job.record)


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
