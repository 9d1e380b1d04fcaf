"""The three claims from which a defaultable security is built (Slosár, Eqs. 3.5 to 3.7).

Default is independent of interest rates. Integrals against the default density are taken by parts,
so a curve needs only its PD, which may be steep or above 0 at time 0.
"""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DiscountCurve
from xlcredit_engine.numerics.quadrature import graded_rule

_HALVINGS, _ORDER = 14, 8


@dataclass(frozen=True, eq=False)
class Stretches:
    """Present values for each stretch of time between neighbouring `edges`, which start at 0.

    `on_default` is of 1 paid at a default within it, `elapsed_on_default` of the time since it
    began, paid likewise, and `stream` of 1 a year paid continuously within it until default.
    """

    edges: Array
    on_default: Array
    elapsed_on_default: Array
    stream: Array

    @classmethod
    def of(cls, times: Values, curve: DefaultCurve, discount: DiscountCurve) -> "Stretches":
        """Up to the last of `times`, broken at each of them and wherever either curve breaks."""
        edges = np.unique(np.concatenate([[0.0], np.ravel(times), curve.knots, discount.knots]))
        edges = edges[edges <= np.max(times)]
        start, end, width = edges[:-1], edges[1:], np.diff(edges)
        nodes, weights = graded_rule(_HALVINGS, _ORDER)
        elapsed = width[:, None] * nodes
        t = start[:, None] + elapsed
        mass = width[:, None] * weights * discount.discount(t)
        pd, pd_at_end = curve.pd(t), curve.pd(end)
        pd_at_start = np.concatenate([[0.0], pd_at_end])[:-1]
        gained = mass * (pd - pd_at_start[:, None])
        at_end = discount.discount(end) * (pd_at_end - pd_at_start)
        forward = discount.forward_rate(start + width / 2)
        return cls(
            edges,
            at_end + forward * gained.sum(axis=1),
            width * at_end - (gained * (1 - forward[:, None] * elapsed)).sum(axis=1),
            (mass * (1 - pd)).sum(axis=1),
        )

    def total(self, values: Array, t: Values) -> Values:
        """The sum of a value per stretch up to each of `t`, which are edges."""
        return np.concatenate([[0.0], np.cumsum(values)])[np.searchsorted(self.edges, t)]


def survival_claim(t: Values, curve: DefaultCurve, discount: DiscountCurve) -> Values:
    """1 paid at `t` if there has been no default (Eq. 3.5)."""
    return np.exp(curve.log_survival(t) + discount.log_discount(t))


def default_claim(t: Values, curve: DefaultCurve, discount: DiscountCurve) -> Values:
    """1 paid at default, if that is by `t` (Eq. 3.6)."""
    stretches = Stretches.of(t, curve, discount)
    return stretches.total(stretches.on_default, t)


def survival_stream(t: Values, curve: DefaultCurve, discount: DiscountCurve) -> Values:
    """1 a year, paid continuously until default or `t` (Eq. 3.7)."""
    stretches = Stretches.of(t, curve, discount)
    return stretches.total(stretches.stream, t)
