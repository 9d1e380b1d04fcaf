"""Saved workbooks, evaluated in IronCalc: a spreadsheet engine that shares no code with ours."""

import ironcalc
from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from xlcredit.lambdas.library import LIVE, portable_form, with_helpers
from xlcredit.lambdas.stored_form import stored
from xlcredit.xlsx.addresses import parse_cell
from xlcredit_udfs.registry import all_functions


class IronCalc:
    def __init__(self, path):
        self.model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
        self.sheets = [sheet["name"] for sheet in self.model.get_worksheets_properties()]
        self.model.evaluate()

    def value(self, sheet, row, column):
        return self.model.get_cell_value(self.sheets.index(sheet), row, column)

    def __getitem__(self, a1):
        return self.model.get_cell_value(0, *parse_cell(a1))

    def enter(self, a1, text, sheet=None):
        self.model.set_user_input(self.sheets.index(sheet) if sheet else 0, *parse_cell(a1), text)
        self.model.evaluate()


def book_with(functions):
    """An empty workbook that defines the names of `functions`."""
    book = Workbook()
    for function in functions:
        portable_form(all_functions().get(function, function))
    names = (LIVE + getattr(function, "name", function) for function in functions)
    for name, formula in with_helpers(names).items():
        book.defined_names[name] = DefinedName(name, attr_text=stored(formula))
    return book


def results(function, cases, folder):
    """Of XLC.FUNCTION for each case, with its arguments in cells. None skips an argument."""
    book = book_with([function])
    sheet = book.active
    for row, case in enumerate(cases, 1):
        cells = [sheet.cell(row, column, value) for column, value in enumerate(case, 2)]
        for cell in cells:
            if isinstance(cell.value, float):
                # openpyxl would write only 16 digits.
                cell.value, cell.data_type = repr(float(cell.value)), "n"
        given = ",".join("" if cell.value is None else cell.coordinate for cell in cells)
        sheet.cell(row, 1, f"={LIVE}{function.name}({given})")
    book.save(path := folder / f"{function.name}.xlsx")
    calculated = IronCalc(path)
    return [calculated[f"A{row}"] for row in range(1, len(cases) + 1)]
