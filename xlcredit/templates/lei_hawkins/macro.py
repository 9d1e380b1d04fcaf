"""Calibrate for the Lei and Hawkins template."""

from typing import Any

import numpy as np

from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.templates._default_tables import (
    SETTINGS,
    fit_table,
    read_ratings,
    scale,
    unit_statement,
)
from xlcredit_engine.arrays import Array
from xlcredit_udfs.arguments import Flag
from xlcredit_udfs.functions.fitting.curves import FittedCurves

FITS = {"separate": "A drift for each rating", "common": "One drift for all"}


def observed_mean_time(t: Array, rates: Array) -> float:
    known = ~np.isnan(rates)
    times, steps = np.append(0, t[known]), np.diff(rates[known], prepend=0)
    return np.average((times[1:] + times[:-1]) / 2, weights=steps) if steps.any() else np.nan


def remarks(fits: dict[str, FittedCurves], row: int) -> str:
    findings = {name: each.findings(row) for name, each in fits.items()}
    return " ".join(f"{name.title()}: {text}." for name, text in findings.items() if text)


def calibrate(ranges: Ranges) -> Outcome:
    table, used = read_ratings(ranges)
    ordered = Flag("ordered", "yes or no", False).read(ranges["ordered"])
    fits = {
        "separate": fit_table("bc", table, ranges, ordered=ordered),
        "common": fit_table("bc", table, ranges, ordered=ordered, shared="a"),
    }
    found: dict[str, Any] = {
        "fitted_ratings": table.names,
        "observed_mean_time": [observed_mean_time(table.t, rates) for rates in table.values],
        "remarks": [remarks(fits, row) for row in range(len(used))],
    }
    for name, each in fits.items():
        found[f"{name}_x0"], found[f"{name}_a"] = each.fit.parameters.T[:2]
        found[f"{name}_rmse"] = each.fit.rmse * scale(ranges)
    # Each result goes in its rating's own row, whatever empty rows lie between.
    places = {row: place for place, row in enumerate(used)}
    values = {
        name: [column[places[row]] if row in places else None for row in range(used[-1] + 1)]
        for name, column in found.items()
    }
    horizon = table.t[fits["common"].fit.used.any(axis=0)][-1]
    status = (
        f"Calibrated {len(used)} ratings up to year {horizon:g}. "
        f"The common drift is {found['common_a'][0]:.4f}. {unit_statement(table, ranges)}"
    )
    if flagged := sum(map(bool, found["remarks"])):
        status += f" See the remarks on {flagged} of them, on the Parameters sheet."
    return Outcome(values, status)


INPUTS = ("ratings", "years", "observed", "ordered", *SETTINGS)
RESULTS = (
    "fitted_ratings",
    "observed_mean_time",
    "remarks",
    *(f"{fit}_{name}" for fit in FITS for name in ("x0", "a", "rmse")),
)
MACRO = Macro(calibrate, INPUTS, RESULTS)
