from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from tests.app.books import named_cells, paste
from xlcredit.jobs.workbooks import calibrate
from xlcredit.macros import STATUS
from xlcredit.published.datasets import MOODYS_OBSERVED
from xlcredit_engine.errors import CreditError
from xlcredit_udfs import CDG_PD, LELAND_COUPON, LELAND_LEVERAGE, LELAND_PD

BOOK = Path(__file__).parents[3] / "workbooks" / "slosar_study.xlsx"
YEARS = np.arange(1.0, 16)
BAA = np.array(MOODYS_OBSERVED["Baa"]) / 100


def test_the_stored_volatilities_are_those_of_a_plain_search():
    def leland(sigma, optimal):
        firm = 0.06, sigma, 0.15, 0.3, 0.03
        coupon = LELAND_COUPON(100, *firm)
        if not optimal:
            coupon = brentq(lambda c: LELAND_LEVERAGE(100, c, *firm) - 0.4328, 0.1, 10)
        return (LELAND_PD(YEARS, 100, coupon, *firm) - BAA)[4:10]

    def cdg(sigma, share):
        return CDG_PD(YEARS, share * 0.4328, 0.06, sigma, 0.03, 0.16, 0.06) - BAA

    def best(errors, choice):
        return minimize_scalar(lambda s: (errors(s, choice) ** 2).sum(), bounds=(0.06, 0.3)).x

    names = ("leland_optimal_sigma", "leland_base_sigma", "cdg_sigma", "cdg_reduced_sigma")
    stored = [column[3] for column in named_cells(BOOK, *names)]
    expected = [best(leland, True), best(leland, False), best(cdg, 1), best(cdg, 0.6)]
    assert stored == pytest.approx(expected, abs=2e-5)


def test_a_pasted_rating_is_fitted_with_a_held(tmp_path):
    rates = CDG_PD(YEARS, 0.5, 0.06, 0.22, 0.03, 0.16, 0.6)
    book = paste(
        BOOK, tmp_path / "mine.xlsx", ratings=[[None], ["Mine"]], observed=[[], rates],
        base_leverage=[[None], [0.5]], held_a=[[None], [0.05]], unit=[["decimal"]], buffer=[[0.6]],
    )  # fmt: skip
    assert not calibrate(book).errors
    sigma, a, fitted, [status] = named_cells(book, "cdg_sigma", "intensity_a", "drawn_cdg", STATUS)
    assert sigma[:3] == [None, pytest.approx(0.22), None]
    assert a[1] == 0.05
    assert fitted[20:35] == pytest.approx(rates, rel=1e-5)
    assert status.startswith("Calibrated 1 rating.")


def test_a_leverage_in_percent_is_refused(tmp_path):
    book = paste(BOOK, tmp_path / "mine.xlsx", base_leverage=[[13.08]])
    with pytest.raises(CreditError, match=r"Aaa.*base leverage is 13\.08"):
        calibrate(book)
