"""RBC-I and RBC-II: Black-Cox from an uncertain start (Yi, Tchernitser and Hurd, section 6).

Both starts are a normal density on x > 0 times 1 - exp(-k x). RBC-II has mean a + v0 and
k = 2 a / sigma0^2, which is Eq. 24 factored; RBC-I has k = infinity. Propositions 6.1 and 6.2
cancel, so the Black-Cox PD is integrated over the start instead. The hazard has a closed form.
"""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np
from scipy.special import erfcx, log_ndtr

from xlcredit_engine.arrays import Array, Kernel, Values, elementwise, patch
from xlcredit_engine.model import Effort, Grading, Limit, Model
from xlcredit_engine.numerics.erfc import tail, tail_integral, tail_slope
from xlcredit_engine.numerics.half_line import Envelope
from xlcredit_engine.parameters import POSITIVE, Parameter, Rule, Search
from xlcredit_engine.structural import black_cox
from xlcredit_engine.structural.randomized_merton import NO_NOISE, SOLVENT
from xlcredit_engine.structural.randomized_stand_ins import EDGE, FOR_RBC1, FOR_RBC2
from xlcredit_engine.structural.solvency_merton import (
    DRIFT,
    NOISE,
    SOLVENCY,
    VOLATILITY,
    known_start,
)

_ROOT_TWO_PI = sqrt(2 * pi)


@dataclass(frozen=True)
class _Start:
    mean: Values
    width: Values
    k: Values
    log_mass: Values

    def envelope(self, t: Values, mu: Values, sigma: Values) -> Envelope:
        """Of default. An upward drift is a downward one times exp(-2 mu x / sigma^2)."""
        tilt = 2 * np.maximum(mu, 0.0) / sigma**2
        return Envelope(self.mean, self.width, abs(mu) * t, sigma * np.sqrt(2 * t), tilt, (self.k,))


def _cut_start(y0: Values, mu: Values, sigma: Values, sigma0: Values) -> _Start:
    width = np.maximum(sigma0, NO_NOISE)
    return _Start(y0, width, np.inf, log_ndtr(y0 / width))


def _survivors_start(a: Values, v0: Values, mu: Values, sigma: Values, sigma0: Values) -> _Start:
    """Where the paths from a that never touch 0 end, with mean move v0 and deviation sigma0."""
    width = np.maximum(sigma0, NO_NOISE)
    return _Start(a + v0, width, 2 * a / width**2, black_cox.log_survival(1.0, a, v0, width))


def _passage_terms(z: Array, shift: Array) -> tuple[Array, Array]:
    """Twice the two terms of Eq. 5 for a downward drift, over the envelope."""
    gauss = np.exp(-(np.minimum(z, 0.0) ** 2))
    return tail(z, gauss, 0.0), gauss * erfcx(z + shift)


def _defaults(x: Array, y: Array, z: Array, k: Array, shift: Array) -> list[Array]:
    direct, reflected = _passage_terms(z, shift)
    return [(direct + reflected) * np.expm1(-k * x)]


def _pd(start: _Start, t: Values, mu: Values, sigma: Values) -> Values:
    envelope = start.envelope(t, mu, sigma)
    shift = 2 * envelope.corner / envelope.tail_width
    log_scale, (total,) = envelope.integrate(_defaults, start.k, shift)
    return np.where(t == 0, 0.0, np.minimum(-total / 2 * np.exp(log_scale - start.log_mass), 1.0))


def _survives(x: Array, y: Array, z: Array, k: Array, *motion: Array) -> list[Array]:
    t, mu, sigma = motion
    log_scaled = black_cox.log_survival(t, x, mu, sigma) + np.maximum(z, 0.0) ** 2
    return [-np.expm1(-k * x) * np.exp(log_scaled)]


def _log_small_survival(start: _Start, t: Values, mu: Values, sigma: Values) -> Values:
    layers = (start.k, 2 * np.maximum(mu, 0.0) / sigma**2)
    envelope = Envelope(start.mean, start.width, -mu * t, -sigma * np.sqrt(2 * t), layers=layers)
    log_scale, (total,) = envelope.integrate(_survives, start.k, t, mu, sigma)
    return log_scale - start.log_mass + np.log(total)


def _log_default_density(start: _Start, t: Values, mu: Values, sigma: Values) -> Values:
    """The first-passage density is x times a Gaussian in x, so its average is a J_1 of `erfc`."""
    mean, width = start.mean, start.width
    variance = width**2 + sigma**2 * t
    blend = sigma * width / np.sqrt(variance)
    reach = blend * np.sqrt(t / 2)
    z, gap = (mu / sigma**2 - mean / width**2) * reach, start.k * reach
    exponent = np.where(
        z < 0, (mean + mu * t) ** 2 / variance, (mean / width) ** 2 + (mu / sigma) ** 2 * t
    )
    gauss = np.exp(-(np.minimum(z, 0.0) ** 2))
    first = tail_integral(1, z, gauss, tail(z, gauss, 0.0))
    if np.all(start.k == np.inf):
        moment = first / reach
    else:
        excess = gap * (2 * z + gap)
        image = tail_integral(1, z + gap, gauss, tail(z + gap, gauss, excess))
        moment = start.k * tail_slope(1, first, image, z + gap, gap, gauss, excess)
    size = moment * blend**3 / (2 * _ROOT_TWO_PI * width * sigma)
    return np.log(size) - exponent / 2 - start.log_mass


