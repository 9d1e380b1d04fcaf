from pathlib import Path

import pytest

import xlcredit
from tests.app.books import named_cells, paste

BOOK = Path(__file__).parents[3] / "workbooks" / "portfolio_loss.xlsx"


def pasted(path, rows):
    columns = zip(("names", "exposures", "pds", "lgds"), zip(*rows, strict=True), strict=True)
    return paste(BOOK, path, maturities=[], **{n: [[cell] for cell in c] for n, c in columns})


def test_a_pasted_book_with_a_gap_and_two_loans_of_one_name(tmp_path):
    rows = [["A", 30, 0.05, 0.45], [None] * 4, ["B", 100, 0.01, 0.45], ["A", 10, 0.05, 0.45]]
    book = pasted(tmp_path / "book.xlsx", rows)
    assert not xlcredit.calibrate(book).errors
    names = "book_var", "book_es", "contributions", "largest_names", "largest_basel"
    (var,), (es,), parts, largest, basel = named_cells(book, *names)
    # Both default with a probability above 0.1%, so the worst outcome is the whole tail.
    assert xlcredit.JOINT_PD(0.05, 0.01, 0.158) > 0.001
    assert (var, es) == pytest.approx((63, 63))
    assert parts[:4] == pytest.approx([13.5, None, 45, 4.5])
    assert largest[:3] == ["B", "A", None]
    assert basel[:2] == pytest.approx([0.08 * 92.32, 0.08 * 0.4 * 149.86], abs=1e-3)


def test_a_pd_typed_in_percent_is_refused(tmp_path):
    with pytest.raises(xlcredit.CreditError, match="row 1"):
        xlcredit.calibrate(pasted(tmp_path / "book.xlsx", [["A", 30, 5, 0.45]]))
