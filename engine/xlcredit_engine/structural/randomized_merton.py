"""RM-II: Merton's model from a normal start cut off at 0 (Yi, Tchernitser and Hurd, 5.2 and 7.1).

Proposition 5.1 subtracts bivariate normals that agree to many digits. Here the loss given the
start, which is positive, is integrated over the start instead.
"""

from dataclasses import replace
from math import log, pi

import numpy as np
from scipy.special import log_ndtr

from xlcredit_engine.arrays import Array, Kernel, Values, elementwise, patch
from xlcredit_engine.model import Effort, Limit, Model
from xlcredit_engine.numerics.erfc import tail
from xlcredit_engine.numerics.half_line import Envelope
from xlcredit_engine.parameters import POSITIVE, Parameter, Rule, Search
from xlcredit_engine.structural.solvency_merton import (
    DRIFT,
    NOISE,
    ROOT_TWO,
    SOLVENCY,
    VOLATILITY,
    known_start,
    scaled_loss,
)

# Stands in for sigma0 = 0: the same to every digit, with no division by zero.
NO_NOISE = 1e-60
# A start centred more deviations than this below 0 has too little mass above it to keep 9 digits.
_DEEPEST = 1000

LAST_SEEN = Parameter(
    "a",
    "The solvency ratio, ln(assets / debt), when it was last seen",
    search=SOLVENCY.search,
)
DELAY = Parameter(
    "epsilon",
    "Years since the solvency ratio was last seen",
    POSITIVE,
    search=Search((0.04, 36), (1e-6, 1e4), "log"),
)
SOLVENT = Rule(
    lambda y0, mu, sigma, sigma0: y0 > -_DEEPEST * sigma0,
    f"The firm cannot be solvent now: y0 must be above -{_DEEPEST} * sigma0. Raise y0 or sigma0.",
)
STILL_SOLVENT = Rule(
    lambda a, mu, sigma, epsilon: a + mu * epsilon > -_DEEPEST * sigma * np.sqrt(epsilon),
    f"The firm cannot be solvent now: a + mu * epsilon is over {_DEEPEST} standard deviations "
    "below 0. Raise a, mu or sigma.",
)


def _envelope(
    t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values, *, side: float = 1.0
) -> tuple[Envelope, Values]:
    """The envelope of ending below 0 (above, if `side` is -1), and the start's log mass."""
    width = np.maximum(sigma0, NO_NOISE)
    envelope = Envelope(y0, width, -mu * t, side * sigma * np.sqrt(2 * t))
    return envelope, log_ndtr(y0 / width)


def _ends_beyond(x: Array, y: Array, z: Array) -> list[Array]:
    return [tail(z, np.exp(-(np.minimum(z, 0.0) ** 2)), 0.0) / 2]


def _log_probability(*values: Values, side: float = 1.0) -> Values:
    envelope, log_mass = _envelope(*values, side=side)
    log_scale, (total,) = envelope.integrate(_ends_beyond)
    return np.minimum(log_scale - log_mass + np.log(total), 0.0)


def _log_recovered(t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values) -> Values:
    """ln E[exp(X); X < 0]: weighting by exp(X) shifts the start and the drift."""
    width, shifted = np.maximum(sigma0, NO_NOISE), y0 + sigma0**2
    log_mean = y0 + mu * t + (sigma0**2 + sigma**2 * t) / 2
    log_mean = log_mean + (log_ndtr(shifted / width) - log_ndtr(y0 / width))
    return log_mean + _log_probability(t, shifted, mu + sigma**2, sigma, sigma0)


@elementwise
def pd(t: Values, *values: Values) -> Values:
    return np.where(t == 0, 0.0, np.exp(_log_probability(t, *values)))


@elementwise
def log_survival(t: Values, *values: Values) -> Values:
    probability = pd(t, *values)
    return patch(np.log1p(-probability), probability > 0.9, _log_small_survival, t, *values)


def _log_small_survival(*values: Values) -> Values:
    return _log_probability(*values, side=-1.0)


@elementwise
def recovery(t: Values, *values: Values) -> Values:
    envelope, _ = _envelope(t, *values)
    _, (lost, recovered) = envelope.integrate(
        lambda x, y, z, gap: scaled_loss(z, gap), envelope.tail_width / 2
    )
    value = recovered / (lost + recovered)
    return np.where(t == 0, 1.0, patch(value, value < 0.1, _small_recovery, t, *values))


