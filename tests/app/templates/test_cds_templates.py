"""The CDS and Hull-White workbooks, with other data pasted in."""

from datetime import date
from pathlib import Path

import pytest

import xlcredit_udfs as x
from tests.app.books import named_cells, paste
from xlcredit.cli import main
from xlcredit.macros import STATUS

WORKBOOKS = Path(__file__).parents[3] / "workbooks"


def column(*values):
    return [[value] for value in values]


def numbers(cells):
    return [cell for cell in cells if isinstance(cell, float)]


@pytest.mark.parametrize("day", [None, date(2024, 5, 3)])
def test_new_quotes_are_stale_until_calibrated(tmp_path, day):
    book = paste(
        WORKBOOKS / "cds.xlsx", tmp_path / "mine.xlsx",
        tenors=column("5Y", "6M", 3, 2), spreads=column(500, 800, None, 650),
        quoted_spreads=[], upfronts=[], coupons=[],
        trade_date=[[day and day.isoformat()]], maturity=[["4Y"]], side=[["sell"]],
        zero_years=[[1]], zero_rates=[[0.04]],
    )  # fmt: skip
    assert main(["recalc", str(book), "--out", str(book)]) == 0
    assert named_cells(book, "curve_check") == [["Press Calibrate"]]
    assert main(["calibrate", str(book)]) == 0
    check, value, buckets = named_cells(book, "curve_check", "trade_value", "bucket_cs01")
    quotes = [[0.5, 0.08], [2, 0.065], [5, 0.05]]
    risk = dict(x.CDS_RISK(4, quotes, 0.01, 0.4, 0.04, day, 1e7, "sell"))
    assert check == ["Up to date"]
    assert value == pytest.approx([risk["value"]])
    assert numbers(buckets) == pytest.approx([risk[f"cs01_{t}"] for t in ("6M", "2Y", "5Y")])


def test_upfronts_on_another_markets_swaps(tmp_path):
    day, swaps = "2012-07-10", [["6M", 0.009], ["2Y", 0.008], ["5Y", 0.012]]
    book = paste(
        WORKBOOKS / "cds.xlsx", tmp_path / "mine.xlsx",
        tenors=column("1Y", "5Y"), spreads=[], quoted_spreads=[], upfronts=column(-0.4, 0.75),
        coupons=column(100, 100), trade_date=[[day]], maturity=[["5Y"]],
        swap_tenors=[row[:1] for row in swaps], swap_rates=[row[1:] for row in swaps],
        rate_kind=[["swap"]], currency=[["EUR"]],
    )  # fmt: skip
    assert main(["calibrate", str(book)]) == 0
    check, rates, upfront, pds = named_cells(
        book, "curve_check", "rate_check", "trade_upfront", "fitted_pd"
    )
    quotes = [["tenor", "upfront", "coupon"], [1, -0.004, 0.01], [5, 0.0075, 0.01]]
    curve = x.CDS_BOOTSTRAP(quotes, 0.4, x.RATE_CURVE(swaps, day, "kind=swap; currency=EUR"), day)
    assert (check, rates) == (["Up to date"], ["Plausible"])
    assert upfront == pytest.approx([0.0075], abs=1e-12)
    assert numbers(pds) == pytest.approx([row[2] for row in curve[1:]], rel=1e-10)


def test_dated_bonds_under_the_other_claim(tmp_path):
    bonds = [["2026-08-01", 0.045, 97.5], ["2029-06-20", 0.06, 98.25]]
    maturities, coupons, prices = (column(*each) for each in zip(*bonds, strict=True))
    book = paste(
        WORKBOOKS / "hull_white.xlsx", tmp_path / "mine.xlsx",
        bond_names=[], maturities=maturities, coupons=coupons, prices=prices,
        trade_date=[["2024-05-07"]], claim=[["no-default"]], zero_years=[[1]], zero_rates=[[0.04]],
    )  # fmt: skip
    assert main(["calibrate", str(book)]) == 0
    chosen, other, spreads = named_cells(book, "fitted_density", "other_density", "cds_spreads")
    for claim, densities in (("face", other), ("no-default", chosen)):
        curve = x.HW_BOOTSTRAP(bonds, 0.4, 0.04, claim, "2024-05-07")
        assert numbers(densities) == pytest.approx([row[1] for row in curve[1:]])
    assert spreads[5] == pytest.approx(1e4 * x.HW_CDS_SPREAD(5, curve, 0.4, 0.04, 0.06))


def test_a_bond_that_is_too_dear_is_named_and_nothing_is_written(tmp_path, capsys):
    stored = WORKBOOKS / "hull_white.xlsx"
    prices = column(99.2, 103, 97, 102.05, 99.75, 102.45, 99.1)
    book = paste(stored, tmp_path / "mine.xlsx", prices=prices)
    assert main(["calibrate", str(book)]) == 2
    assert "Made-up 2Y in row 3 at 103 implies a negative" in capsys.readouterr().err
    assert named_cells(book, "fitted_pd", STATUS) == named_cells(stored, "fitted_pd", STATUS)
