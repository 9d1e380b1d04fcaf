"""Quotes as a desk has them: upfronts, quoted spreads, stated maturities and old trade dates."""

import re
from datetime import date, timedelta

import numpy as np
import pytest

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError, InputError

DAY = "2024-05-03"
MIXED = [
    ["tenor", "par spread (bp)", "quoted spread (bp)", "upfront (%)", "coupon (bp)"],
    ["6M", 300, None, None, None],
    ["1Y", None, None, -1.5, 500],
    ["3Y", None, 520, None, 100],
    ["5Y", None, None, 6.5, 500],
]


def column(table, name):
    return [row[table[0].index(name)] for row in table[1:]]


def upfronts(tenors, points, coupon=500):
    rows = ([tenor, upfront, coupon] for tenor, upfront in zip(tenors, points, strict=True))
    return [["tenor", "upfront (%)", "coupon (bp)"], *rows]


def test_each_kind_of_quote_is_repriced_in_its_own_terms():
    curve = x.CDS_BOOTSTRAP(MIXED, 0.3, 0.04, DAY)
    quoted = x.CDS_UPFRONT(DAY, 3, 0.052, 0.01, 0.3, 0.04)
    for t, coupon, upfront in (
        (0.5, 0.03, 0),
        (1, 0.05, -0.015),
        (3, 0.01, quoted),
        (5, 0.05, 0.065),
    ):
        value = dict(x.CDS_VALUE(t, curve, coupon, 0.3, 0.04, DAY))
        assert value["upfront"] == pytest.approx(upfront, abs=1e-12)
    spreads = x.CDS_SPREAD([0.5, 1, 3, 5], curve, 0.3, 0.04, DAY)
    assert column(curve, "spread") == pytest.approx(spreads)
    assert column(curve, "upfront") == ["", -0.015, pytest.approx(quoted), 0.065]
    assert column(curve, "quoted_spread") == ["", "", 0.052, ""]
    again = x.CDS_BOOTSTRAP(curve, 0.3, 0.04, DAY)
    assert column(again, "pd") == pytest.approx(column(curve, "pd"))


@pytest.mark.parametrize(
    "kinds", [("par", "upfront", "quoted"), ("Running", "Points", "Conventional spread")]
)
def test_a_column_may_name_each_rows_kind(kinds):
    rows = [["6M", 300, None], ["1Y", -1.5, 500], ["3Y", 520, 100], ["5Y", 6.5, 500]]
    typed = ([kind, *row] for kind, row in zip((*kinds, kinds[1]), rows, strict=True))
    curve = x.CDS_BOOTSTRAP([["type", "tenor", "quote", "coupon"], *typed], 0.3, 0.04, DAY)
    same = x.CDS_BOOTSTRAP(MIXED, 0.3, 0.04, DAY)
    assert column(curve, "pd") == pytest.approx(column(same, "pd"), rel=1e-13)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([["tenor", "quote", "coupon"], [1, "6%", 500], [5, "14%", 500]], "Warning: .* a coupon"),
        ([["tenor", "type", "quote"], [1, "x", "6%"], [5, "upfront", "9%"]], "Warning: .* marked"),
        ([*MIXED[:3], ["3Y", None, 520, None, None]], "Warning: .* quoted spread with no coupon"),
        ([["tenor", "quoted spread (bp)"], [5, 600]], "Took the quoted spreads for par"),
    ],
)
def test_figures_taken_for_par_spreads_are_questioned(table, words):
    assert re.search(words, column(x.CDS_BOOTSTRAP(table, 0.4, 0.04, DAY), "note")[0])


def test_a_maturity_without_its_day_is_not_passed_over():
    with pytest.raises(InputError, match="'Jun-28', which is not a date"):
        x.CDS_BOOTSTRAP([["tenor", "maturity", "spread (bp)"], ["5Y", "Jun-28", 300]], 0.4, 0, DAY)


