"""Fit a table of curves, and lay the result out as a table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.calibration.fit import Fit, fit, held_values
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import Cell, CellError, Grid
from xlcredit_udfs.functions.fitting.data_kinds import (
    DATA_KINDS,
    DATA_SETTINGS,
    conventions,
    given_recovery,
)
from xlcredit_udfs.functions.fitting.settings import engine_settings, given_weights
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.curves import read_curves
from xlcredit_udfs.reading.hints import Hints

OK, WARNING, FAILED = "ok", "warning", "failed"


@dataclass(frozen=True, eq=False)
class FittedCurves:
    """A fit beside the table that it is of. `recoveries` is NaN where none was used."""

    table: CurveTable
    options: Mapping[str, Any]
    fit: Fit
    recoveries: Array

    def status(self, row: int) -> str:
        return FAILED if self.fit.failures[row] else WARNING if self.fit.warnings[row] else OK

    def findings(self, row: int) -> str:
        """Why the fit failed, or its warnings."""
        return self.fit.failures[row] or "; ".join(self.fit.warnings[row])

    def diagnostics(self, row: int, with_notes: bool = True) -> str:
        """The findings, what was held and, in a cell, how the table was read."""
        if self.fit.failures[row]:
            return self.fit.failures[row]
        said = list(self.fit.warnings[row])
        if self.fit.held:
            said.append(f"held: {', '.join(self.fit.held)}")
        if not np.isnan(self.recoveries[row]):
            said.append(f"recovery {self.recoveries[row]:.6g}")
        said += conventions(self.options)
        return "; ".join([*said, *(self.table.notes if with_notes else ())])

    def pricing(self, row: int) -> str:
        """Options with which `CREDIT_CURVE` gives this curve's fitted figures."""
        given = {setting.name: self.options[setting.name] for setting in DATA_SETTINGS}
        recovery = None if np.isnan(self.recoveries[row]) else float(self.recoveries[row])
        given |= {"lgd": None, "recovery": recovery}
        return "; ".join(f"{name}={value}" for name, value in given.items() if value is not None)

    def rows(self, with_notes: bool = True) -> Iterator[list[Cell]]:
        result = self.fit
        figures = np.column_stack([result.parameters, result.rmse, result.mae]).tolist()
        points = result.used.sum(axis=1).tolist()
        for row, name in enumerate(self.table.names):
            failure = result.failures[row]
            yield [
                name,
                *([self.table.dates[row]] if self.table.dates else []),
                result.model.name,
                *(CellError("#NUM!", failure) if failure else value for value in figures[row]),
                self.status(row),
                self.diagnostics(row, with_notes),
                points[row],
                *self.std_errors(row),
            ]

    def plain_rows(self) -> Iterator[list[Cell]]:
        """Rows for a file, which leaves a failed curve's figures empty and has its own notes."""
        for row in self.rows(with_notes=False):
            yield [None if isinstance(cell, CellError) else cell for cell in row]

    def std_errors(self, row: int) -> list[Cell]:
        return [error if error == error else None for error in self.fit.std_errors[row].tolist()]

    def grid(self) -> Grid:
        return [[*result_header(self.fit.model, self.table)], *self.rows()]


def result_header(model: Model, table: CurveTable) -> list[str]:
    return [
        "name",
        *(["date"] if table.dates else []),
        "model",
        *model.parameter_names,
        *("rmse", "mae", "status", "diagnostics", "points"),
        *(f"{name}_std_error" for name in model.parameter_names),
    ]


def read_data(grid: Grid, options: Mapping[str, Any]) -> CurveTable:
    """The curves in a range, as the kind of data that the options name."""
    hints = Hints.from_options(options, options["trade_date"])
    return read_curves(grid, DATA_KINDS[options["data"]].quantity, hints)


def held_parameters(model: Model, options: Mapping[str, Any]) -> dict[str, float]:
    """What a fit with these options keeps fixed."""
    observable = DATA_KINDS[options["data"]].observable(options, given_recovery(options))
    return held_values(model, replace(engine_settings(model, options), observable=observable))


