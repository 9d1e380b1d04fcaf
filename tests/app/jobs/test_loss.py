"""`xlcredit loss`, on made-up books."""

import pandas as pd
import pytest

import xlcredit
from xlcredit.cli import main

BOOK = """\
Borrower,EAD,PD (%),LGD (%),Maturity
Mills,100,1,45,2.5
Motors,150,5,45,2.5
Motors,50,5,45,2.5
Mines,60,20,45,
"""
RATINGS = [["rating", "1Y", "3Y", "5Y"], ["BB", "1%", "5%", "9%"], ["B", "4.5%", "14%", "21%"]]


@pytest.fixture
def book(tmp_path):
    (tmp_path / "book.csv").write_text(BOOK)
    return tmp_path / "book.csv"


def test_the_rows_add_up_to_the_book(book, capsys):
    out = book.with_name("risk.csv")
    assert main(["loss", str(book), "--level", "0.99", "--out", str(out)]) == 0
    rows = pd.read_csv(out, index_col="name")
    assert rows.exposure.to_dict() == {"Mills": 100, "Motors": 200, "Mines": 60}
    assert rows.es_contribution.sum() == pytest.approx(rows.book_es["Mills"])
    assert rows.expected_loss.sum() == pytest.approx(0.45 * (1 + 10 + 12))
    # Basel II, Annex 5.
    weights = rows.basel_capital / rows.exposure / 0.08
    assert weights.tolist() == pytest.approx([0.9232, 1.4986, 2.3823], abs=1e-4)
    assert "VaR at 99%" in capsys.readouterr().out


def test_a_bad_loan_takes_out_its_borrower_and_the_totals_say_so(book, capsys):
    book.write_text(BOOK + "Motors,ten,5,45,1\n")
    assert main(["loss", str(book)]) == 1
    printed = capsys.readouterr()
    assert "leave out the 1 borrower" in printed.out
    assert "Motors failed" in printed.err
    risk = xlcredit.loss(book).risk
    assert (risk["expected_loss"], risk["left_out"]) == pytest.approx((0.45 * 13, 1))


def test_pds_from_a_fit_by_rating():
    fitted = xlcredit.fit(RATINGS, "bc")
    loans = [["name", "rating", "exposure"], ["Mills", "BB", 5], ["Mines", "b", 7], ["X", "CCC", 1]]
    rows = xlcredit.loss(loans, curves=fitted, horizon=3, lgd=0.5).to_frame()
    assert rows.pd[:2].tolist() == pytest.approx(fitted.predict(3).tolist())
    assert rows.status.tolist() == ["ok", "ok", "failed"]
    assert "no curve for 'CCC'" in rows.diagnostics[2]
    assert rows.basel_capital.isna().all()


def test_pds_from_prices_are_called_risk_neutral(tmp_path):
    loans = [["name", "exposure"], ["Mills", 5]]
    firms = [["name", "equity", "equity_vol", "debt"], ["Mills", 3, 0.8, 10]]
    xlcredit.firms(firms, rate=0.05).save(tmp_path / "firms.xlsx")
    swaps = xlcredit.bootstrap([["name", "1Y", "5Y"], ["Mills", "120bp", "150bp"]])
    for curves, expected in ((tmp_path / "firms.xlsx", 0.127), (swaps, 0.0198)):
        (row,) = xlcredit.loss(loans, curves=curves).records()
        assert row["pd"] == pytest.approx(expected, abs=1e-4)
        assert row["status"] == "warning"
        assert "risk-neutral" in row["diagnostics"]
