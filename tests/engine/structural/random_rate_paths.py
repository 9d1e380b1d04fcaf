"""A plain simulation of assets, a barrier and a short rate, sharing no code with the engine."""

from typing import NamedTuple

import numpy as np

PATHS, STEPS = 30_000, 80


class Step(NamedTuple):
    """One step's end. `alive` is the chance of no passage so far, given the points visited."""

    t: float
    rate: np.ndarray
    discount: np.ndarray
    log_assets: np.ndarray
    alive: np.ndarray


def simulate(t, assets, rate, sigma, kappa, theta, rate_sigma, rho, log_barrier, payout=0.0,
             cir=False, net_sigma=None):  # fmt: skip
    """Every step, from time 0. `log_barrier(s, rate, discount, w, z)` sees both noises."""
    generator, dt = np.random.default_rng(7), t / STEPS
    r, x = np.full(PATHS, float(rate)), np.full(PATHS, np.log(assets))
    discount, alive, w, z = np.ones(PATHS), np.ones(PATHS), np.zeros(PATHS), np.zeros(PATHS)
    gap = x - log_barrier(0.0, r, discount, w, z)
    steps = [Step(0.0, r, discount, x, alive)]
    for s in np.linspace(0, t, STEPS + 1)[1:]:
        dz, other = generator.standard_normal((2, PATHS)) * dt**0.5
        dw = rho * dz + (1 - rho**2) ** 0.5 * other
        shock = rate_sigma * (np.sqrt(np.maximum(r, 0)) if cir else 1) * dz
        new = theta + (r - theta) * np.exp(-kappa * dt) + shock * np.exp(-kappa * dt / 2)
        interest = (r + new) / 2 * dt
        x = x + interest - (payout + sigma**2 / 2) * dt + sigma * dw
        r, discount, w, z = new, discount * np.exp(-interest), w + dw, z + dz
        before, gap = gap, x - log_barrier(s, r, discount, w, z)
        variance = (net_sigma(s - dt / 2) if net_sigma else sigma) ** 2 * dt
        alive = alive * -np.expm1(-2 * np.maximum(before, 0) * np.maximum(gap, 0) / variance)
        steps.append(Step(s, r, discount, x, alive))
    return steps


def agrees(value, sample):
    """Within 3.5 standard errors."""
    return abs(value - sample.mean()) < 3.5 * sample.std() / PATHS**0.5