def fit_curves(model: Model, table: CurveTable, options: Mapping[str, Any]) -> FittedCurves:
    """Fit every usable curve. `options` is what `FIT_OPTIONS.read` returns."""
    settings, kind = engine_settings(model, options), DATA_KINDS[options["data"]]
    weights = given_weights(options, len(table.t))
    weights = table.weights if weights is None else weights
    spoiled = np.array([bool(problem) for problem in table.problems])
    observed = np.where(spoiled[:, None], np.nan, table.values)
    recoveries = _recoveries(model, table, options)
    groups = _by_recovery(recoveries, settings)
    pricing = {**options, "dated": table.dated}
    parts = [
        fit(
            model,
            table.t,
            observed[rows],
            replace(settings, observable=kind.observable(pricing, recovery)),
            weights if weights is None or weights.ndim == 1 else weights[rows],
        )
        for recovery, rows in groups
    ]
    result = _joined(parts, np.argsort(np.concatenate([rows for _, rows in groups])))
    failures = [
        table.problems[row]
        or (f"{why} The curve starts at {table.places[row]}." if why and table.places else why)
        for row, why in enumerate(result.failures)
    ]
    return FittedCurves(table, options, replace(result, failures=failures), recoveries)


def predicted(
    model: Model, table: CurveTable, options: Mapping[str, Any], parameters: Array, t: Array
) -> Array:
    """What each row of `parameters` gives at `t`, priced as the same curve of `table` was."""
    kind, pricing = DATA_KINDS[options["data"]], {**options, "dated": table.dated}
    figures = np.full((len(parameters), len(t)), np.nan)
    for recovery, rows in _by_recovery(_recoveries(model, table, options), FitSettings()):
        rows = rows[np.isfinite(parameters[rows]).all(axis=1)]
        if rows.size:
            columns = list(parameters[rows].T[:, :, None])
            with np.errstate(all="ignore"):
                figures[rows] = kind.observable(pricing, recovery).predict(model, t, columns)
                if model.negative_hazard_from is not None:
                    is_late = t > model.negative_hazard_from(*columns)
                    figures[rows] = np.where(is_late, np.nan, figures[rows])
    return figures


def _recoveries(model: Model, table: CurveTable, options: Mapping[str, Any]) -> Array:
    given, none = given_recovery(options), np.full(len(table.names), np.nan)
    has_own = options["data"] == "spread" and model.own_spread is not None
    if has_own or not DATA_KINDS[options["data"]].uses_recovery:
        return none
    found = table.extras.get("recovery", none) if given is None else np.full_like(none, given)
    usual = DATA_KINDS[options["data"]].usual_recovery
    return found if usual is None else np.where(np.isnan(found), usual, found)


def _by_recovery(recoveries: Array, settings: FitSettings) -> list[tuple[float | None, Index]]:
    distinct, group = np.unique(recoveries, return_inverse=True)
    if len(distinct) > 1 and (settings.shared or settings.ordered):
        raise InputError(
            "The curves have different recovery rates, so they cannot be fitted together. "
            "Give one for all with recovery=0.4, or drop shared and ordered."
        )
    return [
        (None if np.isnan(recovery) else float(recovery), np.flatnonzero(group == index))
        for index, recovery in enumerate(distinct)
    ]


def _joined(parts: list[Fit], order: Index) -> Fit:
    if len(parts) == 1:
        return parts[0]
    joined: dict[str, Any] = {}
    for name in ("parameters", "std_errors", "fitted", "used", "rmse", "mae", "loss"):
        joined[name] = np.concatenate([getattr(part, name) for part in parts])[order]
    for name in ("failures", "warnings"):
        items = [item for part in parts for item in getattr(part, name)]
        joined[name] = [items[row] for row in order]
    return replace(parts[0], **joined)
