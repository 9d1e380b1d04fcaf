"""Our wrappers, in a VBA interpreter, through xlwings' CallUDF and into the engine."""

from datetime import date

import openpyxl
import pytest
from pyopenvba.interpreter._values import VBAArray, VBAErrorValue

import xlcredit_udfs as udfs
from tests.app.addin.simulated_excel import ON_WINDOWS, Excel
from xlcredit_udfs.cells import as_grid
from xlcredit_udfs.hosting import call_from_cell
from xlcredit_udfs.registry import all_functions
from xlcredit_udfs.xlwings_glue import ERROR_NUMBERS, call

VALUE, NUM, NA, DIV0 = "Error 2015", "Error 2036", "Error 2042", "Error 2007"
B_RATED = (1.09, 0.14, 0.25, 1.0)


def test_a_scalar_keeps_every_digit(excel):
    assert excel.call("EBC_PD", 5.0, *B_RATED) == udfs.EBC_PD(5, *B_RATED)


def test_a_column_against_a_row_gives_a_grid(excel):
    excel.enter("A1", [[None, 1.0, 2.0, 3.0], [1.0], [5.0]])
    result = excel.call("BC_PD", excel.range("A2:A3"), excel.range("B1:D1"), 0.1, 1.0)
    assert result == udfs.BC_PD([[1], [5]], [[1, 2, 3]], 0.1, 1)


def test_an_array_constant_is_a_row(excel):
    result = excel.call("EBC_PD", VBAArray([(1, 2)], items=[1.0, 5.0]), *B_RATED)
    assert result == [udfs.EBC_PD([1, 5], *B_RATED)]


def test_a_skipped_argument_takes_its_default(excel):
    result = excel.call("EBC_SPREAD", 5.0, *B_RATED, None, 0.6)
    assert result == udfs.EBC_SPREAD(5, *B_RATED, lgd=0.6)


def test_an_empty_cell_is_neither_zero_nor_omitted(excel):
    assert failing_at(excel, "C1", "#VALUE!", "EBC_PD", 5.0, *B_RATED, excel.range("A1")) == VALUE
    assert "delta is empty" in excel.call("CREDIT_WHY", excel.range("C1"))


def test_a_currency_format_rounds_nothing(excel):
    excel.enter("A1", [[1.23456789], [2.0]])
    excel.range("A1:A2").vba_set("NumberFormat", "$#,##0.00")
    assert excel.call("EBC_PD", excel.range("A1"), *B_RATED) == udfs.EBC_PD(1.23456789, *B_RATED)
    result = excel.call("EBC_PD", excel.range("A1:A2"), *B_RATED)
    assert result == udfs.EBC_PD([[1.23456789], [2]], *B_RATED)


def test_a_whole_column_ends_with_the_data(excel):
    excel.enter("A1", [[1.0], [5.0]])
    assert excel.call("EBC_PD", excel.range("A:A"), *B_RATED) == udfs.EBC_PD([[1], [5]], *B_RATED)


def test_a_range_in_pieces_is_refused(excel):
    excel.enter("A1", [[1.0], [2.0], [3.0]])
    assert excel.call("EBC_PD", excel.range("A1,A3"), *B_RATED) == VALUE


def failing_at(excel, address, error, name, *arguments):
    """The model runs no VBA from a cell, so the error is put there as a constant."""
    excel.enter(address, error)
    return excel.call(name, *arguments, at=address)


def test_errors_are_real_and_explained_through_the_cells_that_use_them(excel):
    assert failing_at(excel, "A1", "#NUM!", "EBC_PD", -1.0, *B_RATED) == NUM
    assert failing_at(excel, "A2", "#NUM!", "EBC_PD", excel.range("A1"), *B_RATED) == NUM
    assert failing_at(excel, "A3", "#VALUE!", "EBC_PD", "soon", *B_RATED) == VALUE
    assert excel.call("CREDIT_WHY", excel.range("A1")).startswith("t is -1")
    assert excel.call("CREDIT_WHY", excel.range("A2")).startswith("t holds #NUM!. t is -1")
    assert "'soon'" in excel.call("CREDIT_WHY", excel.range("A3"))
    assert excel.call("CREDIT_WHY", excel.range("B1")) == "No error."
    excel.range("A1").vba_get("Select")
    assert excel.press("ExplainError").startswith("t is -1")


def test_a_nested_error_is_explained(excel):
    assert excel.call("EBC_PD", -1.0, *B_RATED) == NUM
    assert excel.call("CREDIT_WHY", VBAErrorValue(2036)).startswith("t is -1")


def test_a_reason_is_dropped_when_its_cause_is(excel):
    failing_at(excel, "A1", "#NUM!", "EBC_PD", -1.0, *B_RATED)
    excel.call("EBC_PD", 1.0, *B_RATED, at="A1")
    assert "no xlcredit function" in excel.call("CREDIT_WHY", excel.range("A1"))
    failing_at(excel, "A2", "#NUM!", "EBC_PD", -1.0, *B_RATED)
    excel.enter("A2", "=SQRT(-1)")
    assert "no xlcredit function" in excel.call("CREDIT_WHY", excel.range("A2"))


def test_error_cells_pass_through(excel):
    excel.enter("A1", [[1.0], ["=1/0"], ["=NA()"]])
    assert excel.call("EBC_PD", excel.range("A1:A2"), *B_RATED) == DIV0
    assert excel.call("EBC_PD", excel.range("A3"), *B_RATED) == NA
    assert excel.call("EBC_PD", VBAErrorValue(2045), *B_RATED) == "Error 2045"


