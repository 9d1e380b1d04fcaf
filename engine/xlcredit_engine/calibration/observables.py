"""What a fit compares with the data: a model's PDs, its yield spreads, or a price made from it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.model import Model

# The figures and their derivatives by the leading parameters, if the model can give them.
Gradient = tuple[Values, list[Values]] | None


class Observable(Protocol):
    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        """A row of figures at the horizons `t` for each row of the parameter columns `values`."""


@dataclass(frozen=True)
class DefaultProbabilities:
    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        return model.pd(t, *values)

    def gradient(self, model: Model, t: Array, values: list[Values]) -> Gradient:
        return model.pd_gradient(t, *values) if model.pd_gradient else None


@dataclass(frozen=True)
class YieldSpreads:
    lgd: float = 1.0

    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        return model.spread(t, *values, lgd=self.lgd)

    def gradient(self, model: Model, t: Array, values: list[Values]) -> Gradient:
        if model.own_spread is not None:
            return model.own_spread_gradient(t, *values) if model.own_spread_gradient else None
        found = DefaultProbabilities().gradient(model, t, values)
        if found is None:
            return None
        loss = self.lgd * found[0]
        spread = -np.log1p(-loss) / t
        if (loses_digits := loss > 0.9999).any():
            spread = np.where(loses_digits, self.predict(model, t, values), spread)
        per_pd = self.lgd * np.exp(spread * t) / t
        return spread, [slope * per_pd for slope in found[1]]
