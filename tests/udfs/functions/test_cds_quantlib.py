"""Standard contracts on random curves and dates, against QuantLib's ISDA engine."""

from datetime import date, timedelta

import numpy as np
import pytest

import xlcredit_udfs as x

ql = pytest.importorskip("QuantLib")


def quantlib_swap(day, months, coupon, recovery, times, log_survivals, log_discounts):
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(day)
    dates, basis = [today, *(today + int(days) for days in times)], ql.Actual365Fixed()
    hazards = -np.diff(log_survivals, prepend=0) / np.diff(times, prepend=0) * 365
    survival = ql.HazardRateCurve(dates, [hazards[0], *hazards], basis)
    discount = ql.DiscountCurve(dates, [1, *np.exp(log_discounts)], basis)
    rule = ql.DateGeneration.CDS2015
    maturity = ql.cdsMaturity(today, ql.Period(months, ql.Months), rule)
    calendar = ql.WeekendsOnly(), ql.Following, ql.Unadjusted
    schedule = ql.Schedule(today, maturity, ql.Period("3M"), *calendar, rule, False)
    swap = ql.CreditDefaultSwap(
        ql.Protection.Buyer, 1.0, 0.0, coupon, schedule, ql.Following, ql.Actual360(), True, True,
        today, ql.Date(), ql.FaceValueClaim(), ql.Actual360(True), True, today, 3,
    )  # fmt: skip
    swap.setPricingEngine(
        ql.IsdaCdsEngine(
            ql.DefaultProbabilityTermStructureHandle(survival),
            recovery,
            ql.YieldTermStructureHandle(discount),
        )
    )
    return swap, maturity.to_date()


@pytest.mark.parametrize("seed", range(120))
def test_value_and_par_spread(seed):
    random = np.random.default_rng(seed)
    day = date(2016, 1, 1) + timedelta(int(random.integers(4000)))
    if seed % 3 == 0:
        day = date(day.year, 3 * (day.month // 4 + 1), int(random.integers(17, 24)))
    months, recovery = int(random.choice([6, 12, 36, 60, 120])), random.uniform(0, 0.7)
    times = np.append(np.sort(random.choice(np.arange(30, 3000), 5, replace=False)), 4500)
    widths = np.diff(times, prepend=0) / 365
    log_survivals = -np.cumsum(widths * random.uniform(0.002, 0.25, 6))
    log_discounts = -np.cumsum(widths * random.uniform(0, 0.07, 6))
    swap, maturity = quantlib_swap(day, months, 0.05, recovery, times, log_survivals, log_discounts)

    curve = np.column_stack([times / 365, -np.expm1(log_survivals)]).tolist()
    rate = [["t", "discount"], *np.column_stack([times / 365, np.exp(log_discounts)]).tolist()]
    ours = dict(x.CDS_VALUE(months / 12, curve, 0.05, recovery, rate, day))
    assert dict(x.CDS_DATES(day, months / 12))["maturity"] == maturity
    # QuantLib watches survival until the eve of the last payment, and ISDA's model until maturity.
    # So with a day's chance of default the last coupon is discounted by up to three days more or,
    # when the maturity is a Saturday, is a day's premium larger.
    at_stake = 0.05 / 4 * 0.07 * 3 / 365 + (0.05 / 360 if maturity.weekday() == 5 else 0)
    tolerance = 0.25 / 365 * at_stake
    assert ours["upfront"] == pytest.approx(swap.fairUpfront(), abs=tolerance)
    assert ours["value"] == pytest.approx(swap.NPV(), abs=tolerance)
    spread_tolerance = tolerance * swap.fairSpread() / 0.05 / ours["risky_annuity"]
    assert ours["par_spread"] == pytest.approx(swap.fairSpread(), abs=spread_tolerance)