def _kernels(start_of: Kernel) -> tuple[Kernel, Kernel, Kernel]:
    """The PD, hazard and log survival of a model whose parameters end in mu, sigma and sigma0."""

    def of(measure: Kernel) -> Kernel:
        return lambda t, *values: measure(start_of(*values), t, *values[-3:-1])

    pd = elementwise(of(_pd))

    @elementwise
    def log_survival(t: Values, *values: Values) -> Values:
        probability = pd(t, *values)
        return patch(np.log1p(-probability), probability > 0.9, of(_log_small_survival), t, *values)

    @elementwise
    def hazard(t: Values, *values: Values) -> Values:
        value = np.exp(of(_log_default_density)(t, *values) - log_survival(t, *values))
        return np.where((t == 0) & (values[-1] == 0), 0.0, value)

    return pd, hazard, log_survival


@elementwise
def density(x: Values, a: Values, v0: Values, sigma0: Values) -> Values:
    """Eq. 24, which is 0 below the barrier."""
    start = _survivors_start(a, v0, 0.0, 1.0, sigma0)
    bell = np.exp(-(((x - start.mean) / start.width) ** 2) / 2 - start.log_mass)
    return np.where(x > 0, -np.expm1(-start.k * x) * bell / (start.width * _ROOT_TWO_PI), 0.0)


def _default_moments(
    x: Array, y: Array, z: Array, k: Array, shift: Array, mu: Array
) -> list[Array]:
    direct, reflected = _passage_terms(z, shift)
    both, kept = direct + reflected, -np.expm1(-k * x)
    defaults, kept_x = both * kept, kept * x
    first = defaults * y
    by_drift = kept_x * np.where(mu > 0, direct, reflected)
    return [defaults, first, first * y, both * (x - kept_x), by_drift]


def _pd_gradient(
    t: Values, a: Values, v0: Values, mu: Values, sigma: Values, sigma0: Values
) -> tuple[Values, list[Values]]:
    """RBC-II's PD at t > 0 and its derivatives, from one pass over the nodes."""
    start = _survivors_start(a, v0, mu, sigma, sigma0)
    envelope, width = start.envelope(t, mu, sigma), start.width
    shift = 2 * envelope.corner / envelope.tail_width
    log_scale, totals = envelope.integrate(_default_moments, start.k, shift, mu)
    pd, first, second, by_k, by_drift = totals / 2 * np.exp(log_scale - start.log_mass)
    # The start's mass changes through its image term and its density at 0.
    image = np.exp(log_ndtr((v0 - a) / width) - start.k * v0 - start.log_mass) * 2 / width**2
    edge = np.exp(-((start.mean / width) ** 2) / 2 - start.log_mass) * 2 / (width * _ROOT_TWO_PI)
    mass_by_a, mass_by_v0 = edge + v0 * image, a * image
    by_a = first / width + 2 * by_k / width**2 - pd * mass_by_a
    by_v0 = first / width - pd * mass_by_v0
    by_mu = -2 * by_drift / sigma**2
    by_sigma0 = (second - 2 * start.k * by_k + pd * (a * mass_by_a + v0 * mass_by_v0 - 1)) / width
    # Scaling all five together changes nothing.
    by_sigma = -(a * by_a + v0 * by_v0 + mu * by_mu + width * by_sigma0) / sigma
    return np.minimum(pd, 1.0), [by_a, by_v0, by_mu, by_sigma, by_sigma0]


def _starts_as_rbc1(a: Values, v0: Values, *_: Values) -> Values:
    return a + v0 < 0.02 * a


RBC1 = Model(
    "rbc1",
    "randomized Black-Cox I",
    (SOLVENCY, DRIFT, VOLATILITY, NOISE),
    *_kernels(_cut_start),
    rules=(SOLVENT,),
    limits=(known_start("bc"),),
    grading=Grading({"y0": 1, "mu": 1}, {"y0": 0.5, "mu": -0.5, "sigma0": 0.5}),
    effort=Effort(384, 6, 4, 150, across={"sigma0": (2, 30, 0.5, 6, 1, 0.1)}),
    stand_ins=(FOR_RBC1,),
    compared_on=("pd", "spread"),
)
RBC2 = Model(
    "rbc2",
    "randomized Black-Cox II",
    (
        Parameter(
            "a",
            "Location of the initial solvency ratio, whose density peaks near a + v0",
            POSITIVE,
            search=Search((0.5, 30), (1e-3, 1e5), "log", per="sigma"),
        ),
        Parameter(
            "v0",
            "Shift of the initial solvency ratio, between -a and a",
            search=Search((-0.9, 0.95), (-EDGE, EDGE), "log1p", per="a"),
        ),
        DRIFT,
        VOLATILITY,
        Parameter(NOISE.name, NOISE.meaning, POSITIVE, search=NOISE.search),
    ),
    *_kernels(_survivors_start),
    rules=(
        Rule(
            lambda a, v0, *_: a > abs(v0),
            "The randomized Black-Cox II model needs a > |v0|. Raise a, or move v0 toward 0.",
        ),
    ),
    pd_gradient=_pd_gradient,
    limits=(
        known_start("bc", "a", "v0"),
        Limit("rbc1", "v0 runs to -a, which is RBC-I", ("a", "v0"), _starts_as_rbc1),
    ),
    effort=Effort(candidates=384, regions=8, first_starts=3, iterations=150),
    stand_ins=(FOR_RBC2,),
)
