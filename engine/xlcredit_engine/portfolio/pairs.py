"""The probability that two names both default, in three models."""

from math import ceil, sqrt

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.numerics.bivariate import bivariate_normal
from xlcredit_engine.numerics.quadrature import panel_rule
from xlcredit_engine.portfolio import wedge
from xlcredit_engine.structural import black_cox

# Standard deviations beyond which a normal variable is left out.
_REACH = 7.5
# Multiplications that take a few seconds.
_MOST_WORK = 5e10

# For one date: the nodes before it, the barrier, and the nodes and weights above that.
_Inspection = tuple[Array, float, Array, Array]


def copula_joint_pd(pd: Values, pd_2: Values, rho: Values) -> Values:
    is_certain = (pd == 0) | (pd == 1) | (pd_2 == 0) | (pd_2 == 1)
    first, second = (ndtri(np.where(is_certain, 0.5, each)) for each in (pd, pd_2))
    joint = bivariate_normal(first, second, np.where(rho == -1, 0.0, rho))
    joint = np.where(rho == -1, np.maximum(pd + pd_2 - 1, 0), joint)
    return np.where(is_certain, pd * pd_2, np.minimum(joint, np.minimum(pd, pd_2)))


def default_correlation(joint: Values, pd: Values, pd_2: Values) -> Values:
    """The correlation of the two indicators of default; NaN if no joint PD can be this."""
    is_possible = (joint <= np.minimum(pd, pd_2) * (1 + 1e-9)) & (joint >= pd + pd_2 - 1 - 1e-9)
    spreads = np.sqrt(pd * (1 - pd)) * np.sqrt(pd_2 * (1 - pd_2))
    return np.where(is_possible & (spreads > 0), (joint - pd * pd_2) / spreads, np.nan)


def black_cox_joint_pd(*arguments: Values) -> Values:
    """For t, each firm's x0, a and sigma, and rho."""
    return np.vectorize(_black_cox_pair, otypes=[float])(*arguments)[()]


def _black_cox_pair(t: float, *arguments: float) -> float:
    first, second, rho = arguments[:3], arguments[3:6], arguments[6]
    pds = float(black_cox.pd(t, *first)), float(black_cox.pd(t, *second))
    if min(pds) == 0 or max(pds) == 1 or rho == 0:
        return pds[0] * pds[1]
    (z1, a1), (z2, a2) = (
        (x0 / (sigma * sqrt(t)), a * sqrt(t) / sigma) for x0, a, sigma in (first, second)
    )
    joint = wedge.joint_pd(z1, a1, z2, a2, rho)
    return float(np.minimum(joint, min(pds)))


def barrier_joint_pd(
    t: float, curves: tuple[DefaultCurve, DefaultCurve], rho: float, step: float
) -> float:
    """Hull and White (2001): two Brownian motions, inspected on dates at most `step` apart.

    Each barrier is set so that its name has its curve's PD on every date. Given the common part of
    a period's two moves the names are independent, so each has a transition matrix between
    quadrature nodes, with default as a last state. Every term is positive, so a tiny result keeps
    its digits.
    """
    count = max(ceil(t / step - 1e-9), 1)
    pds = [curve.pd(np.linspace(0, t, count + 1)[1:]) for curve in curves]
    last = [float(each[-1]) for each in pds]
    if min(last) == 0 or max(last) == 1 or rho == 0:
        return last[0] * last[1]
    common, own = sqrt(abs(rho)), sqrt(1 - abs(rho))
    depth = max(0.0, -float(ndtri(min(each[each > 0][0] for each in pds))))
    reach = _REACH + depth
    moves = np.arange(-reach, reach, 0.6 * own)
    if count * len(moves) * (4 * reach * sqrt(count) / own) ** 3 > _MOST_WORK:
        raise DomainError(
            f"{count:,} inspection dates at a correlation of {rho:g} would take too long. "
            "Raise step, or use BC_JOINT_PD for barriers that are watched at every instant."
        )
    chances = np.exp(-(moves**2) / 2)
    names = [_inspections(each, reach, own) for each in pds]
    joint = np.array([[1.0, 0.0], [0.0, 0.0]])
    for first, second in zip(*names, strict=True):
        joint = np.sum(
            [
                chance
                * (_transition(first, common * move, own).T @ joint)
                @ _transition(second, np.sign(rho) * common * move, own)
                for move, chance in zip(moves, chances / chances.sum(), strict=True)
            ],
            axis=0,
        )
    return min(float(joint[-1, -1]), *last)


def _inspections(pds: Array, reach: float, own: float) -> list[_Inspection]:
    before, masses, found = np.zeros(1), np.ones(1), []
    for number, loss in enumerate(np.diff(pds, prepend=0.0), 1):
        top = reach * sqrt(number)
        barrier = _barrier(before, masses, loss, top)
        edges = np.linspace(barrier, top, ceil((top - barrier) / (6 * own)) + 1)
        nodes, weights = panel_rule(edges, 12)
        found.append((before, barrier, nodes, weights))
        masses = masses @ _transition(found[-1], 0.0, 1.0)[:-1, :-1]
        before = nodes
    return found


def _barrier(nodes: Array, masses: Array, loss: float, top: float) -> float:
    def excess(barrier: float) -> float:
        return float(masses @ ndtr(barrier - nodes)) - loss

    if excess(-top) >= 0:
        return -top
    if excess(top) <= 0:
        raise DomainError("A name is all but certain to default by then. Use an earlier t.")
    return float(scipy.optimize.brentq(excess, -top, top, xtol=1e-13))


def _transition(inspection: _Inspection, move: float, spread: float) -> Array:
    before, barrier, nodes, weights = inspection
    matrix = np.zeros((len(before) + 1, len(nodes) + 1))
    distances = (nodes - before[:, None] - move) / spread
    matrix[:-1, :-1] = np.exp(-(distances**2) / 2) * (weights / (spread * sqrt(2 * np.pi)))
    matrix[:-1, -1] = ndtr((barrier - before - move) / spread)
    matrix[-1, -1] = 1.0
    return matrix
