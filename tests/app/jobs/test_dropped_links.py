"""A copy with values only keeps no path of the sender's that it can do without."""

import openpyxl
import pytest

from tests.app.books import write_sheet_xml
from xlcredit.jobs.workbooks import recalc
from xlcredit.xlsx.package import Package

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
LISTS = "http://schemas.openxmlformats.org/package/2006/relationships"
LINK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
PATHS = ("file:///C:/Users/sender/xlcredit.xlam", "file:///C:/Users/sender/prices.xlsx")
OURS = "<c><f>[1]!BC_PD(5,2,0.2,1)</f><v>9</v></c>"


def linked_book(path, cells, names=""):
    package = Package.open(write_sheet_xml(path, f"<row>{cells}</row>"))
    parts = {name: xml.decode() for name, xml in package.parts.items()}

    def add(part, end, xml):
        parts[part] = parts[part].replace(end, xml + end)

    references = ""
    for n, target in enumerate(PATHS, 1):
        name = f"externalLinks/externalLink{n}.xml"
        book = f'<externalBook xmlns:r="{TYPES}" r:id="p"/>'
        parts[f"xl/{name}"] = f'<externalLink xmlns="{MAIN}">{book}</externalLink>'
        parts[f"xl/externalLinks/_rels/externalLink{n}.xml.rels"] = (
            f'<Relationships xmlns="{LISTS}"><Relationship Id="p" Type="{TYPES}/externalLinkPath" '
            f'Target="{target}" TargetMode="External"/></Relationships>'
        )
        link = f'<Relationship Id="x{n}" Type="{TYPES}/externalLink" Target="{name}"/>'
        add("xl/_rels/workbook.xml.rels", "</Relationships>", link)
        entry = f'<Override PartName="/xl/{name}" ContentType="{LINK_TYPE}"/>'
        add("[Content_Types].xml", "</Types>", entry)
        references += f'<externalReference xmlns:r="{TYPES}" r:id="x{n}"/>'
    parts["xl/workbook.xml"] = (
        f'<workbook xmlns="{MAIN}" xmlns:r="{TYPES}"><sheets><sheet name="S" sheetId="1" '
        f'r:id="rId1"/></sheets><externalReferences>{references}</externalReferences>'
        f"{names and f'<definedNames>{names}</definedNames>'}</workbook>"
    )
    path.write_bytes(Package({name: xml.encode() for name, xml in parts.items()}).to_bytes())
    return path


def targets(path):
    return [link.file_link.Target for link in openpyxl.load_workbook(path)._external_links]


@pytest.mark.parametrize("names", ["", '<definedName name="price">[2]P!$A$1</definedName>'])
def test_links_that_nothing_uses_leave_no_trace(tmp_path, names):
    book = linked_book(tmp_path / "book.xlsx", OURS + "<c><f>[2]P!A1</f><v>3</v></c>", names)
    copy = recalc(book, values=True).path
    everything = b"".join(Package.open(copy).parts.values())
    assert not [word for word in (b"sender", b"externalLink", b"externalRef") if word in everything]
    assert openpyxl.load_workbook(copy)["S"]["B1"].value == 3
    assert targets(recalc(book).path) == list(PATHS)


def test_a_link_that_is_still_used_stays_and_takes_its_new_number(tmp_path):
    book = linked_book(tmp_path / "book.xlsx", OURS + '<c><f>[2]P!A1&amp;"[2]"</f></c>')
    copy = recalc(book, values=True).path
    assert targets(copy) == [PATHS[1]]
    assert openpyxl.load_workbook(copy)["S"]["B1"].value == '=[1]P!A1&"[2]"'
