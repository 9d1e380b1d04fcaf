"""Vasicek's large pool, and the risk weights of Basel II's internal ratings-based approach."""

import numpy as np
from scipy.special import ndtr, ndtri

from xlcredit_engine.arrays import Values
from xlcredit_engine.numerics.bivariate import bivariate_normal

LEVEL = 0.999
# Basel II's least PD. It also keeps clear of the maturity factor's pole at a PD of 2.9e-6.
FLOOR = 0.0003
USUAL_MATURITY = 2.5
KINDS = ("corporate", "mortgage", "revolving", "retail")
# Capital is this share of the risk-weighted assets.
CAPITAL_RATIO = 0.08


def pool_loss(level: Values, pd: Values, rho: Values) -> Values:
    """The default rate of a pool of very many small loans, at the quantile `level`."""
    return ndtr((ndtri(pd) + np.sqrt(rho) * ndtri(level)) / np.sqrt(1 - rho))


def pool_shortfall(level: Values, pd: Values, rho: Values) -> Values:
    """The pool's mean default rate in the worst 1 - `level` of outcomes."""
    is_certain = (pd == 0) | (pd == 1)
    threshold = ndtri(np.where(is_certain, 0.5, pd))
    together = bivariate_normal(threshold, -ndtri(level), np.sqrt(rho))
    return np.where(is_certain, pd, together / (1 - level))


def basel_correlation(pd: Values, kind: str = "corporate", turnover: Values = None) -> Values:
    """`turnover` is in millions of euros, and lowers a corporate's correlation below 50."""
    if kind == "mortgage":
        return 0.15
    if kind == "revolving":
        return 0.04
    if kind == "retail":
        return 0.16 - 0.13 * np.expm1(-35 * pd) / np.expm1(-35)
    rho = 0.24 - 0.12 * np.expm1(-50 * pd) / np.expm1(-50)
    if turnover is None:
        return rho
    return rho - 0.04 * (50 - np.minimum(np.maximum(turnover, 5), 50)) / 45


def risk_weight(
    pd: Values,
    lgd: Values,
    maturity: Values = USUAL_MATURITY,
    kind: str = "corporate",
    turnover: Values = None,
    floor: Values = FLOOR,
) -> Values:
    """Without the multiplier of 1.06. Only a corporate's maturity counts, between 1 and 5 years."""
    pd = np.maximum(pd, floor)
    capital = lgd * (pool_loss(LEVEL, pd, basel_correlation(pd, kind, turnover)) - pd)
    if kind == "corporate":
        slope = (0.11852 - 0.05478 * np.log(pd)) ** 2
        years = np.minimum(np.maximum(maturity, 1), 5)
        capital = capital * (1 + (years - 2.5) * slope) / (1 - 1.5 * slope)
    return capital / CAPITAL_RATIO
