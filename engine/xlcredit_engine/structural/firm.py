"""The inputs that the firm-value models share.

A default curve shows only debt over assets and the volatility, so a fit holds the rest.
"""

from dataclasses import replace

from xlcredit_engine.parameters import (
    BELOW_ONE,
    FRACTION,
    NON_NEGATIVE,
    POSITIVE,
    RATE,
    Domain,
    Parameter,
    Search,
)

ASSETS = Parameter(
    "assets", "Market value of the firm's assets, in any unit of money", POSITIVE, held=100.0
)
DEBT = Parameter(
    "debt",
    "Face value of the debt, in the same unit of money",
    POSITIVE,
    search=Search((0.03, 1.2), (1e-6, 100), "log", per="assets"),
)
COUPON = Parameter(
    "coupon",
    "Coupon paid each year: an amount of money, not a rate",
    NON_NEGATIVE,
    search=Search((0.002, 0.12), (1e-8, 10), "log", per="assets"),
)
HELD_RATE = replace(RATE, held=0.05)
# A perpetuity has no value at a rate of 0 or less.
POSITIVE_RATE = replace(
    HELD_RATE, domain=Domain("a decimal above 0 and below 1 (0.05 for 5%)", 0, 1)
)
SIGMA = Parameter(
    "sigma",
    "Volatility of the assets per year, as a decimal",
    POSITIVE,
    search=Search((0.05, 0.8), (1e-3, 10), "log"),
)
PAYOUT = Parameter(
    "payout", "Share of the assets paid out each year, as a decimal", BELOW_ONE, default=0.0
)
TAX = Parameter("tax", "Corporate tax rate, as a decimal", BELOW_ONE, held=0.35)
COST = Parameter("cost", "Share of the assets lost in bankruptcy, as a decimal", FRACTION, held=0.5)
EQUITY = Parameter("equity", "Market value of all the equity, in the debt's unit", POSITIVE)
EQUITY_VOL = Parameter("equity_vol", "Volatility of the equity per year, as a decimal", POSITIVE)
MATURITY = Parameter("t", "Years until the debt is due", POSITIVE)
