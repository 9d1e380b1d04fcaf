"""The job of `xlcredit fit`: read a table, fit it, save the result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from xlcredit.batch.job import Job, Result
from xlcredit.batch.provenance import Provenance, options_as_text
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.files.reading import read_curve_file, source_options
from xlcredit.jobs.fit.report import FitReport
from xlcredit.published.datasets import SP_OBSERVED, SP_SOURCE, as_table
from xlcredit_engine.arrays import Array
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.functions.fitting.automatic import (
    AUTO,
    fit_named,
    is_auto,
    models_named,
    models_of_histories,
    title_of,
)
from xlcredit_udfs.functions.fitting.curves import (
    FittedCurves,
    firms_of,
    held_parameters,
    predicted,
)
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS, conventions, given_recovery
from xlcredit_udfs.functions.fitting.grades import grades_of
from xlcredit_udfs.functions.fitting.results import result_header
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
    """`given` holds the options as typed. In a part, `chosen` has each history's model."""

    model_name: str
    table: CurveTable
    given: Mapping[str, Any]
    provenance: Provenance
    chosen: Mapping[str, str] | None = None
    portable: bool = False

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
        portable: bool = False,
        **more_options: Any,
    ) -> Self:
        """Fit `model` to each curve of `table`: a path, a DataFrame or a list of rows.

        The model "auto" is the simplest that fits as well, and `scale=True` fits the rows as one
        rating scale. The options are those of `CREDIT_FIT`, as text, a mapping or keywords. A
        curve that cannot be fitted gets the status "failed" and its reason. With `portable`, a
        saved workbook needs no add-in.
        """
        given = merged(options, more_options)
        reading = {s.name: given.pop(s.name) for s in READER_SETTINGS if s.name in given}
        where = source_options({**reading, "sheet": sheet, "range": range, "encoding": encoding})
        settings = FIT_OPTIONS.read(given)
        name = model or _usual_model(settings)
        name = AUTO if is_auto(name) else model_named(name).name
        quantity, is_apart = DATA_KINDS[settings["data"]].quantity, not _couples_curves(settings)
        packed = is_apart and not settings["weights"]
        curves = read_curve_file(table, quantity, where, settings["trade_date"], packed=packed)
        curves = replace(curves, extras={**curves.extras, "firms": firms_of(curves, settings)})
        if settings["scale"]:
            curves = grades_of(curves).table
        shown = {"model": name, **given, **where.given()}
        provenance = Provenance.of({"input": table}, shown, curves.account, unit_read=curves.unit)
        if table is EXAMPLE:
            curves = replace(curves, notes=(f"Data: {SP_SOURCE}.",))
            provenance = Provenance({**provenance.record, "input": SP_SOURCE})
        # The sizes now travel with their curves.
        given.pop("firms", None)
        return cls(name, curves, given, provenance, portable=portable)

    @classmethod
    def result_type(cls) -> type[Result]:
        from xlcredit.jobs.fit.result import FitResult

        return FitResult

    @property
    def notes(self) -> tuple[str, ...]:
        return self.table.notes

    @property
    def models(self) -> tuple[Model, ...]:
        return models_named(self.model_name, self.options)

    @property
    def options(self) -> dict[str, Any]:
        return FIT_OPTIONS.read(self.given)

    @property
    def header(self) -> list[str]:
        return result_header(self.models, self.table, self.options)

    @property
    def couples_curves(self) -> bool:
        return _couples_curves(self.options)

    @cached_property
    def fitted(self) -> FittedCurves:
        return self._fit(self.table.unpacked())

    @cached_property
    def _history_models(self) -> Mapping[str, str]:
        """Chosen on the whole table, so that a name keeps its model from one chunk to the next."""
        if self.chosen is not None or self.model_name != AUTO or self.couples_curves:
            return self.chosen or {}
        return models_of_histories(self.table, self.options)

    def __len__(self) -> int:
        return len(self.table.names)

    def chunk_size(self, out: PathLike | None) -> int:
        if self.couples_curves or self.is_live_workbook(out):
            return len(self)
        return min(max(len(self) // _CHUNKS, _FEWEST), _MOST)

    def part(self, items: slice | Sequence[int]) -> Self:
        table, known = self.table.take(items), self._history_models
        chosen = {name: known[name] for name in table.names if name in known}
        return replace(self, table=table, chosen=chosen)

    def rows(self) -> Grid:
        if self.table.own_t is None:
            return list(self.fitted.plain_rows())
        return [row for part in self.table.parts() for row in self._fit(part).plain_rows()]

    def predicted(self, records: Sequence[Mapping[str, Any]], t: Array) -> Array:
        """The figures at `t` of this job's own rows, each by its model."""
        figures = np.full((len(records), len(t)), np.nan)
        for model in self.models:
            if rows := [i for i, record in enumerate(records) if record["model"] == model.name]:
                values = [[records[row][name] for name in model.parameter_names] for row in rows]
                table, parameters = self.table.take(rows), np.array(values, dtype=float)
                figures[rows] = predicted(model, table, self.options, parameters, t)
        return figures

    def introduction(self, out: PathLike | None) -> str:
        read = f"Read {counted(len(self), 'curve')} at {len(self.table.t)} horizons."
        fitting = f"Fitting the {title_of(self.models)}"
        if self.options["scale"]:
            fitting += " as one rating scale"
        if self.model_name == AUTO:
            fitting += ", from " + ", ".join(model.name for model in self.models)
        elif held := held_parameters(self.models[0], self.options):
            fitting += ", holding " + ", ".join(f"{name}={value:g}" for name, value in held.items())
        lines = [" ".join([read, *self.notes]), "; ".join([fitting, *self._pricing()]) + "."]
        if str(out).lower().endswith(".xlsx") and not self.is_live_workbook(out):
            lines.append(
                "The workbook will hold values: the table is too large, or has weights by curve."
            )
        elif self.portable:
            lines.append(
                "The workbook will need no add-in. Its sheet Frozen cells lists what stays fixed."
            )
        return "\n".join(lines)

    def check_output(self, path: PathLike) -> None:
        if self.portable and not str(path).lower().endswith(".xlsx"):
            raise InputError(f"Only a workbook can be portable, so {path} must end in .xlsx.")
        super().check_output(path)

    def save(self, path: PathLike, rows: Iterable[Sequence[Cell]]) -> None:
        if not self.is_live_workbook(path):
            super().save(path, rows)
            return
        with atomic_write(path) as temporary:
            temporary.write_bytes(self.workbook())

    def report(self) -> Report:
        options = self.options
        free = {
            name: ".6g"
            for model in self.models
            for name in model.parameter_names
            if name not in held_parameters(model, options)
        }
        misses = {"rmse_bp": ".2f", "mae_bp": ".2f"}
        if options["data"] == "pd":
            misses = {"rmse": ".5%", "mae": ".5%"}
        chosen = {"model": ""} if self.model_name == AUTO else {}
        formats = {"name": "", "date": "", **chosen, **free, **misses, "status": ""}
        return FitReport(formats, ("note: ", "held", "recovery", *conventions(options)), job=self)

    def is_live_workbook(self, path: PathLike | None) -> bool:
        """The workbook has room for one weight per horizon, and for a limited number of cells."""
        is_small = len(self) * len(self.table.t) <= _MOST_LIVE_CELLS
        if not (is_small and str(path).lower().endswith(".xlsx")):
            return False
        weights = self.table.unpacked().weights
        return weights is None or bool((weights == weights[0]).all())

    def workbook(self) -> bytes:
        from xlcredit.templates.fit import fit_workbook

        options = {name: value for name, value in self.given.items() if name != "data"}
        if (weights := self.fitted.table.weights) is not None:
            options.setdefault("weights", weights[0].tolist())
        book = fit_workbook(self.fitted, options_as_text(options), self.provenance.record)
        if not self.portable:
            return book
        from xlcredit.jobs.portable_copies import portable_bytes

        return portable_bytes(book)

    def _fit(self, table: CurveTable) -> FittedCurves:
        return fit_named(self.model_name, table, self.options, self._history_models)

    def _pricing(self) -> list[str]:
        options = self.options
        kind, given = DATA_KINDS[options["data"]], given_recovery(options)
        if not kind.uses_recovery or (options["data"] == "spread" and self.models[0].own_spread):
            return []
        if given is not None:
            recovery = f"recovery {given:g}"
        elif "recovery" in self.table.extras:
            recovery = "each curve's own recovery"
        else:
            recovery = f"recovery {kind.usual_recovery or 0:g} assumed"
        return [recovery, *conventions(options)]


def _usual_model(options: Mapping[str, Any]) -> str:
    return "ebc" if options["data"] == "pd" else "rbc1" if options["scale"] else "rbc2"


def _couples_curves(options: Mapping[str, Any]) -> bool:
    return bool(options["shared"] or options["ordered"] or options["scale"])
