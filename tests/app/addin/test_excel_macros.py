"""The ribbon's buttons, in a VBA interpreter, on Windows' route to Python and on the Mac's."""

from pathlib import Path

import openpyxl
import pytest
from pyopenvba.interpreter._values import error

import xlcredit_udfs as udfs
from tests.app.addin.simulated_excel import ON_WINDOWS, Excel
from xlcredit.addin.formulas import rebound
from xlcredit.jobs.workbooks import calibrate
from xlcredit.macros import REPORT

TEMPLATE = Path(__file__).parents[3] / "workbooks" / "katz_shokhirev.xlsx"
RESULTS = ("fit_x0", "fit_a", "fit_k", "fit_rmsd", REPORT)
CURVES = [["rating", 1, 2, 5], ["'=Zoë's", 0.01, 0.03, 0.08], ["B", 0.04, 0.09, 0.2]]
# A Mac's request is a command line, which on Windows would be too long.
on_a_mac = pytest.param(True, id="mac", marks=pytest.mark.skipif(ON_WINDOWS, reason="on Windows"))
on_both_systems = pytest.mark.parametrize("mac", [pytest.param(False, id="windows"), on_a_mac])


def results(excel):
    return [excel.value(name) for name in RESULTS]


def settings(excel):
    names = ("Calculation", "EnableEvents", "DisplayAlerts", "StatusBar")
    return [excel.application.vba_get(name) for name in names]


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    """Without its formulas, which the model of Excel is slow to recalculate and cannot call."""
    path = tmp_path_factory.mktemp("template") / "book.xlsx"
    openpyxl.load_workbook(TEMPLATE, data_only=True).save(path)
    return path


@pytest.fixture(scope="module")
def calibrated_to_ten_years(tmp_path_factory):
    """The same change, calibrated by the command."""
    path = tmp_path_factory.mktemp("command") / "book.xlsx"
    book = openpyxl.load_workbook(TEMPLATE, data_only=True)
    [(sheet, cell)] = book.defined_names["fit_horizon"].destinations
    book[sheet][cell] = 10
    book.save(path)
    return calibrate(path).path


@on_both_systems
def test_calibrate_writes_what_the_command_writes(
    addin, servers, template, mac, calibrated_to_ten_years
):
    excel = Excel(addin, servers, template, mac)
    before, usual = results(excel), settings(excel)
    excel.enter("fit_horizon", 10.0)
    message = excel.press("Calibrate")
    assert "xlcredit recalc" in message if mac else message is None
    *numbers, status = results(Excel(addin, servers, calibrated_to_ten_years))
    assert results(excel) != before
    assert results(excel)[-1] == status
    for [ours], [theirs] in zip(results(excel)[:-1], numbers, strict=True):
        assert [cell or 0 for cell in ours] == pytest.approx([c or 0 for c in theirs], rel=1e-5)
    assert settings(excel) == usual


def test_calibrate_writes_nothing_after_bad_input(addin, servers, template):
    excel = Excel(addin, servers, template)
    before, usual = results(excel), settings(excel)
    excel.enter("fit_horizon", "soon")
    assert "soon" in excel.press("Calibrate")
    assert (results(excel), settings(excel)) == (before, usual)


@pytest.mark.parametrize("obstacle", ["protection", "formula"])
def test_calibrate_takes_back_its_writes_if_the_last_fails(addin, servers, template, obstacle):
    excel = Excel(addin, servers, template)
    excel.enter("fit_horizon", 10.0)
    status = excel.range(REPORT)
    if obstacle == "formula":
        excel.enter(REPORT, "=1+1")
    else:
        status.vba_get("Worksheet").vba_get("Protect")
    before = results(excel)
    assert "Nothing was changed, because the range _calibrat" in excel.press("Calibrate")
    assert results(excel) == before


def test_calibrate_refuses_another_workbook(excel):
    assert "not an xlcredit template" in excel.press("Calibrate")


@on_both_systems
def test_fit_selection_writes_on_a_new_sheet(addin, servers, mac):
    excel = Excel(addin, servers, mac=mac)
    excel.enter("A1", CURVES)
    data = excel.app.sheet(1).rows()
    excel.range("B2").vba_get("Select")
    excel.app.answer_dialogs("bc; shared=a")
    assert excel.press("FitSelection") is None
    assert excel.app.sheet(1).rows() == data
    expected = udfs.CREDIT_FIT_TABLE("bc", data, "shared=a")
    written = excel.app.sheet(2).rows()[2:]
    assert written[0] == expected[0]
    assert written[1][:4] == pytest.approx(["=Zoë's", *expected[1][1:4]])


