"""Which value a formula ends with, and what the report says of it."""

import math
import sys
from html import escape
from pathlib import Path
from shutil import copy

import pytest

from tests.app.books import value_at, write_book, write_sheet_xml
from xlcredit.cli import main
from xlcredit.formulas.document import Document
from xlcredit.jobs.workbooks import recalc
from xlcredit.xlsx.addresses import Address
from xlcredit_udfs import BC_PD

PD = BC_PD(5, 2, 0.2, 1)


@pytest.fixture
def saved(tmp_path):
    """A saved book whose cells, from A1 down, are numbers or (formula, cached value)."""

    def cell(entry):
        formula, value = entry if isinstance(entry, tuple) else ("", entry)
        return (f"<f>{escape(formula)}</f>" if formula else "") + f"<v>{value!r}</v>"

    def write(*column):
        rows = (f'<row r="{r}"><c r="A{r}">{cell(e)}</c></row>' for r, e in enumerate(column, 1))
        return write_sheet_xml(tmp_path / "book.xlsx", "".join(rows))

    return write


def test_values_that_agree_stay_to_the_last_digit(saved):
    book = saved(5, ("1/3*A1", 1.66666666666667), ("BC_PD(A1,2,0.2,1)", float(f"{PD:.15g}")))
    report = recalc(book)
    assert (report.changed, report.unchanged, report.differences) == (0, 2, {})
    assert value_at(report.path, "A2") == 1.66666666666667


def test_what_follows_from_our_function_changes_without_a_note(saved):
    report = recalc(saved(5, ("BC_PD(A1,2,0.2,1)", 0.9), ("A2*2", 1.8), ("A1*2", 10)))
    assert value_at(report.path, "A3") == 2 * PD
    assert (report.changed, report.unchanged) == (2, 1)
    assert not (report.differences or report.unverified)


def test_a_stale_value_is_replaced_and_listed_with_those_that_follow(saved, capsys):
    book = saved(5, ("A1*2", 8), ("A2+1", 9))
    assert main(["recalc", str(book)]) == 0
    printed = capsys.readouterr().out
    assert "2 changed, 0 kept, 0 unverified" in printed
    assert "S!A2 was 8, and is now 10" in printed
    assert "S!A3 was 9, and is now 11: it depends on S!A2" in printed


def test_a_stale_probability_is_noticed_however_small(saved):
    report = recalc(saved(9, ("NORMSDIST(-A1)", 6.2e-16)))
    assert value_at(report.path, "A2") == pytest.approx(math.erfc(9 / 2**0.5) / 2, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("formula", "why"),
    [
        ("COMBINA(A1,2)", "it uses COMBINA"),
        ("2+2", "it reads no cell"),
        ("LN(-A1)", "an error may be"),
        ('LEN(CONCAT("a",A1/0))', "an error may be"),
    ],
)
def test_a_cached_value_beats_a_doubtful_one_and_is_what_others_read(saved, formula, why):
    book = saved(5, (formula, 7), ("A2*BC_PD(5,2,0.2,1)", 0))
    report = recalc(book)
    assert why in report.differences["S!A2"]
    assert (value_at(report.path, "A2"), value_at(report.path, "A3")) == (7, 7 * PD)
    assert main(["recalc", str(book)]) == 1


@pytest.mark.parametrize(("choice", "values"), [("keep", [8, 7]), ("replace", [10, 15])])
def test_the_user_may_choose(saved, choice, values):
    report = recalc(saved(5, ("A1*2", 8), ("COMBINA(A1,2)", 7)), on_difference=choice)
    assert [value_at(report.path, a1) for a1 in ("A2", "A3")] == values
    assert list(report.differences) == ["S!A2", "S!A3"]


def test_after_a_write_only_what_depends_on_it_changes(saved):
    document = Document.open(saved(5, 6, ("A1*2", 10), ("A2*2", 99)))
    document.on_difference = "keep"
    document.write({Address("S", 1, 1): 7.0})
    evaluation = document.recalculate()
    assert list(evaluation.values.values()) == [14, 99]
    assert list(map(str, evaluation.findings.differences)) == ["S!A4"]


def test_an_unchecked_function_is_no_note_if_the_cached_value_bears_it_out(saved):
    assert not recalc(saved(5, ("COMBINA(A1,2)", 15), ("A2+1", 16))).unverified


@pytest.mark.parametrize(
    "formula",
    ["=COMBINA(A1,2)", '=DATEDIF(45000,46000,"md")', "=DATE(1900,2,29)", "=B1+1", "=YEAR(B2)"],
)
def test_with_no_cached_value_it_is_unverified_and_the_status_is_0(tmp_path, capsys, formula):
    cells = {"A1": 5, "B1": "Jun-28", "B2": "1/2/2024", "A2": formula, "A3": "=A2+1", "A4": "=A1+1"}
    book = write_book(tmp_path / "book.xlsx", cells)
    assert list(recalc(book).unverified) == ["S!A2", "S!A3"]
    assert main(["recalc", str(book)]) == 0
    assert "3 changed, 0 kept, 2 unverified" in capsys.readouterr().out


def test_precision_as_displayed_is_not_imitated_and_so_is_unverified(tmp_path):
    def rounding(book):
        book.calculation.fullPrecision = False

    report = recalc(write_book(tmp_path / "book.xlsx", {"A1": "=1/3"}, edit=rounding))
    assert "precision as displayed" in report.unverified["S!A1"]


def test_an_error_that_the_engine_does_not_hand_over_is_never_written(saved):
    report = recalc(saved(5, ("LET(x,MEDIAN(A1),LCM(x,1/0))+SUM(SORT(1/0))+MODE(1/0)", 7)))
    assert value_at(report.path, "A2") == 7
    assert "S!A2" in report.kept


def test_everyday_formulas_that_the_engine_gets_wrong(tmp_path):
    """Column K has the formulas, and L their values from Excel, LibreOffice or arithmetic."""
    book = copy(Path(__file__).with_name("everyday_formulas.xlsx"), tmp_path)
    path = recalc(book).path
    for row in range(1, 24):
        right = value_at(path, f"L{row}")
        close = pytest.approx(right, rel=1e-12) if isinstance(right, float) else right
        assert value_at(path, f"K{row}") == close, row


def test_subtotal_leaves_out_other_subtotals_and_hidden_rows(tmp_path):
    cells = {"A1": 1, "A2": 2, "A3": "=SUBTOTAL(9,A1:A2)", "A4": 4, "A5": 8}
    cells |= {"B1": "=SUBTOTAL(9,A1:A5)", "B3": "=SUBTOTAL(109,A:A)"}

    def hide(book):
        book["S"].row_dimensions[4].hidden = True

    path = recalc(write_book(tmp_path / "book.xlsx", cells, edit=hide)).path
    assert (value_at(path, "B1"), value_at(path, "B3")) == (15, 11)


@pytest.mark.parametrize("library", ["formualizer", "ironcalc"])
def test_a_machine_without_an_engine_is_told_what_to_do(saved, monkeypatch, capsys, library):
    book = saved(5, ("A1*2", 10))
    monkeypatch.setitem(sys.modules, library, None)
    for arguments in (["recalc", str(book)], ["eval", "=1+1"]):
        assert main(arguments) == 2
        assert f"pip install {library}" in capsys.readouterr().err
