"""Read a workbook's contents from its XML. Macros and links are never opened."""

import io
import re
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError, iterparse

from xlcredit.xlsx.addresses import Address, Area, parse_area, parse_cell
from xlcredit.xlsx.contents import CellFormula, Contents, ListTable
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, CellError

_TRUE = ("1", "true")
_BUILT_IN_DATE_FORMATS = {14, 15, 16, 17, 22}
# Each cell costs about 0.5 kB while it is evaluated.
MAX_CELLS = 5_000_000


def read_contents(package: Package) -> Contents:
    cells = sum(xml.count(b"</c>") + xml.count(b":c>") for xml in package.parts.values())
    if cells > MAX_CELLS:
        raise InputError(
            f"The workbook has {cells:,} filled cells; the limit for recalculating is "
            f"{MAX_CELLS:,}. Move the data that no formula reads to another file."
        )
    try:
        return _Reader(package).contents
    except (KeyError, IndexError, ValueError, ParseError) as error:
        raise InputError(
            f"The workbook is damaged, or is not an .xlsx or .xlsm file ({error}). "
            "Open it in Excel and save it as one."
        ) from None


class _Reader:
    def __init__(self, package: Package) -> None:
        self.package = package
        main = package.workbook_part
        root = package.xml(main)
        self.namespace = root.tag[: root.tag.find("}") + 1]
        self.strings = [
            self._text(item)
            for part in package.related(main, "sharedStrings").values()
            for item in package.xml(part)
        ]
        self.date_styles = {
            style
            for part in package.related(main, "styles").values()
            for style in _date_styles(package.xml(part))
        }
        self.contents = Contents({})
        self._read_workbook(root, package.related(main, "worksheet"))
        for sheet, part in self.contents.sheets.items():
            self._read_sheet(sheet, part)
            for table in package.related(part, "table").values():
                self._read_table(sheet, package.xml(table))

    def _read_workbook(self, root: Element, parts: dict[str, str]) -> None:
        sheets = root.findall("{*}sheets/{*}sheet")
        for sheet in sheets:
            for key, link in sheet.attrib.items():
                if key.endswith("}id") and link in parts:
                    self.contents.sheets[sheet.attrib["name"]] = parts[link]
        for name in root.findall("{*}definedNames/{*}definedName"):
            local = name.get("localSheetId")
            scope = sheets[int(local)].attrib["name"] if local else ""
            self.contents.names[scope, name.attrib["name"].lower()] = name.text or ""
        self.contents.date1904 = any(
            properties.get("date1904") in _TRUE for properties in root.findall("{*}workbookPr")
        )
        for settings in root.findall("{*}calcPr"):
            self.contents.calculates_on_opening = settings.get("fullCalcOnLoad") in _TRUE
            is_full = settings.get("fullPrecision", "1") in _TRUE
            self.contents.has_precision_as_displayed = not is_full

    def _read_table(self, sheet: str, table: Element) -> None:
        columns = table.findall("{*}tableColumns/{*}tableColumn")
        self.contents.tables[table.attrib["displayName"].lower()] = ListTable(
            _area(table.attrib["ref"], sheet),
            tuple(_unescaped(column.attrib["name"]).lower() for column in columns),
            int(table.get("headerRowCount", 1)),
            int(table.get("totalsRowCount", 0)),
        )
        self._read_filter(sheet, table)

    def _read_filter(self, sheet: str, parent: Element) -> None:
        for element in parent.findall("{*}autoFilter"):
            area = parse_area(element.get("ref", ""), sheet)
            if area and element.find("{*}filterColumn/*") is not None:
                hidden = self.contents.hidden_rows.get(sheet, ())
                rows = {row for row in hidden if area.top < row <= area.bottom}
                self.contents.filtered_rows.setdefault(sheet, set()).update(rows)

    def _read_sheet(self, sheet: str, part: str) -> None:
        shared: dict[str, tuple[str, Address]] = {}
        row_tag, cell_tag, formula_tag = (self.namespace + tag for tag in ("row", "c", "f"))
        row = 0
        for _, element in iterparse(io.BytesIO(self.package.parts[part])):
            if element.tag != row_tag:
                continue
            row, column = int(element.get("r", row + 1)), 0
            if element.get("hidden") in _TRUE:
                self.contents.hidden_rows.setdefault(sheet, set()).add(row)
            for cell in element.findall(cell_tag):
                column = parse_cell(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                address = Address(sheet, row, column)
                if cell.get("s") in self.date_styles:
                    self.contents.dated.add(address)
                if (value := self._value(cell)) is not None:
                    self.contents.values[address] = value
                formula = cell.find(formula_tag)
                if formula is not None and (formula.text or formula.get("t", "normal") != "normal"):
                    self.contents.formulas[address] = _formula(formula, cell, address, shared)
            element.clear()
        self._read_filter(sheet, element)  # the last element to end is the sheet itself

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get("t"), cell.findtext(self.namespace + "v")
        if kind == "inlineStr":
            return "".join(map(self._text, cell.findall(self.namespace + "is")))
        if kind == "str" and text is not None:
            return _unescaped(text)
        if not text:
            return None
        match kind:
            case "s":
                return self.strings[int(text)]
            case "b":
                return text in _TRUE
            case "e":
                return CellError(text)
            case "d":
                return self.contents.to_serial(datetime.fromisoformat(text))
        return float(text)

    def _text(self, item: Element) -> str:
        runs = [item, *item.findall(self.namespace + "r")]
        return _unescaped("".join(run.findtext(self.namespace + "t") or "" for run in runs))


def _formula(
    element: Element, cell: Element, address: Address, shared: dict[str, tuple[str, Address]]
) -> CellFormula:
    text, kind = (element.text or "").removeprefix("="), element.get("t")
    if kind == "shared":
        if text:
            shared[element.attrib["si"]] = text, address
        text, origin = shared[element.attrib["si"]]
        return CellFormula(text, address.area, origin=origin)
    if kind not in ("array", "dataTable"):
        return CellFormula(text, address.area)
    area = _area(element.get("ref", address.a1), address.sheet)
    if area.size > MAX_CELLS:
        raise ValueError(f"the array at {address} has {area.size:,} cells")
    if kind == "dataTable":
        return CellFormula(text, area, "data table")
    return CellFormula(text, area, "spill" if "cm" in cell.attrib else "array")


def _area(a1: str, sheet: str) -> Area:
    if (area := parse_area(a1, sheet)) is None:
        raise ValueError(f"'{a1}' is not a range")
    return area


def _date_styles(styles: Element) -> list[str]:
    dates = set(_BUILT_IN_DATE_FORMATS)
    for custom in styles.findall("{*}numFmts/{*}numFmt"):
        codes = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", custom.get("formatCode", ""))
        if re.search("[dy]", codes, re.IGNORECASE):
            dates.add(int(custom.attrib["numFmtId"]))
    formats = styles.findall("{*}cellXfs/{*}xf")
    return [str(style) for style, xf in enumerate(formats) if int(xf.get("numFmtId", 0)) in dates]


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda match: chr(int(match[1], 16)), text)
