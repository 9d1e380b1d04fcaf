from datetime import date, timedelta
from math import exp

import numpy as np
import pytest
from scipy.integrate import quad

import xlcredit_udfs as x
from xlcredit.published.sources import cds as published
from xlcredit_engine.errors import DomainError, InputError

ZEROS = [list(row) for row in zip(published.CREDULE_TENORS, published.CREDULE_RATES, strict=True)]
QUOTES = [[1, 0.006], [3, 0.009], [5, 0.012], [10, 0.015]]


def in_bp(tenors, spreads):
    return [["tenor", "spread (bp)"], *map(list, zip(tenors, spreads, strict=True))]


def column(table, name):
    return [row[table[0].index(name)] for row in table[1:]]


def named(table):
    return {row[0]: row[1] for row in table[1:]}


def test_upfronts_match_markit():
    for _, markit, ours in published.comparisons()[0].rows:
        assert ours == pytest.approx(markit, abs=0.05)


@pytest.mark.parametrize(
    ("trade", "start", "maturity", "accrued"),
    [
        ("2016-03-19", "2015-12-21", "2020-12-20", 90),
        ("2016-03-20", "2015-12-21", "2021-06-20", 0),
        ("2016-03-21", "2016-03-21", "2021-06-20", 1),
        ("2016-09-20", "2016-09-20", "2021-12-20", 1),
    ],
)
def test_the_2015_roll(trade, start, maturity, accrued):
    dates = named(x.CDS_DATES(trade, "5Y"))
    assert (str(dates["accrual_start"]), str(dates["maturity"])) == (start, maturity)
    assert dates["accrued_days"] == accrued


def test_holidays_move_payments_and_settlement_but_not_maturity():
    holidays = [["Holidays"], ["2024-05-06"], [None], [date(2024, 6, 20)], ["2025-06-20"]]
    dates = named(x.CDS_DATES("2024-05-03", 1, holidays))
    assert dates["cash_settlement"] == date(2024, 5, 9)
    assert dates["maturity"] == date(2025, 6, 20)
    schedule = x.CDS_SCHEDULE("2024-05-03", 1, holidays)
    assert schedule[1][:4] == [date(2024, 3, 20), date(2024, 6, 20), date(2024, 6, 21), 93]
    assert schedule[-1][:4] == [date(2025, 3, 20), date(2025, 6, 20), date(2025, 6, 23), 93]


@pytest.mark.parametrize("maturity", [0.1, 1, 2.6, 7])
@pytest.mark.parametrize("rate", [0.04, 0.0, -0.03])
def test_the_textbook_swap_against_quadrature(maturity, rate):
    def survival(t):
        return exp(-0.03 * min(t, 1.3) - 0.2 * max(t - 1.3, 0))

    def integral(weight, a, b):
        def density(t):
            return weight(t) * (0.03 if t < 1.3 else 0.2) * survival(t) * exp(-rate * t)

        return quad(density, a, b, points=[1.3] if a < 1.3 < b else None, epsabs=1e-14)[0]

    annuity = 0.0
    for a in np.arange(0, maturity, 0.25):
        b = min(a + 0.25, maturity)
        annuity += (b - a) * survival(b) * exp(-rate * b) + integral(lambda t, a=a: t - a, a, b)
    protection = 0.6 * integral(lambda t: 1, 0, maturity)
    curve = [[t, 1 - survival(t)] for t in (1.3, 4)]
    assert x.CDS_SPREAD(maturity, curve, 0.4, rate) == pytest.approx(protection / annuity, 1e-11)
    value = named(x.CDS_VALUE(maturity, curve, 0.05, 0.4, rate, notional=100, side="sell"))
    assert value["value"] == pytest.approx(100 * (0.05 * annuity - protection), 1e-11)
    assert value["value"] == pytest.approx(value["protection_leg"] + value["premium_leg"])


def test_spreads_broadcast_and_have_a_limit_at_zero():
    spreads = x.CDS_SPREAD([[0], ["6M"], [5]], [[2, 1 - exp(-0.1)]], [[0.4, 0.0]], 0)
    assert spreads == pytest.approx(np.array([[0.03, 0.05]] * 3), rel=1e-12)


