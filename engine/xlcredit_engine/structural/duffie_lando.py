"""Duffie and Lando's first passage, seen through one noisy accounting report (Slosár, 2.5).

Assets were known exactly `elapsed` years ago. Today investors see that the firm has survived,
and a report: true assets times lognormal noise of mean 1. The distance to default
x = ln(true assets / barrier) then has a density proportional to
exp(-(x - centre)^2 / (2 width^2)) (1 - exp(-steepness x)), over which Black-Cox is averaged.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from xlcredit_engine.arrays import Kernel, Values, elementwise, in_blocks_of, patch
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics.quadrature import panel_rule
from xlcredit_engine.parameters import (
    NON_NEGATIVE,
    POSITIVE,
    Domain,
    Parameter,
    Rule,
    Search,
)
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.firm import ASSETS, HELD_RATE, PAYOUT, SIGMA
from xlcredit_engine.structural.randomized_stand_ins import pd_from_start

PARAMETERS = (
    replace(ASSETS, meaning="Value of the assets in today's accounting report"),
    Parameter(
        "barrier",
        "True value of the assets at which the firm defaults",
        POSITIVE,
        search=Search((0.1, 0.95), (1e-4, 0.9999), "log", per="assets"),
    ),
    HELD_RATE,
    replace(SIGMA, search=Search((0.03, 0.7), (0.005, 3), "log")),
    replace(PAYOUT, default=None, held=0.0),
    Parameter(
        "noise",
        "Standard deviation of the report's log error, as a decimal",
        NON_NEGATIVE,
        search=Search((0.02, 0.6), (1e-3, 3), "log"),
    ),
    Parameter("elapsed", "Years since the assets were last known exactly", POSITIVE, default=1.0),
    Parameter(
        "growth",
        "Reported assets over those last known exactly, less 1",
        Domain("a decimal above -1 (-0.1 for a fall of 10%)", low=-1),
        default=0.0,
    ),
)

_OFFSETS = np.array([-9, -6, -3, 0, 3, 6, 9])
_NEAR_BARRIER = np.append(0.0, 3.0 ** np.arange(-8, 4))


def _belief(
    assets: Values,
    barrier: Values,
    rate: Values,
    sigma: Values,
    payout: Values,
    noise: Values,
    elapsed: Values,
    growth: Values,
) -> tuple[Values, ...]:
    """The density's centre, width and steepness; then the drift and volatility of the distance."""
    drift, variance = rate - payout - sigma**2 / 2, sigma**2 * elapsed
    reported = np.log(assets / barrier)
    before = reported - np.log1p(growth)
    trust = variance / (variance + noise**2)
    centre = trust * (reported + noise**2 / 2) + (1 - trust) * (before + drift * elapsed)
    return centre, noise * np.sqrt(trust), 2 * before / variance, drift, sigma


def _log_shape(x: Values, centre: Values, width: Values, steepness: Values) -> Values:
    return np.log(-np.expm1(-steepness * x)) - ((x - centre) / width) ** 2 / 2


def _distances(t: Values, *belief: Values) -> tuple[Values, Values, Values]:
    """Quadrature nodes, the log probability of each, and the log of the shape's integral.

    Panels cluster round the density, the barrier, and the starts most likely to default by t.
    """
    centre, width, steepness, drift, sigma = belief
    spread = sigma * np.sqrt(t)
    share = spread**2 / (spread**2 + width**2)
    narrow = width * np.sqrt(share)
    decay = width / np.maximum(1, -centre / width)
    edges = [
        centre + width * _OFFSETS,
        centre * share - drift * t * (1 - share) + narrow * _OFFSETS,
        centre - 2 * drift * (width / sigma) ** 2 + width * _OFFSETS[::2],
        abs(drift) * t + spread * _OFFSETS[1:-1],
        decay * _NEAR_BARRIER,
    ]
    x, weights = panel_rule(np.sort(np.maximum(np.concatenate(edges, axis=-1), 0.0)), 10)
    logs = np.log(weights) + _log_shape(x, centre, width, steepness)
    total = logsumexp(logs, axis=-1, keepdims=True)
    return np.where(weights > 0, x, width), logs - total, total[..., 0]


def _pd(t: Values, *belief: Values) -> Values:
    x, logs, _ = _distances(t, *belief)
    return np.minimum((np.exp(logs) * black_cox.pd(t, x, *belief[3:])).sum(axis=-1), 1.0)


def _log_survival(t: Values, *belief: Values) -> Values:
    x, logs, _ = _distances(t, *belief)
    each = black_cox.log_survival(t, x, *belief[3:])
    probability = -(np.exp(logs) * np.expm1(each)).sum(axis=-1)
    return np.where(probability > 0.5, logsumexp(logs + each, axis=-1), np.log1p(-probability))


def _hazard(t: Values, *belief: Values) -> Values:
    centre, width, steepness, drift, sigma = belief
    x, logs, total = _distances(t, *belief)
    logs = logs + black_cox.log_survival(t, x, drift, sigma)
    weights = np.exp(logs - logsumexp(logs, axis=-1, keepdims=True))
    later = (weights * black_cox.hazard(t, x, drift, sigma)).sum(axis=-1)
    # The intensity is sigma^2 / 2 times the density's slope at the barrier.
    now = sigma**2 / 2 * steepness * np.exp(-((centre / width) ** 2) / 2 - total[:, None])
    return np.where(t[:, 0] == 0, now[:, 0], later)


def _density(level: Values, *belief: Values) -> Values:
    total = _distances(np.zeros_like(level), *belief)[2]
    value = np.exp(_log_shape(level, *belief[:3])[:, 0] - total)
    return np.where(level[:, 0] > 0, value, 0.0)


def _in_columns(kernel: Kernel) -> Kernel:
    """Hand `kernel` its arguments as columns, few enough at a time to keep its grids small."""

    @in_blocks_of(256)
    def run(*arguments: Values) -> Values:
        arrays = np.broadcast_arrays(*arguments)
        return kernel(*(array.reshape(-1, 1) for array in arrays)).reshape(arrays[0].shape)[()]

    return run


def _averaged(kernel: Kernel, exact: Kernel) -> Kernel:
    @elementwise
    def averaged(t: Values, *values: Values) -> Values:
        belief = centre, width, steepness, drift, sigma = _belief(*values)
        known = exact(t, np.maximum(centre, 0.0), drift, sigma)
        value = patch(known, width > 1e-10 * abs(centre), _in_columns(kernel), t, *belief)
        return np.where(steepness > 0, value, np.nan)[()]

    return averaged


pd = _averaged(_pd, black_cox.pd)
log_survival = _averaged(_log_survival, black_cox.log_survival)
hazard = _averaged(_hazard, black_cox.hazard)


@elementwise
def density(value: Values, *values: Values) -> Values:
    """The density of the true value of the assets today, per unit of money."""
    return _in_columns(_density)(np.log(value / values[1]), *_belief(*values)) / value


MODEL = Model(
    "duffie_lando",
    "Duffie-Lando",
    PARAMETERS,
    pd,
    hazard,
    log_survival,
    rules=(
        Rule(
            lambda assets, barrier, *others: assets / (1 + others[-1]) > barrier,
            "The assets last known exactly, assets / (1 + growth), are not above the barrier, so "
            "the firm had already defaulted. Lower the barrier, or give the fall since as growth.",
        ),
    ),
    effort=Effort(candidates=128, regions=4, first_starts=2, iterations=80),
    compared_on=(),
).guided_by(lambda t, *values: pd_from_start(t, *_belief(*values)), Effort(1024, 8, 8, 150))
