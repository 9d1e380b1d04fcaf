import csv
import hashlib

import openpyxl
import pandas
import pytest

import xlcredit
from xlcredit.cli import main
from xlcredit.jobs.fit.job import FitJob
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


def test_the_command_suggests_a_scale_and_auto_where_they_would_help(capsys):
    main(["fit", write(table())])
    assert "--" not in capsys.readouterr().out.partition("\n")[2]
    crossing = table(BBB=[0.1 * year**1.9 for year in YEARS])
    main(["fit", write(crossing)])
    assert "1 of 2 pairs of neighbouring ratings cross" in (said := capsys.readouterr().out)
    assert "--scale" in said
    assert "--model auto" in said


def test_a_scales_workbook_has_its_limits_and_calibrates_to_the_same(capsys):
    rows = table(**{"All rated": SP_OBSERVED["BB"]})
    assert (
        main(["fit", write(rows), "--scale", "--firms", "900 300 1200", "--out", "out.xlsx"]) == 0
    )
    assert "Left out of the scale" in capsys.readouterr().out
    xlcredit.calibrate("out.xlsx", "again.xlsx")
    _, *band = xlcredit.CREDIT_BAND("ebc", 5, table(), "scale=true; firms=900 300")
    for path in ("out.xlsx", "again.xlsx"):
        book = openpyxl.load_workbook(path, data_only=True)
        for column, name in enumerate(("fitted", "lower_limits", "upper_limits"), 1):
            stored = [row[4].value for row in named(book, name)[:2]]
            assert stored == pytest.approx([row[column] for row in band], rel=1e-5)
    assert len(book["Fit"]._charts[0].series) == 8


@pytest.mark.parametrize("data", ["pd", "spread", "cds"])
def test_auto_prices_each_row_by_its_own_model(data):
    t, options = [1, 2, 3, 5, 7, 10], f"data={data}"
    made = {"bc": [2.5, 0.1, 1], "rbc1": [4.5, -0.2, 1, 1.5]}
    figures = [
        [row[1] for row in xlcredit.CREDIT_CURVE(m, t, p, options)[1:]] for m, p in made.items()
    ]
    rows = [["name", *t], ["one", *figures[0]], ["two", *figures[1]]]
    result = xlcredit.fit(rows, "auto", options, unit="decimal")
    assert list(result.models) == list(made)
    assert list(result.params) == ["x0", "a", "sigma", "y0", "mu", "sigma0"]
    assert list(result.predict(5)) == pytest.approx([row[3] for row in figures])
    result.save("out.xlsx")
    book = openpyxl.load_workbook(xlcredit.calibrate("out.xlsx").path, data_only=True)
    assert [row[3].value for row in named(book, "fitted")[:2]] == pytest.approx(
        list(result.predict(5))
    )


def test_a_history_keeps_one_model_across_chunks():
    t = [1, 2, 3, 5, 7, 10]
    plain, noisy = xlcredit.BC_PD(t, 2.5, 0.1, 1), xlcredit.RBC1_PD(t, 4.5, -0.2, 1, 1.5)
    days = [[f"2024-05-0{day}", "firm", *(noisy if day > 1 else plain)] for day in range(1, 6)]
    job = FitJob.read([["date", "name", *t], *days], "auto", unit="decimal")
    rows = [*job.part(slice(0, 1)).rows(), *job.part(slice(1, 5)).rows()]
    assert [row[job.header.index("model")] for row in rows] == ["rbc1"] * 5
