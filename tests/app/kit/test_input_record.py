"""The status cell says, by formula, when an input differs from what Calibrate last read."""

import shutil
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from tests.app.books import named_cells, paste
from xlcredit.formulas.document import Document
from xlcredit.jobs.template_files import write_templates
from xlcredit.jobs.workbooks import calibrate, recalc
from xlcredit.kit import DATE, Book, Input, Result
from xlcredit.macros import STATUS, Macro, Outcome
from xlcredit.macros.files import calibrate_document
from xlcredit.xlsx.package import Package
from xlcredit_udfs.cells import CellError

ROOT = Path(__file__).parents[3]
MACRO = Macro(lambda _: Outcome({"out": 1}, "Done."), ("rate", "day", "figures"), ("out",))
FIGURES = [[1e-9], [0], [None], ["BB"], [4e12]]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    made = Book("Made up")
    sheet = made.sheet("S", made.title)
    sheet.status()
    day = Input("Day", "day", date(2024, 5, 3), format=DATE)
    sheet.fields("", Input("Rate", "rate", 0.03), day, Input("", "other", 1), Result("", "out"))
    sheet.table("", Input("", "figures", [row[0] for row in FIGURES]))
    path = tmp_path_factory.mktemp("record") / "book.xlsx"
    path.write_bytes(made.to_bytes(MACRO))
    return path


def status(path, macro=None):
    document = Document.open(path)
    if macro:
        calibrate_document(document, macro)
    assert not document.recalculate().kept
    return document.contents.values[document.contents.named(STATUS).first]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("rate", [[0.0300001]]),
        ("rate", [["3%"]]),
        ("rate", []),
        ("rate", [[CellError("#N/A")]]),
        ("day", [[date(2024, 5, 4)]]),
        ("figures", [[2e-9], *FIGURES[1:]]),
        ("figures", [[1e-9], [None], [0], *FIGURES[3:]]),
        ("figures", [*FIGURES[:3], ["B"], [4e12]]),
        ("figures", [*FIGURES[:4], [4e12 + 1]]),
        ("figures", [*FIGURES[:2], [CellError("#N/A")], *FIGURES[3:]]),
        ("figures", FIGURES[::-1]),
    ],
)
def test_any_change_shows_until_the_next_calibration(book, tmp_path, name, rows):
    edited = paste(book, tmp_path / "edited.xlsx", **{name: rows})
    assert status(edited).startswith("OUT OF DATE")
    assert f"range {name})" in status(edited)
    assert status(edited, MACRO) == "Done."


def test_what_the_macro_does_not_read_is_no_change(book, tmp_path):
    assert named_cells(book, STATUS) == [["Done."]]
    assert status(paste(book, tmp_path / "edited.xlsx", other=[[2]], day=[[45415.7]])) == "Done."


@pytest.mark.parametrize(("added", "is_changed"), [(-1, True), (3, False), (500, False)])
def test_a_range_may_shrink_and_grow(book, tmp_path, added, is_changed):
    area = Document.open(book).contents.named("figures")
    workbook = openpyxl.load_workbook(book)
    resized = area._replace(bottom=area.bottom + added)
    workbook.defined_names["figures"].attr_text = resized.absolute
    workbook.save(path := tmp_path / "resized.xlsx")
    assert status(path).startswith("OUT OF DATE") == is_changed
    assert status(path, MACRO).startswith("Done.")
    assert ("too large to be watched" in status(path, MACRO)) == (added == 500)


def test_a_template_goes_out_of_date_and_back(tmp_path):
    book = paste(ROOT / "workbooks/katz_shokhirev.xlsx", tmp_path / "b.xlsx", fit_horizon=[[10]])
    assert named_cells(recalc(book).path, STATUS)[0][0].startswith("OUT OF DATE")
    report = calibrate(book)
    assert named_cells(book, STATUS) == [[report.status]]


def test_a_workbook_without_the_record_gets_its_report_in_the_status_cell(tmp_path):
    released = ROOT / "tests/releases/3d97468/katz_shokhirev.xlsx"
    book = paste(released, tmp_path / "b.xlsx", rating_1=[["Mine"]])
    calibrate(book)
    assert named_cells(book, STATUS)[0][0].startswith("Calibrated Mine and B.")


def test_templates_carry_no_archive_comment_and_replace_a_released_one(tmp_path):
    shutil.copy(ROOT / "tests/releases/3d97468/hull_white.xlsx", tmp_path)
    [path] = write_templates(tmp_path, ["hull_white"])
    assert not Package.open(path).comment
    assert openpyxl.load_workbook(path).properties.identifier.startswith("xlcredit template ")
