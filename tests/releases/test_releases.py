"""Each folder here is a release: workbooks as it wrote them, and the names that it promised.

Never regenerate these files. They stand for what users have stored.
"""

from pathlib import Path

import pytest

import xlcredit
from tests.test_public_surface import broken_promises, recorded, surface
from xlcredit.formulas.document import Document
from xlcredit_udfs.cells import CellError

HERE = Path(__file__).parent
BOOKS = sorted(HERE.glob("*/[!~]*.xlsx"))

# Ranges whose released figures were wrong. These standard errors took the residuals of a
# cumulative curve as independent, and their 95% limits held the truth half the time.
CORRECTED = {
    "3d97468/fit_example": ("std_errors",),
    "3d97468/katz_shokhirev": ("error_x0", "error_a", "error_k"),
}


def cases(books):
    return [pytest.param(book, id=f"{book.parent.name}/{book.stem}") for book in books]


def differences(book, copy):
    """Figures that moved by more than an optimiser's stopping rule allows."""
    contents, new = Document.open(book).contents, Document.open(copy).contents.values
    names = CORRECTED.get(f"{book.parent.name}/{book.stem}", ())
    corrected = {cell for name in names for cell in contents.named(name).cells()}
    old = {cell: value for cell, value in contents.values.items() if cell not in corrected}
    return {
        str(cell): (value, new.get(cell))
        for cell, value in old.items()
        if isinstance(new.get(cell), CellError)
        or (isinstance(value, float) and new.get(cell) != pytest.approx(value, rel=1e-3, abs=1e-6))
    }


@pytest.mark.parametrize(
    "record", sorted(HERE.glob("*/public_surface.txt")), ids=lambda path: path.parent.name
)
def test_what_a_release_promised_still_stands(record):
    assert not broken_promises(recorded(record), surface())


@pytest.mark.parametrize("book", cases(book for book in BOOKS if book.stem != "self_test"))
def test_a_released_workbook_calibrates_to_the_same_figures(book, tmp_path):
    report = xlcredit.calibrate(book, tmp_path / book.name)
    assert not (report.errors or report.kept or report.problems)
    assert not differences(book, report.path)


@pytest.mark.parametrize("book", cases(book for book in BOOKS if book.stem == "self_test"))
def test_every_released_function_gives_the_same_figures(book, tmp_path):
    report = xlcredit.recalc(book, tmp_path / book.name)
    assert not report.kept
    assert not differences(book, report.path)
