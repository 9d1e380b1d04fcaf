"""What a fit compares with the data: a model's PDs, its yield spreads, or a price made from it."""

from dataclasses import dataclass
from typing import Protocol

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.model import Model


class Observable(Protocol):
    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        """A row of figures at the horizons `t` for each row of the parameter columns `values`."""


@dataclass(frozen=True)
class DefaultProbabilities:
    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        return model.pd(t, *values)


@dataclass(frozen=True)
class YieldSpreads:
    lgd: float = 1.0

    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        return model.spread(t, *values, lgd=self.lgd)
