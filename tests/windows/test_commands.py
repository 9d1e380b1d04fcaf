"""The commands, in what Windows does differently."""

import stat
import subprocess
import sys

import pytest

from tests.app.books import named_cells
from tests.windows.shell import PATIENCE_SECONDS, ROOT, opened_as_excel_does, xlcredit
from xlcredit.batch import executors
from xlcredit.batch.flags import Workers

CURVES = "Rating,1Y,2Y,5Y\nŁódź,1%,3%,8%\nB,4%,9%,20%\n"


@pytest.fixture(autouse=True)
def curves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "curves.csv").write_text(CURVES, "utf-8")


def test_a_fit_is_written_calibrated_and_frozen(tmp_path):
    assert "Łódź" in xlcredit("fit", "curves.csv", "--model", "bc", "--out", "José M.xlsx")
    xlcredit("calibrate", "José M.xlsx")
    xlcredit("recalc", "José M.xlsx", "--values")
    assert (tmp_path / "José M_values.xlsx").is_file()


def test_a_formula_is_evaluated():
    # Leland (1994) gives 6.5 for his base case.
    assert xlcredit("eval", "=LELAND_COUPON(100,0.06,0.2,0.35,0.5)").startswith("6.50")


def test_the_self_test_passes_when_it_is_calculated(tmp_path):
    xlcredit("recalc", ROOT / "workbooks" / "self_test.xlsx", "--out", "done.xlsx")
    assert named_cells(tmp_path / "done.xlsx", "verdict") == [["PASS"]]


def test_two_processes_give_what_one_gives(tmp_path):
    rows = (f"F{number},{100 + number / 10},40%,200,3%" for number in range(20_000))
    header = "name,equity,equity_vol,debt,rate"
    (tmp_path / "firms.csv").write_text("\n".join([header, *rows]))
    results = []
    for jobs in "12":
        xlcredit("firms", "firms.csv", "--jobs", jobs, "--out", f"{jobs}.csv")
        lines = (tmp_path / f"{jobs}.csv").read_text("utf-8").splitlines()
        results.append([line for line in lines if line.startswith("F")])
    assert len(results[0]) == 20_000
    assert results[0] == results[1]


def test_more_jobs_than_windows_allows_are_cut_down():
    chunks = executors.finished_chunks(abs, [(0, -1)], 64, Workers(jobs=64))
    assert list(chunks) == [(0, 1)]


def test_a_closed_pipe_is_no_error():
    command = [sys.executable, "-m", "xlcredit", "functions"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait(PATIENCE_SECONDS) == 0


@pytest.mark.parametrize("name", ["what?.csv", "fit:1.csv", "aux.csv", "read-only.csv", "open.csv"])
def test_an_output_that_cannot_be_written_is_refused_before_the_work(tmp_path, name):
    (tmp_path / "read-only.csv").touch()
    (tmp_path / "read-only.csv").chmod(stat.S_IREAD)
    with opened_as_excel_does(tmp_path / "open.csv"):
        output = xlcredit("fit", "curves.csv", "--out", name, status=2)
    assert f"Cannot write {name}" in output
    assert "rmse" not in output.lower()
    assert not list(tmp_path.glob("*.resume"))
