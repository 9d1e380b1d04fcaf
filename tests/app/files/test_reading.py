import argparse
import sys
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName

from xlcredit.files import limits
from xlcredit.files.flags import SourceOptions, add_reader_flags
from xlcredit.files.reading import read_curve_file, read_grid, read_record_file, source_options
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading.records import Column

TEXT = "name,1,5\nSociété,1.5,6.25\nB,4,20\n"
ROWS = [["name", 1, 5], ["Société", 1.5, 6.25], ["B", 4, 20]]
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")


def assert_is_the_table(path, **options):
    table = read_curve_file(path, "pd", SourceOptions(**options))
    assert (table.names, table.problems) == (["Société", "B"], ["", ""])
    assert_allclose(table.values, [[0.015, 0.0625], [0.04, 0.2]])
    return table


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def path(tmp_path):
    """The extension is wrong for most of what is saved here: only the content counts."""
    return tmp_path / "table.xls"


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        TEXT.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode(),
        TEXT.replace(",", "\t").replace("\n", "\r").encode("utf-16"),
        TEXT.replace(",", "   ").encode(),
        ("sep=|\n" + TEXT.replace(",", "|")).encode(),
        f"Default rates, by name\n\n{TEXT}\nSource: simulated, 2024\n\x1a".encode(),
        'name, 1, 5\n"Société", "1,5 %", "6,25 %"\nB, 4%, 20%'.encode(),
    ],
)
def test_text_as_people_save_it(path, content):
    path.write_bytes(content)
    assert_is_the_table(path)


def test_one_stray_byte_in_utf8(path):
    path.write_bytes(f"{TEXT}Électricité Crédit,1,2\n".encode() + "Nestlé,1,2".encode("cp1252"))
    assert [row[0] for row in read_grid(path).grid[3:]] == ["Électricité Crédit", "Nestlé"]


def test_another_script_needs_its_encoding(path):
    path.write_bytes(TEXT.replace("Société", "Газпром").encode("cp1251"))
    with pytest.raises(InputError, match="--encoding"):
        read_grid(path)
    assert read_grid(path, SourceOptions(encoding="cp1251")).grid[1][0] == "Газпром"


def test_a_table_on_a_later_sheet(path):
    cover = [["Default study"], ["Version", 2], ["Date", date(2024, 5, 3)], [1, 2]]
    workbook(Cover=cover, Empty=[], Data=ROWS).save(path)
    assert "Read the sheet 'Data'." in assert_is_the_table(path).notes


def test_two_tables_need_a_flag(path):
    book = workbook(Old=[["t", "pd"], [1, 0.1], [2, 0.2], [3, 0.3]], New=[[], *ROWS])
    book.defined_names["mine"] = DefinedName("mine", attr_text="New!$A$2:$C$4")
    book.save(path)
    with pytest.raises(InputError, match=r"'Old', 'New'.*--sheet"):
        read_curve_file(path, "pd")
    for options in ({"sheet": "new"}, {"sheet": "2"}, {"range": "New!A2:C4"}, {"range": "mine"}):
        assert_is_the_table(path, **options)


def test_a_range_keeps_the_files_own_rows_and_columns(path):
    path.write_text("x\n\n9,name,1,2\n9,B,0.2,0.1\n9,9,9,9\n")
    parser = argparse.ArgumentParser()
    add_reader_flags(parser)
    table = read_curve_file(
        path, "pd", source_options(vars(parser.parse_args(["--range", "b3:d4"])))
    )
    assert table.problems[0].startswith("row 4, column 4 (D) falls")


@pytest.mark.parametrize(("value", "style"), [(0.002, "0.0%"), (0.2, '0.0"%"'), (20, '0" bp"')])
def test_number_formats_give_the_unit(path, value, style):
    book = workbook(Data=[["t", "PD (%)"], [1, value]])
    book.active["B2"].number_format = style
    book.save(path)
    assert_allclose(read_curve_file(path, "pd").values, [[0.002]])


def test_1904_dates_merged_names_errors_and_unsaved_formulas(path):
    day = date(2024, 5, 3)
    serial = (day - date(1904, 1, 1)).days
    rows = [["x", day, 1], [None, serial, "#N/A"], ["y", day, "#REF!"], ["y", day, "=1+1"]]
    book = workbook(Data=[["firm", "date", "price"], *rows])
    book.epoch = CALENDAR_MAC_1904
    book.active.merge_cells("A2:A3")
    book.save(path)
    columns = [Column("firm", (), "text"), Column("date", (), "date"), Column("price")]
    records = read_record_file(path, columns)
    assert (records["firm"], records["date"]) == (["x", "x", "y", "y"], [day] * 4)
    reasons = ["has no price", "#REF!", "no saved value"]
    assert all(map(str.__contains__, records.problems[1:], reasons))


def test_an_old_workbook(request):
    # Saved by LibreOffice: a cover sheet, then ROWS as decimals in a percent format.
    assert_is_the_table(request.path.with_name("data") / "two_sheets.xls")


def test_parquet(path, monkeypatch):
    pd.DataFrame({"1": [1.5, 4], "5": [6.25, 20]}, index=["Société", "B"]).to_parquet(path)
    assert_is_the_table(path)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match=r"xlcredit\[parquet\]"):
        read_grid(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\n,,\n", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1\x15 cut short", "damaged"),
        (COMPOUND_FILE + bytes(600), "damaged"),
        (COMPOUND_FILE + bytes(504) + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (bytes(range(256)), "not a CSV"),
        (b"<html><table>", "empty"),
        (b'{"pd": 1}', "JSON"),
        (b'name,1,5\n"x,1,2\ny,3,4\n', "quotation mark in row 2"),
        (b"name  1  2  5\nx  1  2  3\ny  2     4\n", "separated by spaces"),
        (b"a" + b"," * 20_000, "16,384 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_named_as_such(path, content, words):
    path.write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_curve_file(path, "pd")


def test_limits(path, monkeypatch):
    book = workbook(Data=ROWS)
    book.active["ZZ100000"] = 1
    book.save(path)
    with pytest.raises(InputError, match="20,000,000 cells"):
        read_grid(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(17 * 2**20))
    with pytest.raises(InputError, match="unpacks to 17 MB"):
        limits.check_workbook(path)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="the limit is"):
        read_grid(path)
