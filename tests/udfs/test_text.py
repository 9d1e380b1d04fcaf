from datetime import date, datetime

import pytest

from xlcredit_udfs.reading.headers import tenor_in, unit_in
from xlcredit_udfs.text import is_missing, to_date, to_number, to_tenor


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("4.5%", 0.045), ("4,5 %", 0.045), ("120bp", 0.012), ("120 bps", 0.012),
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\u00a0234,5", 1234.5), ("1'234.5", 1234.5),
        ("1,234,567", 1234567), ("12,34,567", 1234567), ("0,016", 0.016), ("1.090", 1.09),
        ("\u22120.5", -0.5), ("(2.5)", -2.5), ("$1,200.50", 1200.5), (" 1E-3 ", 0.001), (".5", 0.5),
    ],
)  # fmt: skip
def test_numbers_as_typed(text, number):
    assert to_number(text) == pytest.approx(number, rel=1e-15)


@pytest.mark.parametrize(
    "cell", ["1,234", "1,2,3", "1.2.3", "1_000", "nan", "inf", "1e999", "5Y", "--1", "1 2", True]
)
def test_what_is_no_number_or_could_be_two(cell):
    assert to_number(cell) is None


@pytest.mark.parametrize(
    "cell",
    [
        "2024-05-23", "2024/5/23", "23/05/2024", "5/23/24", "23.05.2024", "23-May-24", "23MAY2024",
        "May 23rd, 2024", "Thursday, 23 May 2024", "2024-05-23T00:00:00Z", "5/23/2024 4:00 PM",
        "20240523", 20240523.0, 45435.0, "45435", datetime(2024, 5, 23, 16),
    ],
)  # fmt: skip
def test_dates_as_typed(cell):
    assert to_date(cell) == date(2024, 5, 23)


@pytest.mark.parametrize("cell", ["01/02/2024", "2024-02-30", "May 2024", 5.0, float("nan"), None])
def test_what_is_no_date_or_could_be_two(cell):
    assert to_date(cell) is None


@pytest.mark.parametrize(
    ("cell", "years"),
    [(5, 5), ("5Y", 5), ("6M", 0.5), ("Year 5", 5), ("1Y6M", 1.5), ("10 yr", 10), ("Y3", 3),
     ("0,5y", 0.5), ("5-year", 5), ("73d", 0.2), ("Aa1", None), ("B1", None), (-1.0, None)],
)  # fmt: skip
def test_tenors(cell, years):
    assert to_tenor(cell) == years


@pytest.mark.parametrize(
    ("label", "years"),
    [("cds_par_spread_10y", 10), ("5Y (bp)", 5), ("PD3", 3), ("Spread6m", 0.5), ("Year 2 %", 2),
     ("1 (%)", 1), ("Curve 1", None), ("Table 2", None), ("4.5%", None), ("120 bp", None)],
)  # fmt: skip
def test_tenors_among_other_words(label, years):
    assert tenor_in(label) == years


@pytest.mark.parametrize(
    ("title", "unit"),
    [("spread_bp", "bp"), ("rfPct", "percent"), ("Default rates, 1981-2020 (%)", "percent"),
     ("Spreads in basis points, recovery 40%", "bp"), ("BP CDS curve", ""), ("95% quantile", ""),
     ("Default rates 1981-2020 %", "percent"), ("Spreads (BP)", "bp"), ("subpar", "")],
)  # fmt: skip
def test_units_in_words(title, unit):
    assert unit_in(title) == unit


def test_missing_marks():
    assert all(map(is_missing, [None, " ", "N/A", "-", "\u2013", "#N/A", float("nan")]))
    assert not any(map(is_missing, [0.0, "0", "#DIV/0!"]))
