"""Where the surviving firms are at one time, and where they would spread with no barrier."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import log, sqrt

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.numerics.quadrature import panel_rule, unit_rule

ORDER = 8
# Panel edges about a normal kernel's centre, in deviations. Firms are denser above it.
_WINDOW = (-8.5, -5.5, -2.7, 0.0, 1.2, 3.2, 5.8, 8.5, 12.0)
_GROWTH = 1.7
_TOLERANCE = 1e-6
_MOST_HALVINGS, _MOST_PANELS = 12, 100


@cache
def _to_powers() -> Array:
    return np.linalg.inv(np.vander(2 * unit_rule(ORDER)[0] - 1)).T.astype(float)


def polynomial(powers: Array, x: Array) -> Array:
    """Horner's rule, with the highest power first along the last axis of `powers`."""
    value = powers[..., 0] * x
    for k in range(1, powers.shape[-1] - 1):
        value += powers[..., k]
        value *= x
    return value + powers[..., -1]


def roughness(powers: Array) -> Values:
    """The size of the last Chebyshev terms, which bounds what a polynomial misses."""
    return np.maximum(abs(powers[..., 0]), abs(powers[..., 1]) / 8) / 2 ** (powers.shape[-1] - 2)


@dataclass(frozen=True)
class Start:
    """Every firm at one distance above the barrier (Eq. 18)."""

    distance: float

    def rule(self, centres: Array, deviations: Array) -> tuple[Array, Array]:
        return np.array([self.distance]), np.ones(1)


class Survivors:
    """A density of unit mass over the distance y above the barrier.

    ln(density / y) is a polynomial on each panel, so a thin tail keeps its relative accuracy.
    """

    def __init__(
        self,
        density: Callable[[Array], Array],
        level: float,
        variance: float,
        log_survival: float,
        finest: float,
    ) -> None:
        """The barrier is at `level`, and `finest` is the density's smallest scale, next to it."""
        # Survivors are never denser than the index with no barrier, which is normal.
        top = sqrt(variance * (50 - 2 * log_survival)) - level
        widest = 1.5 * sqrt(variance)
        width = min(finest, widest / 2)
        graded = width * _GROWTH ** np.arange(log(widest / width) / log(_GROWTH))
        even = np.full(int(max(top - graded.sum(), 0) / widest) + 1, widest)
        edges = np.cumsum(np.concatenate([[0.0], graded, even]))
        edges = edges[: max(int(np.searchsorted(edges, top)), 1) + 1]
        # A barrier that has just dropped leaves an edge inside the density: halve panels there.
        for _ in range(_MOST_HALVINGS):
            self._edges, self._widths = edges, np.diff(edges)
            nodes, weights = panel_rule(edges, ORDER)
            values = np.maximum(density(nodes), 1e-280)
            values /= values @ weights
            logs = np.log(values / nodes).reshape(-1, ORDER)
            self._powers = logs @ _to_powers()
            masses = (values * weights).reshape(-1, ORDER).sum(axis=1)
            rough = roughness(self._powers) * masses > _TOLERANCE
            if not rough.any() or len(edges) > _MOST_PANELS:
                break
            edges = np.union1d(edges, (edges[:-1] + self._widths / 2)[rough])
        # Where the values are rounding noise, their polynomial must not swing above them.
        self._caps = logs.max(axis=1) + 2
        self._shared: dict[int, tuple[Array, Array]] = {}

    def rule(self, centres: Array, deviations: Array) -> tuple[Array, Array]:
        """Distances and masses that integrate a normal kernel about each centre, a row each."""
        parts = self._widths.max() / (2.5 * deviations.min())
        if parts <= 4:
            return self._shared_rule(int(parts) + 1)
        window = np.maximum(centres, 0)[:, None] + deviations[:, None] * _WINDOW
        edges = np.empty((len(centres), len(_WINDOW) + len(self._edges)))
        edges[:, : len(_WINDOW)] = np.minimum(np.maximum(window, 0), self._edges[-1])
        edges[:, len(_WINDOW) :] = self._edges
        edges.sort()
        return self._on(edges)

    def _shared_rule(self, parts: int) -> tuple[Array, Array]:
        """One rule serves every kernel that is wide enough."""
        if parts not in self._shared:
            count = len(self._widths)
            places = np.arange(count * parts + 1) / parts
            self._shared[parts] = self._on(np.interp(places, np.arange(count + 1), self._edges))
        return self._shared[parts]

    def _on(self, edges: Array) -> tuple[Array, Array]:
        nodes, weights = unit_rule(ORDER)
        lows = edges[..., :-1, None]
        widths = edges[..., 1:, None] - lows
        y = lows + widths * nodes
        panel = np.searchsorted(self._edges[1:-1], lows, "right")
        x = (y - self._edges[panel]) * (2 / self._widths[panel]) - 1
        logs = np.minimum(polynomial(self._powers[panel], x), self._caps[panel])
        shape = (*edges.shape[:-1], -1)
        return y.reshape(shape), (np.exp(logs) * y * (widths * weights)).reshape(shape)
