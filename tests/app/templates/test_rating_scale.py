from pathlib import Path

import numpy as np
import openpyxl
import pytest

import xlcredit
from xlcredit.published.datasets import MOODYS_OBSERVED, as_table

BOOK = Path(__file__).parents[3] / "workbooks" / "rating_scale.xlsx"


def cells(book, name):
    ((sheet, area),) = book.defined_names[name].destinations
    return book[sheet][area.replace("$", "")]


def values(book, name, rows):
    return np.array([[cell.value for cell in row] for row in cells(book, name)[:rows]])


def test_the_sheet_shows_what_the_functions_give():
    book = openpyxl.load_workbook(BOOK, data_only=True)
    _, *band = xlcredit.CREDIT_BAND("ebc", 5, as_table(MOODYS_OBSERVED), "scale=true")
    for column, name in enumerate(("horizon_pd", "lower_limit", "upper_limit"), 1):
        assert values(book, name, 7)[:, 0] == pytest.approx([row[column] for row in band], rel=1e-3)
    survival = np.cumprod(1 - values(book, "yearly_pd", 7), axis=1)
    assert 1 - survival == pytest.approx(values(book, "cumulative_pd", 7))


def test_a_new_best_grade_of_zeros_goes_first_and_a_summary_is_left_out(tmp_path):
    book = openpyxl.load_workbook(BOOK)
    names, rates = cells(book, "ratings"), cells(book, "observed")
    names[0][0].value = "Aa1"
    for row, (name, rate) in enumerate((("Aaa", 0), ("All rated", 3)), 8):
        names[row][0].value = name
        for cell in rates[row][:15]:
            cell.value = rate
    names[1][0].value = "Aa3"
    book.save(tmp_path / "mine.xlsx")
    report = xlcredit.calibrate(tmp_path / "mine.xlsx")
    assert "8 ratings" in report.status
    assert "All rated" in report.status
    book = openpyxl.load_workbook(report.path, data_only=True)
    assert values(book, "scale_ratings", 3)[:, 0].tolist() == ["Aaa", "Aa1", "Aa3"]
    assert (np.diff(values(book, "cumulative_pd", 8), axis=0, prepend=1e-7) > 0).all()
