"""The `_PD`, `_HAZARD` and `_SPREAD` functions that follow from a model's declaration."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import LGD, TIME, Parameter
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.declaration import Function

Measure = Literal["PD", "HAZARD", "SPREAD"]

SUMMARIES: dict[Measure, str] = {
    "PD": "Cumulative default probability",
    "HAZARD": "Instantaneous hazard rate",
    "SPREAD": "Zero-coupon yield spread",
}


def numbers(*parameters: Parameter) -> tuple[Number, ...]:
    return tuple(map(Number.of, parameters))


def curve_function(
    model: Model, measure: Measure, category: str, example: Sequence[float], details: str = ""
) -> Function:
    """`MODEL_MEASURE(t, parameters...)`. A spread takes `lgd` unless the model has a recovery."""
    takes_lgd = measure == "SPREAD" and model.own_spread is None
    kernel: Kernel | None = {"PD": model.pd, "HAZARD": model.hazard, "SPREAD": model.spread}[
        measure
    ]
    assert kernel is not None, f"{model.name} has no {measure}"

    def implementation(t: Values, *values: Values) -> Values:
        model.check_horizon(t, *values[: len(model.parameters)])
        if takes_lgd:
            model.check(*values[:-1])
            return model.spread(t, *values[:-1], lgd=values[-1])
        model.check(*values)
        return kernel(t, *values)

    return Function(
        f"{model.name.upper()}_{measure}",
        category,
        f"{SUMMARIES[measure]} in the {model.title} model.",
        numbers(TIME, *model.parameters, *[LGD] * takes_lgd),
        implementation,
        tuple(example),
        details,
    )


def price_function(model: Model, category: str, example: Sequence[float]) -> Function:
    """`MODEL_PRICE`, for a model whose parameter `rate` is constant and that has no recovery."""

    def price(t: Values, *arguments: Values) -> Values:
        *values, lgd = arguments
        model.check(*values)
        rate = values[model.parameter_names.index("rate")]
        survival = np.exp(model.curve(*values).log_survival(t))
        return np.exp(-rate * t) * (1 - lgd + lgd * survival)

    return Function(
        f"{model.name.upper()}_PRICE",
        category,
        f"Price of a zero-coupon bond, per unit of face, in the {model.title} model.",
        numbers(TIME, *model.parameters, LGD),
        price,
        tuple(example),
        "After a default the bond pays `1 - lgd` at its maturity.",
    )


def curve_functions(model: Model, category: str, example: Sequence[float]) -> list[Function]:
    """`_PD`, `_HAZARD` where the model has one, and `_SPREAD`."""
    return [
        curve_function(model, measure, category, example)
        for measure in SUMMARIES
        if measure != "HAZARD" or model.hazard is not None
    ]
