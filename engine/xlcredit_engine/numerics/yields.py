"""The yield to maturity of a bond whose coupon is paid continuously."""

import numpy as np
from scipy.special import exprel

from xlcredit_engine.arrays import Values
from xlcredit_engine.numerics.affine import vasicek_duration, vasicek_duration_integral
from xlcredit_engine.numerics.newton import falling_root


def continuous_yield(price: Values, coupon_rate: Values, years: Values) -> Values:
    """The price and the coupon are per unit of face. A worthless bond's yield is infinite."""
    as_zero = -np.log(price) / years
    high = np.maximum(as_zero, 0.0) + coupon_rate / np.minimum(price, 1.0)
    arguments = price, coupon_rate * years
    root = falling_root(_yield_equation, high * years, as_zero * years, high * years, *arguments)
    return np.where(price == 0, np.inf, root / years)[()]


def price_slope(rate: Values, coupon_rate: Values, years: Values) -> Values:
    """The fall in the price per unit of yield, at the yield `rate`."""
    coupons = years * vasicek_duration(years, rate) - vasicek_duration_integral(years, rate)
    return years * np.exp(-rate * years) + coupon_rate * coupons


def _yield_equation(y: Values, price: Values, coupons: Values) -> tuple[Values, Values]:
    """In y = yield * years."""
    annuity, discount = exprel(-y), np.exp(-y)
    annuity_slope = np.where(abs(y) < 1e-6, -0.5, (discount - annuity) / y)
    value = coupons * annuity + discount
    return np.log(value / price), (coupons * annuity_slope - discount) / value
