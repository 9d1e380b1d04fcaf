"""Published examples of the Merton and Leland models, and the misprints in Slosár's chapter 2."""

from xlcredit.published import Comparison, Misprint
from xlcredit_udfs import (
    LELAND_BARRIER,
    LELAND_COUPON,
    LELAND_DEBT,
    LELAND_EQUITY,
    LELAND_FIRM,
    LELAND_SPREAD,
    MERTON_SOLVE,
)

SOURCE = "Slosár (2018)"
HULL = "Hull, Options, Futures, and Other Derivatives"
MATLAB = "MATLAB's documentation of mertonmodel"
LELAND = "Leland (1994)"

# One year at a rate of 5%. Equity, its volatility, debt and drift; then the printed results.
MERTON_EXAMPLES = {
    "Hull's example": (
        (3, 0.8, 10, None),
        {"assets": 12.40, "sigma": 0.2123, "pd": 0.127},
    ),
    "MATLAB's firm 1": (
        (26.406, 0.7103, 40, 0.0306),
        {"assets": 64.210, "sigma": 0.3010, "dd": 1.5237, "pd": 0.0638},
    ),
    "MATLAB's firm 2": (
        (29.47, 0.4595, 32, 0.0302),
        {"assets": 59.906, "sigma": 0.2263, "dd": 2.7916, "pd": 0.0026},
    ),
}
LELAND_BASE = {"assets": 100, "rate": 0.06, "sigma": 0.2, "tax": 0.35, "cost": 0.5}
# The coupon and whether the debt is protected; then barrier, debt, equity, firm and spread.
LELAND_CASES = {
    "Coupon 5": ((5, False), (40.625, 79.11, 46.74, 125.85, 0.0032)),
    "Best coupon": ((6.501, False), (52.82, 96.27, 32.17, 128.44, 0.0075)),
    "Coupon 5, protected": ((5, True), (67.88, 67.88, 41.54, 109.43, 0.0137)),
}
_LELAND_MEASURES = {
    "barrier": LELAND_BARRIER,
    "debt": LELAND_DEBT,
    "equity": LELAND_EQUITY,
    "firm": LELAND_FIRM,
    "spread": LELAND_SPREAD,
}

MISPRINTS = (
    Misprint(SOURCE, "Eq. 2.6", "The assets are multiplied by `exp(+r(T-t))`, not its inverse."),
    Misprint(
        SOURCE, "Section 2.1", "The real-world PD uses the assets' drift; it is not `N(-d-)`."
    ),
    Misprint(SOURCE, "Section 2.4, `D(V, C)`", "The recovery term lacks the factor `K`."),
    Misprint(SOURCE, "Section 2.4, `p(V)`", "At the barrier it is 1, not `(1 - alpha) K`."),
    Misprint(SOURCE, "Section 2.4, `K*` and `C*`", "Their beta and tau are the tax rate, theta."),
    Misprint(SOURCE, "Eq. 2.15", "It, and `gamma = 2r/sigma^2`, hold only without a payout."),
)


def comparisons() -> list[Comparison]:
    merton = {}
    for name, ((equity, equity_vol, debt, drift), printed) in MERTON_EXAMPLES.items():
        ours = dict(zip(*MERTON_SOLVE(1, equity, equity_vol, debt, 0.05, drift), strict=True))
        merton[name] = [(f"{name}, {what}", printed[what], ours[what]) for what in printed]
    hull, first, second = merton.values()
    leland = [("Best coupon", 6.501, LELAND_COUPON(protected=False, **LELAND_BASE))]
    for case, ((coupon, protected), figures) in LELAND_CASES.items():
        for (what, function), figure in zip(_LELAND_MEASURES.items(), figures, strict=True):
            value = function(coupon=coupon, protected=protected, **LELAND_BASE)
            leland.append((f"{case}, {what}", figure, value))
    return [
        Comparison(HULL, "Merton's model from equity", hull),
        Comparison(
            MATLAB,
            "Merton's model from equity, with a drift",
            first + second,
            "Amounts are in millions. The printed inputs are rounded, which moves the last digit.",
        ),
        Comparison(
            LELAND,
            "The base case",
            leland,
            "Assets 100, sigma 20%, rate 6%, tax 35%, cost 50%. The figures are quoted at second "
            "hand.",
        ),
    ]
