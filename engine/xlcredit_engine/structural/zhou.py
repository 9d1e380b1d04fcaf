"""Zhou's first passage with lognormal jumps (Slosár, 2.5).

Assets earn rate - payout in expectation, jumps included. The firm defaults when X, assets over
the barrier, first falls to 1 or below. Its bonds then lose the share
min(1, writedown + writedown_slope (1 - X)) of their face, and pay the rest at maturity.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from xlcredit_engine.arrays import Array, Values, elementwise
from xlcredit_engine.model import Effort, Model, StandIn
from xlcredit_engine.numerics.jump_passage import (
    JumpDiffusion,
    expected_payoff,
    falls_below,
    rough_payoff,
)
from xlcredit_engine.parameters import (
    FRACTION,
    NON_NEGATIVE,
    POSITIVE,
    Parameter,
    Search,
)
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.firm import ASSETS, HELD_RATE, PAYOUT, SIGMA

# Survival is 1 - PD, so below this its digits are the method's error.
SMALLEST_SURVIVAL = 1e-4

PARAMETERS = (
    ASSETS,
    Parameter(
        "barrier",
        "Value of the assets at or below which the firm defaults",
        POSITIVE,
        search=Search((0.1, 0.9), (1e-3, 0.995), "log", per="assets"),
    ),
    HELD_RATE,
    Parameter(
        SIGMA.name,
        "Volatility of the assets between jumps, as a decimal",
        SIGMA.domain,
        search=Search((0.08, 0.6), (0.03, 2), "log"),
    ),
    replace(PAYOUT, default=None, held=0.0),
    Parameter(
        "jump_rate", "Expected jumps a year", NON_NEGATIVE, search=Search((0.01, 0.5), (0, 5))
    ),
    # A default curve says little about the size of jumps once their rate is free.
    Parameter(
        "jump_mean",
        "Mean of the logarithm of the factor by which assets jump",
        search=Search((-0.8, 0.1), (-3, 1)),
        held=0.0,
    ),
    Parameter(
        "jump_vol",
        "Standard deviation of that logarithm",
        NON_NEGATIVE,
        search=Search((0.1, 0.8), (0.03, 1.5), "log"),
        held=0.5,
    ),
    Parameter(
        "writedown",
        "Share of face lost in a default at the barrier; no part of the PD",
        FRACTION,
        default=0.4,
        search=Search((0.1, 0.9), (0, 1)),
    ),
    Parameter(
        "writedown_slope",
        "Further loss per unit that assets / barrier jumps below 1; no part of the PD",
        NON_NEGATIVE,
        default=1.0,
        search=Search((0, 2), (0, 10)),
    ),
)


def _jump_loss(x: Values, mean: float, vol: float, writedown: float, slope: float) -> Values:
    """The expected loss from one jump at the distance x."""
    centre, deviation = x + mean, np.float64(vol)

    def put(strike: float) -> Values:
        if strike <= 0:
            return 0.0
        level = np.log(strike)
        below = falls_below(level, centre + vol**2, deviation)
        value = np.where(below > 0, np.exp(centre + vol**2 / 2) * below, 0.0)
        return strike * falls_below(level, centre, deviation) - value

    loss = writedown * falls_below(0.0, centre, deviation)
    # The loss rises with the overshoot until nothing is left: a spread of two puts.
    return loss + slope * (put(1.0) - put(1 - (1 - writedown) / slope)) if slope else loss


def _one_firm(t: Array, *values: float, grid: int | None = None) -> Array:
    assets, barrier, rate, sigma, payout, jump_rate, mean, vol, writedown, slope = values
    x0 = np.log(assets / barrier)
    drift = rate - payout - sigma**2 / 2 - jump_rate * np.expm1(mean + vol**2 / 2)
    if x0 <= 0:
        return np.outer([min(1.0, writedown - slope * np.expm1(x0)), np.inf], np.ones_like(t))
    if jump_rate == 0 or mean == vol == 0:
        arguments = t, x0, drift, sigma
        flow = black_cox.hazard(*arguments) * np.exp(black_cox.log_survival(*arguments))
        return writedown * np.stack([black_cox.pd(*arguments), flow])
    if not np.isfinite(drift):
        return np.full((2, len(t)), np.nan)
    by_jump = partial(_jump_loss, mean=mean, vol=vol, writedown=writedown, slope=slope)
    result = np.outer([0.0, jump_rate * by_jump(x0)], np.ones_like(t))
    process = JumpDiffusion(drift, sigma, jump_rate, mean, vol)
    solve = expected_payoff if grid is None else partial(rough_payoff, size=grid)
    result[:, t > 0] = solve(t[t > 0], x0, process, writedown, by_jump)
    return np.clip(result, 0.0, [[1.0], [np.inf]])


def _loss_and_slope(t: Values, *values: Values) -> Array:
    """The expected loss by t and its rate of change, solved once for each distinct firm."""
    times, *columns = np.broadcast_arrays(t, *values)
    firms, firm = np.unique(np.reshape(columns, (len(values), -1)), axis=1, return_inverse=True)
    result = np.full((2, times.size), np.nan)
    for index in np.flatnonzero(np.isfinite(firms).all(axis=0)):
        cells = firm.ravel() == index
        result[:, cells] = _one_firm(times.ravel()[cells], *firms[:, index])
    return result.reshape(2, *times.shape)


@elementwise
def expected_loss(t: Values, *values: Values) -> Values:
    return _loss_and_slope(t, *values)[0]


def pd(t: Values, *values: Values) -> Values:
    return expected_loss(t, *values[:-2], 1.0, 0.0)


@elementwise
def hazard(t: Values, *values: Values) -> Values:
    probability, flow = _loss_and_slope(t, *values[:-2], 1.0, 0.0)
    resolved = (1 - probability >= SMALLEST_SURVIVAL) | np.isinf(flow)
    return np.where(resolved, flow / (1 - probability), np.nan)[()]


@elementwise
def spread(t: Values, *values: Values) -> Values:
    loss, flow = _loss_and_slope(t, *values)
    resolved = (1 - loss >= SMALLEST_SURVIVAL) | np.isinf(flow)
    return np.where(t == 0, flow, np.where(resolved, -np.log1p(-loss) / t, np.nan))[()]


@elementwise
def recovery(t: Values, *values: Values) -> Values:
    """The mean recovery of the defaults by t; NaN where they are too rare to measure it."""
    (loss, loss_flow), (probability, flow) = (
        _loss_and_slope(t, *values[:-2], *terms) for terms in (values[-2:], (1.0, 0.0))
    )
    share = np.where(probability > 1e-6 * np.minimum(t, 1), loss / probability, np.nan)
    share = np.where((t == 0) & (probability == 0), loss_flow / flow, share)
    return 1 - np.where((values[5] == 0) & (values[0] > values[1]), values[-2], share)[()]


def _on_grid(size: int) -> StandIn:
    def loss(t: Array, *values: Values) -> Array:
        firms = np.hstack(np.broadcast_arrays(*map(np.atleast_2d, values)))
        return np.array([_one_firm(t, *firm, grid=size)[0] for firm in firms])

    return StandIn(
        "zhou",
        "Zhou",
        PARAMETERS,
        lambda t, *values: loss(t, *values[:-2], 1.0, 0.0),
        own_spread=lambda t, *values: -np.log1p(-loss(t, *values)) / t,
        effort=Effort(candidates=48, regions=3, first_starts=2, iterations=30, step=1e-5),
        error=0.02,
    )


MODEL = Model(
    "zhou",
    "Zhou",
    PARAMETERS,
    pd,
    hazard,
    own_spread=spread,
    effort=Effort(
        candidates=24, regions=3, first_starts=1, iterations=40, step=1e-5, linear_until=2e-3
    ),
    compared_on=(),
    stand_ins=(_on_grid(36),),
    on_one_grid=_on_grid(64),
)
