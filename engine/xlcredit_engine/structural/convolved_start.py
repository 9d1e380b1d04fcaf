"""The extended Black-Cox model averaged over a normal start (Katz and Shokhirev, Eq. 26).

Eq. 26 integrates over starts above the barrier only. Dividing by their probability conditions on
the firm being alive today, so that the PD at t = 0 is zero, as the paper's Eq. 36 has it.
"""

from dataclasses import replace
from math import log, pi

import numpy as np
from scipy.special import log_ndtr

from xlcredit_engine.arrays import Kernel, Values, in_blocks_of, patch
from xlcredit_engine.model import Model
from xlcredit_engine.numerics.quadrature import panel_rule
from xlcredit_engine.structural import extended_black_cox, radiation

_OFFSETS = (-12, -9, -6.5, -4.5, -3, -1.5, 0, 1.5, 3, 4.5, 6.5, 9, 12)


def _log_start_density(y: Values, x0: Values, delta: Values) -> Values:
    return -(((y - x0) / delta) ** 2) / 2 - np.log(delta) - log(2 * pi) / 2 - log_ndtr(x0 / delta)


def _starts(*arguments: Values) -> tuple[list[Values], Values]:
    """The known-start kernels' arguments on a quadrature grid of starts, and the log weights.

    The integrands are sums of bell curves and steps, so the panels cluster round each of those.
    """
    t, x0, a, k, sigma, delta = (value[..., None] for value in np.broadcast_arrays(*arguments))
    spread = sigma * np.sqrt(t)
    share = spread**2 / (spread**2 + delta**2)
    narrow = delta * np.sqrt(share)
    tilt = 2 * (delta / sigma) ** 2
    features = [
        (x0, delta),
        (x0 - a * tilt, delta),
        (x0 + np.minimum(k, abs(a)) * tilt, delta),
        (x0 * share - a * t * (1 - share), narrow),
        (abs(a) * t, spread),
    ]
    edges = [centre + width * np.array(_OFFSETS) for centre, width in features]
    edges.append(narrow * np.concatenate([[0.0], 2.0 ** np.arange(-14, 5)]))
    y, weights = panel_rule(np.sort(np.maximum(np.concatenate(edges, axis=-1), 0.0)), 12)
    return [t, y, a, k, sigma], np.log(weights) + _log_start_density(y, x0, delta)


def _over_largest(logs: Values) -> Values:
    return np.exp(logs - logs.max(axis=-1, keepdims=True))


def _pd(*arguments: Values) -> Values:
    known, log_weights = _starts(*arguments)
    return np.minimum((radiation.pd(*known) * np.exp(log_weights)).sum(axis=-1), 1.0)


def _log_survival(*arguments: Values) -> Values:
    known, log_weights = _starts(*arguments)
    probability = _pd(*arguments)
    logs = radiation.log_survival(*known) + log_weights
    small = np.log(_over_largest(logs).sum(axis=-1)) + logs.max(axis=-1)
    return np.where(probability > 0.5, small, np.log1p(-probability))


def _hazard(t: Values, x0: Values, a: Values, k: Values, sigma: Values, delta: Values) -> Values:
    known, log_weights = _starts(t, x0, a, k, sigma, delta)
    flux, survival, log_scale = radiation.scaled_flux_and_survival(*known)
    weights = _over_largest(log_weights + log_scale)
    later = (flux * weights).sum(axis=-1) / (survival * weights).sum(axis=-1)
    return np.where(t == 0, k * np.exp(_log_start_density(0.0, x0, delta)), later)


def _kernel(averaged: Kernel, known_start: Kernel, at_time_zero: bool) -> Kernel:
    @in_blocks_of(32)
    def kernel(t: Values, *values: Values) -> Values:
        uncertain = (values[-1] > 0) & ((t > 0) | at_time_zero)
        return patch(known_start(t + 0 * values[-1], *values[:-1]), uncertain, averaged, t, *values)

    return kernel


def convolved_model() -> Model:
    """The extended model with the exact start. It shares its name, so the catalog leaves it out."""
    return replace(
        extended_black_cox.MODEL,
        pd=_kernel(_pd, radiation.pd, at_time_zero=False),
        log_survival=_kernel(_log_survival, radiation.log_survival, at_time_zero=False),
        hazard=_kernel(_hazard, radiation.hazard, at_time_zero=True),
        rules=(),
        long_run_exponent=None,
    )
