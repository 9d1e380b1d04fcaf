"""What the add-in does when Excel starts and when a workbook opens, Protected View included."""

import pytest
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.interpreter._values import error

BARE, FOREIGN = "=BC_PD(5,1,0,1)", "=_xludf.BC_PD(5,1,0,1)"


@pytest.fixture
def entered(monkeypatch):
    """The formulas that the add-in enters."""
    formulas, member = [], Range._vba_members["formula2"]
    enter = member.setter

    def noting(cell, text):
        formulas.append(text.replace("@", ""))
        enter(cell, text)

    monkeypatch.setattr(member, "setter", noting)
    return formulas


@pytest.fixture
def bound(excel, monkeypatch):
    """As in a workbook whose bare names Excel has tied to the add-in."""
    member = Range._vba_members["calculate"]
    monkeypatch.setattr(member, "getter", lambda _: excel.call("BC_PD", 5.0, 1.0, 0.0, 1.0))


def ours(excel, *formulas):
    excel.enter("A1", [[1.0], *([formula] for formula in formulas)])
    excel.range("A1").vba_set("Name", "xlcredit_format")
    excel.book.vba_set("Saved", True)


def open_it(excel):
    assert excel.signal("host_WorkbookOpen", excel.book) is None
    return excel.signal("host_WorkbookActivate", excel.book)


def refusing(*_):
    raise error(1004, "Application-defined or object-defined error")


def test_starting_binds_what_is_open_and_describes_the_functions(excel, entered):
    ours(excel, FOREIGN, BARE)
    assert excel.signal("Workbook_Open") is None
    assert entered == [BARE, BARE]
    assert excel.book.vba_get("Saved")
    assert excel.application.described


def test_another_workbook_is_left_alone_and_starts_no_python(excel, entered):
    excel.enter("A1", FOREIGN)
    assert open_it(excel) is None
    assert not entered
    assert not excel.outside.commands


def test_a_workbook_is_bound_once(excel, entered):
    ours(excel, BARE)
    open_it(excel)
    excel.signal("host_WorkbookActivate", excel.book)
    assert entered == [BARE]


def test_opening_a_bound_workbook_changes_nothing(excel, bound, entered, monkeypatch):
    ours(excel, BARE, "=bc_pd(1,1,0,1)*2", "=XLC.BC_PD(5,1,0,1)")
    monkeypatch.setattr(Application._vba_members["calculation"], "setter", refusing)
    assert open_it(excel) is None
    monkeypatch.undo()
    assert excel.signal("host_WorkbookActivate", excel.book) is None
    assert not entered
    assert excel.book.vba_get("Saved")


def test_only_the_unbound_formulas_are_entered(excel, bound, entered):
    ours(excel, "=BC_PD(1,1,0,1)", FOREIGN)
    open_it(excel)
    assert entered == [BARE]


def test_leaving_protected_view_waits_until_excel_answers(excel, entered):
    ours(excel, FOREIGN)
    with pytest.MonkeyPatch.context() as patch:
        for kind, name in ((Workbook, "names"), (Workbook, "saved"), (Application, "statusbar")):
            patch.setattr(kind._vba_members[name], "getter", refusing)
            patch.setattr(kind._vba_members[name], "setter", refusing)
        assert open_it(excel) is None
    assert not entered
    assert excel.signal("host_WorkbookActivate", excel.book) is None
    assert entered == [BARE]


def test_a_failure_midway_restores_every_setting_that_it_can(excel, entered):
    ours(excel, FOREIGN)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Application._vba_members["displayalerts"], "setter", refusing)
        assert open_it(excel) is None
    assert excel.application.vba_get("EnableEvents")
    assert excel.application.vba_get("Calculation") == -4105  # automatic
    excel.signal("host_WorkbookActivate", excel.book)
    assert entered == [BARE]


def test_what_cannot_be_bound_is_reported(excel):
    ours(excel, FOREIGN, FOREIGN)
    excel.range("A1").vba_get("Worksheet").vba_get("Protect")
    assert open_it(excel).endswith("(1); enter these again yourself:\nthe protected sheet Sheet1")


def test_a_protected_sheet_that_is_bound_is_no_cause_for_a_message(excel, bound):
    ours(excel, BARE)
    excel.range("A1").vba_get("Worksheet").vba_get("Protect")
    assert open_it(excel) is None


def test_a_python_that_does_not_start_is_reported(excel):
    ours(excel, FOREIGN)
    excel.outside.has_dll = False
    assert "xlcredit install" in open_it(excel)
