import re
from pathlib import Path

import openpyxl
import pytest

from tests.app.books import value_at, write_book, write_sheet_xml
from xlcredit.cli import main
from xlcredit.formulas.document import Document
from xlcredit.jobs.workbooks import recalc
from xlcredit.xlsx.addresses import Address
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import InputError
from xlcredit_udfs import BC_PD

SHEET = "xl/worksheets/sheet1.xml"
# As Excel saves a sheet: a shared formula, a link to our add-in and one to another's.
SAVED = (
    '<row r="1" spans="1:4"><c r="A1"><v>1</v></c>'
    '<c r="B1" s="0"><f t="shared" ref="B1:B2" si="0">[1]!BC_PD(A1,$A$2,0.2,1)</f><v>9</v></c>'
    '<c r="C1"><f>[2]!PRICE_OF("F")</f><v>12.5</v></c><c r="D1"><f>C1*B1</f><v>7</v></c></row>'
    '<row r="2"><c r="A2"><v>2</v></c><c r="B2" t="e"><f t="shared" si="0"/><v>#NAME?</v></c>'
    '<c r="C2"><f>A1+A2</f><v>3.0</v></c></row>'
)


@pytest.fixture
def book(tmp_path):
    return write_sheet_xml(tmp_path / "book.xlsx", SAVED)


def test_only_the_stale_cells_change(book):
    package = Package.open(book)
    package.parts |= {"xl/vbaProject.bin": bytes(range(256)), "xl/ctrlProps/1.xml": b"<a  b='1'/>"}
    book.write_bytes(original := package.to_bytes())
    report = recalc(book)
    assert book.read_bytes() == original
    first, second = (BC_PD(t, 2, 0.2, 1) for t in (1, 2))
    expected = package.parts[SHEET].decode().replace("<v>9<", f"<v>{first!r}<")
    expected = expected.replace(' t="e"', "").replace("#NAME?", repr(second))
    assert Package.open(report.path).parts == {**package.parts, SHEET: expected.encode()}
    assert list(report.kept) == ["S!C1", "S!D1"]


def test_the_command_lists_what_it_kept_and_still_writes(book, capsys):
    assert main(["recalc", str(book)]) == 1
    printed = capsys.readouterr().out
    assert "S!C1: [2]!PRICE_OF is not a function" in printed
    assert "S!D1: it depends on" in printed
    assert value_at(book.with_name("book_recalc.xlsx"), "D1") == 7


def test_values_leaves_no_formula_and_no_calculation_chain(book):
    package = Package.open(book)
    links = "xl/_rels/workbook.xml.rels"
    link = b'<Relationship Id="c" Type="http://x/calcChain" Target="calcChain.xml"/></Rel'
    package.parts[links] = package.parts[links].replace(b"</Rel", link)
    package.parts["xl/calcChain.xml"] = b"<calcChain/>"
    book.write_bytes(package.to_bytes())
    copy = recalc(book, values=True).path
    assert copy.name == "book_values.xlsx"
    assert not Document.open(copy).contents.formulas
    assert openpyxl.load_workbook(copy)["S"]["B2"].value == BC_PD(2, 2, 0.2, 1)
    assert value_at(copy, "C1") == 12.5
    parts = Package.open(copy).parts
    assert "xl/calcChain.xml" not in parts
    assert b"calcChain" not in parts[links]


@pytest.mark.parametrize("values", [False, True])
def test_every_kind_of_result_can_be_read_by_others(tmp_path, values):
    cells = {"A1": '="=<é&> "', "A2": "=1<2", "A3": "=BC_PD(1,2,0,-1)", "A4": "=1E-300/3"}
    report = recalc(write_book(tmp_path / "book.xlsx", cells), values=values)
    sheet = openpyxl.load_workbook(report.path, data_only=True)["S"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        ("=<é&> ", "s"), (True, "b"), ("#NUM!", "e"), (1e-300 / 3, "n"),
    ]  # fmt: skip
    assert "sigma" in report.errors["S!A3"]


