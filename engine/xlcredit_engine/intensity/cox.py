"""Simulated Cox default times: when the integrated intensity first passes a unit exponential draw.

A square-root factor steps by Andersen's quadratic-exponential scheme, which has each step's exact
mean and variance, stays at or above 0 without Feller's condition, and takes correlated normals.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
from scipy.special import log_ndtr

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.errors import DomainError
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_engine.numerics.affine import vasicek_duration

# The variance over the squared mean above which a step is exponential, not quadratic.
_SWITCH = 1.5
# Paths times steps times factors: about half a minute.
_MOST_WORK = 500_000_000
_MOST_STEPS = 100_000
_MOST_JUMPS_A_YEAR = 1e9


@dataclass(frozen=True, eq=False)
class CoxSample:
    """`default_times` is infinite for a path that outlives the last horizon.

    The rest have a row per horizon. Each estimate is a mean beside its standard error: `pd` counts
    defaults, `smooth_pd` averages 1 - exp(-integrated intensity), and `survival_claim` averages
    exp(-integrated rate and intensity). `negative_share` is of paths whose intensity has been < 0.
    """

    default_times: Array
    pd: Array
    smooth_pd: Array
    survival_claim: Array
    negative_share: Array


def simulate(
    intensity: FactorSum, t: Array, paths: int, seed: int, step: float, rho: float = 0.0
) -> CoxSample:
    """`rho` correlates the first two factors. No time step is longer than `step`."""
    factors, random = intensity.factors, np.random.default_rng(seed)
    if any(factor.jump_rate > _MOST_JUMPS_A_YEAR for factor in factors):
        raise DomainError("jump_rate is too large to simulate. It is the number of jumps a year.")
    times = _times(t, step, paths * len(factors))
    thresholds = random.standard_exponential(paths)
    states = [np.full(paths, float(factor.x0)) for factor in factors]
    exposure, interest = np.zeros((2, paths))
    default_times, has_been_negative = np.full(paths, np.inf), np.zeros(paths, dtype=bool)
    figures = {0.0: (0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0)}
    for start, end in pairwise(times):
        width, shocks = end - start, random.standard_normal((len(factors), paths))
        if rho:
            shocks[1] = rho * shocks[0] + np.sqrt(1 - rho**2) * shocks[1]
        gain = np.full(paths, width * (intensity.level + intensity.slope * (start + end) / 2))
        now = intensity.level + intensity.slope * end
        for i, factor in enumerate(factors):
            states[i], integral = _advance(factor, states[i], width, shocks[i], random)
            gain += factor.intensity_weight * integral
            interest += factor.rate_weight * integral
            now = now + factor.intensity_weight * states[i]
        hit = np.flatnonzero((exposure + gain > thresholds) & np.isinf(default_times))
        default_times[hit] = start + width * (thresholds[hit] - exposure[hit]) / gain[hit]
        exposure += gain
        has_been_negative |= now < 0
        if end in t:
            figures[end] = (
                *_estimate(np.isfinite(default_times)),
                *_estimate(-np.expm1(-exposure)),
                *_estimate(np.exp(-exposure - interest)),
                has_been_negative.mean(),
            )
    table = np.array([figures[horizon] for horizon in t])
    return CoxSample(default_times, table[:, :2], table[:, 2:4], table[:, 4:6], table[:, 6])


def _times(t: Array, step: float, width: int) -> Array:
    steps = t.max() / step + len(t)
    if steps > _MOST_STEPS or steps * width > _MOST_WORK:
        raise DomainError(
            f"The simulation would take {steps:,.0f} steps of {width:,} draws, which is too long "
            "for a cell. Use fewer paths, a longer step or a shorter horizon."
        )
    return np.union1d(step * np.arange(ceil(t.max() / step)), np.append(t, 0.0))


def _advance(
    factor: Factor, x: Array, width: float, shock: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """The factor at the end of a step, and its integral over the step."""
    kappa, theta, sigma = factor.kappa, factor.theta, factor.sigma
    decay, duration = np.exp(-kappa * width), vasicek_duration(width, kappa)
    mean = theta + (x - theta) * decay
    if factor.gaussian:
        end = mean + sigma * np.sqrt(vasicek_duration(width, 2 * kappa)) * shock
    else:
        variance = sigma**2 * duration * (x * decay + kappa * theta * duration / 2)
        end = _quadratic_exponential(mean, variance, shock)
    integral = theta * width + (x - theta) * duration + (end - mean) * duration / (1 + decay)
    if factor.jump_rate > 0:
        counts = random.poisson(factor.jump_rate * width, len(x))
        jumped = np.flatnonzero(counts)
        sizes = random.gamma(counts[jumped], factor.jump_mean)
        remaining = width * random.random(len(jumped))
        end[jumped] += sizes * np.exp(-kappa * remaining)
        integral[jumped] += sizes * vasicek_duration(remaining, kappa)
    return end, integral


def _quadratic_exponential(mean: Array, variance: Array, shock: Array) -> Array:
    ratio = np.divide(variance, mean**2, out=np.zeros_like(mean), where=mean**2 > 0)
    half = np.minimum(ratio, _SWITCH) / 2
    centre = np.sqrt(1 - half)
    result = mean * (np.sqrt(centre) + np.sqrt(half / (1 + centre)) * shock) ** 2
    wide = np.flatnonzero(ratio > _SWITCH)
    above_zero = 2 / (ratio[wide] + 1)
    tail = np.log(above_zero) - log_ndtr(-shock[wide])
    result[wide] = mean[wide] / above_zero * np.maximum(tail, 0.0)
    return result


def _estimate(values: Values) -> tuple[float, float]:
    return values.mean(), values.std(ddof=1) / np.sqrt(len(values))
