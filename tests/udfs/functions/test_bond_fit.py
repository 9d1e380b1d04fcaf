"""Curves from lists of made-up bonds, whose true curve is known."""

from datetime import date, timedelta

import numpy as np
import pytest

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError, InputError

TIMES = [1, 3, 5, 10]
PDS = [[1, 0.008], [3, 0.04], [5, 0.09], [10, 0.23]]
HEADER = ["name", "maturity", "coupon (%)", "price"]


def column(table, name):
    return [row[table[0].index(name)] for row in table[1:]]


def bonds_on(curve, times, coupons, convention="face", recovery=0.4, rate=0.04):
    """Priced by quadrature, which the fit does not use."""
    priced = x.RISKY_BOND(times, curve, recovery, rate, np.array(coupons) / 100, convention)
    rows = zip(times, coupons, column(priced, "clean_price"), strict=True)
    return [HEADER, *([f"B{i}", t, c, 100 * p] for i, (t, c, p) in enumerate(rows))]


def named(table, use):
    pairs = zip(column(table, "bond"), column(table, "use"), strict=True)
    return {name for name, each in pairs if each == use}


@pytest.mark.parametrize("convention", ["face", "treasury", "market"])
def test_exact_prices_give_the_curve_back(convention):
    bonds = bonds_on(PDS, [10, 1, 3, 5, 5, 10], [3, 4, 5, 2, 8, 7], convention)
    fit = x.BOND_FIT(bonds, 0.4, 0.04, convention=convention)
    assert x.CURVE_PD(TIMES, fit) == pytest.approx([pd for _, pd in PDS], abs=1e-8)
    assert column(fit, "miss") == pytest.approx([0] * 6, abs=1e-8)


def test_a_distressed_name():
    curve = [[1, 0.45], [3, 0.7], [5, 0.8], [10, 0.88]]
    fit = x.BOND_FIT(bonds_on(curve, TIMES, [9, 8, 7, 10], recovery=0.25), 0.25, 0.04)
    assert column(fit, "pd") == pytest.approx([pd for _, pd in curve], abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_smoothed_and_outliers_are_named(seed):
    random = np.random.default_rng(seed)
    times = (np.round(random.uniform(1, 10, 50) * 4) / 4).tolist()
    bonds = bonds_on(PDS, times, random.uniform(2, 8, 50).tolist())
    for i, row in enumerate(bonds[1:]):
        row[3] += random.normal(0, 0.05 * row[1]) + (-8 if i < 6 else 8 if i == 6 else 0)
    fit = x.BOND_FIT(bonds, 0.4, 0.04)
    assert named(fit, "outlier") == {f"B{i}" for i in range(7)}
    assert x.CURVE_PD([3, 5, 8], fit) == pytest.approx(x.CURVE_PD([3, 5, 8], PDS), abs=0.005)
    place = column(fit, "bond").index("B0")
    assert column(fit, "miss")[place] == pytest.approx(-0.08, abs=0.015)
    assert column(fit, "yield_miss")[place] > 0


def test_bonds_that_a_call_holds_at_par_are_set_aside_even_if_they_are_most():
    bonds = bonds_on(PDS, TIMES * 3, [2] * 4 + [8] * 4 + [9] * 4)
    bonds = [[*HEADER, "callable"], *([*row, "yes"] for row in bonds[1:])]
    for row in bonds[5:-1]:
        row[3] = 100.1
    fit = x.BOND_FIT(bonds, 0.4, 0.04)
    assert named(fit, "near call") == {f"B{i}" for i in range(4, 11)}
    assert x.CURVE_PD(5, fit) == pytest.approx(0.09, abs=1e-6)
    assert "12 callable bonds as bullets, and set aside the 7" in column(fit, "note")[0]
    assert not named(x.BOND_FIT(bonds, 0.4, 0.04, callable="bullet"), "near call")
    bonds[1][4] = "Non-callable"
    assert column(x.BOND_FIT(bonds, 0.4, 0.04, callable="drop"), "bond") == ["B0"]


@pytest.mark.parametrize("seed", range(4))
def test_prices_from_quantlib_give_its_hazard_back(seed):
    ql = pytest.importorskip("QuantLib")
    random, day, basis = np.random.default_rng(seed), date(2024, 5, 7), ql.Actual365Fixed()
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(day)
    hazard, rate = random.uniform(0.005, 0.08), random.uniform(0, 0.06)
    flat = ql.FlatHazardRate(today, ql.QuoteHandle(ql.SimpleQuote(hazard)), basis)
    discount = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, basis))
    engine = ql.RiskyBondEngine(ql.DefaultProbabilityTermStructureHandle(flat), 0.4, discount)
    bonds = [["maturity", "coupon (%)", "price"]]
    for years in random.integers(1, 15, 12).tolist():
        end, coupon = day.replace(year=day.year + years), random.uniform(2, 8)
        schedule = ql.MakeSchedule(today, ql.Date.from_date(end), ql.Period("6M"))
        bond = ql.FixedRateBond(0, 100, schedule, [coupon / 100], ql.Thirty360(ql.Thirty360.USA))
        bond.setPricingEngine(engine)
        bonds.append([end, coupon, bond.cleanPrice()])
    # QuantLib pays each recovery in the middle of its coupon period.
    fitted = column(x.BOND_FIT(bonds, 0.4, rate, day), "hazard")
    assert fitted == pytest.approx([hazard] * 12, rel=3e-4)


