"""E[exp(-integral of x)] for dx = kappa (theta - x) dt + sigma dW, and with sigma sqrt(x) dW.

For a short rate these are the zero-coupon bonds of Vasicek and of Cox, Ingersoll and Ross; for an
intensity, survival probabilities. The textbook forms divide by kappa and sigma, and cancel as
either or t falls. These hold for all t, kappa and sigma of 0 or more.
"""

from math import factorial

import numpy as np
from scipy.special import exprel

from xlcredit_engine.arrays import Values, elementwise, patch

# Below this a closed form has lost up to three digits, and a series takes over.
_SMALL = 0.1
_EXPONENTIAL_SERIES = [(-1) ** n / factorial(n + 2) for n in range(10)]
_SQUARE_SERIES = [(-1) ** n * (2 ** (n + 2) - 2) / factorial(n + 3) for n in range(11)]
_LOGARITHM_SERIES = [1 / (n + 2) for n in range(15)]


def vasicek_duration(t: Values, kappa: Values) -> Values:
    """B(t) = (1 - exp(-kappa t)) / kappa, the fall in the log bond per unit of x0."""
    return t * exprel(-kappa * t)


@elementwise
def vasicek_duration_integral(t: Values, kappa: Values) -> Values:
    """The integral of B from 0 to t."""
    x = kappa * t
    return t * t * patch((1 - exprel(-x)) / x, x < _SMALL, _exponential_series, x)


@elementwise
def vasicek_variance(t: Values, kappa: Values) -> Values:
    """The integral of B^2 from 0 to t: the variance of the integral of x, at sigma = 1."""
    x = kappa * t
    ratio = exprel(-x)
    return t**3 * patch((1 - ratio - x * ratio**2 / 2) / x**2, x < _SMALL, _square_series, x)


@elementwise
def vasicek_log_bond(t: Values, x0: Values, kappa: Values, theta: Values, sigma: Values) -> Values:
    mean = x0 * vasicek_duration(t, kappa) + kappa * theta * vasicek_duration_integral(t, kappa)
    return sigma**2 / 2 * vasicek_variance(t, kappa) - mean


@elementwise
def vasicek_forward(t: Values, x0: Values, kappa: Values, theta: Values, sigma: Values) -> Values:
    """Minus the slope of the log bond: the instantaneous forward rate, or the hazard."""
    duration = vasicek_duration(t, kappa)
    return x0 * np.exp(-kappa * t) + duration * (kappa * theta - sigma**2 / 2 * duration)


@elementwise
def cir_duration(t: Values, kappa: Values, sigma: Values) -> Values:
    """B(t), the fall in the log bond per unit of x0."""
    _, _, span, shortfall = _cir_terms(t, kappa, sigma)
    return span / (1 - shortfall)


@elementwise
def cir_duration_integral(t: Values, kappa: Values, sigma: Values) -> Values:
    """The integral of B from 0 to t."""
    gamma, share, span, u = _cir_terms(t, kappa, sigma)
    return (vasicek_duration_integral(t, gamma) - share * span**2 * _curvature(u)) / (1 - share)


@elementwise
def cir_jump_integral(t: Values, kappa: Values, sigma: Values, jump_mean: Values) -> Values:
    """The integral of B / (1 + jump_mean B) from 0 to t, which exponential jumps bring in."""
    gamma, share, span, _ = _cir_terms(t, kappa, sigma)
    excess = jump_mean - gamma * share
    weight = np.where(gamma == 0, 0.0, gamma / (gamma + excess))[()]
    bend = span**2 * _curvature(-excess * span)
    return weight * vasicek_duration_integral(t, gamma) + (1 - weight) * bend


def cir_log_bond(t: Values, x0: Values, kappa: Values, theta: Values, sigma: Values) -> Values:
    # Not `elementwise`, which would work out both terms anew for each block of x0.
    inflow = kappa * theta * cir_duration_integral(t, kappa, sigma)
    return -x0 * cir_duration(t, kappa, sigma) - inflow


@elementwise
def cir_forward(t: Values, x0: Values, kappa: Values, theta: Values, sigma: Values) -> Values:
    """Minus the slope of the log bond: the instantaneous forward rate, or the hazard."""
    gamma, _, span, shortfall = _cir_terms(t, kappa, sigma)
    return (x0 * np.exp(-gamma * t) / (1 - shortfall) + kappa * theta * span) / (1 - shortfall)


def _cir_terms(t: Values, kappa: Values, sigma: Values) -> tuple[Values, Values, Values, Values]:
    """gamma; (gamma - kappa) / (2 gamma); Vasicek's B at gamma; the product of the three."""
    gamma = np.hypot(kappa, np.sqrt(2) * sigma)
    share = np.where(sigma == 0, 0.0, sigma / gamma * (sigma / (gamma + kappa)))[()]
    span = vasicek_duration(t, gamma)
    return gamma, share, span, gamma * share * span


def _curvature(u: Values) -> Values:
    return patch(-(np.log1p(-u) + u) / u**2, abs(u) < _SMALL, _logarithm_series, u)


def _polynomial(coefficients: list[float], x: Values) -> Values:
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _exponential_series(x: Values) -> Values:
    return _polynomial(_EXPONENTIAL_SERIES, x)


def _square_series(x: Values) -> Values:
    return _polynomial(_SQUARE_SERIES, x)


def _logarithm_series(u: Values) -> Values:
    return _polynomial(_LOGARITHM_SERIES, u)
