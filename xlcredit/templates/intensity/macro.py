"""Calibrate, for the workbook of stochastic intensities."""

from typing import Any

import numpy as np

from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_udfs.arguments import Range, Text
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.functions.fitting.curves import fit_curves, read_data
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS

MODELS = {"vasicek": "Vasicek", "cir": "CIR", "ajd": "Jump diffusion"}
SCALES = {"bp": 10_000.0, "percent": 100.0, "decimal": 1.0}
# A curve that never passes this, as a decimal, was probably read in too small a unit.
_SUSPICIOUSLY_LOW = {"pd": 1e-3, "spread": 5e-4, "cds": 5e-4}
_SUMMARY = ("fit_rmse", "fit_mae", "valid_until", "fit_remarks")


def _options(ranges: Ranges) -> dict[str, Any]:
    data = Text("The kind of data", "pd, spread or cds", choices=tuple(DATA_KINDS))
    unit = Text("The unit of the curve", "bp, percent or decimal", choices=tuple(SCALES))
    given: dict[str, Any] = {
        "data": data.read(ranges["data_kind"]),
        "unit": unit.read(ranges["unit"]),
        "loss": ranges.text("loss", None),
        "curves_in": "columns",
    }
    if given["data"] != "pd":
        given["recovery"] = ranges.number("recovery")
    if given["data"] == "cds":
        given["rate"] = ranges.number("rate")
    return FIT_OPTIONS.read(given)


def _calibrate(ranges: Ranges) -> Outcome:
    options = _options(ranges)
    rows = [row for row in ranges.rows("years", "observed") if not is_empty(row[1])]
    if not rows:
        raise InputError("The curve is empty. Enter years and the figure at each.")
    for year, figure in rows:
        # The fit could read a year such as "5Y", but the sheet's own formulas could not.
        if not isinstance(year, float):
            raise InputError(f"The figure {figure} is beside no year. Enter the year as a number.")
    table = read_data(Range("The curve", "").read([["Year", "Observed"], *rows]), options)
    values: dict[str, list[Any]] = {name: [] for name in _SUMMARY}
    jump_mean = ranges.number("held_jump_mean", None)
    held = {} if jump_mean is None else {"ajd": {"jump_mean": jump_mean}}
    problems = []
    for name, title in MODELS.items():
        fitted = fit_curves(model_named(name), table, {**options, "others": held.get(name, {})})
        fit, until = fitted.fit, fitted.fit.model.negative_hazard_from
        values[f"{name}_parameters"] = fit.parameters[0].tolist()
        values[f"{name}_std_errors"] = fit.std_errors[0].tolist()
        values["fit_rmse"].append(fit.rmse[0] * SCALES[options["unit"]])
        values["fit_mae"].append(fit.mae[0] * SCALES[options["unit"]])
        values["valid_until"].append(until(*fit.parameters[0]) if until else None)
        values["fit_remarks"].append(fitted.findings(0) or "none")
        if fit.failures[0]:
            problems.append(f"{title}: {fit.failures[0]}")
    if len(problems) == len(MODELS):
        raise InputError(f"No model could be fitted. {problems[0]}")
    status = (
        f"Fitted {len(MODELS) - len(problems)} of {len(MODELS)} models to {len(table.t)} points, "
        f"read as {DATA_KINDS[options['data']].title}, in {options['unit']}."
    )
    if np.nanmax(table.values) < _SUSPICIOUSLY_LOW[options["data"]]:
        status = f"CHECK THE UNIT: no figure is above {np.nanmax(table.values):.3%}. {status}"
    return Outcome(values, status, problems)


MACRO = Macro(
    _calibrate,
    reads=("years", "observed", "data_kind", "unit", "recovery", "rate", "loss", "held_jump_mean"),
    writes=(
        *_SUMMARY,
        *(f"{name}_{part}" for name in MODELS for part in ("parameters", "std_errors")),
    ),
)