def test_the_risk_of_upfronts_is_that_of_their_par_spreads():
    curve = x.CDS_BOOTSTRAP(MIXED, 0.3, 0.04, DAY)
    spreads = list(zip(column(curve, "tenor"), column(curve, "spread"), strict=True))
    mixed, par = (dict(x.CDS_RISK(5, each, 0.05, 0.3, 0.04, DAY)) for each in (MIXED, spreads))
    assert mixed["cs01"] == pytest.approx(par["cs01"])
    assert mixed["value"] == pytest.approx(0.065 * np.exp(-0.04 * 5 / 365))


@pytest.mark.parametrize("seed", range(30))
def test_random_upfronts_against_quantlibs_bootstrap(seed):
    ql = pytest.importorskip("QuantLib")
    random = np.random.default_rng(seed)
    day = date(2010, 1, 4) + timedelta(7 * int(random.integers(800)) + seed % 5)
    years, coupon = [1, 3, 5, 10], float(random.choice([0.01, 0.05]))
    recovery, rate = random.uniform(0.1, 0.5), random.uniform(-0.005, 0.06)
    spreads = random.uniform(0.004, 0.1) * (1 + random.uniform(-0.1, 0.2) * np.log(years) / 2)
    quotes = x.CDS_UPFRONT(day, years, spreads, coupon, recovery, rate)
    ours = x.CDS_BOOTSTRAP(
        upfronts(years, 100 * np.array(quotes), 1e4 * coupon), recovery, rate, day
    )

    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(day)
    discount = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, ql.Actual365Fixed()))
    rule = ql.DateGeneration.CDS if day < date(2015, 12, 20) else ql.DateGeneration.CDS2015
    terms = (
        0, ql.WeekendsOnly(), ql.Quarterly, ql.Following, rule, ql.Actual360(), recovery, discount,
        3, True, True, ql.Date(), ql.Actual360(True), True, ql.CreditDefaultSwap.ISDA,
    )  # fmt: skip
    helpers = [
        ql.UpfrontCdsHelper(quote, coupon, ql.Period(t, ql.Years), *terms)
        for t, quote in zip(years, quotes, strict=True)
    ]
    theirs = ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed())
    pds = [theirs.defaultProbability(ql.Date.from_date(end)) for end in column(ours, "maturity")]
    # QuantLib's hazard changes up to three days after ours.
    assert column(ours, "pd") == pytest.approx(pds, abs=2e-5)


def test_maturities_on_both_rolls_against_quantlib():
    ql = pytest.importorskip("QuantLib")
    rules = {"quarterly": ql.DateGeneration.CDS, "semiannual": ql.DateGeneration.CDS2015}
    for month in range(1, 13):
        for day in (date(year, month, n) for year in (2015, 2016) for n in (19, 20, 21)):
            usual = "quarterly" if day < date(2015, 12, 20) else "semiannual"
            for roll in ("auto", *rules):
                rule = rules.get(roll, rules[usual])
                theirs = ql.cdsMaturity(ql.Date.from_date(day), ql.Period("5Y"), rule)
                assert dict(x.CDS_DATES(day, 5, roll=roll))["maturity"] == theirs.to_date()


def test_an_old_trade_rolls_quarterly_everywhere():
    terms = "2012-07-10", "5Y", 0.05, 0.01, 0.4, 0.01
    assert x.CDS_UPFRONT(*terms) == pytest.approx(0.166475, abs=1e-6)  # QuantLib
    later = x.CDS_UPFRONT(terms[0], "2017-06-20", *terms[2:])
    assert x.CDS_UPFRONT(*terms, roll="semiannual") == later
    quotes = [[1, 0.03], [3, 0.04], [5, 0.05]]
    for roll, month in (("auto", 9), ("semiannual", 6)):
        curve = x.CDS_BOOTSTRAP(quotes, 0.4, 0.01, terms[0], roll=roll)
        assert column(curve, "maturity")[0] == date(2013, month, 20)
        assert x.CDS_SPREAD(5, curve, 0.4, 0.01, terms[0], roll=roll) == pytest.approx(0.05)
    with pytest.raises(InputError, match="roll needs a trade date"):
        x.CDS_BOOTSTRAP(quotes, 0.4, 0.01, roll="quarterly")