def _small_recovery(*values: Values) -> Values:
    return np.exp(_log_recovered(*values) - _log_probability(*values))


@elementwise
def spread(t: Values, *values: Values) -> Values:
    envelope, log_mass = _envelope(t, *values)
    log_scale, (total,) = envelope.integrate(
        lambda x, y, z, gap: scaled_loss(z, gap)[:1], envelope.tail_width / 2
    )
    log_price = _log_price(total * np.exp(log_scale - log_mass), t, *values)
    return patch(-log_price / t, t == 0, short_spread, *values)


def _log_price(loss: Values, *values: Values) -> Values:
    return patch(np.log1p(-loss), loss > 0.9, _log_small_price, *values)


def _log_small_price(*values: Values) -> Values:
    return np.logaddexp(_log_small_survival(*values), _log_recovered(*values))


def short_spread(y0: Values, mu: Values, sigma: Values, sigma0: Values) -> Values:
    """Eq. 18: sigma^2 / 4 times the start's density at 0."""
    width = np.maximum(sigma0, NO_NOISE)
    distance = y0 / width
    return sigma**2 / 4 * np.exp(-(distance**2 + log(2 * pi)) / 2 - log_ndtr(distance)) / width


def _loss_moments(x: Array, y: Array, z: Array, gap: Array) -> list[Array]:
    lost, recovered = scaled_loss(z, gap)
    first = lost * y
    return [lost, first, first * y, recovered, np.exp(-(np.minimum(z, 0.0) ** 2))]


def spread_gradient(
    t: Values, y0: Values, mu: Values, sigma: Values, sigma0: Values
) -> tuple[Values, list[Values]]:
    """The spread at t > 0 and its derivatives, from one pass over the nodes."""
    envelope, log_mass = _envelope(t, y0, mu, sigma, sigma0)
    log_scale, totals = envelope.integrate(_loss_moments, envelope.tail_width / 2)
    loss, first, second, recovered, bell = totals * np.exp(log_scale - log_mass)
    log_price = _log_price(loss, t, y0, mu, sigma, sigma0)
    width = envelope.width
    at_zero = 4 * short_spread(y0, mu, sigma, sigma0) / sigma**2
    slopes = [
        first / width - loss * at_zero,
        -t * recovered,
        np.sqrt(t / pi) / ROOT_TWO * bell - sigma * t * recovered,
        (second - loss + loss * at_zero * y0) / width,
    ]
    per_loss = np.exp(-log_price) / t
    return -log_price / t, [slope * per_loss for slope in slopes]


def known_now(simpler: str) -> Limit:
    """The limit without delay, of a model whose last parameter is epsilon."""
    return Limit(simpler, "epsilon runs to 0", ("epsilon",), lambda *values: values[-1] < 2e-4)


def delayed(kernel: Kernel) -> Kernel:
    """An RM-II kernel for a ratio last seen at a, epsilon years ago, and known to be above 0."""
    return lambda t, a, mu, sigma, epsilon: kernel(
        t, a + mu * epsilon, mu, sigma, sigma * np.sqrt(epsilon)
    )


MODEL = Model(
    "rm2",
    "randomized Merton II",
    (SOLVENCY, DRIFT, VOLATILITY, NOISE),
    pd,
    log_survival=log_survival,
    own_spread=spread,
    own_spread_gradient=spread_gradient,
    rules=(SOLVENT,),
    limits=(known_start("solvency_merton"),),
    freed_by_spreads=("sigma",),
    effort=Effort(
        384,
        6,
        3,
        150,
        across={"sigma": (0.3, 10, 0.02, 1.5, 0.08, 0.6), "sigma0": (2, 30, 0.5, 6, 1, 0.1)},
        # A wide start with a steep fall, and the narrowest start that the rule allows.
        corners=({"mu": -2.5, "sigma0": 50}, {"y0": -_DEEPEST * 0.999e-3, "sigma0": 1e-3}),
    ),
    compared_on=("pd", "spread"),
)
DELAYED = replace(
    MODEL,
    name="delayed_merton",
    title="delayed-information Merton",
    parameters=(LAST_SEEN, DRIFT, VOLATILITY, DELAY),
    pd=delayed(pd),
    log_survival=delayed(log_survival),
    own_spread=delayed(spread),
    own_spread_gradient=None,
    rules=(STILL_SOLVENT,),
    limits=(known_now("solvency_merton"),),
    # It is RM-II with other names for the parameters.
    compared_on=(),
)
