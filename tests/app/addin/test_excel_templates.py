"""Every template's Calibrate button, through the VBA, xlwings' real DLL and real COM."""

from pathlib import Path

import openpyxl
import pytest

from tests.app.addin.simulated_excel import ON_WINDOWS, Excel
from xlcredit.formulas.document import Document
from xlcredit.macros import REPORT, copy_name
from xlcredit.templates import all_templates
from xlcredit_udfs.cells import as_grid

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
WITH_A_MACRO = [name for name, template in all_templates().items() if template.macro]

pytestmark = pytest.mark.skipif(not ON_WINDOWS, reason=".ci/windows runs it under Wine")


@pytest.mark.parametrize("name", WITH_A_MACRO)
def test_calibrate_gives_the_results_that_the_template_was_stored_with(
    addin, servers, name, tmp_path
):
    macro = all_templates()[name].macro
    results = [*(each for each in macro.writes if each not in macro.reads), REPORT]
    results += map(copy_name, macro.reads)
    contents = Document.open(WORKBOOKS / f"{name}.xlsx").contents
    absent = {*macro.optional, *map(copy_name, macro.optional)}
    results = [each for each in results if contents.named(each) or each not in absent]
    # Without its formulas, which the model of Excel cannot call, and without its results.
    book = openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx", data_only=True)
    for cell in (cell for each in results for cell in contents.named(each).cells()):
        if cell in contents.values:
            book[cell.sheet][cell.a1] = None
    book.save(tmp_path / "book.xlsx")

    excel = Excel(addin, servers, tmp_path / "book.xlsx")
    excel.press("Calibrate")
    for each in results:
        found = (value for row in as_grid(excel.value(each), each) for value in row)
        for cell, value in zip(contents.named(each).cells(), found, strict=True):
            stored = contents.values.get(cell)
            if isinstance(stored, float):
                # Another system rounds differently, and an optimiser stops near the root of that.
                assert value == pytest.approx(stored, rel=1e-3, abs=1e-6), (each, cell)
            else:
                assert type(value) is type(stored), (each, cell)
