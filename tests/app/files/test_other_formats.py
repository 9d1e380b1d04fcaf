"""Binary and OpenDocument workbooks, and web pages saved as .xls. All figures are made up."""

import struct
import zipfile

import numpy as np
import pytest

from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import read_curve_file
from xlcredit_engine.errors import InputError

ROWS = [["name", "1Y", "5Y"], ["Alpha", 45.0, 165.0], ["Beta", 1250.0, 1380.0]]
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def record(kind, content=b""):
    """A record of the binary format, of under 128 bytes."""
    head = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
    return bytes([*head, len(content)]) + content


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(path, rows):
    cells = b""
    for i, row in enumerate(rows):
        cells += record(0, struct.pack("<I", i) + bytes(13))
        for j, cell in enumerate(row):
            kind, value = (6, wide(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            cells += record(kind, struct.pack("<II", j, 0) + value)
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Quotes"))
    parts = {
        "_rels/.rels": f'<Relationships><Relationship Id="rId1" Type="{RELATIONS}/officeDocument" '
        'Target="xl/workbook.bin"/></Relationships>',
        "xl/workbook.bin": record(131) + record(143) + sheet + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" '
        f'Type="{RELATIONS}/worksheet" Target="worksheets/sheet1.bin"/></Relationships>',
        "xl/worksheets/sheet1.bin": record(129) + size + record(145) + cells + record(146),
    }
    return zipped(path, parts)


def ods(path, rows, kind="float"):
    def written(cell):
        if isinstance(cell, str):
            opening = f'office:value-type="string"><text:p>{cell}</text:p>'
        else:
            opening = f'office:value-type="{kind}" office:value="{cell}">'
        return f"<table:table-cell {opening}</table:table-cell>"

    spaces = " ".join(f'xmlns:{each}="{OFFICE}:{each}:1.0"' for each in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(written, r))}</table:table-row>" for r in rows)
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{OFFICE}:manifest:1.0"/>',
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Quotes">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>",
    }
    return zipped(path, parts)


def web_page(path, rows):
    body = "".join(f"<tr>{''.join(f'<td>{cell}<sup>1</sup>' for cell in row)}</tr>" for row in rows)
    path.write_text(f"<html><body><h1>Spreads (bp)</h1><table>{body}</table></body></html>")
    return path


def xml_spreadsheet(path, rows):
    def written(cell):
        kind = "String" if isinstance(cell, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{cell}</Data></Cell>'

    body = "".join(f"<Row>{''.join(map(written, row))}</Row>" for row in rows)
    path.write_text(
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f'<Worksheet ss:Name="Quotes"><Table>{body}</Table></Worksheet></Workbook>'
    )
    return path


@pytest.mark.parametrize("write", [xlsb, ods, web_page, xml_spreadsheet])
def test_the_content_decides_the_format(tmp_path, write):
    table = read_curve_file(write(tmp_path / "quotes.xls", ROWS), "cds")
    assert (table.names, table.t.tolist()) == (["Alpha", "Beta"], [1, 5])
    np.testing.assert_allclose(table.values, [[0.0045, 0.0165], [0.125, 0.138]])


@pytest.mark.parametrize("write", [xlsb, lambda path, rows: ods(path, rows, "percentage")])
def test_a_hidden_percentage_format_is_asked_about(tmp_path, write):
    path = write(tmp_path / "rates", [["Year", "PD (%)"], [1.0, 0.01], [2.0, 0.03]])
    with pytest.raises(InputError, match="--unit decimal for the first"):
        read_curve_file(path, "pd")
    assert read_curve_file(path, "pd", SourceOptions(unit="decimal")).values[0, 1] == 0.03


@pytest.mark.parametrize("part", ["xl/workbook.bin", "content.xml"])
def test_a_broken_workbook_is_named_as_such(tmp_path, part):
    path = zipped(tmp_path / "broken", {part: b"\x00\x01", "mimetype": "opendocument.spreadsheet"})
    with pytest.raises(InputError, match="damaged"):
        read_curve_file(path, "pd")