def test_a_failed_fit_adds_no_sheet(excel):
    excel.enter("A1", CURVES)
    excel.app.answer_dialogs("nonesuch")
    assert "nonesuch" in excel.press("FitSelection")
    assert len(excel.book.sheets_) == 1


def test_repair_enters_our_calls_again_under_bare_names(excel):
    excel.enter("A1", [["=_xludf.EBC_PD(5,1,0,1,1)+1"], ["=SUM(1,2)"], ['="_xludf.BC_PD("']])
    excel.range("C1:C2").vba_set("FormulaArray", "=xlcredit.Calc.BC_PD({1;5},1,0,1)")
    assert excel.press("RepairFormulas") == "Formulas bound to this add-in: 2."
    sheet = excel.app.sheet(1)
    assert sheet.formula("A1") == "=EBC_PD(5,1,0,1,1)+1"
    assert sheet.formula("A3") == '="_xludf.BC_PD("'
    assert excel.range("C2").vba_get("FormulaArray") == "=BC_PD({1;5},1,0,1)"
    assert excel.range("C2").vba_get("HasArray")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"='C:\Users\a b\XLSTART\xlcredit.xlam'!EBC_PD(A1)", "=EBC_PD(A1)"),
        ("=@xlcredit.xlam!ebc_pd(A1)*bc_pd(1)", "=@EBC_PD(A1)*BC_PD(1)"),
        ("=other.xlam!THEIRS(1)+MY_BC_PD(1)&\"BC_PD(\"&'BC_PD(x)'!A1", ""),
        ("=XLC.EBC_PD(A1)+BC_PD(A1)", ""),
        ('=BC_PD(A1)&"XLC."', '=BC_PD(A1)&"XLC."'),
    ],
)
def test_which_formulas_are_ours(formula, expected):
    assert rebound(formula) == expected


def test_repair_brings_a_portable_copy_back(excel):
    excel.enter("A1", [["=XLC.BC_PD(5,1,0,1)"], ["=XLC.FROZEN.CREDIT_VERSION()"]])
    assert excel.press("RepairFormulas") == "Formulas bound to this add-in: 2."
    formulas = [excel.range(at).vba_get("Formula") for at in ("A1", "A2")]
    assert formulas == ["=BC_PD(5,1,0,1)", "=CREDIT_VERSION()"]


def test_esc_stops_a_calibration_and_does_not_run_it_again(addin, servers, template, monkeypatch):
    excel = Excel(addin, servers, template)
    excel.press("CheckInstallation")
    before, usual, asked = results(excel), settings(excel), []

    def interrupted(_, module, procedure, arguments):
        asked.append(procedure)
        raise error(18, "User interrupt occurred")

    [server] = map(servers.get, excel.outside.commands)
    monkeypatch.setattr(server._vba_members["calludf"], "getter", interrupted)
    assert "Esc was pressed" in excel.press("Calibrate")
    assert len(asked) == len(excel.outside.commands) == 1
    assert (results(excel), settings(excel)) == (before, usual)


def test_a_cleared_result_is_an_empty_cell(addin, servers, template):
    excel = Excel(addin, servers, template)
    excel.range("observed_1").vba_get("ClearContents")
    assert excel.press("Calibrate") is None
    assert excel.value("fit_x0")[0][2:] == [None, None]


def test_new_from_template_opens_a_new_workbook(excel, tmp_path, monkeypatch):
    monkeypatch.setitem(excel.app.interpreter._intrinsics, "environ", lambda *_: str(tmp_path))
    workbooks = excel.application.workbooks_
    sources = []
    # The model cannot start a workbook from a file.
    add = workbooks._vba_members["add"]
    monkeypatch.setattr(add, "getter", lambda _, path: sources.append(path) or excel.book)
    assert excel.press("NewFromTemplate", "katz_shokhirev") is None
    [source] = map(Path, sources)
    assert source.is_relative_to(tmp_path)
    assert "fit_x0" in openpyxl.load_workbook(source).defined_names


def test_check_installation_reaches_python(excel):
    assert excel.press("CheckInstallation").startswith("Excel reaches xlcredit")


def test_a_formula_on_a_mac_is_an_explained_error(addin, servers):
    excel = Excel(addin, servers, mac=True)
    assert excel.call("BC_PD", 5.0, 1.0, 0.0, 1.0) == "Error 2015"
    assert "xlcredit recalc" in excel.call("CREDIT_WHY", excel.range("A1"))
