"""A batch of curves to fit: residuals, their Jacobian and the loss, for any rows of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.calibration.observables import Observable
from xlcredit_engine.calibration.space import Space


@dataclass(frozen=True, eq=False)
class Problem:
    """Residual [i, j] is `scale[i, j] * (model - observed[i, j])`; a zero scale omits the point.

    The loss is the sum of their squares or, if `absolute`, of their sizes. `adjust` may rewrite
    the parameters before the model sees them. The methods take coordinates `z` and, for each of
    their rows, the curve that it is for.
    """

    space: Space
    observable: Observable
    t: Array
    observed: Array
    scale: Array
    absolute: bool = False
    adjust: Callable[[list[Values]], list[Values]] | None = None

    def holding(self, values: Mapping[str, Values]) -> "Problem":
        return replace(self, space=self.space.holding(values))

    def for_rows(self, rows: Index) -> "Problem":
        """The problem whose curve i is this one's curve `rows[i]`."""
        return replace(self, observed=self.observed[rows], scale=self.scale[rows])

    def values(self, z: Array, rows: Index | None) -> list[Values]:
        values = self.space.values(z, rows)
        return self.adjust(values) if self.adjust else values

    def parameters(self, z: Array, rows: Index) -> Array:
        """A row of all the model's parameters for each row of `z`."""
        return np.hstack([np.broadcast_to(value, (len(z), 1)) for value in self.values(z, rows)])

    def predict(self, z: Array, rows: Index | None) -> Array:
        model, values = self.space.model, self.values(z, rows)
        predicted = self._where_valid(self.observable.predict(model, self.t, values), values)
        return np.broadcast_to(predicted, (len(z), len(self.t)))

    def residuals(self, z: Array, rows: Index) -> Array:
        return self._scaled(self.predict(z, rows) - self.observed[rows], rows)

    def loss(self, residuals: Array) -> Array:
        if self.absolute:
            total = abs(residuals).sum(axis=-1)
        else:
            total = np.einsum("ij,ij->i", residuals, residuals)
        return np.where(np.isnan(total), np.inf, total)

    def linearise(self, z: Array, rows: Index) -> tuple[Array, Array]:
        """Residuals, and their derivatives indexed by row, coordinate and horizon."""
        model = self.space.model
        if hasattr(self.observable, "gradient") and not self.adjust:
            values = self.values(z, rows)
            found = self.observable.gradient(model, self.t, values)
            last_free = max(map(model.parameter_names.index, self.space.free))
            if found is not None and last_free < len(found[1]):
                predicted, gradient = found
                predicted = self._where_valid(predicted, values)
                slopes = self.space.slopes(z, rows)[:, : len(gradient)]
                jacobian = slopes.transpose(0, 2, 1) @ np.stack(gradient, axis=1)
                jacobian *= self.scale[rows, None]
                return self._scaled(predicted - self.observed[rows], rows), _finite(jacobian)
        return self._by_differences(z, rows)

    def _where_valid(self, predicted: Array, values: list[Values]) -> Array:
        for rule in self.space.model.rules:
            holds = rule.holds(*values)
            if not np.all(holds):
                predicted = np.where(holds, predicted, np.nan)
        return predicted

    def _by_differences(self, z: Array, rows: Index) -> tuple[Array, Array]:
        if (coarse := self.space.model.on_one_grid) is not None:
            quick = replace(self, space=replace(self.space, model=coarse))
            return self.residuals(z, rows), quick._by_differences(z, rows)[1]
        count, size = z.shape
        step = self.space.model.effort.step * self.space.widths
        step = np.where(z + step > self.space.bounds[1], -step, step)
        moved = np.repeat(z[:, None], size + 1, axis=1)
        moved[:, np.arange(1, size + 1), np.arange(size)] += step
        residuals = self.residuals(moved.reshape(-1, size), np.repeat(rows, size + 1))
        residuals = residuals.reshape(count, size + 1, -1)
        return residuals[:, 0], _finite((residuals[:, 1:] - residuals[:, :1]) / step[..., None])

    def _scaled(self, misses: Array, rows: Index) -> Array:
        scale = self.scale[rows]
        return np.where(scale > 0, misses * scale, 0.0)


def _finite(jacobian: Array) -> Array:
    """A coordinate with no derivative here stays where it is."""
    finite = np.isfinite(jacobian)
    return jacobian if finite.all() else np.where(finite, jacobian, 0.0)
