"""The Merton-KMV and Leland workbooks, calibrated on other data than their samples."""

from pathlib import Path

import pytest

from tests.app.books import named_cells, paste
from xlcredit.cli import main
from xlcredit_udfs import LELAND_COUPON, LELAND_EQUITY, LELAND_SPREAD

WORKBOOKS = Path(__file__).parents[3] / "workbooks"


def test_one_bad_firm_leaves_the_rest_and_unused_sheets_are_passed_over(tmp_path):
    book = paste(
        WORKBOOKS / "merton_kmv.xlsx",
        tmp_path / "mine.xlsx",
        firm_names=[["Good"], ["Bad"]],
        equity=[[45.63363370957471], [-1]],
        equity_vol=[[0.7306450094667433], [0.5]],
        short_debt=[[70], [1]],
        long_debt=[[60], [1]],
        drift=[],
        edf_distances=[[0], [2]],
        edf_values=[[0.2], [0.002]],
        history_equity=[],
        bucket_equity=[],
    )
    out = tmp_path / "out.xlsx"
    assert main(["calibrate", str(book), "--out", str(out)]) == 1
    assets, edf, history, (status,) = named_cells(
        out, "assets", "edf", "estimate_sigma", "calibration_status"
    )
    assert assets[:3] == [pytest.approx(140), None, None]
    assert edf[0] == pytest.approx(0.2 * 0.1 ** (40 / 35))
    assert history == [None] * 3
    assert "Bad: equity is -1" in status


def test_the_sample_history_gives_back_its_volatility():
    ((iteration, likelihood, error),) = named_cells(WORKBOOKS / "merton_kmv.xlsx", "estimate_sigma")
    assert [iteration, likelihood] == pytest.approx([0.25, 0.25], abs=2 * error)
    assert error < 0.02


def test_the_leland_tables_follow_the_implied_firm(tmp_path):
    market = 0.06, 0.3, 0.35, 0.5
    book = paste(
        WORKBOOKS / "leland.xlsx",
        tmp_path / "mine.xlsx",
        market_equity=[[LELAND_EQUITY(150, 5, *market)]],
        market_spread=[[LELAND_SPREAD(150, 5, *market)]],
        asset_source=[["implied"]],
    )
    out = tmp_path / "out.xlsx"
    assert main(["calibrate", str(book), "--out", str(out)]) == 0
    (coupons,) = named_cells(out, "case_coupon")
    assert coupons[:2] == pytest.approx([5, LELAND_COUPON(150, *market)])
