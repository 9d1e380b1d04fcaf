"""The forward problem: default probabilities and the survival density at a given barrier."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.errors import DomainError
from xlcredit_engine.structural.barrier import finite_difference, integral
from xlcredit_engine.structural.barrier.index import Barrier, Index, breaks
from xlcredit_engine.structural.barrier.layer import Layer

_FINENESS = 4
# For the PD on the finer grid. Extrapolation then removes most of that error.
_GRID_TOLERANCE = 2e-4
_MOST_GRID_HORIZONS = 25


@dataclass(frozen=True, eq=False)
class Firm:
    """An index over a barrier. A calibration's layer lasts until `t0`, if there was one."""

    barrier: Barrier
    index: Index
    t0: float | None = None
    on_grid: bool = False

    def after(self, start: float) -> "Firm":
        """A firm that is alive at `start`, and as far from default then as this one is today."""
        return Firm(self.barrier.after(start), self.index.after(start), None, self.on_grid)

    def pd(self, t: Array) -> Array:
        end = self._end(t)
        if not end:
            return np.zeros_like(t)
        if not self._needs_grid:
            solution = integral.find_defaults(self._driftless, self.index, end)
            return np.where(t > 0, solution.pd(t), 0.0)
        layer = self._layer()
        if len(breaks(layer.t0, end)) == 1:
            return layer.pd(t)
        coarse, fine = (grid.pd(t) for grid in self._grids(layer, end))
        return np.where(t > layer.t0, np.clip((4 * fine - coarse) / 3, 0, 1), layer.pd(t))

    def density(self, t: Array, distance: Array) -> Array:
        """u(y, t) of Eq. 16, for t > 0. Over all distances it adds up to 1 - PD."""
        t, distance = np.broadcast_arrays(t, distance)
        end, times, result = self._end(t), np.unique(t), np.empty(t.shape)
        if not self._needs_grid:
            density_at = integral.find_defaults(self._driftless, self.index, end).density
        elif len(times) <= _MOST_GRID_HORIZONS:
            density_at = self._grid_density
        else:
            raise DomainError(
                f"t holds {len(times)} horizons, and on a grid each takes a solution of its own. "
                f"Give at most {_MOST_GRID_HORIZONS}."
            )
        for time in times:
            result[t == time] = density_at(time, distance[t == time])
        return np.where(distance > 0, result, 0.0)

    @property
    def _needs_grid(self) -> bool:
        return self.on_grid or self.index.over == "distance"

    @property
    def _driftless(self) -> Barrier:
        return self.barrier.tilted(-self.index.drift)

    def _end(self, t: Values) -> float:
        end = float(np.max(t))
        if end > self.barrier.end * (1 + 1e-12):
            raise DomainError(
                f"t is {end:g}, but the barrier ends at year {self.barrier.end:g}. "
                "Extend the range, or use an earlier horizon."
            )
        return end

    def _layer(self) -> Layer:
        """A grid cannot hold a point mass, so it starts once the firms have spread a little."""
        alpha, index, t0 = self.barrier.distance, self.index, self.t0
        if t0 is None:
            if index.over == "distance":
                index = Index.constant(float(index.sigma(0.0, alpha)))
            t0 = min((0.1 * alpha / index.sigmas.max()) ** 2, self.barrier.knots[0])
        fall = -self._driftless.level(np.array([t0]))[0] - alpha
        return Layer(t0, alpha, fall / t0, replace(index, drift=0.0))

    def _grids(self, layer: Layer, end: float) -> list[finite_difference.Solution]:
        """Two solutions, the second twice as fine, and near enough to extrapolate from."""
        solve = partial(finite_difference.find_defaults, self._driftless, layer, self.index, end)
        fineness, fine = _FINENESS, solve(_FINENESS)
        while True:
            fineness *= 2
            coarse, fine = fine, solve(fineness)
            error = abs(fine.pd(fine.knots) - coarse.pd(fine.knots)).max() / 3
            if error < _GRID_TOLERANCE:
                return [coarse, fine]
            if fine.is_large:
                raise DomainError(
                    f"The barrier moves too fast for a grid: the PD would be out by {error:.1g}. "
                    "Smooth it, or use method=pde with a volatility that is not by distance."
                )

    def _grid_density(self, t: float, distances: Array) -> Array:
        layer = self._layer()
        if len(breaks(layer.t0, t)) == 1:
            return layer.density(t, distances)
        coarse, fine = (
            np.interp(distances, grid.distances, grid.last_density)
            for grid in self._grids(layer, t)
        )
        return np.maximum((4 * fine - coarse) / 3, 0)
