"""Small workbooks for the tests of the workbook layer."""

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from xlcredit.formulas.document import Document
from xlcredit.xlsx.addresses import Address, parse_cell
from xlcredit.xlsx.package import Package


def write_book(path, cells, names=None, edit=None):
    """`cells` maps "A1" (on the sheet S) or "Other!A1" to a value or a formula."""
    workbook = openpyxl.Workbook()
    workbook.active.title = "S"
    for reference, value in cells.items():
        sheet, _, a1 = reference.rpartition("!")
        if sheet and sheet not in workbook:
            workbook.create_sheet(sheet)
        workbook[sheet or "S"][a1] = value
    for name, meaning in (names or {}).items():
        workbook.defined_names[name] = DefinedName(name, attr_text=meaning)
    if edit:
        edit(workbook)
    workbook.save(path)
    return path


def write_sheet_xml(path, rows):
    """A workbook whose one sheet has this XML, as another program might write it."""
    package = Package.open(write_book(path, {}))
    package.parts["xl/worksheets/sheet1.xml"] = (
        '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f"<sheetData>{rows}</sheetData></worksheet>"
    ).encode()
    path.write_bytes(package.to_bytes())
    return path


def value_at(path, a1):
    return Document.open(path).contents.values.get(Address("S", *parse_cell(a1)))


def named_cells(path, *names):
    """Each named range of a file as a flat list."""
    contents = Document.open(path).contents
    return [[cell for row in contents.grid(contents.named(n)) for cell in row] for n in names]


def paste(source, target, **ranges):
    """Copy a workbook with these rows in place of each named range's contents."""
    document = Document.open(source)
    for name, rows in ranges.items():
        area = document.contents.named(name)
        document.write(dict.fromkeys(area.cells()))
        for cells, values in zip(area.rows(), rows, strict=False):
            floats = [float(value) if type(value) is int else value for value in values]
            document.write(dict(zip(cells, floats, strict=False)))
    target.write_bytes(document.to_package().to_bytes())
    return target