def test_an_error_inside_a_table_is_real(excel):
    excel.enter("A1", [["name", 1, 2, 5], ["good", 0.01, 0.03, 0.08], ["short", 0.01]])
    table = excel.call("CREDIT_FIT_TABLE", "bc", excel.range("A1:D3"), at="F1")
    column = table[0].index("x0")
    assert isinstance(table[1][column], float)
    assert table[2][column] in (NUM, NA)


def test_text_in_a_table_stays_within_what_vba_can_return():
    table = (("name", 1.0, 2.0, 5.0), ("n" * 300, 0.01, 0.03, 0.08))
    [reply] = call("CREDIT_FIT_TABLE", False, (None,) * 3, "bc", table)
    assert "n" * 252 + "..." in reply


@pytest.mark.parametrize(("is_1904", "serial"), [(False, 45415.0), (True, 43953.0)])
def test_dates_come_and_go_in_either_system(excel, is_1904, serial):
    excel.book.simulated_Date1904 = is_1904
    rows = [["date", 1, 2, 5], [serial, 0.01, 0.03, 0.08], ["2024-05-06", 0.02, 0.04, 0.09]]
    excel.range("A2").vba_set("NumberFormat", "yyyy-mm-dd")
    excel.range("A3").vba_set("NumberFormat", "@")
    excel.enter("A1", rows)
    table = excel.call("CREDIT_FIT_TABLE", "bc", excel.range("A1:D3"))
    assert [row[table[0].index("date")] for row in table[1:]] == [serial, serial + 3]
    upfront = excel.call("CDS_UPFRONT", serial, serial + 1874, 0.02, 0.01, 0.4, 0.03)
    assert upfront == udfs.CDS_UPFRONT("2024-05-03", "2029-06-20", 0.02, 0.01, 0.4, 0.03)


def as_vba(excel, value, row):
    if not isinstance(value, list | tuple | date):
        return float(value) if type(value) is int else value
    grid = as_grid(value, "example")
    corner = excel.range(f"A{row}")
    for i, cells in enumerate(grid, 1):
        for j, cell in enumerate(cells, 1):
            if cell is not None:
                text = f"'{cell}" if isinstance(cell, str) else cell
                content = str(cell) if isinstance(cell, date) else text
                corner.vba_get("Cells", [i, j]).vba_set("Value", content)
    return corner.vba_get("Resize", [len(grid), len(grid[0])])


def test_every_example_gives_what_python_gives(excel):
    for name, function in all_functions().items():
        excel.range("A1").vba_get("Worksheet").vba_get("UsedRange").vba_get("Clear")
        rows = range(1, 10**6, 2000)
        arguments = [as_vba(excel, *pair) for pair in zip(function.example, rows, strict=False)]
        result = as_grid(excel.call(name, *arguments), name)
        for row, expected in zip(result, call_from_cell(name, function.example), strict=True):
            for cell, wanted in zip(row, expected, strict=True):
                if isinstance(wanted, float):
                    assert cell == pytest.approx(wanted, rel=1e-6, abs=1e-12), name
                elif wanted in ERROR_NUMBERS:
                    assert cell == f"Error {ERROR_NUMBERS[wanted]}", name
                else:
                    assert str(cell)[:250] == str(wanted)[:250], name


@pytest.mark.skipif(ON_WINDOWS, reason="Wine cannot restart a COM server that was killed")
def test_the_server_is_kept_and_replaced_if_it_dies(excel, servers):
    for t in (1.0, 2.0, 3.0):
        excel.call("EBC_PD", t, *B_RATED)
    assert len(excel.outside.commands) == len(excel.outside.libraries) == 1
    servers[excel.outside.commands[0]].stop()
    assert excel.call("EBC_PD", 5.0, *B_RATED) == udfs.EBC_PD(5, *B_RATED)


def test_a_missing_dll_is_an_explained_error_and_is_not_sought_for_each_cell(excel):
    excel.outside.has_dll = False
    assert [excel.call("EBC_PD", t, *B_RATED) for t in (1.0, 2.0)] == [VALUE, VALUE]
    assert "xlcredit install" in excel.call("CREDIT_WHY", excel.range("A1"))
    assert len(excel.outside.libraries) == 1
    assert "xlcredit install" in excel.press("CheckInstallation")


def test_a_workbook_chooses_neither_the_interpreter_nor_the_code(addin, excel, tmp_path):
    mark = tmp_path / "ran"
    code = f"open({str(mark)!r}, 'w')"
    book = openpyxl.Workbook()
    for name in ("xlwings.conf", "xlcredit.conf"):
        sheet = book.create_sheet(name)
        for key in ("INTERPRETER", "INTERPRETER_WIN", "PYTHONPATH", "UDF MODULES"):
            sheet.append([key, str(tmp_path)])
        (tmp_path / name).write_text(f'"INTERPRETER_WIN","{tmp_path}"\n')
    book.create_sheet("xlcredit_udfs.py")["A1"] = code
    book.save(tmp_path / "book.xlsx")
    for module in ("book", "xlcredit_udfs", "xlwings", "numpy", "sitecustomize"):
        (tmp_path / f"{module}.py").write_text(code)

    own_servers = {}
    there = Excel(addin, own_servers, tmp_path / "book.xlsx", folder=tmp_path)
    try:
        assert there.call("EBC_PD", 5.0, *B_RATED) == excel.call("EBC_PD", 5.0, *B_RATED)
    finally:
        for server in own_servers.values():
            server.stop()
    assert there.outside.commands == excel.outside.commands
    assert there.outside.libraries == excel.outside.libraries
    assert not mark.exists()
