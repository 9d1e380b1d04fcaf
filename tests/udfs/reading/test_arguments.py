from datetime import date
from math import exp

import pytest

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs.reading.arguments import DefaultCurveRange, DiscountRange

CURVE = DefaultCurveRange("curve", "")
RATE = DiscountRange("rate", "")
TODAY = date(2024, 1, 2)
DAYS = [TODAY, date(2025, 1, 1), date(2026, 1, 1)]
FACTORS = [1.0, exp(-0.03), exp(-0.08)]


def test_survival_is_log_linear_and_gaps_are_skipped():
    curve = CURVE.read([[0, 0], [1, 0.1], [2, "#N/A"], [3, 0.424], [None, None]])
    assert curve.pd(2.0) == pytest.approx(1 - 0.9 * 0.8)


def test_a_header_changes_nothing():
    rows = [[0.5, 0.01], [2, 0.1], [3, 0.1]]
    assert list(CURVE.read(rows).rates) == list(CURVE.read([["t", "pd"], *rows]).rates)


def test_certain_default_stays_finite():
    assert CURVE.read([[1, 0.5], [2, 1.0], [3, 1.0]]).pd(2.5) == pytest.approx(1)


@pytest.mark.parametrize(
    "value",
    [
        [[1, 0.03], [2, 0.04]],
        [["tenor", "zero rate (%)"], ["1Y", 3], ["2Y", 4]],
        [["t", "df"], [1, FACTORS[1]], [2, FACTORS[2]]],
        [["date", "discount"], *zip(DAYS, FACTORS, strict=True)],
        list(zip(map(str, DAYS), FACTORS, strict=True)),
        list(zip([45293.0, 45658.0, 46023.0], FACTORS, strict=True)),
        list(zip(DAYS[1:], FACTORS[1:], strict=True)),
        list(zip(DAYS[1:], [0.03, 0.04], strict=True)),
        [DAYS, FACTORS],
    ],
)
def test_every_form_of_discount_curve(value):
    assert RATE.read(value).curve(TODAY).discount(1.5) == pytest.approx(exp(-0.055), rel=1e-14)


@pytest.mark.parametrize("value", [0.04, "4%", [[0.04]]])
def test_one_rate(value):
    assert RATE.read(value).curve().discount(2.0) == pytest.approx(exp(-0.08))


def test_factors_are_rebased_to_another_day():
    discounting = RATE.read(list(zip(DAYS, FACTORS, strict=True)))
    assert discounting.curve(DAYS[1]).discount(1.0) == pytest.approx(FACTORS[2] / FACTORS[1])


def test_refusals():
    with pytest.raises(DomainError, match=r"Enter 0\.04 or 4%"):
        RATE.read(4)
    with pytest.raises(InputError, match="discount factors or rates"):
        RATE.read([[1, 0.97], [2, 0.94]])
    with pytest.raises(InputError, match="trade date"):
        RATE.read(list(zip(DAYS[1:], FACTORS[1:], strict=True))).curve()
    with pytest.raises(DomainError, match="cannot be a discount factor"):
        RATE.read([["t", "df"], [1, 0.9], [2, 0]])
    with pytest.raises(InputError, match="one cell"):
        CURVE.read(0.02)


@pytest.mark.parametrize(
    ("function", "before", "rows"),
    [
        (x.CURVE_PD, [1], [["Year", "PD (%)"], [1, 0.045], [2, 0.099]]),
        (x.TREASURY_PAR_YIELD, [1], [["Year", "Zero rate (%)"], [1, 0.045], [2, 0.047]]),
        (x.CREDIT_FIT, ["bc"], [["Year", "B (%)"], [1, 0.045], [2, 0.099], [3, 0.144]]),
    ],
)
def test_cells_that_may_be_formatted_as_percent_are_not_divided_again(function, before, rows):
    with pytest.raises(InputError, match="could be a cell formatted as"):
        function(*before, rows)


def test_small_percentages_are_read_once_the_unit_or_the_rating_says_so():
    rows = [[1, 0.01], [2, 0.05], [3, 0.12], [5, 0.3]]
    expected = x.CREDIT_FIT("bc", [[t, pd / 100] for t, pd in rows])[1:3]
    assert x.CREDIT_FIT("bc", [["Year", "PD (%)"], *rows], "unit=percent")[1:3] == expected
    assert x.CREDIT_FIT("bc", [["Year", "Aa (%)"], *rows])[1:3] == expected
