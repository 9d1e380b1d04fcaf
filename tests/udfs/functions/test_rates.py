"""Rate curves from quotes, against ISDA's and Markit's figures and against QuantLib."""

from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest

import xlcredit_udfs as x
from xlcredit.published.sources import cds as published
from xlcredit_engine.errors import DomainError, InputError

QUOTES = [["6M", 0.053], ["2Y", 0.047], ["5Y", 0.043], ["10Y", 0.042]]
MONTHS = [1, 3, 6, 12, 18, 24, 36, 60, 84, 120, 240, 360]


def column(table, name):
    return [row[table[0].index(name)] for row in table[1:]]


def test_isdas_grid_from_sofr_swaps():
    curve = x.RATE_CURVE(published.in_percent(published.SOFR), published.GRID_DATE)
    for maturity, upfronts in published.GRID_UPFRONTS.items():
        spreads = list(published.GRID_SPREADS)
        ours = x.CDS_UPFRONT(published.GRID_DATE, maturity, spreads, 0.01, 0.4, curve)
        assert ours == pytest.approx(upfronts, abs=1e-10, rel=0)
    assert column(curve, "note")[0].startswith("Assumed USD overnight")


def test_markits_factors_from_deposits_and_swaps():
    curve = x.RATE_CURVE(published.in_percent(published.DEPOSITS_AND_SWAPS), published.TRADE_DATE)
    assert list(map(str, column(curve, "date"))) == column(published.DISCOUNT_FACTORS, "date")
    factors = column(published.DISCOUNT_FACTORS, "discount")
    assert column(curve, "discount") == pytest.approx(factors, abs=1e-12, rel=0)


def quantlib_curve(ql, day, rates, spot_days, frequency, fixed, simple, is_par):
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(day)
    calendar = ql.NullCalendar() if is_par else ql.WeekendsOnly()
    rolling = ql.Unadjusted if is_par else ql.ModifiedFollowing
    spot = calendar.advance(today, spot_days, ql.Days)
    helpers = []
    for months, rate in zip(MONTHS, rates, strict=True):
        tenor = ql.Period(months, ql.Months)
        if months <= (6 if is_par else 12):
            terms = spot_days, calendar, rolling, False, simple
            helpers.append(ql.DepositRateHelper(rate, tenor, *terms))
            continue
        # A swap's fixed leg is a bond at par. Coupon dates are anniversaries of the start.
        ends = [spot + ql.Period(n, ql.Months) for n in range(months, 0, -12 // frequency)]
        days = [spot, *(calendar.adjust(end, rolling) for end in ends[::-1])]
        flows = [
            ql.SimpleCashFlow(100 * rate * (fixed.yearFraction(a, b) if fixed else 0.5), b)
            for a, b in pairwise(days)
        ]
        flows.append(ql.SimpleCashFlow(100.0, days[-1]))
        bond = ql.Bond(spot_days, calendar, 100.0, days[-1], today, flows)
        helpers.append(ql.BondHelper(ql.QuoteHandle(ql.SimpleQuote(100.0)), bond))
    return ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed())


def random_market(seed):
    random = np.random.default_rng(seed)
    day = date(2008, 1, 1) + timedelta(int(random.integers(6500)))
    if seed % 2:
        day = day.replace(day=1) - timedelta(int(random.integers(1, 5)))
    day -= timedelta(max(day.weekday() - 4, 0))
    rates = random.uniform(-0.008, 0.06) + np.cumsum(random.normal(0, 0.001, len(MONTHS)))
    return day, rates.tolist(), [[f"{n}M", rate] for n, rate in zip(MONTHS, rates, strict=True)]


def assert_same(ql, ours, theirs):
    factors = [theirs.discount(ql.Date.from_date(day)) for day in column(ours, "date")]
    assert column(ours, "date") == [day.to_date() for day in theirs.dates()]
    assert column(ours, "discount") == pytest.approx(factors, abs=1e-10, rel=0)


OWN = "currency=GBP; spot_days=0; frequency=4; day_count=act/365; deposit_day_count=act/365"


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("market", ["swap", "swap; currency=eur", "par", f"ois; {OWN}"])
def test_random_quotes_against_quantlib(market, seed):
    ql = pytest.importorskip("QuantLib")
    thirty, actual = ql.Thirty360(ql.Thirty360.BondBasis), ql.Actual365Fixed()
    terms = {
        "swap": (2, 2, thirty, ql.Actual360(), False),
        "swap; currency=eur": (2, 1, thirty, ql.Actual360(), False),
        "par": (0, 2, None, actual, True),
    }.get(market, (0, 4, actual, actual, False))
    day, rates, quotes = random_market(seed)
    ours = x.RATE_CURVE(quotes, day, f"unit=decimal; kind={market}")
    assert_same(ql, ours, quantlib_curve(ql, day, rates, *terms))


@pytest.mark.parametrize("seed", range(0, 16, 2))
@pytest.mark.parametrize("currency", ["USD", "EUR"])
def test_overnight_swaps_against_quantlibs_own(currency, seed):
    ql = pytest.importorskip("QuantLib")
    day, rates, quotes = random_market(seed)
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(day)
    index = ql.OvernightIndex("overnight", 0, ql.USDCurrency(), ql.WeekendsOnly(), ql.Actual360())
    helpers = [
        ql.OISRateHelper(
            2, ql.Period(n, ql.Months), rate, index, telescopicValueDates=True, endOfMonth=False
        )
        for n, rate in zip(MONTHS, rates, strict=True)
    ]
    ours = x.RATE_CURVE(quotes, day, kind="ois", currency=currency, unit="decimal")
    assert_same(ql, ours, ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed()))


