"""A lender's own default curves, placed among an agency's ratings."""

from collections.abc import Mapping
from typing import Any

from xlcredit_engine.calibration.rating_map import place
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural.black_cox import MODEL
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.functions.fitting.curves import fit_curves, read_data
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS

HEADER = (
    "name",
    "rating",
    "x0",
    "a",
    "position",
    "better",
    "worse",
    "rmse",
    "status",
    "diagnostics",
)


def rating_map(curves: Grid, ratings: Grid, given: Mapping[str, Any]) -> Grid:
    options = {**FIT_OPTIONS.read(""), **given}
    held = {} if given["a"] is None else {"a": given["a"]}
    common = {**options, "others": held, "shared": () if held else ("a",)}
    scale = fit_curves(MODEL, read_data(ratings, options), common)
    names = scale.table.names
    if len(names) < 2:
        raise InputError("ratings holds one curve. Give it a table with at least two ratings.")
    for name, failure in zip(names, scale.fit.failures, strict=True):
        if failure:
            raise DomainError(f"The rating {name} cannot be fitted. {failure}")
    distances, drift = scale.fit.parameters[:, 0], float(scale.fit.parameters[0, 1])

    own = fit_curves(MODEL, read_data(curves, options), {**options, "others": {"a": drift}})
    if all(own.fit.failures):
        raise DomainError(own.fit.failures[0])
    grid: Grid = [[*HEADER]]
    for row, name in enumerate(own.table.names):
        if failure := own.fit.failures[row]:
            grid.append([name, *[CellError("#NUM!", failure)] * 7, own.status(row), failure])
            continue
        distance = own.fit.parameters[row, 0]
        found = place(distance, distances)
        better, worse = ("" if i is None else names[i] for i in (found.better, found.worse))
        if abs(distance / distances[found.nearest] - 1) > 1e-6 and not (better and worse):
            own.fit.warnings[row].append(f"off the scale, beyond {names[found.nearest]}")
        placed = names[found.nearest], distance, drift, found.position, better, worse
        grid.append([name, *placed, own.fit.rmse[row], own.status(row), own.diagnostics(row)])
    return grid
