"""Defaultable bonds on any default curve, and the claims from which they are built."""

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.instruments import claims
from xlcredit_engine.instruments.bonds import RECOVERY_CONVENTIONS, Bond
from xlcredit_engine.parameters import FRACTION, Domain
from xlcredit_udfs.arguments import Number, Text
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.cds.terms import COUPON, DISCOUNT
from xlcredit_udfs.reading.arguments import DefaultCurveRange, Discounting
from xlcredit_udfs.reading.bonds import LONGEST_BOND
from xlcredit_udfs.reading.rate_terms import Frequency

CATEGORY = "Curves and bonds"

MATURITY = Number(
    "t",
    "Years to maturity",
    domain=Domain(f"from 0 to {LONGEST_BOND:g} years", 0, LONGEST_BOND, True, True),
)
CURVE = DefaultCurveRange("curve", "Times and cumulative PDs, or any table of ours that has them")
FREQUENCY = Frequency("frequency", "Payments a year", 2)
CONVENTION = Text(
    "convention",
    "What the recovery is a fraction of: face, treasury or market",
    "face",
    RECOVERY_CONVENTIONS,
)
EXAMPLE_PDS = [[1, 0.01], [3, 0.045], [5, 0.1], [10, 0.23]]

_COLUMNS = ("t", "price", "yield", "spread", "clean_price", "riskless_price", "riskless_yield")


def _risky_bond(
    t: Values,
    curve: DefaultCurve,
    recovery: Values,
    rate: Discounting,
    coupon: Values,
    convention: str,
    frequency: int,
) -> Grid:
    discount = rate.curve()
    rows: Grid = [[*_COLUMNS]]
    for maturity, recovered, paying in np.broadcast(t, recovery, coupon):
        if maturity == 0:
            short_rate, spread = discount.forward_rate(0.0), (1 - recovered) * curve.hazard(0.0)
            rows.append([0.0, 1.0, short_rate + spread, spread, 1.0, 1.0, short_rate])
            continue
        bond = Bond.of_years(maturity, paying, frequency)
        price = bond.price(curve, recovered, discount, convention)
        riskless = bond.riskless_price(discount)
        risky_yield, riskless_yield = bond.yield_at(price), bond.yield_at(riskless)
        spread, clean = risky_yield - riskless_yield, price - bond.accrued
        rows.append([maturity, price, risky_yield, spread, clean, riskless, riskless_yield])
    return rows


def _claims(t: Values, curve: DefaultCurve, rate: Discounting) -> Grid:
    t, discount = np.ravel(t), rate.curve()
    blocks = (claims.survival_claim, claims.default_claim, claims.survival_stream)
    figures = np.column_stack([t, *(block(t, curve, discount) for block in blocks)])
    return [["t", *(block.__name__ for block in blocks)], *figures.tolist()]


FUNCTIONS = [
    Function(
        "RISKY_BOND",
        CATEGORY,
        "Price, yield and spread of a zero or coupon bond on a default curve, with recovery of "
        "face, of treasury or of market value.",
        (
            MATURITY,
            CURVE,
            Number("recovery", "Recovery rate, as a decimal", domain=FRACTION),
            DISCOUNT,
            Number("coupon", "Coupon rate a year, as a decimal of face", 0.0, COUPON),
            CONVENTION,
            FREQUENCY,
        ),
        _risky_bond,
        (5, EXAMPLE_PDS, 0.4, 0.03, 0.05),
        "A row per bond: `t`, the full `price` per unit of face, the continuously compounded "
        "`yield`, the `spread` over the same payments free of default, `clean_price`, "
        "`riskless_price` and `riskless_yield`. Coupons count back from maturity.",
        cached=True,
    ),
    Function(
        "RISKY_CLAIMS",
        CATEGORY,
        "The three building blocks of a defaultable security: 1 on survival, 1 at default, and 1 "
        "a year until default.",
        (MATURITY, CURVE, DISCOUNT),
        _claims,
        (5, EXAMPLE_PDS, 0.03),
        "A row per horizon: `t`, `survival_claim`, `default_claim` and `survival_stream`, which "
        "are Slosár's Eqs. 3.5, 3.6 and 3.7.",
        cached=True,
    ),
]
