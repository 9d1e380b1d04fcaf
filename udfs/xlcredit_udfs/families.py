"""The one way to declare the functions that share a prefix, such as those of a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import LGD, TIME, Parameter
from xlcredit_udfs.arguments import Argument, Number
from xlcredit_udfs.declaration import Function

Measure = Literal["PD", "HAZARD", "SPREAD"]

SUMMARIES: dict[Measure, str] = {
    "PD": "Cumulative default probability",
    "HAZARD": "Instantaneous hazard rate",
    "SPREAD": "Zero-coupon yield spread",
}
PRICE_SUMMARY = "Price of a zero-coupon bond, per unit of face"
PAID_AT_MATURITY = "After a default the bond pays `1 - lgd` at its maturity."


def numbers(*parameters: Parameter) -> tuple[Number, ...]:
    return tuple(map(Number.of, parameters))


@dataclass(frozen=True)
class Family:
    """Functions named `prefix`_SOMETHING that start with the same `arguments`.

    `setting` ends each summary, as in "in the Leland model". `example` has a value for each
    required argument. `check` sees the shared arguments first, and raises if it refuses them.
    `details`, `cached` and `no_answer` are as in `Function`.
    """

    prefix: str
    setting: str
    category: str
    arguments: tuple[Argument, ...]
    example: tuple[Any, ...]
    check: Callable[..., None] | None = None
    details: str = ""
    cached: bool = False
    no_answer: str = ""

    def function(
        self,
        name: str,
        summary: str,
        compute: Callable[..., Any],
        *more: Argument,
        details: str = "",
        more_example: tuple[Any, ...] = (),
    ) -> Function:
        """`compute` takes the family's arguments, then `more`."""
        check, shared = self.check, len(self.arguments)

        def checked(*values: Any) -> Any:
            if check is not None:
                check(*values[:shared])
            return compute(*values)

        return Function(
            f"{self.prefix}_{name}",
            self.category,
            f"{summary}, {self.setting}.",
            (*self.arguments, *more),
            checked,
            (*self.example, *more_example),
            details or self.details,
            self.cached,
            self.no_answer,
        )

    def fields(self, summaries: Mapping[str, str], compute: Callable[..., Any]) -> list[Function]:
        """A function for each named field of what `compute` returns."""

        def field(name: str) -> Callable[..., Any]:
            return lambda *values: getattr(compute(*values), name)

        return [self.function(n.upper(), summary, field(n)) for n, summary in summaries.items()]


@dataclass(frozen=True, kw_only=True)
class ModelFamily(Family):
    """The family of a model: `t`, then its parameters, which must keep to its rules."""

    model: Model

    @classmethod
    def of(
        cls, model: Model, category: str, example: tuple[Any, ...], **settings: Any
    ) -> "ModelFamily":
        def check(t: Values, *values: Values) -> None:
            model.check(*values)

        arguments = numbers(TIME, *model.parameters)
        names = model.name.upper(), f"in the {model.title} model", category
        return cls(*names, arguments, example, model=model, **{"check": check, **settings})

    def curve(self, measure: Measure, details: str = "") -> Function:
        """A spread also takes `lgd`, unless the model has its own recovery."""
        model, size = self.model, len(self.model.parameters)
        kernel = {"PD": model.pd, "HAZARD": model.hazard, "SPREAD": model.spread}[measure]
        assert kernel is not None, f"{model.name} has no {measure}"
        takes_lgd = measure == "SPREAD" and model.own_spread is None

        def compute(t: Values, *values: Values) -> Values:
            model.check_horizon(t, *values[:size])
            if takes_lgd:
                return model.spread(t, *values[:size], lgd=values[size])
            return kernel(t, *values)

        more = numbers(LGD) if takes_lgd else ()
        return self.function(measure, SUMMARIES[measure], compute, *more, details=details)

    def curves(self, details: str = "") -> list[Function]:
        """`_PD`, which carries the details, `_HAZARD` where the model has one, and `_SPREAD`."""
        hazard = [self.curve("HAZARD")] if self.model.hazard else []
        return [self.curve("PD", details), *hazard, self.curve("SPREAD")]

    def price(self, more_example: tuple[Any, ...] = ()) -> Function:
        """For a model whose parameter `rate` is constant, and that has no recovery."""

        def compute(t: Values, *arguments: Values) -> Values:
            *values, lgd = arguments
            rate = values[self.model.parameter_names.index("rate")]
            return np.exp(-rate * t) * (1 - lgd + lgd * self.model.curve(*values).survival(t))

        return self.function(
            "PRICE",
            PRICE_SUMMARY,
            compute,
            *numbers(LGD),
            details=PAID_AT_MATURITY,
            more_example=more_example,
        )
