"""Integrals from 0 to many horizons, from one set of samples of a smooth integrand.

The integrand is interpolated by one polynomial in the fourth root of time. That follows both the
1 / sqrt(t) of a default density and any thin layer at t = 0.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from xlcredit_engine.arrays import Array


def running_rule(t: Array, order: int) -> tuple[Array, Array]:
    """Times, and weights such that `f(times) @ weights` integrates f up to each of the row `t`."""
    return _rule(np.asarray(t, dtype=float).tobytes(), order)


@lru_cache(maxsize=32)
def _rule(horizons: bytes, order: int) -> tuple[Array, Array]:
    t = np.frombuffer(horizons)
    nodes, to_integral = _integration(order)
    roots, end = (nodes + 1) / 2, t.max()
    weights = legendre.legvander(2 * (t / end) ** 0.25 - 1, order) @ to_integral
    return end * roots**4, np.ascontiguousarray((weights * 2 * end * roots**3).T)


@lru_cache
def _integration(order: int) -> tuple[Array, Array]:
    """Gauss's nodes, and the map from values there to the Legendre series of their integral."""
    nodes, _ = legendre.leggauss(order)
    return nodes, legendre.legint(np.linalg.inv(legendre.legvander(nodes, order - 1)), lbnd=-1)
