"""A table of fitted curves, laid out as a table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.calibration.band import band
from xlcredit_engine.calibration.result import Fit
from xlcredit_engine.model import Model
from xlcredit_udfs.cells import Cell, CellError, Grid
from xlcredit_udfs.functions.fitting.data_kinds import DATA_SETTINGS, conventions
from xlcredit_udfs.reading.curve_table import CurveTable

OK, WARNING, FAILED = "ok", "warning", "failed"
BASIS_POINTS = 1e4
# More than a scale can have, since its limits depend on each other.
_CURVES_IN_A_BAND = 256


@dataclass(frozen=True, eq=False)
class FittedCurves:
    """Fits beside the table that they are of. `recoveries` is NaN where none was used.

    `models` has the model that was named, or all that "auto" could choose. Curve i is row i of
    `fits[i]`.
    """

    table: CurveTable
    options: Mapping[str, Any]
    models: tuple[Model, ...]
    fits: Sequence[Fit]
    recoveries: Array

    @property
    def fit(self) -> Fit:
        """The fit of every curve, where they have one model."""
        assert len(self._by_model) == 1
        return self.fits[0]

    @property
    def is_auto(self) -> bool:
        return len(self.models) > 1

    @cached_property
    def failures(self) -> list[str]:
        return [result.failures[row] for row, result in enumerate(self.fits)]

    def figures(self, name: str) -> Array:
        """An array of `Fit` that has the same columns for every model, such as "rmse"."""
        found: Array = getattr(self.fits[0], name).copy()
        for result, rows in self._by_model:
            found[rows] = getattr(result, name)[rows]
        return found

    def by_parameter(self, name: str) -> Array:
        """The "parameters" or "std_errors", under `parameter_columns`."""
        names = parameter_columns(self.models)
        found = np.full((len(self.fits), len(names)), np.nan)
        for result, rows in self._by_model:
            columns = [names.index(each) for each in result.model.parameter_names]
            found[rows[:, None], columns] = getattr(result, name)[rows]
        return found

    def band(self, t: Array, level: float) -> Array:
        """The PD, its lower limit and its upper, each by curve and horizon."""
        found = np.full((3, len(self.fits), len(t)), np.nan)
        for result, own in self._by_model:
            own = own[np.isfinite(result.rmse[own])]
            for start in range(0, len(own), _CURVES_IN_A_BAND):
                rows = own[start : start + _CURVES_IN_A_BAND]
                wobble = result.wobble.take(rows)
                found[:, rows] = band(
                    result.model, result.parameters[rows], wobble, t, level, self.options["scale"]
                )
        return found

    def warnings(self, row: int) -> list[str]:
        return [*self.table.warnings_of(row), *self.fits[row].warnings[row]]

    def status(self, row: int) -> str:
        return FAILED if self.failures[row] else WARNING if self.warnings(row) else OK

    def findings(self, row: int) -> str:
        """Why the fit failed, or its warnings and then its notes."""
        return self.failures[row] or "; ".join([*self.warnings(row), *self.fits[row].notes[row]])

    def diagnostics(self, row: int, with_notes: bool = True) -> str:
        """The findings, what was held and, in a cell, how the table was read."""
        if self.failures[row]:
            return self.failures[row]
        result = self.fits[row]
        said = [*self.warnings(row), *(f"note: {note}" for note in result.notes[row])]
        if result.held:
            said.append(f"held: {', '.join(result.held)}")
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

    def parameters_as_text(self, row: int) -> str:
        result = self.fits[row]
        pairs = zip(result.model.parameter_names, result.parameters[row], strict=True)
        return "" if self.failures[row] else "; ".join(f"{n}={value:.10g}" for n, value in pairs)

    def rows(self, with_notes: bool = True) -> Iterator[list[Cell]]:
        misses = np.column_stack([self.figures("rmse"), self.figures("mae")])
        figures = np.hstack([self.by_parameter("parameters"), misses]).tolist()
        errors, points = self.by_parameter("std_errors").tolist(), self.figures("used").sum(axis=1)
        in_bp = misses[:, : 0 if self.options["data"] == "pd" else 2] * BASIS_POINTS
        for row, name in enumerate(self.table.names):
            missing = CellError("#NUM!", self.failures[row]) if self.failures[row] else None
            yield [
                name,
                *([self.table.dates[row]] if self.table.dates else []),
                self.fits[row].model.name,
                *cells_of(figures[row], missing),
                self.status(row),
                self.diagnostics(row, with_notes),
                int(points[row]),
                *cells_of(errors[row]),
                *cells_of(in_bp[row].tolist(), missing),
                *([self.parameters_as_text(row)] if self.is_auto else []),
            ]

    def plain_rows(self) -> Iterator[list[Cell]]:
        """Rows for a file, which leaves a failed curve's figures empty and has its own notes."""
        for row in self.rows(with_notes=False):
            yield [None if isinstance(cell, CellError) else cell for cell in row]

    def grid(self) -> Grid:
        return [[*result_header(self.models, self.table, self.options)], *self.rows()]

    @cached_property
    def _by_model(self) -> list[tuple[Fit, Index]]:
        rows_of: dict[Fit, list[int]] = {}
        for row, result in enumerate(self.fits):
            rows_of.setdefault(result, []).append(row)
        return [(result, np.array(rows)) for result, rows in rows_of.items()]


def cells_of(figures: list[float], missing: Cell = None) -> list[Cell]:
    return [figure if figure == figure else missing for figure in figures]


def parameter_columns(models: Sequence[Model]) -> list[str]:
    return list(dict.fromkeys(name for model in models for name in model.parameter_names))


def result_header(
    models: Sequence[Model], table: CurveTable, options: Mapping[str, Any]
) -> list[str]:
    names = parameter_columns(models)
    return [
        "name",
        *(["date"] if table.dates else []),
        "model",
        *names,
        *("rmse", "mae", "status", "diagnostics", "points"),
        *(f"{name}_std_error" for name in names),
        *([] if options["data"] == "pd" else ["rmse_bp", "mae_bp"]),
        *(["parameters"] if len(models) > 1 else []),
    ]