HARD_CURVES = {
    "steep": ([0.5, 1, 2, 3], [1214, 1769, 2471, 2816], 0.6, 0.01, "2019-03-22"),
    "RadioShack": (published.CREDULE_TENORS, published.RADIOSHACK, 0.4, ZEROS, "2014-05-27"),
    "Pfizer": (published.CREDULE_TENORS, published.PFIZER, 0.4, ZEROS, "2014-05-27"),
    "riskless at first": ([1, 2, 5], [0, 0, 10], 0.4, 0.03, "2024-06-19"),
    "negative rates": ([0.25, 1, 30], [20, 30, 80], 0.4, -0.005, "2020-09-19"),
    "certain default": ([1, 5, 10, 20, 30], [30000] * 5, 0.4, 0.03, "2024-03-20"),
    "one day long": ([0.25, 1, 5], [800, 900, 950], 0.4, 0.03, "2011-09-19"),
    "a day apart": ([18 / 365, 19 / 365, 1], [90, 91, 95], 0.4, 0.03, "2024-06-01"),
    "odd tenors": ([1 / 12, 0.13, 1.1, 2], [50, 52, 70, 90], 0.25, ZEROS, "2024-05-03"),
}


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("name", HARD_CURVES)
def test_a_bootstrapped_curve_reprices_its_quotes(name, dated):
    tenors, spreads, recovery, rate, day = HARD_CURVES[name]
    day = day if dated else None
    curve = x.CDS_BOOTSTRAP(in_bp(tenors, spreads), recovery, rate, day)
    for maturities in (list(tenors), column(curve, "t"), column(curve, "maturity")):
        repriced = x.CDS_SPREAD(maturities, curve, recovery, rate, day)
        assert repriced == pytest.approx(np.array(spreads) / 1e4, abs=1e-11)


def test_the_hazard_has_no_cap():
    tenors, spreads, *terms = HARD_CURVES["steep"]
    hazards = column(x.CDS_BOOTSTRAP(in_bp(tenors, spreads), *terms), "hazard")
    # QuantLib's hazards change on the day after each last payment, and ours at each maturity.
    theirs = [0.30745251, 0.73430795, 1.19055347, 2.83680780]
    assert hazards == pytest.approx(theirs, rel=0.013)
    knots = np.array([274, 459, 823, 1187]) / 365
    pds = -np.expm1(-np.cumsum(np.diff(knots, prepend=0) * theirs))
    repriced = x.CDS_SPREAD(tenors, np.column_stack([knots, pds]), *terms)
    assert repriced == pytest.approx(np.array(spreads) / 1e4, rel=1e-5)


def test_pfizer_survives_five_years():
    curve = x.CDS_BOOTSTRAP(in_bp(published.CREDULE_TENORS, published.PFIZER), 0.4, ZEROS)
    assert column(curve, "survival")[4] == pytest.approx(0.9765, abs=3e-4)


def test_the_first_impossible_quote_is_named_with_its_limit():
    with pytest.raises(DomainError, match=r"5Y quote of 250 bp needs a negative hazard") as error:
        x.CDS_BOOTSTRAP(in_bp([1, 2, 3, 5, 7], [800, 550, 400, 250, 100]), 0.4, 0.03)
    least = float(str(error.value).split("at least ")[1].split()[0])
    curve = x.CDS_BOOTSTRAP(in_bp([1, 2, 3, 5], [800, 550, 400, least + 0.001]), 0.4, 0.03)
    assert 0 < column(curve, "hazard")[-1] < 1e-6
    with pytest.raises(DomainError, match="2Y quote of 9000 bp is too high"):
        x.CDS_BOOTSTRAP(in_bp([1, 2], [100, 9000]), 0.4, 0.03)


def test_tenors_are_sorted_and_a_guessed_unit_is_reported():
    curve = x.CDS_BOOTSTRAP([["10Y", 150], ["1Y", 100], ["2Y", 120]], 0.4, 0.03)
    assert column(curve, "t") == [1, 2, 10]
    assert column(curve, "spread") == [0.01, 0.012, 0.015]
    assert "basis points" in column(curve, "note")[0]


