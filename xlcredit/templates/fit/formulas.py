"""The live formula for a fitted figure, in the workbook of `xlcredit fit`."""

from collections.abc import Sequence

from xlcredit.kit import Formula
from xlcredit_engine.model import Model
from xlcredit_udfs.registry import all_functions


def fitted_figure(models: Sequence[Model], data: str) -> str:
    calls = [_own_function(model, data) for model in models]
    if all(calls):
        return "=" + _by_model(models, calls)
    model, values = ("model", "parameters") if len(models) == 1 else ("[models]", "own_parameters")
    return f"=INDEX(CREDIT_CURVE({model},[years],INDEX({values},[#],0),[pricing]),2,2)"


def own_parameters(models: Sequence[Model], format: str) -> list[Formula]:
    """Columns with each row's parameters in its own model's order."""

    def column(place: int) -> Formula:
        names = [model.parameter_names[place : place + 1] for model in models]
        cells = [f"[_value_{name[0]}]" if name else '""' for name in names]
        formula, group = "=" + _by_model(models, cells), "Parameters in the model's order"
        return Formula(
            str(place + 1), f"_own_{place}", formula, needs="rmse", format=format, group=group
        )

    return [column(place) for place in range(max(len(model.parameters) for model in models))]


def _own_function(model: Model, data: str) -> str:
    """A call of the model's own worksheet function, or nothing if it has none for this data."""
    prefix = model.name.upper()
    values = ",".join(f"[_value_{name}]" for name in model.parameter_names)
    if data == "pd":
        return f"{prefix}_PD([years],{values})"
    spread = all_functions().get(f"{prefix}_SPREAD")
    takes = tuple(argument.name for argument in spread.arguments[1:]) if spread else ()
    wanted = model.parameter_names + (() if model.own_spread else ("lgd",))
    if data == "spread" and takes[: len(wanted)] == wanted:
        return f"{prefix}_SPREAD([years],{values}{'' if model.own_spread else ',[lgds]'})"
    return ""


def _by_model(models: Sequence[Model], choices: Sequence[str]) -> str:
    if len(models) == 1:
        return choices[0]
    return f'IF([models]="{models[0].name}",{choices[0]},{_by_model(models[1:], choices[1:])})'
