"""A model's curve at given parameters, and with each of them scaled down and up in turn."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.cells import Cell, CellError, Grid, is_empty
from xlcredit_udfs.functions.fitting.automatic import is_auto
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS, given_recovery
from xlcredit_udfs.options import named_values, unknown_option
from xlcredit_udfs.text import to_number


def model_of(name: str, parameters: Grid) -> Model:
    """The model named, or for "auto" the one that a `CREDIT_FIT` chose."""
    stated = [str(row[1]) for row in parameters if len(row) > 1 and row[0] == "model"]
    if is_auto(name) and not stated:
        raise InputError(
            'With "auto", give the whole result of CREDIT_FIT, which names the model. For a row '
            "of CREDIT_FIT_TABLE, give its model and its parameters cells."
        )
    model = model_named(stated[0] if is_auto(name) else name)
    if stated and stated[0] != model.name:
        raise InputError(f'The parameters are those of {stated[0]}. Name that model, or "auto".')
    return model


def model_curve(model: Model, t: Array, parameters: Grid, options: Mapping[str, Any]) -> Grid:
    figures = _figures(model, t, _parameter_values(model, parameters), options)
    header: list[Cell] = ["t", DATA_KINDS[options["data"]].quantity]
    return [header, *map(list, zip(t.tolist(), figures, strict=True))]


def _figures(model: Model, t: Array, values: list[Any], options: Mapping[str, Any]) -> list[Cell]:
    observable = DATA_KINDS[options["data"]].observable(options, given_recovery(options))
    columns = [np.array([[value]]) for value in _checked(model, values)]
    figures: list[Cell] = np.ravel(observable.predict(model, t, columns)).tolist()
    for row, horizon in enumerate(t if model.negative_hazard_from else ()):
        try:
            model.check_horizon(horizon, *columns)
        except CreditError as error:
            figures[row] = CellError.of(error)
    return figures


def read_parameters(model: Model, grid: Grid) -> list[float]:
    """A model's parameters, checked, from a plain list, name and value pairs, or a fit."""
    return _checked(model, _parameter_values(model, grid))


def sensitivity(model: Model, t: Array, parameters: Grid, options: Mapping[str, Any]) -> Grid:
    base = read_parameters(model, parameters)
    columns: Grid = [["t", *t.tolist()], ["base", *_figures(model, t, base, options)]]
    for position, name in enumerate(model.parameter_names):
        for factor in (options["low"], options["high"]):
            scaled = [*base[:position], base[position] * factor, *base[position + 1 :]]
            try:
                figures = _figures(model, t, scaled, options)
            except CreditError as error:
                figures = [CellError.of(error)] * len(t)
            columns.append([f"{name} {factor * 100:g}%", *figures])
    return [list(row) for row in zip(*columns, strict=True)]


def _parameter_values(model: Model, grid: Grid) -> list[Any]:
    """Values in the model's order, from a plain list of them or from name and value pairs."""
    names = model.parameter_names
    cells = [cell for row in grid for cell in row]
    if min(len(grid), len(grid[0])) == 1 and all(
        is_empty(cell) or to_number(cell) is not None for cell in cells
    ):
        if not all(map(is_empty, cells[len(names) :])):
            raise InputError(f"There are too many parameters. Give {', '.join(names)}.")
        given = {name: [[cell]] for name, cell in zip(names, cells, strict=False)}
    else:
        given = named_values([row[:2] for row in grid])
        is_a_fit = "rmse" in given
        for name in given:
            if name not in names and not is_a_fit:
                raise unknown_option(name, list(names))
    for parameter in model.parameters:
        if parameter.name not in given and parameter.default is None:
            raise InputError(f"{parameter.name} is missing. Give {', '.join(names)}.")
    return [given.get(parameter.name, parameter.default) for parameter in model.parameters]


def _checked(model: Model, values: list[Any]) -> list[float]:
    numbers: list[Any] = [
        Scalar(parameter.name, parameter.meaning, domain=parameter.domain).read(value)
        for parameter, value in zip(model.parameters, values, strict=True)
    ]
    model.check(*numbers)
    return numbers
