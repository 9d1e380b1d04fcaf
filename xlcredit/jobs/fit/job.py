"""The job of `xlcredit fit`: read a table, fit it, save the result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from xlcredit.batch.job import Job, Result
from xlcredit.batch.provenance import Provenance, options_as_text
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.files.reading import read_curve_file, source_options
from xlcredit.published.datasets import SP_OBSERVED, SP_SOURCE, as_table
from xlcredit_engine.catalog import model_named
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.functions.fitting.curves import (
    FittedCurves,
    fit_curves,
    held_parameters,
    result_header,
)
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS, conventions, given_recovery
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.options import merged
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.hints import READER_SETTINGS
from xlcredit_udfs.text import counted

EXAMPLE = as_table(SP_OBSERVED)

# A workbook with more model cells than this is too slow to be of use; it gets values instead.
_MOST_LIVE_CELLS = 30_000
# About this many chunks show progress and share out well, within these limits on their curves.
_CHUNKS, _FEWEST, _MOST = 16, 128, 1024


@dataclass(frozen=True)
class FitJob(Job):
    """`given` holds the options as typed."""

    model_name: str
    table: CurveTable
    given: Mapping[str, Any]
    provenance: Provenance

    @classmethod
    def read(
        cls,
        table: Any,
        model: str | None = None,
        options: str | Mapping[str, Any] = "",
        *,
        sheet: str | None = None,
        range: str | None = None,
        encoding: str | None = None,
        **more_options: Any,
    ) -> Self:
        """Fit `model` to each curve of `table`: a path, a DataFrame or a list of rows.

        The options are those of `CREDIT_FIT`, as text, a mapping or keywords. A curve that cannot
        be fitted gets the status "failed" and its reason.
        """
        given = merged(options, more_options)
        reading = {s.name: given.pop(s.name) for s in READER_SETTINGS if s.name in given}
        where = source_options({**reading, "sheet": sheet, "range": range, "encoding": encoding})
        settings = FIT_OPTIONS.read(given)
        name = model_named(model or ("ebc" if settings["data"] == "pd" else "rbc2")).name
        quantity = DATA_KINDS[settings["data"]].quantity
        curves = read_curve_file(table, quantity, where, settings["trade_date"])
        shown = {"model": name, **given, **where.given()}
        provenance = Provenance.of({"input": table}, shown, unit_read=curves.unit)
        if table is EXAMPLE:
            curves = replace(curves, notes=(f"Data: {SP_SOURCE}.",))
            provenance = Provenance({**provenance.record, "input": SP_SOURCE})
        return cls(name, curves, given, provenance)

    @classmethod
    def result_type(cls) -> type[Result]:
        from xlcredit.jobs.fit.result import FitResult

        return FitResult

    @property
    def notes(self) -> tuple[str, ...]:
        return self.table.notes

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

    @cached_property
    def fitted(self) -> FittedCurves:
        return fit_curves(self.model, self.table, self.options)

    def __len__(self) -> int:
        return len(self.table.names)

    def chunk_size(self, out: PathLike | None) -> int:
        if self.couples_curves or self.is_live_workbook(out):
            return len(self)
        return min(max(len(self) // _CHUNKS, _FEWEST), _MOST)

    def part(self, items: slice | Sequence[int]) -> Self:
        return replace(self, table=self.table.take(items))

    def rows(self) -> Grid:
        return list(self.fitted.plain_rows())

    def introduction(self, out: PathLike | None) -> str:
        read = f"Read {counted(len(self), 'curve')} at {len(self.table.t)} horizons."
        fitting = f"Fitting the {self.model.title} model"
        if held := held_parameters(self.model, self.options):
            fitting += ", holding " + ", ".join(f"{name}={value:g}" for name, value in held.items())
        lines = [" ".join([read, *self.notes]), "; ".join([fitting, *self._pricing()]) + "."]
        if str(out).lower().endswith(".xlsx") and not self.is_live_workbook(out):
            lines.append(
                "The workbook will hold values: the table is too large, or has weights by curve."
            )
        return "\n".join(lines)

    def save(self, path: PathLike, rows: Iterable[Sequence[Cell]]) -> None:
        if not self.is_live_workbook(path):
            super().save(path, rows)
            return
        with atomic_write(path) as temporary:
            temporary.write_bytes(self.workbook())

    def report(self) -> Report:
        held = held_parameters(self.model, self.options)
        free = {name: ".6g" for name in self.model.parameter_names if name not in held}
        formats = {"name": "", "date": "", **free, "rmse": ".5%", "mae": ".5%", "status": ""}
        return Report(formats, routine=("held", "recovery", *conventions(self.options)))

    def is_live_workbook(self, path: PathLike | None) -> bool:
        """The workbook has room for one weight per horizon, and for a limited number of cells."""
        weights = self.table.weights
        is_plain = weights is None or bool((weights == weights[0]).all())
        is_small = self.table.values.size <= _MOST_LIVE_CELLS
        return str(path).lower().endswith(".xlsx") and is_plain and is_small

    def workbook(self) -> bytes:
        from xlcredit.templates.fit import fit_workbook

        options = {name: value for name, value in self.given.items() if name != "data"}
        if self.table.weights is not None:
            options.setdefault("weights", self.table.weights[0].tolist())
        return fit_workbook(self.fitted, options_as_text(options), self.provenance.record)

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
