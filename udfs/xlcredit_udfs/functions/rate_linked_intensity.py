"""Intensities that move with the short rate: shared factors, correlated CIR, Jarrow-Yildirim."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Values, any_true
from xlcredit_engine.curves import TableCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.intensity import correlated_cir, jarrow_yildirim, shared_factor
from xlcredit_engine.intensity.factor_model import FactorModel
from xlcredit_engine.parameters import FRACTION, LGD
from xlcredit_udfs.arguments import Range, Scalar
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import PAID_AT_MATURITY, PRICE_SUMMARY, ModelFamily, numbers
from xlcredit_udfs.functions.bonds import CONVENTION, CURVE, EXAMPLE_PDS, MATURITY
from xlcredit_udfs.functions.stochastic_intensity import CATEGORY
from xlcredit_udfs.reading.factors import read_factors

EXAMPLE_FACTORS = [
    ["x0", "kappa", "theta", "sigma", "rate_weight", "intensity_weight"],
    [0.03, 0.3, 0.04, 0.08, 1, 0.2],
    [0.015, 0.5, 0.025, 0.1, 0, 1],
]
_OWN, _CIR_RATE = (0.02, 0.5, 0.03, 0.1), (0.03, 0.3, 0.04, 0.08)
_LINK = (-0.1, 0.03, 0.3, 0.04, 0.01)
_ABOVE_RISKLESS = (
    "The intensity is negative so often when rates are low that the bond would be worth more "
    "than a risk-free one. Bring its weight on the rate nearer 0, or lower the rate's volatility."
)
_ROUNDING = 1e-14


def _functions_of(
    model: FactorModel, example: tuple[float, ...], details: str, cached: bool = False
) -> list[Function]:
    """`_PD`, `_HAZARD`, and a `_SPREAD` and `_PRICE` that allow for the link to the rate."""
    family = ModelFamily.of(model, CATEGORY, example)
    bonds = replace(family, details=PAID_AT_MATURITY, cached=cached)
    plain_spread = bonds.curve("SPREAD")

    def spread(t: Values, *arguments: Values) -> Values:
        result = plain_spread.implementation(t, *arguments)
        if model is correlated_cir.MODEL and any_true(np.isnan(result)):
            raise DomainError(
                "The effect of rho cannot be computed accurately when the rate and the intensity "
                "both spend this long near 0. Lower sigma or rate_sigma, or use COX_SIMULATE."
            )
        if any_true(result < -_ROUNDING):
            raise DomainError(_ABOVE_RISKLESS)
        return result

    def price(t: Values, *arguments: Values) -> Values:
        riskless = model.factors(*arguments[:-1]).log_value(t, 1.0, 0.0)
        return np.exp(riskless - t * spread(t, *arguments))

    return [
        family.curve("PD", details),
        family.curve("HAZARD"),
        replace(plain_spread, implementation=spread),
        bonds.function("PRICE", PRICE_SUMMARY, price, *numbers(LGD), more_example=(0.6,)),
    ]


def _factor_table(t: Values, grid: Grid, recovery: float, convention: str) -> Grid:
    t, intensity = np.ravel(t), read_factors(grid, "factors")
    price, log_riskless = intensity.price(t, recovery, convention), intensity.log_value(t, 1.0, 0.0)
    hazard = intensity.hazard(t)
    columns = {
        "pd": -np.expm1(intensity.log_survival(t)),
        "hazard": hazard,
        "price": price,
        "spread": np.where(t > 0, (log_riskless - np.log(price)) / t, (1 - recovery) * hazard),
        "riskless_price": np.exp(log_riskless),
        "survival_claim": intensity.survival_claim(t),
        "default_claim": intensity.default_claim(t),
        "survival_stream": intensity.survival_stream(t),
    }
    start = intensity.negative_hazard_from()
    reasons = np.where(intensity.forward_log_survival(t) > _ROUNDING, _ABOVE_RISKLESS, "")
    negative = (
        f"The factors imply a negative hazard from year {max(start, 0):.4g}. Use a shorter "
        "horizon, or give the vasicek factors less weight in the intensity."
    )
    return _table(t, columns, np.where(t > start, negative, reasons))


def _implied_alpha(curve: TableCurve, *arguments: float) -> Grid:
    *link, lgd = arguments
    t, part = curve.times, jarrow_yildirim.rate_part(*link)
    log_ratio = curve.log_survival(t) + part.forward_log_survival(t) - part.log_survival(t)
    log_price, riskless = np.log1p(lgd * np.expm1(log_ratio)), np.exp(part.log_value(t, 1.0, 0.0))
    columns = {
        "alpha": jarrow_yildirim.implied_alpha(curve, *link),
        "pd": curve.pd(t),
        "price": riskless * np.exp(log_price),
        "spread": -log_price / t,
        "riskless_price": riskless,
    }
    return _table(t, columns, np.where(log_ratio > _ROUNDING, _ABOVE_RISKLESS, ""))


def _table(t: Array, columns: dict[str, Array], reasons: Any) -> Grid:
    """A row per horizon, of errors where there is a reason to give no figures."""
    if all(reasons):
        raise DomainError(str(reasons[0]))
    rows: Grid = [["t", *columns]]
    for horizon, reason, *figures in zip(t, reasons, *columns.values(), strict=True):
        rows.append([horizon, *(CellError("#NUM!", str(reason)) if reason else x for x in figures)])
    return rows


FUNCTIONS = [
    *_functions_of(
        shared_factor.MODEL,
        (5, *_OWN, 0.2, *_CIR_RATE),
        "The intensity is a CIR factor of the issuer's own plus `beta` times an independent CIR "
        "short rate. `AFFINE_FACTORS` takes any number of factors.",
    ),
    Function(
        "AFFINE_FACTORS",
        CATEGORY,
        "Default curve and zero-coupon bonds when the short rate and the intensity are weighted "
        "sums of independent factors.",
        (
            MATURITY,
            Range(
                "factors",
                "A row per factor: x0, kappa, theta, sigma, rate_weight, intensity_weight, and "
                "if wanted jump_rate, jump_mean and process (cir or vasicek)",
            ),
            Scalar("recovery", "Recovery rate, as a decimal", 0.0, FRACTION),
            CONVENTION,
        ),
        _factor_table,
        (5, EXAMPLE_FACTORS, 0.4),
        "A row per horizon: `t`, `pd`, `hazard`, the bond's `price` and `spread`, "
        "`riskless_price`, and the three claims of `RISKY_CLAIMS`: `survival_claim`, "
        "`default_claim` and `survival_stream`. A factor with `kappa` and `sigma` of 0 is a "
        "constant. Only a `vasicek` factor may have a negative weight.",
        cached=True,
    ),
    *_functions_of(
        correlated_cir.MODEL,
        (5, *_OWN, *_CIR_RATE, 0.5),
        "This is `CIR_PD`: the correlation shows only in `CORRELATED_CIR_SPREAD` and `_PRICE`.",
        cached=True,
    ),
    *_functions_of(
        jarrow_yildirim.MODEL,
        (5, 0.02, 0.001, *_LINK),
        "The intensity is `alpha + alpha_slope*t + beta*r`, with a Vasicek short rate r. From the "
        "time at which the hazard turns negative the result is `#NUM!`.",
    ),
    Function(
        "JARROW_YILDIRIM_ALPHA",
        CATEGORY,
        "The steps of alpha(t) with which the intensity alpha(t) + beta*r matches a default curve, "
        "and the bond prices that follow.",
        (CURVE, *map(Scalar.of, (*jarrow_yildirim.RATE_LINK, LGD))),
        _implied_alpha,
        (EXAMPLE_PDS, *_LINK, 0.6),
        "A row per point of the curve: `t`, the `alpha` that holds up to it, `pd`, and the "
        f"zero-coupon `price`, `spread` and `riskless_price`. {PAID_AT_MATURITY}",
        cached=True,
    ),
]
