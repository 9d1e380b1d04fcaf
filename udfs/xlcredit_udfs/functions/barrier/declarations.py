"""Avellaneda and Zhu's default barrier."""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlcredit_engine.parameters import NON_NEGATIVE, POSITIVE, TIME, Domain
from xlcredit_udfs.arguments import Count, Number, Range, Scalar
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.barrier import results
from xlcredit_udfs.functions.barrier.settings import SIGMA, SIGMA_TABLE, barrier_options, with_table
from xlcredit_udfs.functions.barrier.source import read_firm

CATEGORY = "Default barrier"

_CURVE = Range("range", "Horizons in years, and the default probability at each")
_BARRIER = Range(
    "range",
    "A result of BARRIER_CALIBRATE, times from 0 with the barrier at each, or a default curve",
)
_EVERY = Scalar("every", "Years between further rows, as for a chart", None, POSITIVE)
_EXAMPLE = [[1, 0.0073], [2, 0.0209], [3, 0.0375], [5, 0.0775]]
_STRAIGHT = [[0, -1.5], [10, -4.5]]
_BARRIER_FORMS = (
    "A barrier given point by point is straight between its points, and the index starts at 0. "
    "A result of BARRIER_CALIBRATE keeps its bends between rows and its `settings`; options "
    "typed here change the index over that barrier. A default curve is calibrated first."
)


def _with_sigma_table(implementation: Callable[..., Any]) -> Callable[..., Any]:
    """Fold the last argument into the options before it."""
    return lambda *values: implementation(*values[:-2], with_table(*values[-2:]))


FUNCTIONS = [
    Function(
        "BARRIER_CALIBRATE",
        CATEGORY,
        "The default barrier that reproduces a default curve, its drift and the repriced PDs.",
        (_CURVE, barrier_options(_EVERY), SIGMA_TABLE),
        _with_sigma_table(results.calibration),
        (_EXAMPLE,),
        "A row per input horizon: `t`, `barrier`, `drift` (its slope just before t), the "
        "cumulative `target_pd` and `model_pd`, the `basis` read, the `input_pd`, the default "
        "`density`, the initial layer's `alpha` and `beta`, the `settings` and any `note`. "
        "The index starts at 0. The result is a default curve for any other function. Where "
        "the PD reaches 1, the rows stop before it and the last note says so.",
        cached=True,
    ),
    Function(
        "BARRIER_PD",
        CATEGORY,
        "The cumulative probability that the default index has touched a given barrier.",
        (Number.of(TIME), _BARRIER, barrier_options(), SIGMA_TABLE),
        _with_sigma_table(lambda t, grid, options: read_firm(grid, options)[0].pd(np.asarray(t))),
        (5, _STRAIGHT),
        _BARRIER_FORMS,
        cached=True,
    ),
    Function(
        "BARRIER_FORWARD_PD",
        CATEGORY,
        "Default probabilities from a later start, for a firm as far from default then as today.",
        (
            _BARRIER,
            Scalar("start", "Years from today to the start", domain=NON_NEGATIVE),
            barrier_options(_EVERY),
            SIGMA_TABLE,
        ),
        _with_sigma_table(results.forward_pds),
        (_EXAMPLE, 2),
        "A row per horizon after `start`: `t` in years from the start, the cumulative `pd`, and "
        "`marginal_pd`, the unconditional probability in that period (the paper's Table 2). The "
        "firm restarts at today's distance alpha, so this is not the curve's own forward PD.",
        cached=True,
    ),
    Function(
        "BARRIER_LAYER",
        CATEGORY,
        "The straight barrier -alpha - beta t that has a given PD and default density at t0.",
        (
            Scalar("t0", "The end of the layer, in years", domain=POSITIVE),
            Scalar("pd", "Cumulative PD at t0", domain=Domain("a decimal between 0 and 1", 0, 1)),
            Scalar("density", "Default probability per year at t0", domain=POSITIVE),
            Scalar("sigma", "Volatility of the index", 1.0, SIGMA),
        ),
        results.layer,
        (0.5, 0.01, 0.02),
        "Columns `name` and `value`, with the rows `alpha` and `beta`.",
    ),
    Function(
        "BARRIER_DENSITY",
        CATEGORY,
        "The density of surviving firms at a distance above the barrier. It adds up to 1 - PD.",
        (
            Number("t", "Horizon in years", domain=POSITIVE),
            Number("x", "Distance above the barrier", domain=NON_NEGATIVE),
            _BARRIER,
            barrier_options(),
            SIGMA_TABLE,
        ),
        _with_sigma_table(lambda t, x, grid, options: read_firm(grid, options)[0].density(t, x)),
        (5, 2, _STRAIGHT),
        "The range is read as by BARRIER_PD.",
        cached=True,
    ),
    Function(
        "BARRIER_WEIGHTED_MC",
        CATEGORY,
        "Simulated paths to default, reweighted with least relative entropy to match a curve.",
        (
            _CURVE,
            barrier_options(
                Count("paths", "The number of paths", 20_000, Domain("at least 2", 1)),
                Count("seed", "The same seed gives the same paths", 1, NON_NEGATIVE),
                Scalar("x0", "The paths' distance above a level barrier", None, POSITIVE),
            ),
            SIGMA_TABLE,
        ),
        _with_sigma_table(results.weighted_monte_carlo),
        (_EXAMPLE, "x0=3; paths=5000"),
        "With `x0`, the paths are your own view of the firm: they start there, with drift `a` "
        "and the volatility given. Without it they run over the calibrated barrier. A row per "
        "horizon: `t`, `target_pd`, `prior_pd` (equal weights), `model_pd` (reweighted), the "
        "period's `defaults` and their weight over the equal one (`path_multiple`), the "
        "survivors' weighted `mean_distance`, `effective_sample_size`, `relative_entropy`, "
        "`basis` and `note`.",
        cached=True,
    ),
]
