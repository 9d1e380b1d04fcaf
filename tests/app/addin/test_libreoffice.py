"""The extension, installed in a profile of its own, in a real headless LibreOffice."""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import xlcredit_udfs as udfs
from tests.app.addin.headless_calc import is_same, running_calc, uno_python
from xlcredit.addin.libreoffice.installation import PROFILE_VARIABLE, install
from xlcredit.cli import main
from xlcredit.formulas.document import Document
from xlcredit.jobs.workbooks import calibrate
from xlcredit.macros.files import read_ranges
from xlcredit.templates import all_templates
from xlcredit.templates._checks import NOT_RUN

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
B_RATED = (1.09, 0.14, 0.25, 1)


@pytest.fixture(scope="module", autouse=True)
def libreoffice():
    if uno_python() is None:
        missing = "LibreOffice Calc and python3-uno are not installed"
        (pytest.fail if os.environ.get("XLCREDIT_REQUIRE_LIBREOFFICE") else pytest.skip)(missing)


@pytest.fixture(scope="module")
def calc(libreoffice, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(PROFILE_VARIABLE, str(tmp_path_factory.mktemp("profile")))
        assert main(["install", "--libreoffice"]) == 0
        with running_calc() as running:
            yield running
        assert main(["uninstall", "--libreoffice"]) == 0


@pytest.fixture
def blank(calc):
    calc.open()
    return calc


@pytest.fixture
def template(calc, tmp_path):
    calc.open(shutil.copy(WORKBOOKS / "katz_shokhirev.xlsx", tmp_path / "book.xlsx"))
    return calc


@pytest.fixture(scope="module")
def self_test(tmp_path_factory):
    return Path(shutil.copy(WORKBOOKS / "self_test.xlsx", tmp_path_factory.mktemp("self_test")))


def result(calc, formula, at="H1"):
    calc.type(at, formula)
    return calc.value(at)


def stored(path, name):
    return read_ranges(Document.open(path).contents, [name])[name]


def test_typed_formulas_give_every_digit(blank):
    assert result(blank, "=EBC_PD(5,1.09,0.14,0.25,1)") == udfs.EBC_PD(5, *B_RATED)
    skipping = result(blank, "=EBC_SPREAD(5,1.09,0.14,0.25,1,,0.6)")
    assert skipping == udfs.EBC_SPREAD(5, *B_RATED, lgd=0.6)
    assert result(blank, f'=CREDIT_VERSION()="{udfs.CREDIT_VERSION()}"') == 1


def test_a_table_fills_an_array_formula(blank):
    curve = [[1, 0.01], [2, 0.03], [5, 0.08]]
    blank.put("A1:B3", curve)
    blank.array("D1:E3", '=CREDIT_FIT("bc";A1:B3;C1)')
    assert blank.values("D1:E3") == [row[:2] for row in udfs.CREDIT_FIT("bc", curve)[:3]]
    assert result(blank, '=MATCH("x0",INDEX(CREDIT_FIT("bc",A1:B3),0,1),0)') == 2


def test_errors_are_real_and_explained(blank):
    blank.put("A1:A3", [[-1], [2], [""]])
    assert result(blank, "=BC_PD(A1,1,0,1)", "B1") == "#NUM!"
    assert result(blank, "=B1*2", "B2") == "#NUM!"
    assert result(blank, "=BC_PD(A2:A3,1,0,1)", "B3") == "#VALUE!"
    assert result(blank, "=BC_PD(BC_PD(-1,1,0,1),1,0,1)") == "#NUM!"
    assert result(blank, '=IFERROR(BC_PD(A1,1,0,1),"caught")') == "caught"
    assert result(blank, "=CREDIT_WHY(B1)").startswith("t is -1")
    assert result(blank, "=CREDIT_WHY(B2)").startswith("The error comes from Sheet1.B1. t is -1")
    assert "an empty cell is not 0" in result(blank, "=CREDIT_WHY(B3)")
    assert result(blank, "=CREDIT_WHY(A1)") == "No error."
    blank.type("A1", "=BC_PD(1,1,0,-2)")
    assert blank.press("Explain error").startswith("sigma is -2")


def test_names_and_array_formulas_are_explained(template):
    template.type("sigma", "-2")
    assert "sigma is -2" in result(template, "=CREDIT_WHY(E31)", "Z1")
    template.array("Z3:Z4", "=BC_PD({1|2};1;0;sigma)")
    assert "sigma is -2" in result(template, "=CREDIT_WHY(Z4)", "Z1")


def test_dates_follow_the_documents_system(blank):
    upfront = "=CDS_UPFRONT(DATE(2024,5,3),DATE(2029,6,20),0.02,0.01,0.4,0.03)"
    expected = udfs.CDS_UPFRONT("2024-05-03", "2029-06-20", 0.02, 0.01, 0.4, 0.03)
    assert result(blank, upfront) == expected
    blank.use_1904()
    assert result(blank, upfront, "H2") == expected


def test_the_wizard_knows_the_arguments(blank):
    summary, arguments = blank.wizard("CREDIT_FIT")
    assert "fit" in summary
    assert arguments == ["model", "range", "options"]


def test_a_template_opens_live_and_follows_its_inputs(template):
    assert not template.is_modified()
    before = template.values("ebc_pd_1")
    assert before[4] == pytest.approx(stored(WORKBOOKS / "katz_shokhirev.xlsx", "ebc_pd_1")[4])
    template.type("years", "7.5")
    assert before[6][0] < template.value("ebc_pd_1") < before[7][0]


@pytest.mark.parametrize("formula", ["=BC_PD(A{0},1,0,1)", "=BC_PD({0},1,0,1)"])
def test_a_long_column_keeps_each_of_its_formulas(calc, formula, tmp_path):
    book = openpyxl.Workbook()
    for t in range(1, 41):
        book.active.append([t, formula.format(t)])
    book.save(tmp_path / "column.xlsx")
    calc.open(tmp_path / "column.xlsx")
    assert calc.values("B1:B40") == [[udfs.BC_PD(t, 1, 0, 1)] for t in range(1, 41)]


def test_a_portable_copy_is_bound_by_repair_and_not_by_opening(calc, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["=XLC.BC_PD(5,1,0,1)", "=BC_PD(5,1,0,1)"])
    book.save(tmp_path / "portable.xlsx")
    calc.open(tmp_path / "portable.xlsx")
    assert calc.values("A1:B1") == [["#NAME?", udfs.BC_PD(5, 1, 0, 1)]]
    assert calc.press("Repair formulas").endswith(": 1.")
    assert calc.value("A1") == udfs.BC_PD(5, 1, 0, 1)


def test_a_read_only_template_is_live_too(calc):
    calc.open(WORKBOOKS / "katz_shokhirev.xlsx", True)
    assert not any(calc.errors())


def test_calibrate_lands_and_the_saved_file_works_elsewhere(template, tmp_path):
    before, curve = template.values("fit_x0"), template.values("ebc_pd_1")
    template.type("fit_horizon", "10")
    template.choose("Calibrate")
    fitted = template.values("fit_x0")
    assert fitted[0] != pytest.approx(before[0], rel=1e-3)
    assert template.values("ebc_pd_1")[0] != pytest.approx(curve[0], rel=1e-3)

    saved = tmp_path / "saved.xlsx"
    template.save(saved)
    template.type("rating_1", "Saved twice")
    template.save()
    template.open()
    book = openpyxl.load_workbook(saved)
    formulas = [str(cell) for sheet in book for row in sheet.values for cell in row]
    assert "Saved twice" in formulas
    assert any(",EBC_PD(" in formula or "*EBC_PD(" in formula for formula in formulas)
    assert not [formula for formula in formulas if "xlcredit.calc" in formula.lower()]
    report = calibrate(saved)
    assert not report.kept
    assert not report.errors
    assert stored(saved, "fit_x0")[0] == pytest.approx(fitted[0], rel=1e-6)


def test_calibrate_writes_all_its_cells_or_none(template):
    before = template.values("fit_x0")
    template.type("fit_horizon", "soon")
    assert "soon" in template.press("Calibrate")
    template.type("fit_horizon", "10")
    template.protect("Last calibration")
    assert "changed, because the range _calibrated_years" in template.press("Calibrate")
    assert template.values("fit_x0") == before


@pytest.mark.parametrize("name", sorted(set(all_templates()) - {"self_test"}))
def test_every_template_computes_the_values_that_it_was_stored_with(calc, name, tmp_path):
    calc.open(path := shutil.copy(WORKBOOKS / f"{name}.xlsx", tmp_path))
    assert [errors for errors in calc.errors() if errors] == []
    contents = Document.open(Path(path)).contents
    sheets = {sheet: calc.sheet(sheet) for sheet in contents.sheets}
    different = {
        str(cell): (value, found)
        for cell, value in contents.values.items()
        if not is_same(value, found := sheets[cell.sheet][cell.row - 1][cell.column - 1])
    }
    assert not different


def test_the_self_test_passes(calc, self_test):
    assert stored(self_test, "verdict") == [[NOT_RUN]]
    calc.open(self_test)
    assert not [row for row in calc.values("B11:E400") if row[1] not in ("ok", "")]
    assert calc.value("verdict") == "PASS"
    calc.save(self_test.with_name("passed.xlsx"))


def test_installing_twice_then_uninstalling_leaves_no_pass(calc, self_test, tmp_path, monkeypatch):
    if not (passed := self_test.with_name("passed.xlsx")).exists():
        calc.open(self_test)
        calc.save(passed)
    calc.open()
    assert stored(passed, "verdict") == [["PASS"]]
    monkeypatch.setenv(PROFILE_VARIABLE, str(tmp_path))
    commands = ["install", "install", "doctor", "uninstall", "uninstall", "doctor"]
    assert [main([command, "--libreoffice"]) for command in commands] == [0, 0, 0, 0, 0, 1]
    with running_calc() as bare:
        for path in (self_test, passed):
            bare.open(path)
            assert bare.value("verdict") == "FAIL"


def test_calc_starts_from_a_shell_with_our_environment_active(tmp_path, monkeypatch):
    theirs = subprocess.run([uno_python(), "-V"], capture_output=True, text=True).stdout
    if not theirs.startswith("Python {}.{}.".format(*sys.version_info)):
        pytest.skip("LibreOffice has another version of Python")
    monkeypatch.setenv(PROFILE_VARIABLE, str(tmp_path))
    _, *files = install()
    with running_calc(os.pathsep.join([str(Path(sys.executable).parent), os.defpath])) as calc:
        calc.open()
        assert result(calc, "=BC_PD(1,1,0,1)") == pytest.approx(math.erfc(0.5**0.5))
    assert main(["uninstall", "--libreoffice"]) == 0
    assert not any(map(os.path.exists, files))
