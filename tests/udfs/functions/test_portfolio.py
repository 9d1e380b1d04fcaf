"""The functions of a book, a basket and a tranche."""

import numpy as np
import pytest

import xlcredit as x
from xlcredit.published.sources.portfolio import hulls_swaps
from xlcredit_engine.curves import DiscountCurve, FlatHazard
from xlcredit_engine.portfolio.baskets import Pool

LOSSES = [1, 2, 3, 4, 5, 6, 8, 10, 15, 20]
PDS = [0.1, 0.08, 0.05, 0.05, 0.03, 0.02, 0.02, 0.01, 0.01, 0.005]
BOOK = [["name", "exposure", "pd", "rho"]] + [
    [f"N{i}", loss, pd, 0.12 if i < 5 else 0.24]
    for i, (loss, pd) in enumerate(zip(LOSSES, PDS, strict=True))
]


def figures(book, options=""):
    found = dict(x.PORTFOLIO_RISK(book, options))
    return [found[name] for name in ("expected_loss", "std", "var", "es")]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("level=0.99", [1.39, 3.4314903060, 18, 23.068842161]),
        ("", [1.39, 3.4314903060, 30, 35.497324466]),
        ("copula=t; dof=5", [1.39, 4.1935674171, 44, 52.336610386]),
    ],
)
def test_figures_that_were_computed_apart_from_this_code(options, expected):
    assert figures(BOOK, options) == pytest.approx(expected, abs=1e-7)


def test_other_forms_of_one_book():
    expected = pytest.approx(figures(BOOK))
    assert figures([[name, 2 * size, pd, 0.5, rho] for name, size, pd, rho in BOOK[1:]]) == expected
    header = ["Obligor", "EAD", "PD (%)", "Recovery (%)", "Asset correlation"]
    rows = [[name, 4 * size, 100 * pd, 75, rho] for name, size, pd, rho in BOOK[1:]]
    assert figures([header, *rows]) == expected
    split = [*BOOK[:-1], ["N9", 12, 0.005, 0.24], ["n9 ", 8, 0.005, 0.24]]
    assert figures(split) == expected
    assert len(x.PORTFOLIO_CONTRIBUTIONS(split)) == len(BOOK)


@pytest.mark.parametrize(
    ("row", "options", "reason"),
    [
        (["N9", 1, 0.2, 0.24], "", "two values of pd"),
        (["Short", -1, 0.2, 0.24], "", "must be 0 or more"),
        (["Blank", 1, None, 0.24], "", "no pd"),
        (BOOK[1], "copula=t", "degrees of freedom"),
        (BOOK[1], "dof=5", "Set copula to t"),
        (BOOK[1], "level=99.9", "0.999 for 99.9%"),
    ],
)
def test_a_bad_book_is_refused(row, options, reason):
    with pytest.raises(x.CreditError, match=reason):
        x.PORTFOLIO_RISK([*BOOK, row], options)


def test_what_is_assumed_is_said():
    note = dict(x.PORTFOLIO_RISK([row[:3] for row in BOOK]))["note"]
    assert "Every LGD is 100%" in note
    assert "Basel's for a corporate" in note


@pytest.mark.parametrize("rows", [1000, 12])
def test_the_distribution_keeps_its_mass_and_its_mean(rows):
    loss, chance, cumulative, top = np.array(
        [r[:4] for r in x.PORTFOLIO_LOSS(BOOK, rows=rows)[1:]]
    ).T
    assert len(loss) <= rows
    assert (cumulative[-1], loss @ chance) == pytest.approx((1, 1.39))
    assert (loss <= top + 1e-9).all()
    if rows == 1000:
        assert chance[0] == pytest.approx(0.707634935103)


def test_hulls_examples():
    assert [round(ours) for *_, ours in hulls_swaps().rows] == [348, 153]
    pool = Pool.of([FlatHazard(0.008297)] * 125, 0.15, None, 5, 4)
    legs = pool.tranche_legs(0.03, 0.06, 0.4, DiscountCurve.flat(0.035))
    assert legs == pytest.approx((4.2846, 0.0187, 0.1496), abs=1e-4)


def test_the_first_of_independent_names_has_the_sum_of_their_hazards():
    hazards = np.array([0.01, 0.02, 0.04])
    table = [["name", 1, 5], *([f"N{h}", *-np.expm1(-h * np.array([1, 5]))] for h in hazards)]
    spread = x.BASKET_SPREAD(5, table, 0.4, 0.03, 0, 1)
    assert spread == pytest.approx(x.BASKET_SPREAD(5, hazards, 0.4, 0.03, 0, 1))
    assert spread == pytest.approx(x.CDS_SPREAD(5, [[1, -np.expm1(-0.07)]], 0.4, 0.03), rel=2e-4)


def test_a_basket_on_any_of_our_curves():
    bonds = x.HW_BOOTSTRAP([[1, 0.05, 99], [5, 0.055, 95]], 0.4, 0.035)
    alone = x.BASKET_SPREAD(3, bonds, 0.4, 0.035, 1, [1, 4], names=4)
    assert alone == pytest.approx([x.CDS_SPREAD(3, bonds, 0.4, 0.035)] * 2, rel=1e-4)
    t = np.arange(1, 21) / 4
    table = [["name", *t], ["BB", *x.BC_PD(t, 2.07, 0.23, 1)], ["B", *x.BC_PD(t, 1.2, 0.14, 1)]]
    fitted = x.BASKET_SPREAD(5, x.CREDIT_FIT_TABLE("bc", table), 0.4, 0.03, 0.3, 2)
    assert fitted == pytest.approx(x.BASKET_SPREAD(5, table, 0.4, 0.03, 0.3, 2), rel=1e-5)


def test_the_tranches_protection_adds_up_to_the_pools():
    edges = np.array([0, 0.03, 0.1, 0.3, 1])
    terms = 5, 0.02, 0.4, 0.03
    parts = x.TRANCHE_UPFRONT(*terms, 0.4, edges[:-1], edges[1:], 0, "names=30; copula=t; dof=6")
    assert np.diff(edges) @ parts == pytest.approx(x.TRANCHE_UPFRONT(*terms, 0, 0, 1, 0, names=1))


def test_one_curve_needs_a_count_of_names():
    with pytest.raises(x.CreditError, match="names=125"):
        x.BASKET_SPREAD(5, 0.02, 0.4, 0.03, 0.3, 1)
    with pytest.raises(x.CreditError, match="from 1 to 3"):
        x.BASKET_SPREAD(5, [0.01, 0.02, 0.03], 0.4, 0.03, 0.3, 4)