def test_maturity_dates_stand_for_their_tenors():
    days = ["2024-11-07", "2026-05-07", "2029-05-07", "2034-05-07"]
    dated = [[day, rate] for day, (_, rate) in zip(days, QUOTES, strict=True)]
    by_date, by_tenor = (x.RATE_CURVE(each, "2024-05-03", kind="swap") for each in (dated, QUOTES))
    assert column(by_date, "discount") == pytest.approx(column(by_tenor, "discount"), rel=1e-13)


def test_a_week_pays_simple_interest_from_after_the_holiday():
    curve = x.RATE_CURVE([["1W", 0.05], ["1Y", 0.05]], "2024-05-03", "", ["2024-05-06"])
    assert curve[2][0] == date(2024, 5, 15)
    assert curve[2][1] == pytest.approx((1 + 0.05 * 7 / 360) ** (-12 / 7), rel=1e-14)


def test_par_yields_come_back_from_the_treasury_curve():
    quotes = [["tenor", "par yield (%)"], ["3M", 5.45], [1, 5.12], [2, 4.81], [10, 4.5], [30, 4.66]]
    curve = x.TREASURY_BOOTSTRAP(quotes)
    assert curve[1][2] == pytest.approx(1 / (1 + 0.0545 / 4), rel=1e-14)
    yields = x.TREASURY_PAR_YIELD([1, 2, 10, 30], curve)
    assert yields == pytest.approx([0.0512, 0.0481, 0.045, 0.0466], rel=1e-12)
    across = x.TREASURY_BOOTSTRAP([[0.25, 1, 2], [5.45, 5.12, 4.81]])
    assert column(across, "discount") == pytest.approx(column(curve, "discount")[:3])
    dated = x.RATE_CURVE(quotes, "2024-05-03", "kind=par")
    factors = column(x.TREASURY_BOOTSTRAP(quotes, "2024-05-03"), "discount")
    assert factors == pytest.approx(column(dated, "discount")[1:], rel=1e-14)


@pytest.mark.parametrize(
    ("quotes", "options", "error", "words"),
    [
        (QUOTES, "currency=GBP", InputError, "State spot_days, frequency"),
        (QUOTES, "kind=par; currency=EUR", InputError, "built in for USD, not EUR"),
        (QUOTES, "frequency=5", DomainError, "1, 2, 3, 4, 6 or 12"),
        (0.04, "", InputError, "one cell"),
        ([["10Y", 0.01], ["11Y", 0.2]], "", DomainError, "11Y rate of 20.0000%"),
        ([["t", "discount"], [1, 0.95], [2, 0.9]], "kind=ois", InputError, "discount factors"),
    ],
)
def test_bad_input_is_explained(quotes, options, error, words):
    with pytest.raises(error, match=words):
        x.RATE_CURVE(quotes, "2024-05-03", options)


@pytest.mark.parametrize(
    ("quotes", "words"),
    [
        ([["tenor", "SOFR (%)"], ["1Y", 5.1], ["2Y", 0.047], ["5Y", 4.2]], "another unit"),
        ([["date", "1Y", "5Y"], ["2023-05-03", 0.05, 0.04]], "of 2023-05-03, and were used on"),
    ],
)
def test_doubtful_rates_give_a_warning_wherever_they_are_used(quotes, words):
    day = "2024-05-03"
    for table in (x.RATE_CURVE(quotes, day), x.CDS_BOOTSTRAP([[5, 0.01]], 0.4, quotes, day)):
        assert column(table, "note")[0].startswith("Warning")
        assert words in column(table, "note")[0]
