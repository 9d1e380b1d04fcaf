"""The expected loss on one exposure profile: by periods for a provision, continuous for CVA."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DiscountCurve
from xlcredit_engine.numerics.quadrature import graded_rule

_HALVINGS, _ORDER = 16, 8


@dataclass(frozen=True, eq=False)
class Periods:
    """Periods along the last axis, from time 0. A default falls at the end of its period.

    `pd` is cumulative at each end, and `pd_at_one_year` at twelve months. `discounted_loss` is
    the present value of the loss on a default in each period.
    """

    pd: Array
    pd_at_one_year: Values
    discounted_loss: Array

    @property
    def period_pd(self) -> Array:
        return np.diff(self.pd, prepend=0)

    @property
    def period_pd_12m(self) -> Array:
        """The part of each period's PD that falls in the first twelve months."""
        return np.diff(np.minimum(self.pd, self.pd_at_one_year), prepend=0)

    @property
    def ecl(self) -> Array:
        return self.period_pd * self.discounted_loss

    @property
    def ecl_12m(self) -> Array:
        return self.period_pd_12m * self.discounted_loss


def effective_discount(t: Values, rate: Values, compounding: Values = 1.0) -> Values:
    """The discount factor at a yearly rate that compounds so many times a year."""
    return np.exp(-compounding * np.log1p(rate / compounding) * t)


def cva(
    curve: DefaultCurve, times: Array, exposures: Array, recovery: float, rate: DiscountCurve
) -> float:
    """(1 - recovery) times the integral of discounted exposure against the PD.

    Exposure is linear between `times`, level before the first and 0 after the last. Integration
    by parts needs the PD alone, which stays bounded where a density would not.
    """
    edges = np.unique(np.concatenate([[0.0], times, curve.knots, rate.knots]))
    edges = edges[edges <= times[-1]]
    widths = np.diff(edges)[:, None]
    nodes, weights = graded_rule(_HALVINGS, _ORDER)
    t = edges[:-1, None] + widths * nodes
    slopes = np.diff(np.interp(edges, times, exposures))[:, None] / widths
    change = (slopes - rate.forward_rate(t) * np.interp(t, times, exposures)) * rate.discount(t)
    at_end = exposures[-1] * rate.discount(times[-1]) * curve.pd(times[-1])
    return float((1 - recovery) * (at_end - np.sum(widths * weights * change * curve.pd(t))))
