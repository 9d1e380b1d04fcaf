"""The tables that the BARRIER functions return."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural.barrier import weighted_paths
from xlcredit_engine.structural.barrier.forward import Firm
from xlcredit_engine.structural.barrier.index import Barrier, Index
from xlcredit_engine.structural.barrier.layer import Layer
from xlcredit_udfs.cells import Grid, table_of
from xlcredit_udfs.functions.barrier.curve import Fit, fit, read_curve, row_times
from xlcredit_udfs.functions.barrier.settings import as_text, for_table, index_of
from xlcredit_udfs.functions.barrier.source import read_firm


def calibration(grid: Grid, options: Mapping[str, Any]) -> Grid:
    options = for_table(options, grid)
    return calibration_table(fit(read_curve(grid, options), options), options)


def calibration_table(fitted: Fit, options: Mapping[str, Any]) -> Grid:
    curve, calibrated, t = fitted.curve, fitted.calibrated, fitted.times
    layer = calibrated.layer
    figures = dict(zip(curve.horizons, curve.figures, strict=True))
    pds = dict(zip(curve.horizons, curve.pds, strict=True))
    return table_of(
        {
            "t": t,
            "barrier": calibrated.level(t),
            "drift": calibrated.drift(t),
            "target_pd": [pds[time] if time in pds else fitted.target.pd(time) for time in t],
            "model_pd": np.maximum.accumulate(calibrated.pd(t)),
            "basis": options["basis"],
            "input_pd": [figures.get(time) for time in t],
            "density": fitted.target.density(t),
            "alpha": layer.alpha if layer else None,
            "beta": layer.beta - calibrated.index.drift if layer else None,
            "settings": as_text(options, fitted.t0),
            "note": _remarks(fitted),
        }
    )


def _remarks(fitted: Fit) -> list[str]:
    curve, layer = fitted.curve, fitted.calibrated.layer
    raised = dict(zip(curve.horizons, curve.raised, strict=True))
    rows: list[list[str]] = [[] for _ in fitted.times]
    rows[0] += [*fitted.cautions, curve.reading]
    for row, t in zip(rows, fitted.times, strict=True):
        if raised.get(t):
            row.append(f"The floor raises this PD by {raised[t]:.3g}.")
        if layer and t < layer.t0 * (1 - 1e-9):
            row.append("Inside the initial layer, which matches the PD only at t0.")
    rows[-1].append(fitted.closing)
    return [" ".join(row).strip() for row in rows]


def layer(t0: float, pd: float, density: float, sigma: float) -> Grid:
    found = Layer.matching(t0, pd, density, Index.constant(sigma))
    return [["name", "value"], ["alpha", found.alpha], ["beta", found.beta]]


def forward_pds(grid: Grid, start: float, options: Mapping[str, Any]) -> Grid:
    firm, horizons = read_firm(grid, {**options, "every": None})
    t = np.round(horizons[horizons > start * (1 + 1e-9)] - start, 12)
    if not len(t):
        raise DomainError(
            f"start is {start:g}, but the barrier ends at year {horizons[-1]:g}. "
            "Use an earlier start, or a longer curve."
        )
    t = row_times(t, options["every"])
    later = firm.after(start) if start else firm
    pds = np.maximum.accumulate(later.pd(np.minimum(t, later.barrier.end)))
    return table_of({"t": t, "pd": pds, "marginal_pd": np.diff(pds, prepend=0.0)})


def weighted_monte_carlo(grid: Grid, options: Mapping[str, Any]) -> Grid:
    curve, paths = read_curve(grid, options), options["paths"]
    if options["method"] == "hull-white":
        raise InputError("The paths can default at any instant, so use method=pde.")
    if options["x0"] is None:
        fitted = fit(curve, {**for_table(options, grid), "step": None})
        t, closing = fitted.times, fitted.closing
        firm = Firm(fitted.calibrated.barrier, index_of(options), fitted.t0)
        pds = fitted.target.pd(t)
    else:
        t, pds, closing = curve.horizons, np.minimum(curve.pds, 1), ""
        level = Barrier.through(np.array([0, t[-1]]), np.full(2, -options["x0"]))
        firm = Firm(level, index_of(options))
    step = options["step"] or weighted_paths.STEP
    simulated = weighted_paths.simulate(firm, t, paths, options["seed"], step)
    weights, counts = simulated.weights(pds), simulated.counts[:-1]
    remarks = [curve.reading, *[""] * (len(t) - 1)]
    remarks[-1] = f"{remarks[-1]} {closing}".strip()
    return table_of(
        {
            "t": t,
            "target_pd": pds,
            "prior_pd": np.cumsum(counts) / paths,
            "model_pd": simulated.pds(weights),
            "defaults": counts,
            "path_multiple": np.diff(pds, prepend=0.0) * paths / counts,
            "mean_distance": simulated.mean_distances(weights),
            "effective_sample_size": weighted_paths.effective_size(weights),
            "relative_entropy": weighted_paths.relative_entropy(weights),
            "basis": options["basis"],
            "note": remarks,
        }
    )
