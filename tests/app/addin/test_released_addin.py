"""An add-in that release 3d97468 installed goes on working after the package is upgraded."""

import pickle
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import xlcredit_udfs as udfs
from tests.app.addin.simulated_excel import Excel
from xlcredit.addin.checks import check_up_to_date
from xlcredit.macros import REPORT, STATUS
from xlcredit_engine import __version__

ROOT = Path(__file__).parents[3]
RELEASE = ROOT / "tests" / "releases" / "3d97468"
VBA = {path.stem: path.read_text("ascii") for path in (RELEASE / "vba").glob("*.bas")}
each_format = pytest.mark.parametrize(
    ("folder", "report"), [(RELEASE, STATUS), (ROOT / "workbooks", REPORT)], ids=["old", "new"]
)


@pytest.fixture(scope="module")
def ask():
    """The worker, started and asked as that release's LibreOffice extension does it."""
    command = [sys.executable, "-E", "-P", "-m", "xlcredit.addin.libreoffice.worker"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:

        def request(name, *arguments):
            pickle.dump((name, arguments), worker.stdin, 4)
            worker.stdin.flush()
            refusal, result = pickle.load(worker.stdout)
            assert not refusal
            return result

        yield request


def test_its_vba_calls_explains_and_repairs(addin, servers):
    excel = Excel(addin, servers, sources=VBA)
    assert excel.call("BC_PD", 5.0, 1.0, 0.0, 1.0) == udfs.BC_PD(5, 1, 0, 1)
    excel.enter("A1", [["#NUM!"], ["=_xludf.BC_PD(5,1,0,1)"]])
    excel.call("BC_PD", -1.0, 1.0, 0.0, 1.0, at="A1")
    assert excel.call("CREDIT_WHY", excel.range("A1")).startswith("t is -1")
    assert excel.press("RepairFormulas") == "Formulas bound to this add-in: 1."


@each_format
def test_its_vba_calibrates(addin, servers, tmp_path, folder, report):
    book = tmp_path / "book.xlsx"
    openpyxl.load_workbook(folder / "katz_shokhirev.xlsx", data_only=True).save(book)
    excel = Excel(addin, servers, book, sources=VBA)
    excel.range("observed_1").vba_get("ClearContents")
    assert excel.press("Calibrate") is None
    assert excel.value(report).startswith("Calibrated B.")
    assert excel.value("fit_x0")[0][1:] == [pytest.approx(1.10693, abs=2e-5), None, None]


def test_its_extension_calls_binds_explains_and_saves(ask, tmp_path):
    assert ask("call", "BC_PD", (5.0, 1.0, 0.0, 1.0), None) == ((udfs.BC_PD(5, 1, 0, 1),),)
    assert ask("rebound_formulas", ["=bc_pd(1;1;0;1)"]) == ["=xlcredit.Calc.BC_PD(1;1;0;1)"]
    place = ("S", 1, 1, 1, 1)
    reason = ask("explain", "BC_PD(-1,1,0,1)", 503, place, (0, 0), {}, {}, False)
    assert reason.startswith("t is -1")
    book = openpyxl.Workbook()
    book.active["A1"] = "=xlcredit.Calc.BC_PD(1,1,0,1)"
    book.save(path := tmp_path / "saved.xlsx")
    ask("restore_names", str(path))
    assert openpyxl.load_workbook(path).active["A1"].value == "=BC_PD(1,1,0,1)"


@each_format
def test_its_extension_calibrates(ask, folder, report):
    book = openpyxl.load_workbook(folder / "katz_shokhirev.xlsx", data_only=True)

    def as_calc_gives(value):
        return "" if value is None else value if isinstance(value, str) else float(value)

    def grid(name):
        [(sheet, cells)] = book.defined_names[name].destinations
        rows = book[sheet][cells if ":" in cells else f"{cells}:{cells}"]
        return [[as_calc_gives(cell.value) for cell in row] for row in rows]

    def read(names):
        return {name: grid(name) for name in names if name in book.defined_names}

    ranges = read(ask("inputs_of", read(ask("identity_names"))))
    writes, problems = ask("calibrate", ranges, (1899, 12, 30))
    assert not problems
    assert writes["fit_x0"][0][1] == pytest.approx(1.10693, abs=2e-5)
    assert writes[report][0][0].startswith("Calibrated BB and B.")


def test_doctor_says_to_install_again_for_the_newer_functions():
    promised = (RELEASE / "public_surface.txt").read_text("utf-8").splitlines()
    count = sum(line.startswith("function ") for line in promised)
    assert (
        check_up_to_date(__version__, count, "xlcredit install").remedy == "Run xlcredit install."
    )
