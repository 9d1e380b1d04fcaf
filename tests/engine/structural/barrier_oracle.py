"""A barrier found without the engine: Peskir's equation over the whole past, with no density.

P(X_t < b(t)) is the integral over the default time s of P(X_t < b(t) | X_s = b(s)).
It loses the root where the default density drops severalfold; the grid is the reference there.
"""

import numpy as np
from scipy.optimize import brentq, fsolve
from scipy.special import ndtr

NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2


def straight_pd(t, alpha, beta):
    root = np.sqrt(t)
    return ndtr(-(alpha + beta * t) / root) + np.exp(-2 * alpha * beta) * ndtr(
        (beta * t - alpha) / root
    )


def straight_density(t, alpha, beta):
    return alpha / np.sqrt(2 * np.pi * t**3) * np.exp(-((alpha + beta * t) ** 2) / (2 * t))


def _barrier(horizons, pds, t0, steps):
    densities = np.diff(pds, prepend=0) / np.diff(horizons, prepend=0)
    wanted = [densities[0] * t0, densities[0]]
    alpha, beta = fsolve(
        lambda p: np.log([straight_pd(t0, *p), straight_density(t0, *p)]) - np.log(wanted),
        [1.5 * np.sqrt(t0), 1 / np.sqrt(t0)],
    )
    edges = np.unique([t0, *horizons])
    shares = (np.arange(1, steps + 1) / steps) ** 2
    times = np.concatenate(
        [
            np.linspace(0, t0, steps + 1),
            (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel(),
        ]
    )
    levels = -alpha - beta * times

    def miss(level, n):
        levels[n] = level
        # In the root of the time since s, the kernel is smooth.
        roots = np.sqrt(times[n] - times[: n + 1])
        root = roots[1:, None] - np.diff(roots)[:, None] * NODES
        s = times[n] - root**2
        density = densities[np.searchsorted(horizons[:-1], s)]
        density[:steps] = straight_density(s[:steps], alpha, beta)
        below = ndtr((level - np.interp(s, times, levels)) / root)
        masses = density * 2 * root * -np.diff(roots)[:, None] * WEIGHTS
        return ndtr(level / np.sqrt(times[n])) - (below * masses).sum()

    for n in range(steps + 1, len(times)):
        # Far below the root the equation holds trivially, so it is approached from above.
        reach = np.sqrt(times[n] - times[n - 1])
        high = levels[n - 1] + 3 * reach
        while miss(high - reach / 4, n) > 0:
            high -= reach / 4
        levels[n] = brentq(miss, high - reach / 4, high, args=(n,), xtol=1e-11)
    return np.interp(horizons, times, levels)


def barrier(horizons, pds, t0, steps=16):
    """At each horizon, extrapolated from `steps` and twice as many in each period."""
    coarse, fine = (_barrier(np.array(horizons), pds, t0, n) for n in (steps, 2 * steps))
    return (4 * fine - coarse) / 3
