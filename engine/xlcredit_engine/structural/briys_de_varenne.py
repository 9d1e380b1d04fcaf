"""Briys and de Varenne (1997): a covenant set at a share of the safe bond, under Vasicek rates.

In units of the safe bond the barrier is flat and the assets are a martingale. On the clock of
their variance, this is the Black-Cox bond with no interest. PDs are under the forward measure.
"""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Kernel, Values, elementwise
from xlcredit_engine.model import Effort, Model
from xlcredit_engine.numerics import affine
from xlcredit_engine.structural import black_cox_bond
from xlcredit_engine.structural.black_cox_bond import EARLY_SHARE, LATE_SHARE
from xlcredit_engine.structural.firm import ASSETS, DEBT, SIGMA
from xlcredit_engine.structural.short_rate import SHORT_RATE, VASICEK

COVENANT = replace(
    black_cox_bond.COVENANT,
    meaning="The default barrier, as a share of the debt's value if it were safe; 0 for none",
)


def _in_safe_bonds(kernel: Kernel) -> Kernel:
    @elementwise
    def converted(t: Values, *bond: Values) -> Values:
        assets, debt, rate, sigma, kappa, theta, rate_sigma, rho, covenant, *shares = bond
        variance = (
            sigma**2 * t
            + 2 * rho * sigma * rate_sigma * affine.vasicek_duration_integral(t, kappa)
            + rate_sigma**2 * affine.vasicek_variance(t, kappa)
        )
        forward = assets * np.exp(-affine.vasicek_log_bond(t, rate, kappa, theta, rate_sigma))
        return kernel(variance, forward, debt, 0.0, 1.0, covenant, 0.0, 0.0, *shares)

    return converted


pd = _in_safe_bonds(black_cox_bond.pd)
early_pd = _in_safe_bonds(black_cox_bond.early_pd)
_log_relative_price = _in_safe_bonds(black_cox_bond.log_relative_price)


def price(t: Values, *bond: Values) -> Values:
    _, _, rate, _, kappa, theta, rate_sigma, *_ = bond
    safe = affine.vasicek_log_bond(t, rate, kappa, theta, rate_sigma)
    return np.exp(safe + _log_relative_price(t, *bond))


@elementwise
def spread(t: Values, assets: Values, debt: Values, *rest: Values) -> Values:
    value = -_log_relative_price(t, assets, debt, *rest) / t
    return np.where(t == 0, np.where(assets > debt, 0.0, np.inf), value)


MODEL = Model(
    "briys",
    "Briys-de Varenne",
    (ASSETS, DEBT, SHORT_RATE, SIGMA, *VASICEK, COVENANT, EARLY_SHARE, LATE_SHARE),
    pd,
    log_survival=_in_safe_bonds(black_cox_bond.log_survival),
    own_spread=spread,
    effort=Effort(candidates=1024, regions=8, first_starts=3),
    # Its inputs for the short rate are the user's to give.
    compared_on=(),
)
