"""Two names that default together."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.parameters import CORRELATION, FRACTION, POSITIVE, TIME, Domain
from xlcredit_engine.portfolio import pairs
from xlcredit_engine.structural import black_cox
from xlcredit_udfs.arguments import Number, Scalar
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import Family, numbers
from xlcredit_udfs.functions.bonds import CURVE, EXAMPLE_PDS
from xlcredit_udfs.functions.portfolio import CATEGORY

_FIRM = numbers(*black_cox.MODEL.parameters)
_RHO = Number(
    "rho",
    "Correlation of the two firms' assets",
    domain=Domain("from -0.9999 to 0.9999", -0.9999, 0.9999, True, True),
)
_BLACK_COX = Family(
    "BC",
    "for two correlated Black-Cox firms",
    CATEGORY,
    (
        Number.of(TIME),
        *_FIRM,
        *(
            replace(each, name=f"{each.name}_2", help=f"The second firm's {each.name}")
            for each in _FIRM
        ),
        _RHO,
    ),
    (5, 2, 0.2, 1, 3, 0.3, 1, 0.4),
    details="Zhou (2001), with drift. A tiny result keeps its relative accuracy, or is refused.",
    cached=True,
    no_answer="There is no accurate value here: a default is impossible or certain by t, or the "
    "result is lost in rounding. Use another horizon, or a rho further from -1.",
)
_COPULA = (
    Number("pd", "The first name's default probability", domain=FRACTION),
    Number("pd_2", "The second name's default probability", domain=FRACTION),
    replace(_RHO, domain=CORRELATION),
)


def _black_cox_correlation(t: Values, *values: Values) -> Values:
    pds = black_cox.pd(t, *values[:3]), black_cox.pd(t, *values[3:6])
    return pairs.default_correlation(pairs.black_cox_joint_pd(t, *values), *pds)


def _barriers(
    t: Values, curve: DefaultCurve, curve_2: DefaultCurve, rho: Values, step: float
) -> Values:
    def joint(t: float, rho: float) -> float:
        return pairs.barrier_joint_pd(t, (curve, curve_2), rho, step)

    return np.vectorize(joint, otypes=[float])(t, rho)


FUNCTIONS = [
    _BLACK_COX.function("JOINT_PD", "Probability that both default by t", pairs.black_cox_joint_pd),
    _BLACK_COX.function(
        "DEFAULT_CORRELATION", "Correlation of the two defaults by t", _black_cox_correlation
    ),
    Function(
        "BARRIER_JOINT_PD",
        CATEGORY,
        "Probability that two names both default by t, each on a barrier calibrated to its curve.",
        (
            Number.of(TIME),
            CURVE,
            replace(CURVE, name="curve_2", help="The second name's default curve"),
            _RHO,
            Scalar(
                "step", "The most years between the dates on which default can come", 1.0, POSITIVE
            ),
        ),
        _barriers,
        (5, EXAMPLE_PDS, [[1, 0.05], [5, 0.22]], 0.4),
        "Hull and White (2001): two correlated Brownian motions are inspected on evenly spaced "
        "dates. `DEFAULT_CORRELATION` turns the result into a correlation.",
        cached=True,
    ),
    Function(
        "JOINT_PD",
        CATEGORY,
        "Probability that two names both default, in the Gaussian copula.",
        _COPULA,
        pairs.copula_joint_pd,
        (0.02, 0.05, 0.4),
    ),
    Function(
        "DEFAULT_CORRELATION",
        CATEGORY,
        "Correlation of two defaults, from their joint probability in any model.",
        (Number("joint_pd", "Probability that both default", domain=FRACTION), *_COPULA[:2]),
        pairs.default_correlation,
        (0.004, 0.02, 0.05),
        no_answer="No two defaults have these probabilities and a correlation. Give the joint PD "
        "first, and PDs above 0 and below 1.",
    ),
]
