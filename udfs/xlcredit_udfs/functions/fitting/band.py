"""A fitted PD with its confidence limits."""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.diagnostics import NOT_IDENTIFIED, OPEN_RECOVERY
from xlcredit_engine.errors import DomainError
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.functions.fitting.results import FittedCurves, cells_of

HEADER = ("t", "pd", "lower", "upper", "name", "model", "status", "diagnostics")


def band_table(fitted: FittedCurves, t: Array, level: float) -> Grid:
    reasons = [_why_not(fitted, row) for row in range(len(fitted.fits))]
    if all(reasons):
        raise DomainError(reasons[0])
    figures = np.moveaxis(fitted.band(t, level), 0, -1).tolist()
    grid: Grid = [[*HEADER]]
    for row, label in enumerate(fitted.table.labels):
        model = fitted.fits[row].model
        missing = CellError(
            "#NUM!", reasons[row] or f"The fitted {model.title} model has no PD so far ahead."
        )
        about = label, model.name, fitted.status(row), fitted.diagnostics(row)
        grid += [
            [horizon, *cells_of(own, missing), *about]
            for horizon, own in zip(t.tolist(), figures[row], strict=True)
        ]
    return grid


def _why_not(fitted: FittedCurves, row: int) -> str:
    if fitted.failures[row] or fitted.fits[row].wobble.dof[row] > 0:
        return fitted.failures[row]
    if np.isnan(fitted.fits[row].wobble.dof[row]):
        return (
            f"The PD is {NOT_IDENTIFIED}, so it has no limits: {OPEN_RECOVERY}. Hold sigma, or use "
            'the model "auto" and give a recovery.'
        )
    remedy = "Add firms=N, add" if fitted.options["data"] == "pd" else "Add"
    return (
        "There are no more figures than parameters, so nothing shows how uncertain the fit is. "
        f"{remedy} horizons, or use a simpler model."
    )
