"""A new workbook: its sheets, its About sheet, and the finished file with every value in it."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.workbook.defined_name import DefinedName

from xlcredit.formulas.document import Document
from xlcredit.kit.chart_data import ChartData
from xlcredit.kit.charts import native_chart
from xlcredit.kit.entries import Input, Label, Published, Result
from xlcredit.kit.filling import Filler
from xlcredit.kit.input_record import OUT_OF_DATE, add_input_record
from xlcredit.kit.sheet import Sheet
from xlcredit.kit.style import ALARM_FILL, ALARM_TEXT, TEXT, named_styles
from xlcredit.macros import FORMAT, FORMAT_VERSION, STATUS, TEMPLATE, Macro
from xlcredit.macros.files import calibrate_document
from xlcredit.xlsx.addresses import Area
from xlcredit.xlsx.chart_caches import fill_chart_caches
from xlcredit.xlsx.package import Package

# Excel recalculates on opening a file from an older calculation engine than its own.
_CURRENT_CALCULATION_ENGINE = 191029
_ABOUT_COLUMNS = 9
_HOW_TO_CALIBRATE = (
    "After changing the data, press Calibrate on the Credit tab, or run: xlcredit calibrate BOOK. "
    "The formulas need the xlcredit add-in, except in a copy made by xlcredit portable."
)


class Book:
    """`template` is the name by which Calibrate finds the workbook's macro."""

    def __init__(self, title: str, template: str = "") -> None:
        self.title, self._template = title, template
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        for style in named_styles():
            self.workbook.add_named_style(style)
        self._filler = Filler()
        self._conditional_formats = 0
        self._sheets: list[Sheet] = []
        self._without_values: Package | None = None

    def sheet(self, name: str, title: str, subtitle: str = "") -> Sheet:
        self._sheets.append(Sheet(self.workbook.create_sheet(name), self._filler, title, subtitle))
        return self._sheets[-1]

    def area(self, selector: str) -> Area:
        """The cells of a name, or of a part such as "fitted@column3"."""
        return self._filler.names.select(selector)

    def name(self, name: str, first: str | Area, last: str | Area | None = None) -> None:
        """Name the rectangle from `first` to `last`, each a name, a part of one or an area."""
        start, end = (self.area(a) if isinstance(a, str) else a for a in (first, last or first))
        self._filler.names.add(name, start._replace(bottom=end.bottom, right=end.right))

    def format_when(self, condition: str, format: str, *names: str) -> None:
        """Show the named entries in another number format while the formula `condition` holds."""
        self._conditional_formats += 1
        look = DifferentialStyle(numFmt=NumberFormat(300 + self._conditional_formats, format))
        for area in map(self.area, names):
            rule = Rule("expression", dxf=look, formula=[condition.removeprefix("=")])
            self.workbook[area.sheet].conditional_formatting.add(area.a1, rule)

    def about(
        self,
        purpose: str,
        *,
        source: Sequence[str],
        conventions: Sequence[str],
        departures: Sequence[str] = (),
        use: Sequence[str] = (),
        record: Mapping[str, Any] | None = None,
    ) -> None:
        """The last sheet. Each sequence holds paragraphs; `record` adds rows to its last block."""
        sheet = self.sheet("About", "About this workbook", self.title)
        can_calibrate = STATUS in self._filler.names.areas
        sections = {
            "Purpose": [purpose],
            "Source": source,
            "How to use it": [*use, *([_HOW_TO_CALIBRATE] if can_calibrate else [])],
            "Conventions": conventions,
            "Where we depart from the source, and why": departures,
        }
        for title, paragraphs in sections.items():
            for index, text in enumerate(paragraphs):
                gap = index == len(paragraphs) - 1
                sheet.note(text, columns=_ABOUT_COLUMNS, title="" if index else title, gap=gap)
        sheet.fields(
            "Colours",
            Input("Input", "", "Yours to change", format=TEXT),
            Label("Formula", "", "Live: it follows the inputs", format=TEXT),
            Result("Calibrated", "", "Written by Calibrate", format=TEXT),
            Published("Published", "", "As the source prints it", format=TEXT),
            value_columns=3,
        )
        sheet.fields(
            "This file",
            *([Label("Template", TEMPLATE, self._template, format=TEXT)] if self._template else []),
            Label("Format version", FORMAT, FORMAT_VERSION, format=TEXT),
            *(Label(label, "", value, format=TEXT) for label, value in (record or {}).items()),
            value_columns=_ABOUT_COLUMNS - 2,
        )

    def to_package(self, macro: Macro | None = None) -> Package:
        """The finished workbook, calibrated by `macro`, with the value of every formula."""
        if self._without_values is None:
            self._without_values = self._laid_out(macro)
        document = Document(self._without_values)
        if macro:
            calibrate_document(document, macro)
        for cell, reason in document.recalculate().kept.items():
            if "depends on" not in reason:
                raise ValueError(f"{cell} has no value: {reason}")
        package = document.to_package()
        fill_chart_caches(package, document.contents)
        return package

    def to_bytes(self, macro: Macro | None = None) -> bytes:
        return self.to_package(macro).to_bytes()

    def _watch_inputs(self, macro: Macro) -> None:
        add_input_record(self.workbook, self._filler.names, macro.reads)
        status = self.area(STATUS)
        fill = PatternFill(bgColor=ALARM_FILL)
        look = DifferentialStyle(font=Font(bold=True, color=ALARM_TEXT), fill=fill)
        cell = status.absolute.rpartition("!")[2]
        is_stale = f'LEFT({cell},{len(OUT_OF_DATE)})="{OUT_OF_DATE}"'
        rule = Rule("expression", dxf=look, formula=[is_stale])
        self.workbook[status.sheet].conditional_formatting.add(status.a1, rule)

    def _laid_out(self, macro: Macro | None) -> Package:
        self._filler.write_formulas()
        data = ChartData(self.workbook, self._filler.names)
        for sheet in self._sheets:
            for chart, area in sheet.charts:
                sheet.worksheet.add_chart(native_chart(chart, area, data))
            sheet.finish(self.title)
        if macro and STATUS in self._filler.names.areas:
            self._watch_inputs(macro)
        for name, area in sorted(self._filler.names.areas.items()):
            if not name.startswith("_"):
                self.workbook.defined_names[name] = DefinedName(name, attr_text=area.absolute)
        self.workbook.calculation.fullCalcOnLoad = None
        self.workbook.calculation.calcId = _CURRENT_CALCULATION_ENGINE
        self.workbook.properties.title, self.workbook.properties.creator = self.title, "xlcredit"
        buffer = io.BytesIO()
        self.workbook.save(buffer)
        package = Package.of(buffer.getvalue())
        # Without the time of writing, the same book is always the same file.
        times = rb"<dcterms:(created|modified)\b.*?</dcterms:\1>"
        package.parts["docProps/core.xml"] = re.sub(times, b"", package.parts["docProps/core.xml"])
        return package