def test_the_roll_reaches_a_fit():
    def x0(tenors, roll):
        quotes = [["tenor", "spread (bp)"], *zip(tenors, (300, 400, 420), strict=True)]
        fit = x.CREDIT_FIT("bc", quotes, data="cds", trade_date="2012-07-10", roll=roll)
        return next(row[1] for row in fit if row[0] == "x0")

    junes = [date(year, 6, 20) for year in (2013, 2015, 2017)]
    assert x0([1, 3, 5], "semiannual") == pytest.approx(x0(junes, "auto"))
    assert x0([1, 3, 5], "auto") != pytest.approx(x0(junes, "auto"), rel=0.01)


def test_a_stated_maturity_wins_over_its_tenor():
    quotes = [["term", "maturity", "spread_bp"], ["3Y", "2027-06-20", 200], ["5Y", None, 300]]
    curve = x.CDS_BOOTSTRAP(quotes, 0.4, 0.03, "2024-11-05")
    assert column(curve, "maturity") == [date(2027, 6, 20), date(2029, 12, 20)]
    assert "maturities were not used" in column(x.CDS_BOOTSTRAP(quotes, 0.4, 0.03), "note")[0]


@pytest.mark.parametrize(
    ("points", "words", "inside"),
    [([20, 5], "5Y upfront of 5 points.*negative", 1e-4), ([20, 70], "too high", -1e-4)],
)
def test_an_impossible_upfront_is_named_with_its_limit(points, words, inside):
    with pytest.raises(DomainError, match=words) as error:
        x.CDS_BOOTSTRAP(upfronts([3, 5], points), 0.4, 0.03, DAY)
    limit = float(str(error.value).rpartition(" points")[0].split()[-1])
    assert x.CDS_BOOTSTRAP(upfronts([3, 5], [20, limit + inside]), 0.4, 0.03, DAY)
    with pytest.raises(DomainError):
        x.CDS_BOOTSTRAP(upfronts([3, 5], [20, limit - inside]), 0.4, 0.03, DAY)


@pytest.mark.parametrize("rate", [-0.03, -0.008, 0.0, [[1, -0.02], [4, 0.005], [12, -0.01]]])
@pytest.mark.parametrize("recovery", [0.0, 0.4])
def test_every_upfront_has_a_quoted_spread(rate, recovery):
    spreads, day = np.geomspace(1e-3, 4.9, 40)[:, None], "2020-02-03"
    for tenor in (1, 10, 30):
        terms = [[0, 0.0025, 0.05]], recovery, rate
        given = x.CDS_UPFRONT(day, tenor, spreads, *terms)
        back = np.array(x.CDS_QUOTED_SPREAD(day, tenor, given, *terms))
        assert x.CDS_UPFRONT(day, tenor, back, *terms) == pytest.approx(np.array(given), abs=1e-10)
        # Only a coupon above what the negative rate adds to the protection rules out a second.
        assert back[:28, 2] == pytest.approx(spreads[:28, 0], rel=1e-8)
        assert (back[:28] < spreads[:28] * (1 + 1e-8)).all()


def test_of_two_quoted_spreads_the_lower_is_given():
    terms = 0.0025, 0.4, -0.008
    upfront = x.CDS_UPFRONT("2020-02-03", 10, 0.6, *terms)
    spread = x.CDS_QUOTED_SPREAD("2020-02-03", 10, upfront, *terms)
    below = x.CDS_UPFRONT("2020-02-03", 10, np.linspace(0, spread, 50), *terms)
    assert (np.diff(below) > 0).all()
    assert below[-1] == pytest.approx(upfront, abs=1e-12)
