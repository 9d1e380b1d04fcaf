"""An intensity of a + c l, where l is Collin-Dufresne and Goldstein's log leverage (Slosár, ch. 4).

Nothing stops l at zero here, so the intensity is normal, and so is its integral: survival is
exp(-mean + variance / 2). A normal intensity can be negative, and a fit says how likely that is.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from xlcredit_engine.arrays import Values, elementwise
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics import affine
from xlcredit_engine.parameters import Domain, Parameter, Search
from xlcredit_engine.structural import collin_dufresne_goldstein as cdg

# A default curve cannot tell the firm's inputs from a and c. These are the study's for Baa.
_HELD = {"leverage": 0.4328, "rate": 0.06, "sigma": 0.2505, "payout": 0.03, "kappa": 0.16}
PARAMETERS = (
    replace(
        cdg.LEVERAGE,
        meaning="Debt over assets today, as a decimal",
        domain=Domain("a decimal above 0, up to 2 (0.4 for 40%)", 0, 2, includes_high=True),
        held=_HELD["leverage"],
    ),
    *(replace(p, held=_HELD.get(p.name, p.held)) for p in cdg.PARAMETERS[1:]),
    Parameter("a", "Intensity where leverage is 1, per year", search=Search((0, 0.3), (-20, 20))),
    Parameter(
        "c", "Rise in the intensity per unit of log leverage", search=Search((-0.2, 0.2), (-20, 20))
    ),
)

_REMARK_YEARS = np.arange(0.0, 15.25, 0.25)
_WORTH_A_REMARK = 1e-4


def _start_and_drift(*values: Values) -> tuple[Values, Values]:
    """The intensity today, and its drift today."""
    leverage, rate, sigma, payout, kappa, nu, a, c = values
    level = np.log(leverage)
    return a + c * level, -c * (
        cdg.drift_at_threshold(rate, sigma, payout, kappa, nu) + kappa * level
    )


@elementwise
def log_survival(t: Values, *values: Values) -> Values:
    _, _, sigma, _, kappa, _, _, c = values
    start, drift = _start_and_drift(*values)
    mean = start * t + drift * affine.vasicek_duration_integral(t, kappa)
    return (c * sigma) ** 2 * affine.vasicek_variance(t, kappa) / 2 - mean


@elementwise
def pd(t: Values, *values: Values) -> Values:
    return -np.expm1(log_survival(t, *values))


@elementwise
def hazard(t: Values, *values: Values) -> Values:
    _, _, sigma, _, kappa, _, _, c = values
    start, drift = _start_and_drift(*values)
    span = affine.vasicek_duration(t, kappa)
    return start + drift * span - (c * sigma * span) ** 2 / 2


@elementwise
def negative_probability(t: Values, *values: Values) -> Values:
    """The probability that the intensity at time t is below zero."""
    _, _, sigma, _, kappa, _, _, c = values
    start, drift = _start_and_drift(*values)
    mean = start + drift * affine.vasicek_duration(t, kappa)
    deviation = abs(c) * sigma * np.sqrt(affine.vasicek_duration(t, 2 * kappa))
    return np.where(deviation > 0, ndtr(-mean / deviation), 1.0 * (mean < 0))[()]


def remarks(*values: float) -> list[str]:
    said = ["c is negative: more leverage means less risk"] if values[-1] < 0 else []
    chances = negative_probability(_REMARK_YEARS, *values)
    worst = chances.argmax()
    if chances[0] == 1:
        said.append("the intensity is negative today")
    elif chances[worst] >= _WORTH_A_REMARK:
        said.append(
            f"the intensity can go negative: a {chances[worst]:.2%} chance "
            f"at year {_REMARK_YEARS[worst]:g}"
        )
    falling = _REMARK_YEARS[hazard(_REMARK_YEARS, *values) < 0]
    if falling.size:
        said.append(f"the PD falls between years {falling[0]:g} and {falling[-1]:g}")
    return said


MODEL = Model(
    "leverage_intensity",
    "log-leverage intensity",
    PARAMETERS,
    pd,
    hazard,
    log_survival,
    remarks=remarks,
    effort=Effort(candidates=256, regions=4, first_starts=2),
    # It needs the firm's own leverage and volatility.
    compared_on=(),
)
