from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records

FIRMS = (
    Column("name", ("firm",), "text", required=False),
    Column("equity", ("market_cap",)),
    Column("equity_vol", (), "volatility"),
    Column("rate", ("rf",), "rate"),
    Column("date", (), "date", required=False),
)


def cells(text):
    return [row.split("|") for row in text.split(" / ")]


@pytest.mark.parametrize(
    "text",
    [
        "firm|market_cap|equity_vol|rf_pct / x|1200.5|.3|.45 / y|80|1.2|.5",
        "Firms /  / RF (%)|Equity Vol| MarketCap (USD m)|other / 0,45|30|1.200,5|a / 0,5|120|80|b"
        " / Source: simulated",
        "firm|Market|Equity|rf / |cap|vol| / x|1,200.5|30%|45bp / y|80|120%|50bp",
        "firm|equity|equity_vol|rate / -|USD m|%|% / x|1200.5|30|.45 / y|80|120|.5",
        "1200.5|.3|.0045 / 80|1.2|.005",
        "x|1200.5|.3|.0045 / y|80|1.2|.005",
    ],
)
def test_every_form_gives_the_same_records(text):
    records = read_records(cells(text), FIRMS)
    assert records.problems == ["", ""]
    assert "date" not in records
    assert_allclose(records["equity"], [1200.5, 80])
    assert_allclose(records["equity_vol"], [0.3, 1.2])
    assert_allclose(records["rate"], [0.0045, 0.005])


def test_a_bad_row_has_its_reason_and_place():
    grid = cells(
        "date|equity|equity_vol|rate / 1/2/2024|n/a|.3|.01 / 13/2/2024|abc|.3|.01 / "
        "someday|5|.3|.01 / |5|.3|.01"
    )
    records = read_records(grid, FIRMS, Hints(source="file", first_row=10))
    assert records["date"] == [date(2024, 2, 1), date(2024, 2, 13), None, None]
    assert_allclose(records["equity"], [np.nan, np.nan, 5, 5])
    assert records.rows == [11, 12, 13, 14]
    reasons = ["row 11, column 2 (B) has no equity", "'abc'", "not a date"]
    assert all(map(str.__contains__, records.problems, reasons))
    assert records.problems[3] == ""


def test_a_time_is_a_tenor_or_a_date():
    columns = [Column("maturity", (), "time"), Column("price")]
    grid = [["maturity", "price"], ["6M", 99], [date(2025, 1, 1), 98]]
    records = read_records(grid, columns, Hints(origin=date(2024, 1, 2)))
    assert_allclose(records["maturity"], [0.5, 1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("equity|equity_vol / 5|.3", "no column headed rate or rf"),
        ("equity|equity_vol|rate|Rate / 5|.3|.01|.02", "Two columns"),
        ("equity|equity_vol|rate / 5|.3|.45", "--unit"),
        ("5|.3", "that order with no header"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        read_records(cells(text), FIRMS, Hints(source="file"))


def test_amounts_in_different_units_are_refused():
    with pytest.raises(InputError, match="one unit"):
        read_records(cells("equity (bn)|debt (m) / 5|900"), [Column("equity"), Column("debt")])
