"""What a portable copy shows of its frozen cells: their shading, a list, and the stored results."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import count, groupby

from xlcredit.lambdas.frozen import KEYS, SHAPES, VALUES
from xlcredit.lambdas.library import LIVE
from xlcredit.xlsx.addresses import LAST_ROW, Address, Area
from xlcredit.xlsx.contents import Contents
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.patching import Change, drop_calculation_chain, patch_cells, xml_text
from xlcredit.xlsx.structure import Name, add_sheet, remove_sheet, shade, unshade
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid

_LIST = f"{LIVE}_frozen_list"
# The condition always holds. Its text tells our shading from the analyst's own.
_MARK = "Frozen by xlcredit"
_CONDITION = f'LEN("{_MARK}")>0'
_AREAS_IN_A_RULE = 400
_LOOK = '<font><i/></font><fill><patternFill><bgColor rgb="FFC9E7F7"/></patternFill></fill>'
_EXPLANATION = (
    "This workbook computes without the xlcredit add-in, except for the cells listed here.",
    "They are shaded light blue, in italics, and keep the values that they had when it was made.",
    "A frozen formula shows #N/A if one of its inputs is changed, until that change is undone.",
    "Numbers that Calibrate wrote stay as they are. Its status cell says if they are out of date.",
    "To compute them anew, run xlcredit recalc or xlcredit calibrate. Both rewrite this sheet.",
)


def add_frozen_list(package: Package, contents: Contents, frozen: Mapping[Area, str]) -> Name:
    """Shade the areas, and list each with its reason."""
    for sheet, part in contents.sheets.items():
        areas = [area for area in frozen if area.sheet == sheet]
        for start in range(0, len(areas), _AREAS_IN_A_RULE):
            shade(package, part, areas[start : start + _AREAS_IN_A_RULE], _CONDITION, _LOOK)
    rows = [
        _row(["Frozen cells"], '<b/><sz val="16"/>', ' ht="26" customHeight="1"'),
        *(_row([line]) for line in _EXPLANATION),
        _row([]),
        _row(["Sheet", "Cells", "Why"], '<b/><sz val="11"/>'),
        *(_row([area.sheet, area.a1, why]) for area, why in frozen.items()),
    ]
    widths = "".join(
        f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
        for column, width in enumerate((26, 16, 110), 1)
    )
    body = (
        '<sheetPr><tabColor rgb="FF5BB5E6"/><pageSetUpPr fitToPage="1"/></sheetPr>'
        '<sheetViews><sheetView showGridLines="0" workbookViewId="0"/></sheetViews>'
        f"<cols>{widths}</cols><sheetData>"
        + "".join(row.replace("{row}", str(number)) for number, row in enumerate(rows, 1))
        + '</sheetData><pageSetup orientation="landscape" fitToHeight="0"/>'
    )
    add_sheet(package, sheet := _unused(contents, "Frozen cells"), body)
    return Name(_LIST, Address(sheet, 1, 1).area.absolute, hidden=True)


def add_results(package: Package, contents: Contents, results: Mapping[float, Grid]) -> list[Name]:
    """A hidden sheet of the results by their keys, and the names of its ranges."""
    sheet = _unused(contents, "Frozen values")
    part = add_sheet(package, sheet, "<sheetData/>", hidden=True)
    changes, first = {}, 1
    # Two keys that no call has keep the ranges from being empty or single cells.
    ends: list[tuple[float, Grid]] = [(-1e300, [[0.0]]), (1e300, [[0.0]])]
    for row, (key, grid) in enumerate(sorted([*results.items(), *ends]), 1):
        for column, number in enumerate((key, first, len(grid), len(grid[0])), 1):
            changes[Address(sheet, row, column)] = Change(float(number))
        for value in (value for values in grid for value in values):
            changes[Address(sheet, first, 5)] = Change(value, computed=value == "")
            first += 1
    if first > LAST_ROW:
        raise InputError(
            f"The frozen results have {first:,} cells; the limit is {LAST_ROW:,}. Call each "
            "function that returns a table once, or use xlcredit recalc --values."
        )
    patch_cells(package, {sheet: part}, changes)
    areas = {
        KEYS: Area(sheet, 1, 1, row, 1),
        SHAPES: Area(sheet, 1, 2, row, 4),
        VALUES: Area(sheet, 1, 5, first - 1, 5),
    }
    return [Name(name, area.absolute, hidden=True) for name, area in areas.items()]


def remove_frozen_sheets(package: Package, contents: Contents) -> None:
    for part in contents.sheets.values():
        unshade(package, part, _MARK)
    for area in filter(None, map(contents.named, (_LIST, KEYS))):
        remove_sheet(package, contents.sheets[area.sheet])
        drop_calculation_chain(package)


def rectangles(cells: Iterable[Address]) -> list[Area]:
    """The cells as a few rectangles: runs along each row, joined down the sheet."""
    rows_of: dict[tuple[str, int, int], list[int]] = defaultdict(list)
    for (sheet, row), line in groupby(sorted(set(cells)), lambda cell: cell[:2]):
        for left, right in _runs(cell.column for cell in line):
            rows_of[sheet, left, right].append(row)
    return [
        Area(sheet, top, left, bottom, right)
        for (sheet, left, right), rows in rows_of.items()
        for top, bottom in _runs(rows)
    ]


def _runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs = (list(run) for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return [(run[0][1], run[-1][1]) for run in runs]


def _row(texts: list[str], font: str = "", attributes: str = "") -> str:
    def cell(letter: str, text: str) -> str:
        text = f"<t>{xml_text(text)}</t>"
        run = f'<r><rPr><rFont val="Calibri"/>{font}</rPr>{text}</r>' if font else text
        return f'<c r="{letter}{{row}}" t="inlineStr"><is>{run}</is></c>'

    return f'<row r="{{row}}"{attributes}>{"".join(map(cell, "ABC", texts))}</row>'


def _unused(contents: Contents, name: str) -> str:
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(each for each in names if not contents.sheet_called(each))
