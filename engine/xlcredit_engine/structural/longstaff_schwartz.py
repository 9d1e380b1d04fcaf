"""Longstaff and Schwartz (1995): a flat barrier under Vasicek rates (Slosár, section 2.3).

A bond loses the share lgd of its face if the assets reach the barrier before it is due, so its
price is the safe bond's times 1 - lgd * PD, with the PD under the forward measure.
"""

from dataclasses import replace

import numpy as np
import scipy
from scipy.special import ndtr

from xlcredit_engine.arrays import Values
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics import gaussian_passage
from xlcredit_engine.numerics.affine import vasicek_duration
from xlcredit_engine.numerics.gaussian_passage import Process, move
from xlcredit_engine.structural import mean_rate_passage
from xlcredit_engine.structural.firm import ASSETS, PAYOUT, SIGMA
from xlcredit_engine.structural.short_rate import BARRIER, SHORT_RATE, SOLVED_SIGMA_SEARCH, VASICEK


def pd(t: Values, *firm: Values, forward: bool = True) -> Values:
    return gaussian_passage.probability(t, _process(forward, *firm))


def recursion_pd(t: Values, *firm: Values, steps: int, forward: bool = True) -> Values:
    """The paper's own sum, which treats the assets alone as a Markov process."""

    def one(horizon: float, *inputs: float) -> float:
        return _recursion(horizon, _process(forward, *inputs), steps)

    with np.errstate(all="ignore"):
        return np.vectorize(one, otypes=[float])(t, *firm)[()]


def _process(
    forward: bool,
    assets: Values,
    barrier: Values,
    rate: Values,
    sigma: Values,
    kappa: Values,
    theta: Values,
    rate_sigma: Values,
    rho: Values,
    payout: Values,
) -> Process:
    x0, drift = np.log(assets / barrier), theta - payout - sigma**2 / 2
    return Process(x0, drift, rate - theta, sigma, kappa, rho, rate_sigma, rate_sigma * forward)


def _recursion(t: float, p: Process, steps: int) -> float:
    if p.x0 <= 0 or t == 0:
        return float(p.x0 <= 0)
    times = np.linspace(0, t, steps + 1)[1:]
    moved = move(p, 0.0, times)
    mean = moved.x - p.tilt * vasicek_duration(t - times, p.kappa) * moved.xy
    variance = moved.xx
    again = ndtr((mean - mean[:, None]) / np.sqrt(variance[:, None] - variance))
    first = scipy.linalg.solve_triangular(
        again,
        ndtr(-(p.x0 + mean) / np.sqrt(variance)),
        lower=True,
        unit_diagonal=True,
        check_finite=False,
    )
    return float(np.clip(first.sum(), 0, 1))


def _mean_rate_pd(t: Values, *firm: Values) -> Values:
    assets, barrier, rate, sigma, kappa, theta, _, _, payout = firm
    growth = mean_rate_passage.mean_rate(t, rate, kappa, theta) - payout
    return mean_rate_passage.pd(t, np.log(assets / barrier), growth, sigma)


MODEL = Model(
    "ls",
    "Longstaff-Schwartz",
    (ASSETS, BARRIER, SHORT_RATE, replace(SIGMA, search=SOLVED_SIGMA_SEARCH), *VASICEK, PAYOUT),
    pd,
    effort=Effort(candidates=48, regions=3, first_starts=2, iterations=40, step=1e-5),
    # Its inputs for the short rate are the user's to give.
    compared_on=(),
).guided_by(_mean_rate_pd, Effort(512, 6), mean_rate_passage.ERROR)