def test_one_issuer_is_chosen_and_unusable_rows_are_named():
    bonds = [[*row, "ticker" if row is HEADER else "A"] for row in bonds_on(PDS, TIMES, [5] * 4)]
    bonds += [["A Float", 2, 8, 103, "A"], ["A 6", 4, 6, None, "A"], ["T 4", 2, 4, 100, "T"]]
    with pytest.raises(InputError, match=r"A \(6\), T \(1\).*issuer=A"):
        x.BOND_FIT(bonds, 0.4, 0.04)
    fit = x.BOND_FIT(bonds, 0.4, 0.04, issuer="a")
    assert column(fit, "pd") == pytest.approx([pd for _, pd in PDS], abs=1e-7)
    assert "A Float in row 6 has no fixed coupon" in column(fit, "note")[0]
    assert "A 6 in row 7 has no price" in column(fit, "note")[0]


def test_treasuries_with_repeated_maturities_are_fitted():
    zeros = [[1, -0.004], [3, 0.01], [5, 0.02], [10, 0.03]]
    bonds = bonds_on([[1, 0], [2, 0]], TIMES * 2, [1] * 4 + [6] * 4, rate=zeros)
    rates = column(x.TREASURY_BOOTSTRAP(bonds), "zero_rate")
    assert rates == pytest.approx([rate for _, rate in zeros], abs=1e-8)


def test_a_day_count_of_actual_days_sets_the_accrued_interest():
    end, day = date(2024, 8, 15), date(2024, 5, 6)
    bonds = [["maturity", "coupon (%)", "price", "dcc"], [end, 4, 99.5, "ACT/ACT"]]
    accrued = 2 * (day - date(2024, 2, 15)) / timedelta(182)
    assert x.TREASURY_BOOTSTRAP(bonds, day)[1][2] == pytest.approx((99.5 + accrued) / 102)


@pytest.mark.parametrize(("price", "words"), [(120, "free of default"), (20, "Lower the recovery")])
def test_prices_that_no_default_risk_explains_are_refused(price, words):
    with pytest.raises(DomainError, match=words):
        x.BOND_FIT([[2, 0.05, price], [5, 0.05, price]], 0.4, 0.04)


def test_every_way_to_quote_a_price_gives_the_same_curve():
    def pds(header, *quotes):
        bonds = zip((1.25, 3.25), (4, 6), *quotes, strict=True)
        table = [["maturity", "coupon (%)", *header], *map(list, bonds)]
        return column(x.BOND_FIT(table, 0.4, 0.04), "pd")

    # Half a period has accrued: 1 and 1.5.
    expected = pytest.approx(pds(["price"], (98.515625, 101.2578125)), rel=1e-9)
    assert pds(["price"], ("98-16+", "101-082")) == expected
    assert pds(["dirty price"], (99.515625, 102.7578125)) == expected
    assert pds(["bid", "bid yield"], (98.515625, 101.2578125), ("?", 900)) == expected
    assert pds(["bidYield", "askYield"], (5.1, 5.6), (4.9, 5.4)) == pytest.approx(
        pds(["yield"], (5, 5.5)), rel=1e-9
    )


def test_a_call_date_marks_a_callable_bond():
    header, *rows = bonds_on(PDS, TIMES, [5, 5, 5, 5])
    bonds = [[*header, "next call date"], *([*row, None] for row in rows)]
    fit = x.BOND_FIT([*bonds, ["Held", 4, 9, 100, "2025-01-15"]], 0.4, 0.04)
    assert named(fit, "near call") == {"Held"}


def test_bonds_in_two_currencies_are_refused():
    bonds = [[*HEADER, "ccy"], ["A", 2, 5, 99, "USD"], ["B", 3, 2, 98, "EUR"]]
    with pytest.raises(InputError, match="EUR and USD"):
        x.BOND_FIT(bonds, 0.4, 0.04)


def test_a_fit_with_repeated_maturities_is_data_for_a_model():
    fit = x.BOND_FIT(bonds_on(PDS, [1, 3, 5, 5, 10], [4, 5, 2, 8, 7]), 0.4, 0.04)
    ours, direct = (dict(row[:2] for row in x.CREDIT_FIT("bc", each)) for each in (fit, PDS))
    assert ours["x0"] == pytest.approx(direct["x0"], rel=1e-5)
