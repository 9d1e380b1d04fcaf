"""Gauss-Legendre rules on panels, for many integrals at once."""

from functools import cache

import numpy as np

from xlcredit_engine.arrays import Array, Traced


@cache
def unit_rule(order: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def panel_rule(edges: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights, along the last axis, for the panels between rising `edges`."""
    nodes, weights = unit_rule(order)
    if isinstance(edges, Traced):
        return edges.panels(nodes, weights)
    widths = np.diff(edges)[..., None]
    shape = (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + widths * nodes).reshape(shape), (widths * weights).reshape(
        shape
    )


@cache
def graded_rule(halvings: int, order: int) -> tuple[Array, Array]:
    """A rule on [0, 1] whose panels halve toward both ends, where an integrand may be steep."""
    half = np.concatenate([[0.0], 0.5 ** np.arange(halvings, 1, -1)])
    return panel_rule(np.concatenate([half, [0.5], 1 - half[::-1]]), order)
