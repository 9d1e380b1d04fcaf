import errno
import os
import sys
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from xlcredit.files.atomic import atomic_write, refuse_overwriting
from xlcredit.files.reading import read_record_file
from xlcredit.files.writing import write_table
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading.records import Column

NAMES = ["=1+1", "@x", "Société Générale", "-2", "+a", "'=b", "007", 'A, "B"', "#N/A"]
ABOUT = {"version": "1.2.3", "options": "=loss"}
FORMATS = ["csv", "xlsx", "parquet"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_names_dates_and_every_digit_come_back(tmp_path, suffix):
    path, day = tmp_path / f"out.{suffix}", date(2024, 5, 3)
    values = np.append(np.nan, -np.random.default_rng(1).random(len(NAMES) - 1))
    rows = ([name, day, value] for name, value in zip(NAMES, values, strict=True))
    write_table(path, ["name", "date", "x"], rows, ABOUT)
    records = read_record_file(
        path, [Column("name", (), "text"), Column("date", (), "date"), Column("x")]
    )
    assert (records["name"], records["date"]) == (NAMES, [day] * len(NAMES))
    np.testing.assert_array_equal(records["x"], values)


def test_other_programs_see_text_and_the_record_of_the_run(tmp_path):
    for suffix in FORMATS:
        write_table(tmp_path / f"out.{suffix}", ["name", "x"], [["=1+1", -1.5], ["é"]], ABOUT)
    frame = pd.read_csv(tmp_path / "out.csv")
    assert list(frame) == ["name", "x", "version", "options"]
    assert list(frame.iloc[0]) == ["'=1+1", -1.5, "1.2.3", "'=loss"]
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert (book["Results"]["A2"].value, book["Results"]["A2"].data_type) == ("=1+1", "s")
    assert dict(book["About"].values) == ABOUT
    assert pyarrow.parquet.read_schema(tmp_path / "out.parquet").metadata[b"version"] == b"1.2.3"


def test_a_parquet_column_may_start_empty(tmp_path):
    write_table(tmp_path / "out.parquet", ["x"], [[""]] * 10_000 + [[1.5]], {})
    assert pd.read_parquet(tmp_path / "out.parquet")["x"].sum() == 1.5


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    ("failure", "raised", "words"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt, None),
        (OSError(errno.ENOSPC, "No space"), InputError, "disk is full.*unchanged"),
        (PermissionError(errno.EACCES, "Denied"), InputError, "open in Excel.*unchanged"),
    ],
)
def test_a_failed_write_leaves_the_original_alone(tmp_path, suffix, failure, raised, words):
    def rows():
        yield [1.0]
        raise failure

    path = tmp_path / f"out.{suffix}"
    path.write_text("original")
    with pytest.raises(raised, match=words):
        write_table(path, ["x"], rows(), ABOUT)
    assert path.read_text() == "original"
    assert list(tmp_path.iterdir()) == [path]


def test_a_workbook_that_excel_has_open_is_not_replaced(tmp_path):
    (tmp_path / "out.xlsx").write_text("original")
    (tmp_path / "~$out.xlsx").touch()
    with pytest.raises(InputError, match="open in Excel"):
        write_table(tmp_path / "out.xlsx", ["x"], [], ABOUT)


@pytest.mark.skipif(sys.platform == "win32", reason="needs modes and symbolic links")
def test_permissions_and_links_are_kept(tmp_path):
    path, link = tmp_path / "out.csv", tmp_path / "link.csv"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    with atomic_write(link) as temporary:
        temporary.write_text("new")
    assert (path.read_text(), os.stat(path).st_mode & 0o777) == ("new", 0o640)
    with pytest.raises(InputError, match="is the input"):
        refuse_overwriting(path, link)


@pytest.mark.parametrize(("name", "words"), [("out.txt", r"\.csv"), ("no/out.csv", "no folder")])
def test_a_bad_output_name(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        write_table(tmp_path / name, ["x"], [], ABOUT)