def test_maturity_dates_among_the_quotes_do_not_roll():
    days = [date(2025, 5, 3), date(2025, 6, 20), date(2029, 6, 20)]
    curve = x.CDS_BOOTSTRAP(in_bp(days, [50, 52, 90]), 0.4, 0.03, "2024-05-03")
    assert column(curve, "maturity") == days
    repriced = x.CDS_SPREAD(days, curve, 0.4, 0.03, "2024-05-03")
    assert repriced == pytest.approx([0.005, 0.0052, 0.009], abs=1e-13)


def test_upfronts_convert_back_to_spreads():
    spreads = [[0.0], [1e-4], [0.01], [0.3], [4.0]]
    for offset in range(0, 200, 13):
        day = date(2024, 3, 19) + timedelta(offset)
        upfronts = x.CDS_UPFRONT(day, [[0.25, 5, 30]], spreads, 0.01, 0.4, ZEROS)
        assert upfronts[2] == [0, 0, 0]
        back = x.CDS_QUOTED_SPREAD(day, [[0.25, 5, 30]], upfronts, 0.01, 0.4, ZEROS)
        assert back == pytest.approx(np.tile(spreads, 3), rel=1e-9, abs=1e-13)


def test_risk_is_the_change_on_a_new_bootstrap():
    def value(quotes=QUOTES, recovery=0.4, rate=0.03):
        curve = x.CDS_BOOTSTRAP(quotes, recovery, rate, "2024-05-03")
        return named(x.CDS_VALUE(4, curve, 0.05, recovery, rate, "2024-05-03", 1e7))["value"]

    risk = named(x.CDS_RISK(4, QUOTES, 0.05, 0.4, 0.03, "2024-05-03", 1e7))
    assert risk["cs01"] == pytest.approx(value([[t, s + 1e-4] for t, s in QUOTES]) - value())
    assert risk["ir01"] == pytest.approx(value(rate=0.0301) - value())
    assert risk["recovery01"] == pytest.approx(value(recovery=0.41) - value())
    assert risk["jump_to_default"] == pytest.approx(6e6 - value())
    assert sum(risk[f"cs01_{t}Y"] for t, _ in QUOTES) == pytest.approx(risk["cs01"], rel=1e-3)
    assert risk["cs01_10Y"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("CDS_UPFRONT", ("2024-05-03", 5, 250, 0.01, 0.4, 0.03), DomainError, "100 bp"),
        ("CDS_UPFRONT", ("2024-05-03", 5, 0.02, 1, 0.4, 0.03), DomainError, "coupon"),
        ("CDS_UPFRONT", ("2024-05-03", "2024-03-20", 0.02, 0.01, 0.4, 0), DomainError, "not after"),
        ("CDS_UPFRONT", ("2024-05-03", "soon", 0.02, 0.01, 0.4, 0), InputError, "neither"),
        ("CDS_UPFRONT", (2024, 5, 0.02, 0.01, 0.4, 0), DomainError, "trade_date"),
        ("CDS_QUOTED_SPREAD", ("2024-05-03", 5, 0.7, 0.01, 0.4, 0), DomainError, "at once"),
        ("CDS_QUOTED_SPREAD", ("2024-05-03", 5, -0.2, 0.01, 0.4, 0), DomainError, "cannot default"),
        ("CDS_BOOTSTRAP", (QUOTES, 1, 0.03), DomainError, "recovery"),
        ("CDS_BOOTSTRAP", (QUOTES, 0.4, 3), DomainError, "0.03"),
        ("CDS_BOOTSTRAP", ([[1, 0.01], [360, 0.01]], 0.4, 0), DomainError, "100 years"),
        ("CDS_SPREAD", ("2029-06-20", QUOTES, 0.4, 0.03), InputError, "trade date"),
        ("CDS_SPREAD", (-1, QUOTES, 0.4, 0.03), DomainError, "0 or more"),
    ],
)
def test_bad_input_is_explained(name, arguments, error, words):
    with pytest.raises(error, match=words):
        getattr(x, name)(*arguments)
