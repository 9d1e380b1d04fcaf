"""What the user may ask of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from xlcredit_engine.calibration.observables import DefaultProbabilities, Observable


@dataclass(frozen=True)
class FitSettings:
    """`fixed` holds parameters at values, and `freed` fits ones that the model normally holds."""

    observable: Observable = field(default_factory=DefaultProbabilities)
    loss: Literal["rmse", "mae", "relative", "likelihood"] = "rmse"
    min_t: float = 0.0
    max_t: float = inf
    fixed: Mapping[str, float] = field(default_factory=dict)
    freed: tuple[str, ...] = ()
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    shared: tuple[str, ...] = ()
    ordered: bool = False
    scale: bool = False
    method: Literal["global", "random"] = "global"
    trials: int = 10_000
    seed: int = 0

    @property
    def is_of_defaults(self) -> bool:
        return isinstance(self.observable, DefaultProbabilities)
