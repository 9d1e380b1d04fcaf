"""The barrier in a range: given point by point, calibrated earlier, or implied by a curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, first_true
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural.barrier.calibration import MOST_HORIZONS
from xlcredit_engine.structural.barrier.forward import Firm
from xlcredit_engine.structural.barrier.index import Barrier, breaks
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.functions.barrier.curve import Curve, fit, read_curve
from xlcredit_udfs.functions.barrier.settings import barrier_options, for_table, index_of, overlaid
from xlcredit_udfs.reading import headers
from xlcredit_udfs.text import to_number

Columns = dict[str, list[Cell]]


def read_firm(grid: Grid, options: Mapping[str, Any]) -> tuple[Firm, Array]:
    """The firm, and the horizons that the range lists."""
    columns = _barrier_columns(grid)
    if columns is None:
        _refuse_set_dates(options)
        fitted = fit(read_curve(grid, options), for_table(options, grid))
        return _firm(fitted.calibrated.barrier, options, fitted.t0), fitted.times
    times, levels = _numbers(columns, "t"), _numbers(columns, "barrier")
    if (row := first_true(np.diff(times, prepend=np.nextafter(0, -1)) <= 0)) is not None:
        raise InputError(
            f"The barrier's times must rise from 0, but point {row + 1} is at {times[row]:g}."
        )
    if "targetpd" in columns and times[0] > 0:
        return _as_calibrated(columns, times, levels, options), times
    if times[0] > 0 or not 2 <= len(times) <= MOST_HORIZONS:
        raise InputError(
            f"A barrier needs a point at t = 0 and up to {MOST_HORIZONS - 1:,} later ones. "
            "Add them, or select the whole result of BARRIER_CALIBRATE with its header."
        )
    if levels[0] >= 0:
        raise DomainError(
            f"The barrier starts at {levels[0]:g}, but the index starts at 0 and must be above "
            "it. Enter minus the distance to default."
        )
    _refuse_set_dates(options)
    return _firm(Barrier.through(times, levels), options, None), times[1:]


def _as_calibrated(
    columns: Columns, times: Array, levels: Array, options: Mapping[str, Any]
) -> Firm:
    """A barrier through the rows, which bends between them as its calibration did."""
    text = columns.get("settings", [None])[0]
    stored = options if is_empty(text) else barrier_options().read(text)
    _refuse_set_dates(stored)
    _refuse_set_dates(options)
    inputs = np.array([not is_empty(cell) for cell in columns.get("inputpd", columns["t"])])
    inputs[-1] = True
    pds = _numbers(columns, "targetpd")[inputs]
    if not (np.diff(pds, prepend=0.0, append=1.0) > 0).all():
        raise InputError("target_pd must rise between 0 and 1. Select the result as it was made.")
    fitted = fit(Curve(times[inputs], pds, pds, 0 * pds), {**stored, "every": None})
    shape = fitted.calibrated.barrier
    knots, edits = np.append(0.0, times), np.append(0.0, levels - shape.level(times))
    barrier = shape
    if abs(edits).max() > 1e-9 * shape.distance:
        barrier = Barrier(
            breaks(0.0, shape.end, shape.knots, times)[1:],
            lambda t: shape.level(t) + np.interp(t, knots, edits),
        )
    return _firm(barrier, overlaid(stored, options), fitted.t0)


def _firm(barrier: Barrier, options: Mapping[str, Any], t0: float | None) -> Firm:
    return Firm(barrier, index_of(options), t0, options["method"] == "finite-difference")


def _refuse_set_dates(options: Mapping[str, Any]) -> None:
    if options["method"] == "hull-white":
        raise InputError(
            "Hull and White's barrier holds only on its own dates, and this function watches the "
            "barrier at every instant. Use method=pde."
        )


def _barrier_columns(grid: Grid) -> Columns | None:
    """The range's columns by key, if it has one headed barrier, or two that start below 0."""
    rows = [row for row in grid if not all(is_empty(cell) or cell == "#N/A" for cell in row)]
    for lines in (rows, [list(column) for column in zip(*rows, strict=True)]):
        keys = [headers.key_of(cell) for cell in lines[0]] if lines else []
        if "barrier" in keys and (at := headers.find(keys, headers.TIME)) is not None:
            keys[at] = "t"
            if len(lines) == 1:
                raise InputError("The range has a header but no barrier. Select both.")
            return {key: [line[j] for line in lines[1:]] for j, key in enumerate(keys)}
        if len(keys) == 2 and to_number(lines[0][0]) == 0 and (to_number(lines[0][1]) or 0) < 0:
            return {"t": [line[0] for line in lines], "barrier": [line[1] for line in lines]}
    return None


def _numbers(columns: Columns, key: str) -> Array:
    return np.array(
        [
            Scalar(f"{key} of the barrier's point {row}", "").read([[cell]])
            for row, cell in enumerate(columns[key], 1)
        ]
    )
