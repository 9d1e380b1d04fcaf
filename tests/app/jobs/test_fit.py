import csv
import hashlib

import openpyxl
import pandas
import pytest

import xlcredit
from xlcredit.cli import main
from xlcredit.published.datasets import SP_OBSERVED
from xlcredit_udfs import BC_SPREAD

YEARS = range(1, 21)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(rows, name="table.csv"):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return name


def table(label="{}", scale=1, **more):
    rows = [[name, *(value * scale for value in row)] for name, row in (SP_OBSERVED | more).items()]
    return [["rating", *map(label.format, YEARS)], *rows]


def named(book, name):
    ((sheet, cells),) = book.defined_names[name].destinations
    return book[sheet][cells.replace("$", "")]


def test_the_example_prints_parameters_and_writes_a_live_workbook(capsys):
    assert main(["fit", "--example"]) == 0
    assert "0.13927" in capsys.readouterr().out
    live, cached = (openpyxl.load_workbook("fit_example.xlsx", data_only=d) for d in (False, True))
    assert "EBC_PD(" in named(live, "fitted")[1][0].value
    fitted = [cell.value for cell in named(cached, "fitted")[1][:20]]
    assert fitted == pytest.approx([value / 100 for value in SP_OBSERVED["B"]], abs=0.003)
    assert live["Fit"]._charts


def test_the_example_never_replaces_a_file(tmp_path):
    (tmp_path / "fit_example.xlsx").write_text("mine")
    main(["fit", "--example"])
    assert (tmp_path / "fit_example.xlsx").read_text() == "mine"
    assert (tmp_path / "fit_example_2.xlsx").exists()


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        (table(), "percent"),
        (table("{}Y", 0.01), "decimal"),
        (list(zip(*table("Year {}"), strict=True)), "percent"),
    ],
)
def test_any_layout_gives_the_same_fit_and_reports_its_unit(rows, unit, capsys):
    assert main(["fit", write(rows), "--out", "out.csv"]) == 0
    assert unit in capsys.readouterr().out
    result = pandas.read_csv("out.csv")
    assert list(result.columns[:5]) == ["name", "model", "x0", "a", "k"]
    assert list(result.rmse) == pytest.approx([0.0027356, 0.0013927], abs=1e-7)
    with open("table.csv", "rb") as file:
        assert set(result.input_sha256) == {hashlib.sha256(file.read()).hexdigest()}


@pytest.mark.parametrize("out", ["out.csv", "out.xlsx"])
def test_a_bad_row_is_named_and_the_others_are_fitted(out, capsys):
    rows = table(falls=[1, 2, 3, 2.5, *range(5, 21)], over=range(96, 116), short=[1, 2])
    assert main(["fit", write(rows), "--out", out]) == 1
    falls, over, short = capsys.readouterr().err.splitlines()
    assert "row 4, column 5" in falls
    assert "row 5, column 7" in over
    assert "Too few points" in short
    assert "row 6" in short


def test_nothing_is_written_when_nothing_can_be_done(tmp_path, capsys):
    assert main(["fit", write([["rating", 1, 2], ["B", 4.5, 9.9]]), "--out", "out.csv"]) == 2
    assert main(["fit", "absent.csv", "--out", "out.csv"]) == 2
    assert main(["fit", write(table()), "--out", "table.csv"]) == 2
    assert main(["fit", "table.csv", "--out", "out.pdf"]) == 2
    assert main(["fit"]) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["table.csv"]
    assert len(capsys.readouterr().err.splitlines()) == 5


def test_the_workbook_takes_a_new_curve_and_calibrates_again():
    main(["fit", write(table()), "--model", "bc", "--max-t", "8", "--out", "out.xlsx"])
    book = openpyxl.load_workbook("out.xlsx")
    named(book, "names")[3][0].value = "=copy"
    named(book, "names")[3][0].data_type = "s"
    for source, target in zip(*named(book, "observed")[1:4:2], strict=True):
        target.value = source.value
    book.save("out.xlsx")
    assert "Fitted 3 of 3" in xlcredit.calibrate("out.xlsx").status
    book = openpyxl.load_workbook("out.xlsx", data_only=True)
    for name in ("parameters", "fitted"):
        _, old, gap, new, *_ = ([cell.value for cell in row] for row in named(book, name))
        assert new[:2] == pytest.approx(old[:2])
        assert not any(gap)
    assert named(book, "points")[3][0].value == 8


def test_spreads_are_shown_with_the_recovery_that_was_fitted():
    t = [1, 3, 5, 10]
    spreads = BC_SPREAD(t, 2.5, 0.1, 1, 0.6)
    rows = [
        ["name", "tenor", "spread_bp"],
        *(["x", a, b * 1e4] for a, b in zip(t, spreads, strict=True)),
    ]
    flags = ["--model", "bc", "--data", "spread", "--recovery", "0.4", "--out", "out.xlsx"]
    assert main(["fit", write(rows), *flags]) == 0
    fitted = named(openpyxl.load_workbook("out.xlsx", data_only=True), "fitted")[0][:4]
    assert [cell.value for cell in fitted] == pytest.approx(spreads)


def test_the_python_api_takes_a_path_rows_or_a_frame():
    frame = pandas.DataFrame(SP_OBSERVED, index=pandas.Index(YEARS, name="year"))
    for source in (write(table()), table(), frame):
        result = xlcredit.fit(source, "bc", unit="percent")
        assert list(result.to_frame().x0) == pytest.approx([2.91009, 2.07158], abs=1e-5)
    assert xlcredit.models()["bc"] == ("x0", "a", "sigma")
    assert all(getattr(xlcredit, name) for name in xlcredit.__all__)
