"""Piecewise polynomials given by their values at the Chebyshev points of each panel."""

import numpy as np

from xlcredit_engine.arrays import Array, Mask

# This many stay in the processor's cache.
_TERMS_AT_ONCE = 32_768


class ChebyshevPanels:
    """Each panel has `degree + 1` nodes, its ends among them, so an inner edge is two nodes."""

    def __init__(self, edges: Array, degree: int) -> None:
        self._edges, self._widths = edges, np.diff(edges)
        self._unit = (1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2
        self._signs = (-1.0) ** np.arange(degree + 1)
        self._signs[[0, -1]] /= 2
        self.nodes = (edges[:-1, None] + self._widths[:, None] * self._unit).ravel()

    def slope(self) -> Array:
        """The matrix that differentiates within each panel."""
        unit, signs = self._unit, self._signs
        slope = signs / signs[:, None] / (unit[:, None] - unit + np.eye(len(unit)))
        slope -= np.diag(slope.sum(axis=1))
        return np.kron(np.diag(1 / self._widths), slope)

    def weighted_sums(self, at: Array, weights: Array) -> Array:
        """Rows that give, from the values at the nodes, each row's sum of weights * u(at)."""
        panel = np.searchsorted(self._edges[1:-1], at)
        places = (at - self._edges[panel]) / self._widths[panel]
        inside = panel[:, None] == np.arange(len(self._widths))[:, None]
        sums = np.empty((len(at), len(self._widths), len(self._unit)))
        step = max(1, _TERMS_AT_ONCE // (at.shape[1] * len(self._unit)))
        for first in range(0, len(at), step):
            rows = slice(first, first + step)
            terms = places[rows, :, None] - self._unit
            terms[terms == 0] = 1e-100
            np.reciprocal(terms, out=terms)
            sums[rows] = (inside[rows] * (weights[rows] / (terms @ self._signs))[:, None]) @ terms
        return (sums * self._signs).reshape(len(at), -1)

    def joined(self, slope: Array) -> tuple[Mask, Array]:
        """The nodes off the inner edges, and the matrix that gives all values from theirs.

        The value and its `slope` are continuous across each edge.
        """
        identity = np.eye(len(self.nodes))
        after = len(self._unit) * np.arange(1, len(self._widths))
        kept = np.ones(len(self.nodes), dtype=bool)
        kept[after] = kept[after - 1] = False
        steps = np.vstack([each[after] - each[after - 1] for each in (identity, slope)])
        spread = identity[:, kept]
        spread[~kept] = -np.linalg.solve(steps[:, ~kept], steps[:, kept])
        return kept, spread