def spill_book(tmp_path, size, more=""):
    return write_sheet_xml(
        tmp_path / "book.xlsx",
        f'<row r="1"><c r="A1"><v>{size}</v></c>'
        '<c r="B1" cm="1"><f t="array" ref="B1:B2">_xlfn.SEQUENCE(A1)*10</f><v>1</v></c>'
        '<c r="C1"><f>SUM(_xlfn.ANCHORARRAY(B1))+SUM(B2:B4)</f><v>5</v></c></row>'
        f'<row r="2"><c r="B2"><v>2</v></c></row>{more}',
    )


@pytest.mark.parametrize(
    ("size", "extent", "cells", "total"),
    [
        (1, "B1", [10, None, None], 10),
        (2, "B1:B2", [10, 20, None], 50),
        (3, "B1:B3", [10, 20, 30], 110),
    ],
)
def test_a_dynamic_array_takes_its_new_size(tmp_path, size, extent, cells, total):
    out = recalc(spill_book(tmp_path, size)).path
    assert [value_at(out, f"B{row}") for row in (1, 2, 3)] == cells
    assert value_at(out, "C1") == total
    assert Document.open(out).contents.formulas[Address("S", 1, 2)].area.a1 == extent


def test_a_dynamic_array_never_grows_over_data(tmp_path):
    report = recalc(spill_book(tmp_path, 3, '<row r="3"><c r="B3"><v>99</v></c></row>'))
    assert "not free" in report.kept["S!B1"]
    assert [value_at(report.path, a1) for a1 in ("B1", "B2", "B3", "C1")] == [1, 2, 99, 5]


def test_prefixed_xml_without_positions(tmp_path):
    book = write_sheet_xml(tmp_path / "book.xlsx", "<row><c><v>4</v></c><c><f>A1*2</f></c></row>")
    package = Package.open(book)
    prefixed = re.sub(rb"<(/?)", rb"<\1x:", package.parts[SHEET]).replace(b"xmlns", b"xmlns:x")
    package.parts[SHEET] = prefixed
    book.write_bytes(package.to_bytes())
    assert value_at(recalc(book).path, "B1") == 8


def test_new_cells_and_rows_go_in_order(tmp_path):
    rows = '<row r="2"><c r="B2"><v>1</v></c></row><row r="4" ht="20"/>'
    document = Document.open(write_sheet_xml(tmp_path / "book.xlsx", rows))
    places = [(5, 1), (2, 3), (2, 1), (1, 1), (4, 2), (3, 1)]
    document.write({Address("S", *place): "=x" for place in places})
    xml = document.to_package().parts[SHEET].decode()
    assert re.findall(r'<c r="(\w+)"', xml) == ["A1", "A2", "B2", "C2", "A3", "B4", "A5"]
    assert "<f>" not in xml


def test_one_bad_book_does_not_stop_the_others(tmp_path, capsys):
    good = write_book(tmp_path / "good.xlsx", {"A1": "=1+1"})
    (bad := tmp_path / "bad.xlsx").write_bytes(good.read_bytes()[:900])
    assert main(["recalc", str(bad), str(good), "--out", str(tmp_path / "out")]) == 1
    assert "damaged" in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["good.xlsx"]
    assert main(["recalc", str(bad)]) == 2


def test_no_output_replaces_another_input(book, capsys):
    other = write_book(book.with_name("book_recalc.xlsx"), {"A1": 1})
    assert main(["recalc", str(book), str(other)]) == 2
    assert "would both end up" in capsys.readouterr().err


def test_values_never_replaces_the_formulas_of_the_book_itself(book):
    with pytest.raises(InputError, match="is the input file"):
        recalc(book, book, values=True)


def test_the_extension_must_stay(book):
    with pytest.raises(InputError, match=r"must end in \.xlsx"):
        recalc(book, book.with_suffix(".xlsm"))


def test_a_full_disk_leaves_the_book_whole(book, monkeypatch):
    def full(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    original = book.read_bytes()
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(InputError, match="disk is full"):
        recalc(book, book)
    assert book.read_bytes() == original
    assert list(book.parent.iterdir()) == [book]
