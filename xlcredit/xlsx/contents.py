"""What a workbook holds, as far as calculation goes: values, formulas, names and tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from xlcredit.xlsx.addresses import Address, Area, parse_area, split_sheet
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.dates import FIRST_SERIAL, LAST_SERIAL, date_of, day_zero_of, serial_with_time


@dataclass(frozen=True)
class CellFormula:
    """A formula without its "=", and the cells that it fills.

    An "array" has a fixed size and a "spill" takes its result's. A formula that several cells
    share has the text of the cell at `origin`.
    """

    text: str
    area: Area
    kind: Literal["plain", "array", "spill", "data table"] = "plain"
    origin: Address | None = None


@dataclass(frozen=True)
class ListTable:
    """An Excel table, which formulas refer to as Name[Column]."""

    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


@dataclass
class Contents:
    """`sheets` gives each sheet's part. `values` has the constants and the cached results.

    `names` is keyed by sheet (empty for the whole workbook) and lower-case name. Dates are serial
    numbers, as in the file; `dated` has the cells that are formatted as dates. Of each
    sheet's `hidden_rows`, the `filtered_rows` are those that a filter hides.
    """

    sheets: dict[str, str]
    values: dict[Address, Cell] = field(default_factory=dict)
    formulas: dict[Address, CellFormula] = field(default_factory=dict)
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    tables: dict[str, ListTable] = field(default_factory=dict)
    dated: set[Address] = field(default_factory=set)
    date1904: bool = False
    hidden_rows: dict[str, set[int]] = field(default_factory=dict)
    filtered_rows: dict[str, set[int]] = field(default_factory=dict)
    calculates_on_opening: bool = False
    has_precision_as_displayed: bool = False

    def sheet_called(self, name: str) -> str | None:
        if name in self.sheets:
            return name
        return next((sheet for sheet in self.sheets if sheet.lower() == name.lower()), None)

    def area_of(self, reference: str) -> Area | None:
        """The cells of a reference that names its sheet, or None if it is anything else."""
        name, cells = split_sheet(reference)
        sheet = self.sheet_called(name)
        return parse_area(cells, sheet) if sheet else None

    def named(self, name: str) -> Area | None:
        return self.area_of(self.names.get(("", name.lower()), ""))

    def grid(self, area: Area) -> Grid:
        """The cells as a spreadsheet hands them to a macro: dates as dates, empty as None."""
        return [[self.shown(cell, self.values.get(cell)) for cell in row] for row in area.rows()]

    def resize(self, spills: Mapping[Address, Area]) -> None:
        for cell, area in spills.items():
            self.formulas[cell] = replace(self.formulas[cell], area=area)

    def shown(self, cell: Address, value: Cell) -> Cell:
        return self.to_date(value) if cell in self.dated else value

    def to_date(self, value: Cell) -> Cell:
        if isinstance(value, float) and FIRST_SERIAL <= value <= LAST_SERIAL:
            return date_of(value, day_zero_of(self.date1904))
        return value

    def to_serial(self, day: date) -> float:
        return serial_with_time(day, day_zero_of(self.date1904))
